"""Arrows that show the flow beside a pipe, drawn with the pipe's own pen."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from bajante.dxf.nearness import Boxes, Legs
from bajante.dxf.paths import SAME_POINT_M
from bajante.dxf.shapes import Stroke, Symbol
from bajante.elements import length_of
from bajante_engine.network import Point

_LONGEST_ARROW_M, _LONGEST_BARB_M = 2.0, 0.25
_SHARPEST = math.cos(math.radians(35))
_TOUCH_M = 0.01


def arrows_among(strokes: Sequence[Stroke], symbols: Sequence[Symbol]) -> Iterator[Stroke]:
    """A straight shaft with short barbs that turn sharply back from one end, and which touches nothing else."""
    short = [s for s in strokes if len(s.points) <= 5 and s.points[0][2] == s.points[-1][2]]
    legs = [(stroke, *leg) for stroke in short for leg in pairwise(stroke.points)]
    barbs: dict[Point, list[tuple[Stroke, Point]]] = {}
    for stroke, start, end in legs:
        if math.dist(start, end) <= _LONGEST_BARB_M:
            barbs.setdefault(start, []).append((stroke, end))
            barbs.setdefault(end, []).append((stroke, start))
    figures = []
    for shaft, start, end in legs:
        for tail, tip in ((start, end), (end, start)):
            own = [barb for barb, point in barbs.get(tip, ()) if _is_barb(tail, tip, point)]
            if own and all(length_of(stroke.points) <= _LONGEST_ARROW_M for stroke in (shaft, *own)):
                figures.append(dict.fromkeys((shaft, *own)))
    if not figures:
        return
    owners = [number for number, figure in enumerate(figures) for stroke in figure for _ in stroke.points]
    points = [point for figure in figures for stroke in figure for point in stroke.points]
    touches = Legs([stroke.points for stroke in strokes]).touches(points, _TOUCH_M)
    held = {owners[touch.point] for touch in touches if strokes[touch.path] not in figures[owners[touch.point]]}
    held |= {owners[point] for point, _ in Boxes(s.bounds for s in symbols if s.meaning).near(points, _TOUCH_M)}
    yield from dict.fromkeys(stroke for number, figure in enumerate(figures) if number not in held for stroke in figure)


def _is_barb(tail: Point, tip: Point, point: Point) -> bool:
    shaft_m, barb_m = math.dist(tail, tip), math.dist(point, tip)
    if barb_m < SAME_POINT_M or shaft_m < max(2 * barb_m, _LONGEST_BARB_M):
        return False
    cosine = sum((a - t) * (b - t) for a, t, b in zip(tail, tip, point, strict=True)) / (shaft_m * barb_m)
    return _SHARPEST < cosine < 0.999
