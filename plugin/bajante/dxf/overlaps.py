"""Lines drawn twice, wholly or in part."""

from collections.abc import Sequence

import numpy as np

from bajante.dxf.nearness import Legs
from bajante.dxf.paths import part_of
from bajante.dxf.shapes import Stroke
from bajante.elements import length_of

_APART_M = 0.005
_SHORTEST_PART_M = 0.01


def without_overlaps(strokes: Sequence[Stroke]) -> tuple[list[Stroke], list[Stroke]]:
    """The strokes, cut back where they lie on a longer one of their system; and those that lost anything."""
    covered = _covered_stretches(strokes)
    kept: list[Stroke] = []
    for number, stroke in enumerate(strokes):
        if number not in covered:
            kept.append(stroke)
            continue
        for count, (start, end) in enumerate(_rest(covered[number], length_of(stroke.points)), 1):
            id = stroke.id if count == 1 else f"{stroke.id}~{count}"
            kept.append(Stroke(id, part_of(stroke.points, start, end), stroke.style, stroke.owner))
    return kept, [strokes[number] for number in sorted(covered)]


def _covered_stretches(strokes: Sequence[Stroke]) -> dict[int, list[tuple[float, float]]]:
    legs = Legs([stroke.points for stroke in strokes])
    lengths = np.round(np.bincount(legs.paths, legs.lengths, len(strokes)), 6)
    ranks = np.argsort(np.argsort(-lengths, kind="stable"))[legs.paths]
    under, over = legs.boxes.meeting(legs.bounds + np.array([-1, -1, 1, 1]) * _APART_M)
    # Within one polyline, a leg that goes back over an earlier one is the repeat.
    yields = (ranks[under] > ranks[over]) | ((ranks[under] == ranks[over]) & (under > over))
    parallel = np.abs(np.einsum("ij,ij->i", legs.axes[under], legs.axes[over])) > 0.999
    under, over = under[yields & parallel], over[yields & parallel]

    start, axis = legs.starts[under], legs.axes[under]
    ends = [np.einsum("ij,ij->i", points[over] - start, axis) for points in (legs.starts, legs.ends)]
    low, high = np.maximum(np.minimum(*ends), 0), np.minimum(np.maximum(*ends), legs.lengths[under])
    coincide = high - low > np.minimum(_SHORTEST_PART_M, legs.lengths[under] / 2)
    for along in (low, high):
        offset = start + along[:, None] * axis - legs.starts[over]
        coincide &= np.linalg.norm(np.cross(offset, legs.axes[over]), axis=1) <= _APART_M

    covered: dict[int, list[tuple[float, float]]] = {}
    for index in np.flatnonzero(coincide).tolist():
        one, other = int(legs.paths[under[index]]), int(legs.paths[over[index]])
        if _are_alike(strokes[one], strokes[other]):
            station = float(legs.stations[under[index]])
            covered.setdefault(one, []).append((station + float(low[index]), station + float(high[index])))
    return covered


def _are_alike(first: Stroke, second: Stroke) -> bool:
    one, other = first.style, second.style
    same_level = one.buried is None or other.buried is None or one.buried == other.buried
    return one.system is other.system and one.trade is other.trade and one.use is other.use and same_level


def _rest(stretches: list[tuple[float, float]], total: float) -> list[tuple[float, float]]:
    rest, reached = [], 0.0
    for start, end in [*sorted(stretches), (total, total)]:
        if start - reached > _SHORTEST_PART_M:
            rest.append((reached, start))
        reached = max(reached, end)
    return rest
