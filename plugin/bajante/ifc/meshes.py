"""One solid as points and flat faces: read directly where that is possible, else from the geometry kernel."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bajante.ifc.curves import Curves, UnreadableShapeError
from bajante.ifc.entities import Entity, File, attribute, is_sound, public
from bajante.ifc.frames import ORIGIN, Frame, in_space, plus, unit
from bajante.ifc.profiles import profile_loops
from bajante_engine.network import Point

Points: TypeAlias = NDArray[np.float64]
Face: TypeAlias = Sequence[Sequence[int]]
"""Loops of positions in a mesh's points: the outer one, then the holes. Either way round."""

KERNEL_DEFLECTION_RAD = 0.4
KERNEL_DEFLECTION_M = 0.05
"""At the usual millimetre, one large curved solid takes minutes."""


class Mesh(NamedTuple):
    points: Points
    faces: Sequence[Face]


def moved(points: Points, frame: Frame) -> Points:
    matrix = np.array(frame).reshape(4, 3)
    result: Points = points @ matrix[:3] + matrix[3]
    return result


def merged(meshes: Sequence[Mesh]) -> Mesh:
    if len(meshes) == 1:
        return meshes[0]
    faces: list[Face] = []
    offset = 0
    for mesh in meshes:
        faces.extend([[at + offset for at in loop] for loop in face] for face in mesh.faces)
        offset += len(mesh.points)
    return Mesh(np.concatenate([mesh.points for mesh in meshes]), faces)


def read_mesh(solid: Entity, curves: Curves) -> Mesh:
    """In the file's units. Raises `UnreadableShapeError` for what needs the kernel."""
    kind, read = solid.is_a(), solid.get_argument
    match kind:
        case "IfcExtrudedAreaSolid":
            along = plus(ORIGIN, unit(in_space(read(2).get_argument(0))), read(3))
            prism = _prism(profile_loops(read(0), curves), along)
            return Mesh(moved(prism.points, curves.placements.local(read(1))), prism.faces)
        case "IfcBoundingBox":
            x, y, z = in_space(read(0).get_argument(0))
            base = [(x, y, z), (x + read(1), y, z), (x + read(1), y + read(2), z), (x, y + read(2), z)]
            return _prism([base], (0.0, 0.0, read(3)))
        case "IfcTriangulatedFaceSet" | "IfcTriangulatedIrregularNetwork" | "IfcPolygonalFaceSet":
            return _face_set(solid, kind)
        case "IfcFacetedBrep" | "IfcFacetedBrepWithVoids":
            return _shells([read(0)])
        case "IfcShellBasedSurfaceModel" | "IfcFaceBasedSurfaceModel":
            return _shells(read(0))
    raise UnreadableShapeError(kind)


def _prism(loops: list[list[Point]], along: Point) -> Mesh:
    base = np.array([point for loop in loops for point in loop])
    return Mesh(np.concatenate([base, base + along]), _prism_faces(tuple(map(len, loops))))


@cache
def _prism_faces(counts: tuple[int, ...]) -> list[Face]:
    total, first = sum(counts), 0
    bottom, sides = [], []
    for count in counts:
        ring = list(range(first, first + count))
        bottom.append(ring)
        sides += [[[a, b, b + total, a + total]] for a, b in zip(ring, ring[1:] + ring[:1], strict=True)]
        first += count
    return [bottom, [[at + total for at in ring] for ring in bottom], *sides]


def _face_set(solid: Entity, kind: str) -> Mesh:
    points = np.array(solid.get_argument(0).get_argument(0), dtype=float)
    if lookup := attribute(solid, "PnIndex"):
        points = points[np.array(lookup) - 1]
    if kind == "IfcPolygonalFaceSet":
        numbered = [(face.get_argument(0), *_voids(face)) for face in attribute(solid, "Faces")]
        faces = [[[number - 1 for number in loop] for loop in face] for face in numbered]
        used = np.fromiter(chain.from_iterable(chain.from_iterable(faces)), np.intp)
    else:
        used = np.array(attribute(solid, "CoordIndex")) - 1
        faces = used[:, None, :].tolist()
    if points.ndim != 2 or points.shape[1] != 3 or used.min() < 0 or used.max() >= len(points):
        raise ValueError(kind)
    # A list of points may be shared by several face sets.
    unused = np.ones(len(points), dtype=bool)
    unused[used] = False
    points[unused] = points[used.flat[0]]
    return Mesh(points, faces)


def _voids(face: Entity) -> Sequence[Sequence[int]]:
    return face.get_argument(1) if face.is_a() == "IfcIndexedPolygonalFaceWithVoids" else ()


def _shells(shells: Iterable[Entity]) -> Mesh:
    positions: dict[Point, int] = {}
    faces = []
    for shell in shells:
        for face in shell.get_argument(0):
            bounds = face.get_argument(0)
            if len(bounds) > 1:
                bounds = sorted(bounds, key=lambda bound: bound.is_a() != "IfcFaceOuterBound")
            loops = [bound.get_argument(0) for bound in bounds]
            if loops[0].is_a() != "IfcPolyLoop":
                raise UnreadableShapeError(loops[0].is_a())
            faces.append(
                [
                    [positions.setdefault(point.get_argument(0), len(positions)) for point in loop.get_argument(0)]
                    for loop in loops
                ]
            )
    return Mesh(np.array(list(positions), dtype=float).reshape(len(positions), 3), faces)


@cache
def _kernel() -> tuple[Any, Any]:
    import ifcopenshell.geom

    settings = ifcopenshell.geom.settings()
    settings.set("convert-back-units", True)
    settings.set("mesher-angular-deflection", KERNEL_DEFLECTION_RAD)
    settings.set("mesher-linear-deflection", KERNEL_DEFLECTION_M)
    return ifcopenshell.geom.create_shape, settings


def tessellate(file: File, solid: Entity) -> Mesh:
    """In the file's units."""
    if not is_sound(solid):
        raise ValueError(solid.is_a())
    native = public(file, solid)
    create_shape, settings = _kernel()
    shape = create_shape(settings, native)
    triangles = np.array(shape.faces).reshape(-1, 1, 3)
    return Mesh(np.array(shape.verts, dtype=float).reshape(-1, 3), triangles.tolist())
