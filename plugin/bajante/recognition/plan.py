"""Plan geometry that the recognition steps share."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, product
from typing import Any, Generic, TypeAlias, TypeVar

import shapely

from bajante.elements import DeviceElement, FixtureElement
from bajante_engine.network import Box, Outline, Point

Area: TypeAlias = Any
"""A shapely polygon, or several."""
Held = TypeVar("Held")

_SMALLEST_HOLE_M2 = 1.0


def area_of(outlines: Iterable[Outline]) -> Area:
    return union_of([shapely.Polygon(outline) for outline in outlines if len(outline) > 2])


def union_of(polygons: list[Area]) -> Area:
    """Of what has an area, mending outlines that cross themselves."""
    mended = [polygon for whole in polygons for polygon in polygons_in(shapely.make_valid(whole))]
    return mended[0] if len(mended) == 1 else shapely.union_all(mended)


def polygons_in(area: Area) -> Iterator[Area]:
    if area.geom_type != "Polygon":
        for member in getattr(area, "geoms", ()):
            yield from polygons_in(member)
    elif area.area > 0:
        yield area


def outlines_of(area: Area) -> tuple[Outline, ...]:
    """An outline has no holes, so an area round a courtyard is cut in two. Holes for ducts are filled."""
    outlines: list[Outline] = []
    waiting = list(polygons_in(area))
    while waiting:
        polygon = waiting.pop()
        holes = (shapely.Polygon(ring) for ring in polygon.interiors)
        hole = next((hole for hole in holes if hole.area >= _SMALLEST_HOLE_M2), None)
        if hole is None:
            outlines.append(tuple((x, y) for x, y in polygon.exterior.coords[:-1]))
            continue
        west, south, east, north = polygon.bounds
        cut = hole.representative_point().x
        for half in (shapely.box(west, south, cut, north), shapely.box(cut, south, east, north)):
            waiting.extend(polygons_in(polygon.intersection(half)))
    return tuple(outlines)


def centre_of(element: FixtureElement | DeviceElement) -> Point | None:
    return element.box.centre if element.box else element.position


def plan_distance_m(first: Point, second: Point) -> float:
    return math.hypot(first[0] - second[0], first[1] - second[1])


def plan_gap_m(point: Point, box: Box) -> float:
    """Zero where the point is over or under the box."""
    return math.hypot(*(max(box.low[axis] - point[axis], 0, point[axis] - box.high[axis]) for axis in (0, 1)))


def plan_sides_m(box: Box) -> list[float]:
    """The shorter first."""
    return sorted((box.high[0] - box.low[0], box.high[1] - box.low[1]))


class Neighbourhood(Generic[Held]):
    """Finds what lies within a reach of a point along each axis, and some more."""

    def __init__(self, reach_m: float) -> None:
        self._cell_m = 2 * reach_m
        self._cells: dict[tuple[int, int, int], list[Held]] = {}

    def _cell(self, point: Point, back: float = 0.0) -> tuple[int, int, int]:
        x, y, z, cell_m = *point, self._cell_m
        return math.floor(x / cell_m - back), math.floor(y / cell_m - back), math.floor(z / cell_m - back)

    def add(self, point: Point, held: Held) -> None:
        self._cells.setdefault(self._cell(point), []).append(held)

    def around(self, point: Point) -> list[Held]:
        x, y, z = self._cell(point, back=0.5)
        cells = filter(None, map(self._cells.get, product((x, x + 1), (y, y + 1), (z, z + 1))))
        return list(chain.from_iterable(cells))
