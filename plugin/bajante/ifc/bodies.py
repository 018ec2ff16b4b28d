"""A pipe's centre line and section, from its body or its axis."""

import math
from collections.abc import Sequence
from itertools import pairwise, repeat

from bajante.elements import length_of
from bajante.ifc.courses import MOST_PIECES, SHORTEST_LEG_M, Course, distance_to, one_course, tidied
from bajante.ifc.curves import UnreadableShapeError, arc_angles
from bajante.ifc.entities import MALFORMED, Entity
from bajante.ifc.extrusions import Extrusion
from bajante.ifc.frames import (
    ORIGIN,
    Z_AXIS,
    Frame,
    compose,
    cross,
    dot,
    in_space,
    inverted,
    minus,
    place,
    plus,
    turn,
    unit,
)
from bajante.ifc.meshes import Mesh, merged, moved, read_mesh
from bajante.ifc.placements import is_on_earth
from bajante.ifc.profiles import profile_loops
from bajante.ifc.sections import circle_through, prism_course
from bajante.ifc.shapes import BOOLEANS, Shapes
from bajante.ifc.tubes import courses_in
from bajante_engine.network import Point

Ring = tuple[float, float, float, float | None]
"""A round profile: the x and y of its centre, its radius and that of its bore."""

_DEEPEST_BOOLEAN = 100
_DIRECTRIX_SWEEPS = ("IfcSurfaceCurveSweptAreaSolid", "IfcFixedReferenceSweptAreaSolid")
_HALF_SPACES = ("IfcHalfSpaceSolid", "IfcBoxedHalfSpace", "IfcPolygonalBoundedHalfSpace")
_SQUARE_ENOUGH = math.cos(math.radians(15))
_PROFILE_ROUNDNESS = 0.005
_AXIS_BEND_M = 0.1


def _scale(frame: Frame) -> float:
    return min(math.hypot(frame[0], frame[1], frame[2]), math.hypot(frame[3], frame[4], frame[5]))


def _round(path: Sequence[Point], frame: Frame, radius: float, bore: float | None, scale: float) -> Course:
    is_hollow = bore is not None and 0 < bore < radius
    points = tuple(map(place, repeat(frame), path))
    return Course(points, 2 * radius * scale, 2 * (bore or 0) * scale if is_hollow else None)


def _sweep(extrusion: Extrusion) -> tuple[Point, float]:
    """From one end to the other, and the cosine of its angle with the profile's normal."""
    direction = extrusion.direction if extrusion.direction == Z_AXIS else unit(in_space(extrusion.direction))
    return plus(ORIGIN, direction, extrusion.depth), abs(direction[2])


def _if_sane(course: Course | None) -> Course | None:
    return course if course and course.outer_m > 0 and all(map(is_on_earth, course.path)) else None


class Bodies:
    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes
        self._curves = shapes.curves
        self._placements = shapes.index.placements
        self._rings: dict[int, Ring | None] = {}
        self._meshed: dict[tuple[object, ...], list[Course]] = {}
        self._budget = 0

    def course(self, body: Entity, frame: Frame) -> Course | None:
        """Of a body representation. None if it is broken, or is nothing like a pipe."""
        self._budget = MOST_PIECES
        try:
            pieces: list[Course] = []
            meshed: list[tuple[Entity, Frame]] = []
            for solid, at in self._shapes.solids(body):
                placed = compose(frame, at)
                try:
                    pieces += self._pieces(solid, placed, 0)
                except UnreadableShapeError:
                    meshed.append((solid, placed))
            if meshed:
                pieces += self._from_meshes(meshed)
            if len(pieces) > 1:  # brackets and labels are drawn beside a round pipe
                pieces = [piece for piece in pieces if piece.depth_m is None] or pieces
            course = one_course(pieces) if 0 < len(pieces) <= MOST_PIECES else None
        except MALFORMED:
            return None
        return _if_sane(course)

    def axis(self, representation: Entity, frame: Frame) -> tuple[Point, ...]:
        """Of an axis representation; empty if it is broken."""
        try:
            pieces = [
                Course(tuple(place(compose(frame, at), point) for point in self._curves.points(curve)), _AXIS_BEND_M)
                for member, at in self._shapes.solids(representation)
                for curve in (member.get_argument(0) if member.is_a().endswith("Set") else (member,))
            ]
            course = one_course(pieces) if 0 < len(pieces) <= MOST_PIECES else None
        except MALFORMED:
            return ()
        return course.path if course and all(map(is_on_earth, course.path)) else ()

    def _pieces(self, solid: Entity, frame: Frame, depth: int) -> list[Course]:
        kind, read = solid.is_a(), solid.get_argument
        self._budget -= 1
        if self._budget < 0 or depth > _DEEPEST_BOOLEAN:
            raise ValueError(kind)
        if kind == "IfcExtrudedAreaSolid":
            return [self._extruded(solid, frame)]
        if kind in ("IfcSweptDiskSolid", "IfcSweptDiskSolidPolygonal"):
            return [_round(self._curves.between(read(0), read(3), read(4)), frame, read(1), read(2), _scale(frame))]
        if kind == "IfcRevolvedAreaSolid":
            return [self._revolved(solid, frame)]
        if kind in _DIRECTRIX_SWEEPS:
            return [self._swept(solid, frame)]
        if kind == "IfcRightCircularCylinder":
            frame = compose(frame, self._placements.local(read(0)))
            return [_round((ORIGIN, (0.0, 0.0, read(1))), frame, read(2), None, _scale(frame))]
        if kind == "IfcCsgSolid":
            return self._pieces(read(0), frame, depth + 1)
        if kind in BOOLEANS and read(0) != "INTERSECTION":
            return self._boolean(solid, frame, depth + 1)
        raise UnreadableShapeError(kind)

    def _ring(self, profile: Entity) -> Ring | None:
        key = profile.id()
        if key not in self._rings:
            self._rings[key] = self._read_ring(profile)
        return self._rings[key]

    def _read_ring(self, profile: Entity) -> Ring | None:
        kind, read = profile.is_a(), profile.get_argument
        if kind in ("IfcCircleProfileDef", "IfcCircleHollowProfileDef"):
            position, radius = read(2), read(3)
            x, y = (0.0, 0.0) if position is None else position.get_argument(0).get_argument(0)[:2]
            return x, y, radius, radius - read(4) if "Hollow" in kind else None
        if kind == "IfcArbitraryClosedProfileDef" and (circle := _circle_of_arcs(read(2))):
            return *circle, None
        outer, *voids = profile_loops(profile, self._curves)
        if (circle := circle_through(outer, roundness=_PROFILE_ROUNDNESS)) is None:
            return None
        bore = circle_through(voids[0]) if voids else None
        return *circle, bore and bore[2]

    def straight(self, extrusion: Extrusion, frame: Frame) -> Course | None:
        """As `course`, for a body that is this extrusion alone. None also where its profile is not round."""
        try:
            course = self._round_extrusion(extrusion, frame)
        except (UnreadableShapeError, *MALFORMED):
            return None
        return _if_sane(course and one_course((course,)))

    def _round_extrusion(self, extrusion: Extrusion, outer: Frame) -> Course | None:
        ring = self._ring(extrusion.profile)
        if ring is None:
            return None
        frame, (along, rise) = compose(outer, extrusion.position), _sweep(extrusion)
        x, y, radius, bore = ring
        scale = _scale(frame) * (1 if rise > _SQUARE_ENOUGH else rise)
        return _round(((x, y, 0.0), (x + along[0], y + along[1], along[2])), frame, radius, bore, scale)

    def _extruded(self, solid: Entity, outer: Frame) -> Course:
        read = solid.get_argument
        extrusion = Extrusion(read(0), self._placements.local(read(1)), read(2).get_argument(0), read(3))
        if course := self._round_extrusion(extrusion, outer):
            return course
        frame, (along, rise) = compose(outer, extrusion.position), _sweep(extrusion)
        mesh = read_mesh(solid, self._curves)
        prism = prism_course(Mesh(moved(mesh.points, outer), mesh.faces), turn(frame, along))
        width_m, depth_m = prism.outer_m, prism.depth_m or 0
        if rise <= _SQUARE_ENOUGH or math.dist(*prism.path) < max(width_m, depth_m):
            raise UnreadableShapeError(solid.is_a())
        return prism

    def _revolved(self, solid: Entity, frame: Frame) -> Course:
        read = solid.get_argument
        ring = self._ring(read(0))
        if ring is None:
            raise UnreadableShapeError(solid.is_a())
        x, y, radius, bore = ring
        pivot, direction = in_space(read(2).get_argument(0).get_argument(0)), read(2).get_argument(1)
        axis = Z_AXIS if direction is None else unit(in_space(direction.get_argument(0)))
        pivot = plus(pivot, axis, dot(minus((x, y, 0.0), pivot), axis))
        arm = minus((x, y, 0.0), pivot)
        sweep = read(3) * self._curves.radians_per_unit
        sweep = math.radians(read(3)) if abs(sweep) > math.tau + 1e-6 else sweep
        if abs(sweep) > math.tau + 1e-6:
            raise ValueError(solid.is_a())
        path = [plus(plus(pivot, arm, math.cos(at)), cross(axis, arm), math.sin(at)) for at in arc_angles(0, sweep)]
        frame = compose(frame, self._placements.local(read(1)))
        return _round(path, frame, radius, bore, _scale(frame))

    def _swept(self, solid: Entity, frame: Frame) -> Course:
        read = solid.get_argument
        start, end = (value if isinstance(value, float) else None for value in (read(3), read(4)))
        path = self._curves.between(read(2), start, end)
        frame = compose(frame, self._placements.local(read(1)))
        ring = self._ring(read(0))
        if ring is None or math.hypot(ring[0], ring[1]) > 0.1 * ring[2]:
            raise UnreadableShapeError(solid.is_a())
        return _round(path, frame, ring[2], ring[3], _scale(frame))

    def _boolean(self, solid: Entity, frame: Frame, depth: int) -> list[Course]:
        operator, second = solid.get_argument(0), solid.get_argument(2)
        pieces = self._operand(solid.get_argument(1), frame, depth)
        if second.is_a() in _HALF_SPACES:
            return [kept for piece in pieces if (kept := self._clipped(piece, second, frame))]
        others = self._operand(second, frame, depth)
        return pieces + others if operator == "UNION" else [_bored(piece, others) for piece in pieces]

    def _operand(self, solid: Entity, frame: Frame, depth: int) -> list[Course]:
        try:
            return self._pieces(solid, frame, depth)
        except UnreadableShapeError:
            return self._from_meshes([(solid, frame)])

    def _clipped(self, piece: Course, half_space: Entity, frame: Frame) -> Course | None:
        read = half_space.get_argument
        plane = compose(frame, self._placements.local(read(0).get_argument(0)))
        normal = unit(cross(plane[0:3], plane[3:6]))
        keeps = 1 if (dot(normal, plane[6:9]) > 0) == bool(read(1)) else -1
        heights = [keeps * dot(minus(point, plane[9:12]), normal) for point in piece.path]
        # A cut along the pipe, as makes a gutter of it, leaves its line as it was.
        if min(heights) > -SHORTEST_LEG_M or max(map(abs, heights)) < piece.outer_m / 2 < length_of(piece.path) / 2:
            return piece
        if half_space.is_a() == "IfcPolygonalBoundedHalfSpace":
            lowest = piece.path[heights.index(min(heights))]
            if not self._is_within(lowest, compose(frame, self._placements.local(read(2))), read(3)):
                return piece
        kept = [piece.path[0]] if heights[0] >= 0 else []
        for (start, above), (end, below) in pairwise(zip(piece.path, heights, strict=True)):
            if (above < 0) != (below < 0):
                kept.append(plus(start, minus(end, start), above / (above - below)))
            if below >= 0:
                kept.append(end)
        return piece._replace(path=tuple(kept)) if tidied(kept, 0) else None

    def _is_within(self, point: Point, frame: Frame, boundary: Entity) -> bool:
        import shapely

        outline = shapely.polygons([corner[:2] for corner in self._curves.points(boundary)])
        return bool(shapely.intersects_xy(outline, *place(inverted(frame), point)[:2]))

    def _from_meshes(self, solids: list[tuple[Entity, Frame]]) -> list[Course]:
        """Worked out once for a shape that pipes share, unless they are stretched differently."""
        frame = solids[0][1]
        scales = tuple(round(math.hypot(*frame[at : at + 3]), 9) for at in (0, 3, 6))
        rigid: Frame = (*unit(frame[0:3]), *unit(frame[3:6]), *unit(frame[6:9]), *frame[9:12])
        key = (*(solid.id() for solid, _ in solids), scales)
        if key in self._meshed and all(at == frame for _, at in solids):
            return [
                piece._replace(path=tuple(place(rigid, point) for point in piece.path)) for piece in self._meshed[key]
            ]
        meshes = [
            Mesh(moved(mesh.points, at), mesh.faces) for solid, at in solids if (mesh := self._shapes.solid_mesh(solid))
        ]
        pieces = [piece for mesh in meshes for piece in courses_in(mesh)]
        if len(meshes) > 1 and not any(piece.depth_m is None for piece in pieces):
            pieces = courses_in(merged(meshes)) or pieces
        if all(piece.depth_m is None for piece in pieces):
            back = inverted(rigid)
            self._meshed[key] = [
                piece._replace(path=tuple(place(back, point) for point in piece.path)) for piece in pieces
            ]
        return pieces


def _circle_of_arcs(curve: Entity) -> tuple[float, float, float] | None:
    if curve.is_a() != "IfcIndexedPolyCurve":
        return None
    segments = curve.get_argument(1) or ()
    if len(segments) < 2 or any(segment.is_a() != "IfcArcIndex" for segment in segments):
        return None
    return circle_through(curve.get_argument(0).get_argument(0), widest=math.pi * 0.6)


def _bored(piece: Course, cutters: list[Course]) -> Course:
    """A cylinder taken out of the whole length of another is its bore."""
    for cutter in cutters:
        is_coaxial = all(distance_to(point, cutter.path) < 0.1 * piece.outer_m for point in piece.path)
        if is_coaxial and cutter.depth_m is None and cutter.outer_m < piece.outer_m:
            return piece._replace(inner_m=cutter.outer_m)
    return piece
