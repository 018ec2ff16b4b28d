"""Which pipe each size and slope belongs to. A label that could be another pipe's is given to neither."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bajante.dxf.nearness import Floats, Indices, Legs, around, as_rows, firsts, members_of
from bajante.dxf.notes import Note
from bajante.dxf.parts import Line, Spot, can_meet, family_of
from bajante.dxf.paths import part_of, stations_of
from bajante.dxf.shapes import Text, plan_distance
from bajante.dxf.spots import near_texts
from bajante.dxf.wiring import Wiring
from bajante.elements import Trade, length_of
from bajante_engine.kinds import Material, System
from bajante_engine.network import Point
from bajante_engine.reasons import Reason

_REACH_M, _REACH_IN_LETTERS = 0.5, 3.0
_LEADER_REACH_M = 0.12
_CLEARLY_NEARER = 1.5
_PARALLEL = 0.985  # the cosine of 10°
_SMALLEST_DRAIN_MM = 30
_SAME_STACK_M = 0.06
_TAP_WATER_MATERIALS = frozenset({Material.COPPER, Material.PEX, Material.PPR, Material.MULTILAYER})
_WASTE = frozenset({System.FOUL, System.RAIN, System.VENT})


class _Option(NamedTuple):
    score: float
    line: int
    """Or, below zero, the complement of a stack's number."""
    station: float


@dataclass
class Labelling:
    placed: dict[int, list[tuple[float, Text, Note]]] = field(default_factory=dict)
    """By line, each label with how far along the line it stands."""
    unclear: list[tuple[Text, list[str]]] = field(default_factory=list)
    """Each with the pipes that it could belong to."""


def attach_labels(
    labels: Sequence[tuple[Text, Note]], wiring: Wiring, runs: Sequence[int], stacks: Sequence[Spot]
) -> Labelling:
    """The sizes that belong to stacks are given to them here."""
    lines, result = wiring.lines, Labelling()
    has_water = any(line.family is not Trade.DRAINAGE for line in lines)
    held: dict[str, list[int]] = {}
    for number, line in enumerate(lines):
        held.setdefault(line.owner, []).append(number)
    labels = [
        (replace(text, tips=(tip,)) if tip else text, note) for text, note in labels for tip in text.tips or [None]
    ]
    texts = [text for text, _ in labels]
    options = _line_options(texts, wiring.legs)
    for gap, label, stack in near_texts(texts, stacks) if stacks else ():
        if labels[label][1].slope_pct is None and stacks[stack].note.size is None:
            options[label].append(_Option(0.0 if texts[label].tips and gap < 0.03 else gap + 0.03, ~stack, 0.0))

    for (text, note), near in zip(labels, options, strict=True):
        if text.owner == text.id and len(held.get(text.id, ())) == 1:
            near = [_Option(0.0, held[text.id][0], 0.0)]
        fitting = sorted(option for option in near if _fits(text, note, _target(option, lines, stacks), has_water))
        if not fitting:
            continue
        best = fitting[0]
        rivals = [o for o in fitting[1:] if o.score < _CLEARLY_NEARER * best.score and not _are_one(o, best, runs)]
        if rivals:
            result.unclear.append((text, [_target(option, lines, stacks).id for option in (best, *rivals)]))
        elif best.line < 0:
            stacks[~best.line].note = replace(stacks[~best.line].note, size=note.size)
        else:
            result.placed.setdefault(best.line, []).append((best.station, text, note))
    return result


def _target(option: _Option, lines: Sequence[Line], stacks: Sequence[Spot]) -> Line | Spot:
    return lines[option.line] if option.line >= 0 else stacks[~option.line]


def _are_one(first: _Option, second: _Option, runs: Sequence[int]) -> bool:
    return min(first.line, second.line) >= 0 and runs[first.line] == runs[second.line]


def _fits(text: Text, note: Note, pipe: Line | Spot, has_water: bool) -> bool:
    family = pipe.family
    said = note.system or (text.style.system if text.style.system is not System.FOUL else None)
    trade = note.trade or text.style.trade
    if trade is Trade.OTHER or not can_meet(family_of(said, trade), family):
        return False
    if said and pipe.system and said is not pipe.system and (note.system is None or {said, pipe.system} <= _WASTE):
        # A layer for the labels of rain or hot water is no place for another system's.
        return note.system is None and pipe.system is System.HOT_RETURN and not text.style.is_pipe
    if family is Trade.DRAINAGE:
        if note.size is None or note.slope_pct is not None or trade is Trade.DRAINAGE:
            return True
        is_too_small = has_water and note.size.nominal_mm < _SMALLEST_DRAIN_MM
        return not is_too_small and note.size.material not in _TAP_WATER_MATERIALS
    return family is None or note.slope_pct is None


def _line_options(texts: Sequence[Text], legs: Legs) -> list[list[_Option]]:
    """For each text, the lines in its reach. The score is a distance, halved where the text runs along the line."""
    options: list[list[_Option]] = [[] for _ in texts]
    rows = as_rows((_row(text) for text in texts), 11)
    reach = np.where(rows[:, 10] > 0, _LEADER_REACH_M, np.maximum(_REACH_M, _REACH_IN_LETTERS * rows[:, 9]))
    label, leg = legs.boxes.meeting(around(rows[:, :2], reach + rows[:, 4] + rows[:, 5]))
    score, gap, along = _scores(rows[label], legs, leg)
    kept = np.flatnonzero(gap <= reach[label])
    kept = kept[np.lexsort((score[kept], legs.paths[leg[kept]], label[kept]))]
    kept = kept[firsts(label[kept], legs.paths[leg[kept]])]
    columns = (label[kept], score[kept], legs.paths[leg[kept]], legs.stations[leg[kept]] + along[kept])
    for number, *option in zip(*(column.tolist() for column in columns), strict=True):
        options[number].append(_Option(*option))
    return options


def _row(text: Text) -> tuple[float, ...]:
    if text.tips:
        return (*text.tips[0], 1.0, 0.0, 0.0, 0.0, *text.tips[0], text.anchor[2], 0.0, 1.0)
    return (*text.centre, *text.direction, text.half_width, text.half_height, *text.anchor, text.letter_height, 0.0)


def _scores(rows: Floats, legs: Legs, leg: Indices) -> tuple[Floats, Floats, Floats]:
    """For each pair of a text and a leg: its score, the gap between them, and where along the leg the text is."""
    centre, direction, anchor = rows[:, 0:2], rows[:, 2:4], rows[:, 6:8]
    half_width, half_height, letter = rows[:, 4], rows[:, 5], rows[:, 9]
    start, run = legs.starts[leg, :2], (legs.ends[leg] - legs.starts[leg])[:, :2]
    squared = np.maximum(_dot(run, run), 1e-12)

    def foot(point: Floats) -> tuple[Floats, Floats]:
        share = np.clip(_dot(point - start, run) / squared, 0, 1)
        return share, start + share[:, None] * run - point

    share, to_leg = foot(centre)
    anchor_share, from_anchor = foot(anchor)
    ends = [np.linalg.norm(foot(centre + side * half_width[:, None] * direction)[1], axis=1) for side in (-0.8, 0.8)]
    from_centre = np.linalg.norm(to_leg, axis=1)
    gap = np.maximum(0, np.minimum(from_centre, np.minimum(*ends)) - half_height)
    across = np.abs(direction[:, 0] * to_leg[:, 1] - direction[:, 1] * to_leg[:, 0])
    is_parallel = np.abs(_dot(direction, run)) > _PARALLEL * np.sqrt(squared)
    is_beside = (share > 0) & (share < 1)
    starts_beside = (anchor_share > 0.2) & (anchor_share < 0.8)
    is_turned = np.abs(direction[:, 1]) > 0.02

    apart = (gap + np.linalg.norm(from_anchor, axis=1)) / 2 + letter / 2
    alongside = (np.maximum(0, across - half_height) + letter / 4) / 2
    score = np.where(
        is_parallel & (is_beside | starts_beside), alongside, apart * np.where(is_turned & ~is_parallel, 2, 1)
    )
    # Level text that starts at the middle of a leg is that leg's, whichever way the leg runs.
    from_middle = np.linalg.norm(start + run / 2 - anchor, axis=1)
    is_at_middle = ~is_turned & (from_middle < np.minimum(1.5 * letter, 0.3 * np.sqrt(squared)))
    score = np.where(is_at_middle, np.minimum(score, np.linalg.norm(from_anchor, axis=1) / 2 + letter / 8), score)
    # In 3D, a label at a storey's height is for that storey's pipes.
    low, high = (bound(legs.starts[leg, 2], legs.ends[leg, 2]) for bound in (np.minimum, np.maximum))
    weight = np.where(rows[:, 8] == 0, 0.3, 1.0)  # one at zero may just have been given no height
    score += weight * np.maximum(0, np.maximum(low - rows[:, 8], rows[:, 8] - high) - 1)
    return np.where(rows[:, 10] > 0, from_centre + 0.005, score), gap, share * legs.lengths[leg]


def _dot(first: Floats, second: Floats) -> Floats:
    products: Floats = np.einsum("ij,ij->i", first, second)
    return products


def labelled(
    line: Line, labels: list[tuple[float, Text, Note]], junctions: Callable[[], Sequence[float]]
) -> list[Line]:
    """The line with its labels' values. Where they differ it is cut between them, at a junction or else at a bend."""
    if len(labels) == 1:
        _take_agreed(line, labels)
        return [line]
    labels = sorted(labels, key=lambda label: label[0])
    changes = sorted({stretch for name in ("size", "slope_pct") for stretch in _changes(labels, name)})
    if not changes:
        _take(line, labels)
        return [line]
    stops, cuts = {0.0, length_of(line.points)}, junctions()
    for low, high in changes:
        between = [at for at in cuts if low < at < high] or [at for at in stations_of(line.points) if low < at < high]
        stops.update((min(between), max(between)) if between else ())
    pieces = []
    for number, (start, end) in enumerate(((a, b) for a, b in pairwise(sorted(stops)) if b - a > 0.002), 1):
        piece = replace(
            line, id=line.id if number == 1 else f"{line.id}.{number}", points=part_of(line.points, start, end)
        )
        own = [label for label in labels if start <= label[0] <= end]
        _take(piece, own)
        _take_agreed(piece, labels)
        if piece.size is None and any(note.size for _, _, note in labels) and not piece.doubts:
            piece.notes += (Reason("dxf.between_labels"),)
        pieces.append(piece)
    return pieces


def _value(note: Note, name: str) -> float | None:
    return note.slope_pct if name == "slope_pct" else note.size.nominal_mm if note.size else None


def _changes(labels: Sequence[tuple[float, Text, Note]], name: str) -> Iterator[tuple[float, float]]:
    stated = [(at, value) for at, _, note in labels if (value := _value(note, name)) is not None]
    return ((low, high) for (low, one), (high, other) in pairwise(stated) if one != other)


def _take(line: Line, labels: Sequence[tuple[float, Text, Note]]) -> None:
    if len(labels) > 1 and any(True for name in ("size", "slope_pct") for _ in _changes(labels, name)):
        line.doubts += (Reason("dxf.labels_disagree", {"labels": tuple(text.words for _, text, _ in labels)}),)
    _take_agreed(line, labels)


@lru_cache(maxsize=1024)
def _from_label(code: str, words: str) -> Reason:
    return Reason(code, {"label": words})


def _take_agreed(line: Line, labels: Sequence[tuple[float, Text, Note]]) -> None:
    for name, code in (("size", "dxf.size_from_label"), ("slope_pct", "dxf.slope_from_label")):
        stating = [(text, note) for _, text, note in labels if getattr(note, name) is not None]
        if getattr(line, name) is None and len({_value(note, name) for _, note in stating}) == 1:
            text, note = stating[0]
            setattr(line, name, getattr(note, name))
            line.notes, line.is_labelled = (*line.notes, _from_label(code, text.words)), True
    if line.system is None:
        line.system = next((note.system for _, _, note in labels if note.system), None)


def spread_along_runs(lines: Sequence[Line], runs: Sequence[int], were_cut: set[int]) -> list[str]:
    """A run's unlabelled lines take what all its labelled ones agree on. Returns the ids of those that did."""
    spread: dict[str, None] = {}
    for members in members_of(runs):
        if len(members) == 1 or were_cut.intersection(members):
            continue
        run = [lines[number] for number in members]
        for name, code in (("size", "dxf.size_from_run"), ("slope_pct", "dxf.slope_from_run")):
            stating = [line for line in run if getattr(line, name) is not None]
            if len({getattr(line, name) for line in stating}) != 1:
                continue
            reason = Reason(code, {"pipe": stating[0].id})
            for line in run:
                if getattr(line, name) is None and not line.doubts:
                    setattr(line, name, getattr(stating[0], name))
                    line.notes += (reason,)
                    spread[line.id] = None
    return list(spread)


def upright_at(line: Line) -> Point | None:
    """In 3D, the top of the line's first leg that is tall enough to be part of a stack."""
    legs = (leg for leg in pairwise(line.points) if abs(leg[0][2] - leg[1][2]) > 1 + 10 * plan_distance(*leg))
    return next((max(leg, key=lambda point: point[2]) for leg in legs), None)


def size_uprights(lines: Sequence[Line], stacks: Sequence[Spot]) -> None:
    """In 3D, a stack's label sizes the upright lines at its place; where there are several, each the nearest."""
    for line in lines:
        if stacks and line.size is None and (top := upright_at(line)):
            here = [
                s for s in stacks if plan_distance(s.centre, top) < _SAME_STACK_M and can_meet(s.family, line.family)
            ]
            if stack := min(here, key=lambda stack: abs(stack.centre[2] - top[2]), default=None):
                line.size = stack.note.size
                line.notes += (Reason("dxf.size_from_label", {"label": stack.name}),)
