"""Centre lines: tidying one, and making one out of the pieces of a body."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from bajante.elements import length_of
from bajante.ifc.frames import dot, minus, plus, unit
from bajante_engine.network import Point

MOST_PIECES = 1000
SHORTEST_LEG_M = 1e-4
WIDEST_CHORD = math.radians(46)
"""The most that a bend turns along one chord."""

_STRAIGHT = math.radians(0.02)
_CHORD_TURN = math.radians(35)
_SHARPEST_CORNER = math.radians(125)
_BRIDGE_DIAMETERS = 5
_SOCKET_DIAMETERS = 2.5
_THICKEST_WALLS_M = 0.012


class Course(NamedTuple):
    """A length of pipe as its body shows it, in the world and in metres."""

    path: tuple[Point, ...]
    outer_m: float
    """The diameter; of any other section, its width."""
    inner_m: float | None = None
    depth_m: float | None = None
    """Only where the section is not round."""
    is_rectangular: bool = False
    is_in_pieces: bool = False
    """Part of the body is not on this line, or part of the line is a guess."""
    narrows: bool = False
    """Its lengths have several diameters, of which this is the smallest."""


def distance_to(point: Point, path: Sequence[Point]) -> float:
    nearest = math.inf
    for start, end in pairwise(path):
        leg = minus(end, start)
        share = min(max(dot(minus(point, start), leg) / (dot(leg, leg) or 1), 0), 1)
        nearest = min(nearest, math.dist(point, plus(start, leg, share)))
    return nearest


def _angle(a: Point, b: Point) -> float:
    return 2 * math.asin(min(math.dist(unit(a), unit(b)) / 2, 1))


def _turn(before: Point, at: Point, after: Point) -> float:
    return _angle(minus(at, before), minus(after, at))


def tidied(path: Sequence[Point], diameter_m: float) -> tuple[Point, ...]:
    """A point at each end and bend. A rounded bend becomes its corner, so that each leg keeps its true slope."""
    points: list[Point] = []
    for point in path:
        if points and math.dist(points[-1], point) < SHORTEST_LEG_M:
            continue
        if len(points) > 1 and _turn(points[-2], points[-1], point) < _STRAIGHT:
            points.pop()
        points.append(point)
    if len(points) < 3:
        return tuple(points) if len(points) == 2 else ()
    turns = [0.0, *(_turn(*points[at - 1 : at + 2]) for at in range(1, len(points) - 1)), 0.0]
    lengths = [math.dist(*leg) for leg in pairwise(points)]
    is_chord = [length < diameter_m and max(turns[at : at + 2]) < _CHORD_TURN for at, length in enumerate(lengths)]
    _free_straights(is_chord, lengths)
    result, first = [], 0
    while first < len(points):
        last = first
        while last < len(is_chord) and is_chord[last]:
            last += 1
        result += _bend(points, turns, first, last) if last > first else [points[first]]
        first = last + 1
    return tuple(result)


def _free_straights(is_chord: list[bool], lengths: list[float]) -> None:
    """A short straight beside a bend is still a leg: the chords of an arc are all of one length."""
    for at, length in enumerate(lengths):
        beside = lengths[max(at - 1, 0) : at] + lengths[at + 1 : at + 2]
        if is_chord[at] and all(length > 1.5 * other for other in beside):
            is_chord[at] = False


def _bend(points: list[Point], turns: list[float], first: int, last: int) -> list[Point]:
    if first > 0 and last < len(points) - 1:
        corner = corner_between(points[first - 1], points[first], points[last], points[last + 1])
        if corner:
            return [corner]
    kept, turned = [points[first]], turns[first] / 2
    for at in range(first + 1, last):
        turned += turns[at]
        if turned + turns[at + 1] / 2 > WIDEST_CHORD:
            kept.append(points[at])
            turned = turns[at] / 2
    return [*kept, points[last]]


def corner_between(before: Point, start: Point, end: Point, after: Point) -> Point | None:
    """Where the leg that arrives at `start` and the leg that leaves `end` would meet, if they do so nearby."""
    arriving, leaving, gap = unit(minus(start, before)), unit(minus(after, end)), minus(end, start)
    if not math.radians(1) < _angle(arriving, leaving) < _SHARPEST_CORNER:
        return None
    cos = dot(arriving, leaving)
    ahead = (dot(gap, arriving) - cos * dot(gap, leaving)) / (1 - cos**2)
    behind = (dot(gap, leaving) - cos * dot(gap, arriving)) / (1 - cos**2)
    one, other, width = plus(start, arriving, ahead), plus(end, leaving, -behind), math.dist(start, end)
    is_near = -0.1 * width <= min(ahead, behind) and max(ahead, behind) <= 1.5 * width
    return plus(one, minus(other, one), 0.5) if is_near and math.dist(one, other) <= 0.03 * width else None


def one_course(pieces: Sequence[Course]) -> Course | None:
    """The pipe that the pieces of a body make, without its sockets and its insulation."""
    if len(pieces) == 1:
        only = pieces[0]
        if len(only.path) == 2:
            return only if math.dist(*only.path) >= SHORTEST_LEG_M else None
        tidy = tidied(only.path, only.outer_m)
        return only._replace(path=tidy) if tidy else None
    lengths = _without_sleeves([piece for piece in pieces if length_of(piece.path) >= SHORTEST_LEG_M])
    if not lengths:
        return None
    path, left, is_sure = _chained(lengths)
    runs = [piece for piece in lengths if _is_run(piece) and piece not in left] or lengths[:1]
    smallest = min(runs, key=lambda piece: round(piece.outer_m, 3))
    tidy = tidied(path, smallest.outer_m)
    narrows = max(piece.outer_m for piece in runs) > 1.1 * smallest.outer_m
    is_in_pieces = not is_sure or any(map(_is_run, left)) or any(piece.is_in_pieces for piece in pieces)
    return smallest._replace(path=tidy, is_in_pieces=is_in_pieces, narrows=narrows) if tidy else None


def _chained(lengths: list[Course]) -> tuple[list[Point], list[Course], bool]:
    """The line through the first and those that follow on from it; those that do not; whether no gap was guessed."""
    path, left, diameter_m, is_sure = list(lengths[0].path), lengths[1:], lengths[0].outer_m, True
    while left:
        gap_m, at, own_end, its_end = min(
            (math.dist(path[own_end], piece.path[its_end]), at, own_end, its_end)
            for at, piece in enumerate(left)
            for own_end in (0, -1)
            for its_end in (0, -1)
        )
        if gap_m > _BRIDGE_DIAMETERS * diameter_m:
            break
        if own_end == 0:
            path.reverse()
        following = left.pop(at).path
        is_sure &= _extend(path, following[::-1] if its_end else following, diameter_m)
    return path, left, is_sure


def _is_run(piece: Course) -> bool:
    return length_of(piece.path) > _SOCKET_DIAMETERS * piece.outer_m


def _without_sleeves(pieces: list[Course]) -> list[Course]:
    """Longest first, and without what only lies around another."""
    kept: list[Course] = []
    for piece in sorted(pieces, key=lambda piece: -length_of(piece.path)):
        for at, longer in enumerate(kept):
            near_m = 0.2 * min(piece.outer_m, longer.outer_m, length_of(piece.path))
            if all(distance_to(point, longer.path) < near_m for point in piece.path):
                if length_of(piece.path) > 0.7 * length_of(longer.path):
                    kept[at] = _pipe_of(*sorted((piece, longer), key=lambda one: one.outer_m))._replace(
                        path=longer.path
                    )
                break
        else:
            kept.append(piece)
    return kept


def _pipe_of(inner: Course, outer: Course) -> Course:
    """Of two that share their whole axis, the pipe is the inner one, unless that is just its water."""
    walls_m = outer.outer_m - inner.outer_m
    is_water = inner.inner_m is None and SHORTEST_LEG_M < walls_m < min(_THICKEST_WALLS_M, 0.35 * outer.outer_m)
    return outer._replace(inner_m=outer.inner_m or inner.outer_m) if is_water else inner


def _extend(path: list[Point], following: Sequence[Point], diameter_m: float) -> bool:
    """False if it had to cross a wide gap that is neither straight on nor a plain bend."""
    heading, step = unit(minus(path[-1], path[-2])), minus(following[0], path[-1])
    ahead_m = dot(step, heading)
    is_in_line = math.dist(following[0], plus(path[-1], heading, ahead_m)) < 0.1 * diameter_m
    if is_in_line and ahead_m < 0.1 * diameter_m:
        path += following[1:]
    elif corner := corner_between(path[-2], path[-1], following[0], following[1]):
        path += [corner, *following[1:]]
    else:
        path += following
        return is_in_line or math.hypot(*step) < diameter_m
    return True
