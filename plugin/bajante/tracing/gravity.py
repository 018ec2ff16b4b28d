"""The way that water takes from each node to an outfall."""

import heapq
import math
from collections.abc import Iterable, Iterator, Mapping

from bajante.tracing.pipework import Piece, Pipework
from bajante_engine.kinds import System

_CLIMBING = 1000.0  # per metre of height, against about 10 per metre of pipe
_THROUGH_A_VENT = 1e5


def node_heights(pipework: Pipework) -> dict[str, float]:
    """Zero where there is no geometry. A sump's height is that of its lowest pipe."""
    heights: dict[str, float] = {}
    for piece in pipework.pieces:
        if piece.first_point and piece.second_point:
            if piece.first_point[2] < heights.get(piece.first, math.inf):
                heights[piece.first] = piece.first_point[2]
            if piece.second_point[2] < heights.get(piece.second, math.inf):
                heights[piece.second] = piece.second_point[2]
    for node in pipework.reach(heights) if len(heights) < len(pipework.at) else ():
        for piece in pipework.at[node]:
            heights.setdefault(piece.other(node), heights[node])
    return {node: heights.get(node, 0.0) for node in pipework.at}


class Gravity:
    """Trees towards the outfalls, in which water climbs as little as it can."""

    def __init__(self, pipework: Pipework, heights: Mapping[str, float], outfalls: Iterable[str]) -> None:
        self.pipework = pipework
        self.heights = heights
        self.outflow: dict[str, Piece] = {}
        self.outfall_of: dict[str, str] = {}
        self.order: list[str] = []
        """Each node comes after the one that it drains to."""
        self.closers: list[Piece] = []
        """The pieces that the trees leave out: each closes a loop, or joins two outfalls."""
        pending: list[tuple[float, int, str, Piece | None]] = [(0, n, node, None) for n, node in enumerate(outfalls)]
        pushed = len(pending)
        while pending:
            cost, _, node, outflow = heapq.heappop(pending)
            if node in self.outfall_of:
                self.closers += [outflow] if outflow else []
                continue
            self.order.append(node)
            self.outfall_of[node] = self.outfall_of[outflow.other(node)] if outflow else node
            if outflow:
                self.outflow[node] = outflow
            for piece in pipework.at[node]:
                if piece is not outflow and (above := piece.other(node)) not in self.outfall_of:
                    effort = (piece.length_m or 0.1) / (piece.diameter_m or 0.1)
                    effort += _CLIMBING * max(0.0, heights[node] - heights[above])
                    effort += _THROUGH_A_VENT * (piece.system is System.VENT)
                    pushed += 1
                    heapq.heappush(pending, (cost + effort, pushed, above, piece))

    def way_out(self, node: str) -> Iterator[tuple[str, Piece]]:
        """Each piece from the node to its outfall, with the node at which water enters it."""
        while piece := self.outflow.get(node):
            yield node, piece
            node = piece.other(node)

    def inflows(self, node: str) -> list[str]:
        """The nodes that drain straight to this one."""
        return [piece.other(node) for piece in self.pipework.at[node] if self.outflow.get(piece.other(node)) is piece]

    def below(self, sources: Iterable[str]) -> set[str]:
        """The nodes that water from the sources passes."""
        passed: set[str] = set()
        for node in sources:
            while node not in passed:
                passed.add(node)
                if piece := self.outflow.get(node):
                    node = piece.other(node)
        return passed

    def circuit(self, closer: Piece) -> list[Piece]:
        """The loop that the piece closes, or the way between the two outfalls that it joins."""
        ways = self.way_out(closer.first), self.way_out(closer.second)
        walked: tuple[list[Piece], list[Piece]] = [], []
        steps_to = {closer.first: 0}, {closer.second: 0}
        moved = True
        while moved:
            moved = False
            for side in (0, 1):
                if step := next(ways[side], None):
                    moved, node = True, step[1].other(step[0])
                    walked[side].append(step[1])
                    if node in steps_to[1 - side]:
                        return [closer, *walked[side], *walked[1 - side][: steps_to[1 - side][node]]]
                    steps_to[side][node] = len(walked[side])
        return [closer, *walked[0], *walked[1]]
