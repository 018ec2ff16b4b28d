"""The bodies of elements. A shape that several elements share is worked out once."""

import math
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter
from typing import TypeAlias

import numpy as np

from bajante.ifc.curves import Curves, UnreadableShapeError
from bajante.ifc.entities import MALFORMED, Entity
from bajante.ifc.frames import IDENTITY, Frame, Rotation, compose
from bajante.ifc.index import Index, Item
from bajante.ifc.meshes import Mesh, Points, merged, moved, read_mesh, tessellate
from bajante.ifc.placements import is_on_earth
from bajante_engine.network import Box, Point

Solid: TypeAlias = tuple[Entity, Frame]
"""A representation item that is not a mapped item, and the frame that it stands in."""

DEEPEST_MAPPING = 32
MOST_SOLIDS = 20_000
BOOLEANS = ("IfcBooleanResult", "IfcBooleanClippingResult")

_NOT_A_BODY = frozenset({"axis", "footprint", "box", "annotation", "clearance", "lighting", "profile", "cog", "plan"})
_NOT_SOLID = frozenset({"curve", "curve2d", "curve3d", "annotation2d", "geometriccurveset", "point", "boundingbox"})
_DIMENSIONS_AT = {"IfcCircleProfileDef": (3,), "IfcCircleHollowProfileDef": (3, 4), "IfcRectangleProfileDef": (3, 4)}
_FEW_POINTS = 64
_BEARINGS = np.array(
    [
        (math.cos(step * math.pi / 16), math.sin(step * math.pi / 16), rise)
        for rise, stride in ((0.0, 1), (1.0, 4), (-1.0, 4), (1e9, 32), (-1e9, 32))
        for step in range(0, 32, stride)
    ]
).T


class Shapes:
    """Whatever is missing or broken comes back as None, or empty."""

    def __init__(self, index: Index) -> None:
        self.index = index
        self.curves = Curves(index.placements, index.units.get("PLANEANGLEUNIT", 1.0))
        self._maps: dict[int, list[Solid] | None] = {}
        self._meshes: dict[int, Mesh | None] = {}
        self._first_alike: dict[tuple[object, ...], int] = {}
        self._forms: dict[int, int] = {}
        self._extremes: dict[int, Points | None] = {}
        self._reaches: dict[tuple[tuple[int, ...], Rotation], tuple[Point, Point]] = {}
        self._boxes: dict[int, Box | None] = {}

    def representations(self, item: Item) -> dict[str, Entity]:
        """By identifier in lower case. Whatever is the element's body is under `body`."""
        found: dict[str, Entity] = {}
        unnamed = None
        try:
            shape = item.entity.get_argument(6)
            for representation in () if shape is None else shape.get_argument(2):
                identifier = (representation.get_argument(1) or "").lower()
                if identifier == "body" and "body" not in found:
                    found["body"] = representation
                    continue
                form = (representation.get_argument(2) or "").lower()
                if identifier in _NOT_A_BODY or form in _NOT_SOLID:
                    found.setdefault("box" if form == "boundingbox" else identifier or "axis", representation)
                elif identifier == "body" and (found["body"].get_argument(2) or "").lower() in _NOT_SOLID:
                    found["body"] = representation
                elif unnamed is None:
                    unnamed = representation
        except MALFORMED:
            return found
        return found if unnamed is None else {"body": unnamed, **found}

    def solids(self, representation: Entity, depth: int = 0) -> list[Solid]:
        """Its items, with mapped items opened. Raises one of `MALFORMED` on a cycle or beyond the limits."""
        found: list[Solid] = []
        for solid in representation.get_argument(3):
            if solid.is_a() != "IfcMappedItem":
                found.append((solid, IDENTITY))
                continue
            source = solid.get_argument(0)
            key = source.id()
            if key not in self._maps and depth < DEEPEST_MAPPING:
                self._maps[key] = None  # which is what a cycle finds
                self._maps[key] = self.solids(source.get_argument(1), depth + 1)
            inside = self._maps.get(key)
            if inside is None or len(found) + len(inside) > MOST_SOLIDS:
                raise ValueError("IfcMappedItem")
            frame = self.index.placements.mapping(solid, source)
            found += inside if frame is IDENTITY else [(inner, compose(frame, at)) for inner, at in inside]
        return found

    def solid_mesh(self, solid: Entity) -> Mesh | None:
        """In its own coordinates and the file's units."""
        key = solid.id()
        if key not in self._meshes:
            self._meshes[key] = self._read(solid)
        return self._meshes[key]

    def _read(self, solid: Entity) -> Mesh | None:
        try:
            try:
                mesh = read_mesh(solid, self.curves)
            except UnreadableShapeError:
                mesh = tessellate(self.index.file, solid)
        except MALFORMED:
            return None
        return mesh if len(mesh.points) and np.abs(mesh.points).max() < 1e15 else None

    def _body(self, item: Item) -> list[Solid]:
        representations = self.representations(item)
        for identifier in ("body", "box"):
            try:
                if identifier in representations and (found := self.solids(representations[identifier])):
                    return found
            except MALFORMED:
                continue
        return []

    def mesh(self, item: Item) -> Mesh | None:
        """Its body in the world, in metres. Openings are not cut out of it."""
        frame = self.index.frame(item)
        if frame is None:
            return None
        meshes = [
            Mesh(moved(mesh.points, compose(frame, at)), mesh.faces)
            for solid, at in self._body(item)
            if (mesh := self.solid_mesh(solid))
        ]
        whole = merged(meshes) if meshes else None
        return whole if whole and is_on_earth(np.abs(whole.points).max(axis=0)) else None

    def footprint(self, item: Item) -> list[list[Point]]:
        """The curves of its FootPrint representation in the world, for a space that has no body."""
        frame, drawn = self.index.frame(item), self.representations(item).get("footprint")
        if frame is None or drawn is None:
            return []
        try:
            return [
                [(x, y, z) for x, y, z in moved(np.array(self.curves.points(curve)), compose(frame, at)).tolist()]
                for member, at in self.solids(drawn)
                for curve in (member.get_argument(0) if member.is_a().endswith("Set") else (member,))
            ]
        except MALFORMED:
            return []

    def _form(self, solid: Entity) -> int:
        """The number of the first solid that is just like it, since many files write a shape anew for each use."""
        key = solid.id()
        if key not in self._forms:
            try:
                figures = self._figures(solid) if solid.is_a() == "IfcExtrudedAreaSolid" else None
                self._forms[key] = self._first_alike.setdefault(figures, key) if figures else key
            except MALFORMED:
                self._forms[key] = key
        return self._forms[key]

    def _figures(self, extrusion: Entity) -> tuple[object, ...]:
        read, local = extrusion.get_argument, self.index.placements.local
        profile = read(0)
        sweep = local(read(1)), read(2).get_argument(0), read(3)
        kind = profile.is_a()
        if kind not in _DIMENSIONS_AT:
            return profile.id(), *sweep
        return kind, local(profile.get_argument(2)), *map(profile.get_argument, _DIMENSIONS_AT[kind]), *sweep

    def _outermost(self, solid: Entity) -> Points | None:
        """A few points that reach as far as the solid does, whichever way it is turned in plan."""
        key = self._form(solid)
        if key not in self._extremes:
            points = self._rough_points(solid)
            if points is not None and len(points) > _FEW_POINTS:
                points = points[np.unique((points @ _BEARINGS).argmax(axis=0))]
            self._extremes[key] = points
        return self._extremes[key]

    def _rough_points(self, solid: Entity) -> Points | None:
        if solid.is_a() == "IfcSweptDiskSolid":
            try:
                return _around(self.curves.points(solid.get_argument(0)), solid.get_argument(1))
            except MALFORMED:
                return None
        mesh = self._read(solid)
        return mesh.points if mesh else None

    def _points(self, item: Item, frame: Frame) -> Points | None:
        parts = [
            moved(points, compose(frame, at))
            for solid, at in self._body(item)
            if (points := self._outermost(solid)) is not None
        ]
        return np.concatenate(parts) if parts else None

    def _reach(self, solids: list[Entity], frame: Frame) -> tuple[Point, Point] | None:
        """Their bounds in that frame. A building turns its shapes in few ways, and each way is worked out once."""
        key = tuple(map(self._form, solids)), frame[:9]
        reach = self._reaches.get(key)
        if reach is None:
            turn = np.array(key[1]).reshape(3, 3)
            parts = [points @ turn for points in map(self._outermost, solids) if points is not None]
            if not parts:
                return None
            turned = np.concatenate(parts)
            reach = self._reaches[key] = tuple(turned.min(axis=0).tolist()), tuple(turned.max(axis=0).tolist())
        (x0, y0, z0), (x1, y1, z1) = reach
        x, y, z = frame[9:]
        return (x0 + x, y0 + y, z0 + z), (x1 + x, y1 + y, z1 + z)

    def box(self, item: Item) -> Box | None:
        """Its body's bounds along the world's axes."""
        if item.key not in self._boxes:
            self._boxes[item.key] = self._bounds(item)
        return self._boxes[item.key]

    def _bounds(self, item: Item) -> Box | None:
        frame = self.index.frame(item)
        if frame is None:
            return None
        reaches = []
        for at, alike in groupby(self._body(item), itemgetter(1)):
            if reach := self._reach([solid for solid, _ in alike], compose(frame, at)):
                reaches.append(reach)
        if not reaches:
            return None
        low, high = reaches[0]
        if len(reaches) > 1:
            lows, highs = zip(*reaches, strict=True)
            (x0, y0, z0), (x1, y1, z1) = map(min, *lows), map(max, *highs)
            low, high = (x0, y0, z0), (x1, y1, z1)
        return Box(low, high) if is_on_earth(low) and is_on_earth(high) else None

    def plan_size(self, item: Item) -> tuple[float, float] | None:
        """Width and length of the smallest rectangle that holds its body in plan, the shorter first."""
        import shapely

        frame = self.index.frame(item)
        points = None if frame is None or self.box(item) is None else self._points(item, frame)
        if points is None:
            return None
        hull = shapely.get_coordinates(shapely.convex_hull(shapely.multipoints(points[:, :2] - points[0, :2])))
        edges = np.diff(hull, axis=0)
        if not len(edges):
            return None
        edges /= np.hypot(*edges.T)[:, None]
        along, across = np.ptp(hull @ edges.T, axis=0), np.ptp(hull @ (edges[:, ::-1] * (1, -1)).T, axis=0)
        best = (along * across).argmin()
        width, length = sorted((float(along[best]), float(across[best])))
        return round(width, 4), round(length, 4)


def _around(path: Sequence[Point], radius: float) -> Points:
    """Points on the rims of a disk at both ends of each leg."""
    centres = np.array(path)
    legs = np.diff(centres, axis=0)
    legs /= np.linalg.norm(legs, axis=1)[:, None]
    rims = []
    for axis in np.eye(3):
        across = axis - legs * (legs @ axis)[:, None]
        across *= radius / np.maximum(np.linalg.norm(across, axis=1), 1e-9)[:, None]
        rims += [end + side for end in (centres[:-1], centres[1:]) for side in (across, -across)]
    return np.concatenate(rims)
