"""Pipes that lie exactly on another, as when a copy is pasted in place or two files hold the same run."""

import math
from collections.abc import Iterable, Sequence

from bajante.elements import Joint, PipeElement, Trade
from bajante.tracing.junctions import SAME_POINT_M
from bajante.tracing.matching import diameter_m, labels_agree, look_like_two_trades
from bajante.tracing.space import Floats, as_array, overlapping
from bajante_engine.results import Finding, Rule, Severity

DUPLICATE = Rule("trace.duplicate_pipe", None, Severity.WARNING, leaves_unchecked=True)

_SHORTEST_M = 5 * SAME_POINT_M


def without_duplicates(
    pipes: Sequence[PipeElement], joints: Iterable[Joint]
) -> tuple[Sequence[PipeElement], list[Finding]]:
    """Of each pair, the one that ports connect is traced, else the narrower. Two that ports connect are both kept."""
    joined = {name for joint in joints for name in (joint.first, joint.second)}
    drawn = [pipe for pipe in pipes if pipe.path and pipe.trade is not Trade.OTHER]
    loose = [pipe for pipe in drawn if pipe.id not in joined]
    if not loose:
        return pipes, []

    def standing(pipe: PipeElement) -> tuple[bool, bool, float, str]:
        return pipe.id not in joined, pipe.system is None, diameter_m(pipe) or math.inf, pipe.id

    others = _middles(drawn)
    middles = others if len(loose) == len(drawn) else _middles(loose)
    near = overlapping(middles - SAME_POINT_M, middles + SAME_POINT_M, others, others)
    copies: dict[str, PipeElement] = {}
    for one, other in zip(*(indices.tolist() for indices in near), strict=True):
        copy, kept = loose[one], drawn[other]
        if copy is not kept and standing(kept) < standing(copies.get(copy.id, copy)) and _coincide(copy, kept):
            copies[copy.id] = kept
    if not copies:
        return pipes, []
    names = sorted(copies)
    finding = DUPLICATE.finding(names, copies[names[0]].path[0], count=len(names))
    return [pipe for pipe in pipes if pipe.id not in copies], [finding]


def _middles(pipes: Sequence[PipeElement]) -> Floats:
    return (as_array([pipe.path[0] for pipe in pipes]) + as_array([pipe.path[-1] for pipe in pipes])) / 2


def _coincide(one: PipeElement, other: PipeElement) -> bool:
    if len(one.path) != len(other.path) or math.dist(one.path[0], one.path[-1]) < _SHORTEST_M:
        return False
    if one.system and other.system and one.system is not other.system:
        return False
    if not labels_agree(one, other) or look_like_two_trades(one, other):
        return False
    return any(max(map(math.dist, one.path, path)) <= SAME_POINT_M for path in (other.path, other.path[::-1]))
