"""Curves as points, in their own coordinates and the file's units."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from bajante.elements import length_of
from bajante.ifc.entities import Entity, attribute, classes
from bajante.ifc.frames import cross, dot, in_space, inverted, minus, place, plus, unit
from bajante.ifc.placements import Placements
from bajante_engine.network import Point

Piece: TypeAlias = tuple[list[Point], float]
"""The points of one segment of a curve, evenly spaced in its parameter, and the range of that parameter."""

ARC_STEP = math.radians(11.25)
DEEPEST_CURVE = 8
MOST_POINTS = 100_000


class UnreadableShapeError(ValueError):
    """A kind of geometry that is not read directly."""


class Curves:
    def __init__(self, placements: Placements, radians_per_unit: float) -> None:
        self.placements = placements
        self.radians_per_unit = radians_per_unit

    def points(self, curve: Entity, depth: int = 0) -> list[Point]:
        return _joined(self._pieces(curve, depth))

    def between(self, curve: Entity, start: float | None, end: float | None) -> list[Point]:
        """The part of a sweep's directrix between two parameters."""
        kind = curve.is_a()
        if kind in ("IfcLine", "IfcCircle", "IfcEllipse") and start is not None and end is not None:
            return self._trim_basis(curve, start, end, True)[0]
        if start is None and end is None:
            return self.points(curve)
        pieces = self._pieces(curve, 0)
        total = sum(span for _, span in pieces)
        start, end = start or 0.0, total if end is None else end
        whole = _joined(pieces)
        # To mean all of a curve, exporters also write 0 and 1, 0 and the count of its segments, or 0 and its length.
        is_count = kind == "IfcCompositeCurve" and end == len(pieces)
        is_length = math.isclose(end, length_of(whole), rel_tol=0.01)
        if (
            kind == "IfcTrimmedCurve"
            or end <= start
            or (start <= 0 and (end >= total or end == 1 or is_count or is_length))
        ):
            return whole
        kept: list[Piece] = []
        for points, span in pieces:
            if span > 0 and start < span and end > 0:
                kept.append((_share(points, max(start / span, 0), min(end / span, 1)), span))
            start, end = start - span, end - span
        return _joined(kept or pieces)

    def _pieces(self, curve: Entity, depth: int) -> list[Piece]:
        kind, read = curve.is_a(), curve.get_argument
        if depth > DEEPEST_CURVE:
            raise UnreadableShapeError(kind)
        if kind == "IfcPolyline":
            points = [in_space(point.get_argument(0)) for point in read(0)]
            return [(points, len(points) - 1.0)]
        if kind == "IfcIndexedPolyCurve":
            return _indexed([in_space(point) for point in read(0).get_argument(0)], read(1))
        if kind == "IfcTrimmedCurve":
            return [self._trimmed(curve, depth)]
        if kind in ("IfcCircle", "IfcEllipse"):
            return [(self._conic(curve, 0, math.tau), math.tau / self.radians_per_unit)]
        if "IfcCompositeCurve" in classes(curve):
            return self._composite(read(0), depth)
        if "IfcBSplineCurve" in classes(curve):
            return [(_spline(curve), 1.0)]
        raise UnreadableShapeError(kind)

    def _composite(self, segments: Sequence[Entity], depth: int) -> list[Piece]:
        pieces: list[Piece] = []
        count = 0
        for segment in segments:
            parts = self._pieces(segment.get_argument(2), depth + 1)
            points = _joined(parts)
            if not segment.get_argument(1):
                points.reverse()
            # Exporters get the sense of a segment wrong, and its neighbour says which way it must run.
            if pieces and math.dist(pieces[-1][0][-1], points[-1]) < math.dist(pieces[-1][0][-1], points[0]) / 100:
                points.reverse()
            pieces.append((points, sum(span for _, span in parts)))
            if (count := count + len(points)) > MOST_POINTS:
                raise UnreadableShapeError("IfcCompositeCurve")
        return pieces

    def _trimmed(self, curve: Entity, depth: int) -> Piece:
        basis, agrees = curve.get_argument(0), curve.get_argument(3)
        if basis.is_a() not in ("IfcLine", "IfcCircle", "IfcEllipse"):
            points = self.points(basis, depth + 1)
            return (points if agrees else points[::-1]), 1.0
        by_point = curve.get_argument(4) != "PARAMETER"
        start, end = (self._parameter(basis, curve.get_argument(at), by_point) for at in (1, 2))
        return self._trim_basis(basis, start, end, agrees)

    def _parameter(self, basis: Entity, trims: Sequence[Entity], by_point: bool) -> float:
        trim = next((trim for trim in trims if (trim.is_a() == "IfcCartesianPoint") == by_point), trims[0])
        if trim.is_a() != "IfcCartesianPoint":
            return float(trim.get_argument(0))
        point = in_space(trim.get_argument(0))
        if basis.is_a() == "IfcLine":
            origin, step = _line(basis)
            return dot(minus(point, origin), step) / dot(step, step)
        x, y, _ = place(inverted(self.placements.local(basis.get_argument(0))), point)
        along_x, along_y = _semi_axes(basis)
        return math.atan2(y / along_y, x / along_x) / self.radians_per_unit

    def _trim_basis(self, basis: Entity, start: float, end: float, agrees: bool) -> Piece:
        if basis.is_a() == "IfcLine":
            origin, step = _line(basis)
            return [plus(origin, step, start), plus(origin, step, end)], abs(end - start)
        # An angle of many turns is one in degrees, whatever the file says its unit is.
        radians = self.radians_per_unit
        if max(abs(start), abs(end)) * radians > 2.1 * math.tau:
            radians = math.pi / 180
        sweep = ((end - start) if agrees else (start - end)) * radians % math.tau
        sweep = sweep if sweep > 1e-9 else math.tau
        return self._conic(basis, start * radians, sweep if agrees else -sweep), sweep / radians

    def _conic(self, conic: Entity, start: float, sweep: float) -> list[Point]:
        frame = self.placements.local(conic.get_argument(0))
        along_x, along_y = _semi_axes(conic)
        angles = arc_angles(start, sweep)
        return [place(frame, (along_x * math.cos(angle), along_y * math.sin(angle), 0.0)) for angle in angles]


def arc_angles(start: float, sweep: float) -> list[float]:
    steps = max(2, math.ceil(abs(sweep) / ARC_STEP - 1e-6))
    return [start + sweep * step / steps for step in range(steps + 1)]


def _semi_axes(conic: Entity) -> tuple[float, float]:
    first = conic.get_argument(1)
    return first, conic.get_argument(2) if conic.is_a() == "IfcEllipse" else first


def _line(line: Entity) -> tuple[Point, Point]:
    vector = line.get_argument(1)
    x, y, z = unit(in_space(vector.get_argument(0).get_argument(0)))
    size = vector.get_argument(1)
    return in_space(line.get_argument(0).get_argument(0)), (x * size, y * size, z * size)


def _indexed(points: list[Point], segments: Sequence[Entity] | None) -> list[Piece]:
    if not segments:
        return [(points, len(points) - 1.0)]
    pieces = []
    for segment in segments:
        through = [points[number - 1] for number in segment.get_argument(0)]
        pieces.append((_arc(*through), 1.0) if segment.is_a() == "IfcArcIndex" else (through, len(through) - 1.0))
    return pieces


def _arc(start: Point, middle: Point, end: Point) -> list[Point]:
    a, b = minus(start, middle), minus(end, middle)
    normal = cross(b, a)
    area = dot(normal, normal)
    if area <= 1e-14 * dot(a, a) * dot(b, b):
        return [start, end]
    centre = plus(plus(middle, cross(a, normal), dot(b, b) / (2 * area)), cross(normal, b), dot(a, a) / (2 * area))
    x_axis, to_end = minus(start, centre), minus(end, centre)
    y_axis = cross(unit(normal), x_axis)
    sweep = math.atan2(dot(to_end, y_axis), dot(to_end, x_axis)) % math.tau
    inner = [
        plus(plus(centre, x_axis, math.cos(angle)), y_axis, math.sin(angle)) for angle in arc_angles(0, sweep)[1:-1]
    ]
    return [start, *inner, end]


def _spline(curve: Entity) -> list[Point]:
    """By de Boor's algorithm, in homogeneous coordinates."""
    degree = curve.get_argument(0)
    control = np.array([(*in_space(point.get_argument(0)), 1.0) for point in curve.get_argument(1)])
    control *= np.array(attribute(curve, "WeightsData") or [1.0] * len(control))[:, None]
    counts = attribute(curve, "KnotMultiplicities")
    if not counts or min(counts) < 1 or sum(counts) != len(control) + degree + 1 or not 0 < degree < 26:
        raise UnreadableShapeError(curve.is_a())
    knots = np.repeat(attribute(curve, "Knots"), counts).tolist()
    points = []
    for span in range(degree, len(control)):
        for at in np.linspace(knots[span], knots[span + 1], 9).tolist() if knots[span] < knots[span + 1] else ():
            blend = control[span - degree : span + 1].copy()
            for level in range(1, degree + 1):
                for j in range(degree, level - 1, -1):
                    low, high = knots[j + span - degree], knots[j + 1 + span - level]
                    blend[j] = blend[j - 1] + (blend[j] - blend[j - 1]) * ((at - low) / (high - low))
            x, y, z, weight = blend[degree].tolist()
            points.append((x / weight, y / weight, z / weight))
    return points


def _share(points: list[Point], start: float, end: float) -> list[Point]:
    def at(position: float) -> Point:
        step = min(int(position), len(points) - 2)
        return plus(points[step], minus(points[step + 1], points[step]), position - step)

    first, last = start * (len(points) - 1), end * (len(points) - 1)
    return [at(first), *points[int(first) + 1 : math.ceil(last)], at(last)]


def _joined(pieces: list[Piece]) -> list[Point]:
    points = [point for piece, _ in pieces for point in piece]
    return points[:1] + [after for before, after in pairwise(points) if math.dist(before, after) > 1e-9]
