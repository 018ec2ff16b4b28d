"""Small IFC models, written entity by entity so that each test shows the geometry it is about."""

import math
import tempfile
from itertools import pairwise
from pathlib import Path

import ifcopenshell
import numpy as np

from bajante.ifc.opening import source_in_memory
from bajante.ifc.reader import read_ifc
from bajante.project.settings import Project
from tests.plugin.ifc import both_ways


def floats(values):
    return [floats(value) if np.ndim(value) else float(value) for value in values]


class Draft:
    """Lengths are in the file's unit, which is the millimetre unless another is asked for."""

    def __init__(self, schema="IFC4", unit="MILLI", degrees=False):
        self.file = ifcopenshell.file(schema=schema)
        self.new = self.file.create_entity
        self.count = 0
        self.history = self._history() if schema == "IFC2X3" else None
        self.context = self.new("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.axes())
        radian = self.new("IfcSIUnit", None, "PLANEANGLEUNIT", None, "RADIAN")
        length = self.new("IfcSIUnit", None, "LENGTHUNIT", None if unit == "FOOT" else unit, "METRE")
        units = [
            self._converted(length, "FOOT", "IfcLengthMeasure", 0.3048, 1) if unit == "FOOT" else length,
            self._converted(radian, "DEGREE", "IfcPlaneAngleMeasure", math.pi / 180, 0) if degrees else radian,
        ]
        assignment = self.new("IfcUnitAssignment", units)
        self.project = self.root(
            "IfcProject", Name="Draft", RepresentationContexts=[self.context], UnitsInContext=assignment
        )

    def _history(self):
        firm = self.new("IfcOrganization", Name="Tests")
        user = self.new("IfcPersonAndOrganization", self.new("IfcPerson", FamilyName="Tests"), firm)
        application = self.new("IfcApplication", firm, "1", "Tests", "tests")
        return self.new("IfcOwnerHistory", user, application, None, "NOCHANGE", CreationDate=0)

    def _converted(self, base, name, measure, factor, power):
        dimensions = self.new("IfcDimensionalExponents", power, 0, 0, 0, 0, 0, 0)
        conversion = self.new("IfcMeasureWithUnit", self.new(measure, factor), base)
        return self.new("IfcConversionBasedUnit", dimensions, base.UnitType, name, conversion)

    def root(self, ifc_class, **attributes):
        self.count += 1
        return self.new(ifc_class, **{"GlobalId": f"{self.count:022}", "OwnerHistory": self.history, **attributes})

    def point(self, *coordinates):
        return self.new("IfcCartesianPoint", floats(coordinates))

    def direction(self, ratios):
        return ratios and self.new("IfcDirection", floats(ratios))

    def axes(self, at=(0, 0, 0), z=None, x=None):
        return self.new("IfcAxis2Placement3D", self.point(*at), self.direction(z), self.direction(x))

    def flat_axes(self, at=(0, 0)):
        return self.new("IfcAxis2Placement2D", self.point(*at))

    def placement(self, at=(0, 0, 0), z=None, x=None, parent=None):
        return self.new("IfcLocalPlacement", parent, self.axes(at, z, x))

    def polyline(self, *points):
        return self.new("IfcPolyline", [self.point(*point) for point in points])

    def indexed(self, points, *segments):
        """A segment of three points is an arc."""
        listed = self.new(f"IfcCartesianPointList{len(points[0])}D", floats(points))
        parts = [self.new("IfcArcIndex" if len(part) == 3 else "IfcLineIndex", part) for part in segments]
        return self.new("IfcIndexedPolyCurve", listed, parts or None)

    def circle(self, diameter, wall=None, at=(0, 0)):
        if wall:
            return self.new("IfcCircleHollowProfileDef", "AREA", None, self.flat_axes(at), diameter / 2, float(wall))
        return self.new("IfcCircleProfileDef", "AREA", None, self.flat_axes(at), diameter / 2)

    def outline(self, points):
        return self.new("IfcArbitraryClosedProfileDef", "AREA", None, self.polyline(*points, points[0]))

    def extrusion(self, profile, depth, at=(0, 0, 0), z=None, x=None, along=(0, 0, 1)):
        return self.new("IfcExtrudedAreaSolid", profile, self.axes(at, z, x), self.direction(along), float(depth))

    def rod(self, start, end, diameter=110, wall=None):
        axis = np.subtract(end, start)
        across = np.cross(axis, (0.3, 0.5, 0.7))
        return self.extrusion(self.circle(diameter, wall), np.linalg.norm(axis), start, tuple(axis), tuple(across))

    def disk(self, curve, diameter=110, bore=None, start=None, end=None):
        return self.new("IfcSweptDiskSolid", curve, diameter / 2, bore and bore / 2, start, end)

    def triangles(self, points, faces):
        fans = [[face[0] + 1, a + 1, b + 1] for face in faces for a, b in pairwise(face[1:])]
        coordinates = self.new("IfcCartesianPointList3D", floats(points))
        return self.new("IfcTriangulatedFaceSet", Coordinates=coordinates, CoordIndex=fans)

    def polygons(self, points, faces):
        numbered = [self.new("IfcIndexedPolygonalFace", [at + 1 for at in face]) for face in faces]
        coordinates = self.new("IfcCartesianPointList3D", floats(points))
        return self.new("IfcPolygonalFaceSet", Coordinates=coordinates, Faces=numbered)

    def brep(self, points, faces):
        corners = [self.point(*point) for point in points]
        loops = (self.new("IfcPolyLoop", [corners[at] for at in face]) for face in faces)
        shell = [self.new("IfcFace", [self.new("IfcFaceOuterBound", loop, True)]) for loop in loops]
        return self.new("IfcFacetedBrep", self.new("IfcClosedShell", shell))

    def representation(self, items, identifier="Body", form="SweptSolid"):
        return self.new("IfcShapeRepresentation", self.context, identifier, form, items)

    def map_of(self, *items):
        return self.new("IfcRepresentationMap", self.axes(), self.representation(items))

    def mapped(self, source, at=(0, 0, 0), x=None, y=None, z=None, scale=None, z_scale=None):
        axes = (self.direction(x), self.direction(y), self.point(*at), scale, self.direction(z))
        if z_scale:
            return self.new(
                "IfcMappedItem",
                source,
                self.new("IfcCartesianTransformationOperator3DnonUniform", *axes, None, z_scale),
            )
        return self.new("IfcMappedItem", source, self.new("IfcCartesianTransformationOperator3D", *axes))

    def element(self, ifc_class, *body, axis=None, placement=None, **attributes):
        drawn = [self.representation(body)] if body else []
        drawn += [self.representation([axis], "Axis", "Curve3D")] if axis else []
        shape = self.new("IfcProductDefinitionShape", None, None, drawn) if drawn else None
        return self.root(ifc_class, ObjectPlacement=placement or self.placement(), Representation=shape, **attributes)

    def pipe(self, *body, type_name=None, **attributes):
        is_old = self.file.schema == "IFC2X3"
        pipe = self.element("IfcFlowSegment" if is_old else "IfcPipeSegment", *body, **attributes)
        if type_name or is_old:
            self.typed(pipe, "IfcPipeSegmentType", type_name or "Type")
        return pipe

    def straight_pipe(self, diameter=110, wall=None, **attributes):
        return self.pipe(self.rod((0, 0, 0), (3000, 0, -60), diameter, wall), **attributes)

    def typed(self, element, ifc_class, name, predefined="NOTDEFINED"):
        of_type = self.root(ifc_class, Name=name, PredefinedType=predefined)
        self.root("IfcRelDefinesByType", RelatedObjects=[element], RelatingType=of_type)
        return of_type

    def value(self, value):
        """A number is a length; a pair names its own type."""
        measure, plain = value if isinstance(value, tuple) else (None, value)
        if measure is None:
            measure = {str: "IfcLabel", bool: "IfcBoolean"}.get(type(plain), "IfcLengthMeasure")
        return self.new(measure, plain if isinstance(plain, str | bool) else float(plain))

    def properties(self, element, values, name="Pset"):
        members = [self.new("IfcPropertySingleValue", key, None, self.value(value)) for key, value in values.items()]
        found = self.root("IfcPropertySet", Name=name, HasProperties=members)
        if element.is_a("IfcTypeObject"):
            element.HasPropertySets = [found]
        else:
            self.root("IfcRelDefinesByProperties", RelatedObjects=[element], RelatingPropertyDefinition=found)
        return found

    def system(self, *members, ifc_class="IfcDistributionSystem", **attributes):
        system = self.root(ifc_class, **attributes)
        self.root("IfcRelAssignsToGroup", RelatedObjects=members, RelatingGroup=system)
        return system

    def port(self, owner, at, nested=None, **attributes):
        port = self.root("IfcDistributionPort", ObjectPlacement=at and self.placement(at), **attributes)
        if self.file.schema != "IFC2X3" if nested is None else nested:
            self.root("IfcRelNests", RelatingObject=owner, RelatedObjects=[port])
        else:
            self.root("IfcRelConnectsPortToElement", RelatingPort=port, RelatedElement=owner)
        return port

    def connect(self, one, other, **attributes):
        self.root("IfcRelConnectsPorts", RelatingPort=one, RelatedPort=other, **attributes)

    def read(self, project=None, building=()):
        """As it is in memory. Saved, it must give the same from its preview as from ifcopenshell."""
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "draft.ifc")).write_text(self.text())
            previewed, parsed = both_ways.models(path, project)
        assert previewed in (None, parsed)
        return read_ifc(self.file, source_in_memory(self.file, "draft.ifc"), project or Project(), building=building)

    def only_pipe(self, project=None):
        (pipe,) = self.read(project).pipes
        return pipe

    def text(self):
        return self.file.to_string()

    def save(self, path):
        path.write_text(self.text(), encoding="ascii")
        return path


def tube(path, diameter, sides=16, bore=None, capped=True):
    """Points and faces of a pipe along a path, mitred at its bends."""
    path = np.array(path, dtype=float)
    legs = np.diff(path, axis=0)
    legs /= np.linalg.norm(legs, axis=1)[:, None]
    across = np.cross(legs[0], (0.3, 0.5, 0.7))
    across /= np.linalg.norm(across)
    angles = np.arange(sides)[:, None] * math.tau / sides
    unit_ring = np.cos(angles) * across + np.sin(angles) * np.cross(legs[0], across)
    points, faces = [], []
    for size in (diameter, bore) if bore else (diameter,):
        ring = path[0] + unit_ring * size / 2
        points += ring.tolist()
        for at, leg in enumerate(legs):
            mitre = leg + legs[min(at + 1, len(legs) - 1)]
            ring = ring + leg * ((path[at + 1] - ring) @ mitre / (leg @ mitre))[:, None]
            faces += _band(len(points) - sides, len(points), sides)
            points += ring.tolist()
    last, total = sides * len(legs), sides * len(path)
    if bore:
        faces += _band(0, total, sides) + _band(last, total + last, sides)
    elif capped:
        faces += [list(range(sides)), list(range(last, total))]
    return points, faces


def _band(one, other, sides):
    return [[one + k, one + (k + 1) % sides, other + (k + 1) % sides, other + k] for k in range(sides)]


def assert_path(pipe, expected_mm, within_mm=0.5):
    """Either way round."""
    found, expected = np.array(pipe.path) * 1000, np.array(expected_mm, dtype=float)
    assert found.shape == expected.shape, found.round(1).tolist()
    assert min(abs(found - way).max() for way in (expected, expected[::-1])) <= within_mm, found.round(1).tolist()
