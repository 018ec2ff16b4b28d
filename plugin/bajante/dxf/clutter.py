"""What is drawn with a pipe's pen and is no pipe: exploded text, symbols, arrows and their leaders."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from bajante.dxf.arrows import arrows_among
from bajante.dxf.blocks import box_of
from bajante.dxf.nearness import Boxes, Legs, as_rows, components, firsts, members_of
from bajante.dxf.paths import without_repeats
from bajante.dxf.shapes import Circle, Pen, Shapes, Stroke, Symbol, bounds_of, extent, holds, middle
from bajante.elements import length_of
from bajante.project.dxf import BlockUse
from bajante_engine.network import Point

LARGEST_SYMBOL_M = 2.2
LARGEST_CIRCLE_M = 0.8
"""In radius."""
_LARGEST_BOX_M, _SMALLEST_BOX_M = 1.6, 0.25
_LARGEST_LETTER_M = 0.36
_STEPS_PER_M = 2000
_SHORTEST_PIPE_M = 0.04
_LONGEST_CHORD_M = 0.06
_LETTER_SPACING_M = 0.1
_LONGEST_UNDERLINE_M = 1.5


@dataclass
class Sorted:
    """The strokes of a drawing, by what they turned out to be."""

    pipes: list[Stroke] = field(default_factory=list)
    boxes: list[Stroke] = field(default_factory=list)
    """Small rectangles, which may be manholes."""
    lettering: list[Stroke] = field(default_factory=list)
    symbols: list[Stroke] = field(default_factory=list)
    points: list[Stroke] = field(default_factory=list)
    """With no length."""


def is_figure(symbol: Symbol) -> bool:
    """A block that was not recognised, and is a picture of something rather than a piece of pipework."""
    return symbol.meaning is None and symbol.is_outlined and max(symbol.size) <= LARGEST_SYMBOL_M


def sort_strokes(shapes: Shapes, tolerance_m: float) -> Sorted:
    """Circles that were drawn as lines are added to `shapes.circles`."""
    result = Sorted()
    figures = {symbol.id for symbol in shapes.symbols if is_figure(symbol)}
    open_strokes = []
    for stroke in shapes.strokes:
        stroke.points = without_repeats(stroke.points)
        if len(stroke.points) < 2:
            result.points += [stroke] if stroke.style.is_pipe else []
        elif stroke.owner in figures:
            result.symbols.append(stroke)
        elif stroke.closed and extent(bounds_of(stroke.points)) <= _LARGEST_BOX_M:
            _add_closed([stroke], shapes, result)
        else:
            open_strokes.append(stroke)
    for longest_m in (_LONGEST_CHORD_M, LARGEST_SYMBOL_M):
        open_strokes = _without_closed_chains(open_strokes, longest_m, shapes, result)
    shapes.circles = [circle for circle in shapes.circles if 0 < circle.radius <= LARGEST_CIRCLE_M]
    strokes = _outside_symbols([stroke for stroke in open_strokes if stroke.style.is_pipe], shapes, result)
    arrows = list(arrows_among(strokes, shapes.symbols))
    result.symbols += arrows
    result.pipes = _without_lettering(_without(strokes, arrows), shapes, tolerance_m, result)
    return result


def _key(point: Point) -> tuple[int, int, int]:
    return round(point[0] * _STEPS_PER_M), round(point[1] * _STEPS_PER_M), round(point[2] * _STEPS_PER_M)


def _chains(strokes: Sequence[Stroke], largest_m: float) -> Iterator[tuple[list[Stroke], list[Point]]]:
    """The groups of strokes of one linetype that meet end to end, each with its free ends; only the small ones."""
    if not strokes:
        return
    tips = as_rows((stroke.points[end] for stroke in strokes for end in (0, -1)), 3)
    linetypes: dict[str, int] = {}
    kinds = np.repeat([linetypes.setdefault(stroke.style.pen.linetype, len(linetypes)) for stroke in strokes], 2)
    keys = [kinds, *np.round(tips * _STEPS_PER_M).T]
    order = np.lexsort(keys)
    begins = firsts(*(key[order] for key in keys))
    following = np.flatnonzero(~begins)
    roots = components(len(strokes), order[following] // 2, order[following - 1] // 2)
    is_free = np.zeros(len(tips), dtype=bool)
    is_free[order[begins & np.append(begins[1:], True)]] = True

    low, high = np.full((len(strokes), 3), np.inf), np.full((len(strokes), 3), -np.inf)
    np.minimum.at(low, np.repeat(roots, 2), tips)
    np.maximum.at(high, np.repeat(roots, 2), tips)
    small = np.flatnonzero((high - low).max(axis=1)[roots] <= largest_m).tolist()
    free = is_free.tolist()
    for members in members_of(roots[small].tolist()):
        numbers = [small[member] for member in members]
        ends = [strokes[number].points[-end] for number in numbers for end in (0, 1) if free[2 * number + end]]
        yield [strokes[number] for number in numbers], ends


def _all_points(strokes: Sequence[Stroke]) -> list[Point]:
    return [point for stroke in strokes for point in stroke.points]


def _without_closed_chains(strokes: list[Stroke], longest_m: float, shapes: Shapes, result: Sorted) -> list[Stroke]:
    gone: set[Stroke] = set()
    for chain, ends in _chains([stroke for stroke in strokes if length_of(stroke.points) <= longest_m], _LARGEST_BOX_M):
        if not ends and len({_key(point) for point in _all_points(chain)}) > 2 and _is_flat_symbol(chain):
            _add_closed(chain, shapes, result)
            gone.update(chain)
    return [stroke for stroke in strokes if stroke not in gone]


def _is_flat_symbol(chain: list[Stroke]) -> bool:
    points = _all_points(chain)
    return extent(bounds_of(points)) <= _LARGEST_BOX_M and len({round(z, 2) for _, _, z in points}) == 1


def _add_closed(chain: list[Stroke], shapes: Shapes, result: Sorted) -> None:
    points = list({_key(point): point for point in _all_points(chain)}.values())
    bounds, first = bounds_of(points), chain[0]
    radii = [math.dist(point[:2], middle(bounds)) for point in points]
    is_regular = min(radii) > 0.95 * max(radii)
    if is_regular and len(points) >= 8:
        shapes.circles.append(Circle(first.id, (*middle(bounds), points[0][2]), max(radii), first.style, first.owner))
    elif is_regular and len(points) == 4 and extent(bounds) >= _SMALLEST_BOX_M:
        centre = middle(bounds)
        points.sort(key=lambda point: math.atan2(point[1] - centre[1], point[0] - centre[0]))
        result.boxes.append(Stroke(first.id, (*points, points[0]), first.style))
    elif extent(bounds) <= _LARGEST_LETTER_M and len(points) > 4:
        result.lettering += chain
        return
    result.symbols += chain


def _outside_symbols(strokes: list[Stroke], shapes: Shapes, result: Sorted) -> list[Stroke]:
    """Without the crosses and diagonals that are drawn inside circles and boxes."""
    bodies = [(_circle_bounds(circle), circle.centre[2]) for circle in shapes.circles if circle.style.trade]
    bodies += [(bounds_of(box.points), box.points[0][2]) for box in result.boxes]
    inside = set()
    for number, body in Boxes(bounds for bounds, _ in bodies).near((s.points[0] for s in strokes), 0.002):
        bounds, z = bodies[body]
        if all(holds(bounds, point, 0.002) and abs(point[2] - z) < 0.002 for point in strokes[number].points):
            inside.add(number)
    result.symbols += [strokes[number] for number in sorted(inside)]
    return [stroke for number, stroke in enumerate(strokes) if number not in inside]


def _circle_bounds(circle: Circle) -> tuple[float, float, float, float]:
    (x, y, _), radius = circle.centre, circle.radius
    return x - radius, y - radius, x + radius, y + radius


def _anchors(points: list[Point], pipes: Sequence[Stroke], shapes: Shapes, reach_m: float) -> list[set[object]]:
    """For each point, the pipes, circles and plumbing blocks that it touches."""
    found: list[set[object]] = [set() for _ in points]
    for touch in Legs([pipe.points for pipe in pipes]).touches(points, reach_m):
        found[touch.point].add(pipes[touch.path])
    symbols = [s for s in shapes.symbols if s.meaning is not BlockUse.IGNORE and max(s.size) <= LARGEST_SYMBOL_M]
    circles = [circle for circle in shapes.circles if circle.style.trade]
    bodies: list[object] = [*circles, *symbols]
    bounds = [*map(_circle_bounds, circles), *(symbol.bounds for symbol in symbols)]
    for point, body in Boxes(bounds).near(points, reach_m):
        found[point].add(bodies[body])
    return found


def _without_lettering(strokes: list[Stroke], shapes: Shapes, tolerance_m: float, result: Sorted) -> list[Stroke]:
    """Small figures on their own are letters or arrows, unless they lead from a pipe or a symbol to somewhere else."""
    small = list(_small_chains(strokes))
    if not small and not result.lettering:
        return strokes
    in_small = {stroke for chain, _, _ in small for stroke in chain}
    large = [stroke for stroke in strokes if stroke not in in_small]
    anchors = iter(_anchors([end for _, ends, _ in small for end in ends], large, shapes, tolerance_m + 0.005))
    anchored = []
    for chain, ends, size_m in small:
        held = [anchor for anchor in [next(anchors) for _ in ends] if anchor]
        lies_on_one_pipe = len(held) > 1 and all(isinstance(a, Stroke) for a in set.union(*held)) and _all_same(held)
        if not held or lies_on_one_pipe or size_m < _SHORTEST_PIPE_M or len(chain) > 5:
            result.lettering += chain
        elif not any(isinstance(anchor, Symbol) for of_one_end in held for anchor in of_one_end):
            anchored.append((chain, len(held) < 2 or size_m < _LETTER_SPACING_M))

    text_pens, pipe_pens = _pens(strokes, result.lettering)
    doubtful = [chain for chain, is_loose in anchored if is_loose and chain[0].style.pen not in pipe_pens]
    crowded = _near_lettering([_all_points(chain) for chain in doubtful], result.lettering)
    result.lettering += (stroke for number in sorted(crowded) for stroke in doubtful[number])
    gone = set(result.lettering)
    result.lettering += (s for chain, _ in anchored for s in chain if s.style.pen in text_pens and s not in gone)
    strokes = _without(strokes, result.lettering)
    limits = {stroke.style.pen: _LARGEST_LETTER_M for stroke in result.lettering if stroke.style.pen not in pipe_pens}
    limits |= dict.fromkeys(text_pens, _LONGEST_UNDERLINE_M)
    short = [stroke for stroke in strokes if length_of(stroke.points) <= limits.get(stroke.style.pen, 0)]
    suspects = [short[n] for n in sorted(_near_lettering([_ends_and_middle(s) for s in short], result.lettering))]
    loose = _with_a_loose_end(suspects, strokes, shapes, tolerance_m / 2)
    result.lettering += (stroke for stroke in suspects if stroke in loose or stroke.style.pen in text_pens)
    return _without(strokes, result.lettering)


def _without(strokes: list[Stroke], others: Iterable[Stroke]) -> list[Stroke]:
    gone = set(others)
    return [stroke for stroke in strokes if stroke not in gone]


def _small_chains(strokes: Sequence[Stroke]) -> Iterator[tuple[list[Stroke], list[Point], float]]:
    """Each with its free ends and its size."""
    for chain, ends in _chains(strokes, _LARGEST_LETTER_M):
        low, high = box_of(_all_points(chain))
        if (size_m := max(top - bottom for bottom, top in zip(low, high, strict=True))) <= _LARGEST_LETTER_M:
            yield chain, ends, size_m


def _pens(strokes: Sequence[Stroke], lettering: Sequence[Stroke]) -> tuple[set[Pen], set[Pen]]:
    """Where dashed pipes have solid lettering of their own colour: the lettering's pens, and the pipes'."""
    letters = Counter(stroke.style.pen for stroke in lettering)
    rest = Counter(stroke.style.pen for stroke in _without(list(strokes), lettering))
    pairs = [
        (pen, other)
        for pen, count in letters.items()
        for other in rest
        if pen[:2] == other[:2] and count >= 3 * rest[pen] + 20 and letters[other] < count / 3
    ]
    return {pen for pen, _ in pairs}, {other for _, other in pairs}


def _all_same(anchors: list[set[object]]) -> bool:
    return all(anchor == anchors[0] for anchor in anchors)


def _near_lettering(figures: Sequence[Sequence[Point]], lettering: Sequence[Stroke]) -> set[int]:
    """Those with several strokes of lettering beside them; one or two would be a tick or an arrow."""
    owners = [number for number, points in enumerate(figures) for _ in points]
    letters = Boxes(bounds_of(stroke.points) for stroke in lettering)
    pairs = letters.near((point for points in figures for point in points), _LETTER_SPACING_M)
    counts = Counter(figure for figure, _ in {(owners[point], letter) for point, letter in pairs})
    return {figure for figure, count in counts.items() if count > 2}


def _with_a_loose_end(
    suspects: Sequence[Stroke], pipes: Sequence[Stroke], shapes: Shapes, reach_m: float
) -> set[Stroke]:
    ends = [point for stroke in suspects for point in (stroke.points[0], stroke.points[-1])]
    anchors = _anchors(ends, pipes, shapes, reach_m) if ends else []
    return {suspects[end // 2] for end, held in enumerate(anchors) if not held - {suspects[end // 2]}}


def _ends_and_middle(stroke: Stroke) -> tuple[Point, ...]:
    first, last = stroke.points[0], stroke.points[-1]
    return first, last, ((first[0] + last[0]) / 2, (first[1] + last[1]) / 2, first[2])
