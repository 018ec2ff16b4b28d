"""Where things stand: placements and transformation operators as frames."""

import math
from typing import Any

import numpy as np

from bajante.ifc.batches import Batch, distinct, in_rows
from bajante.ifc.entities import MALFORMED, Entity, attribute
from bajante.ifc.frames import (
    IDENTITY,
    ORIGIN,
    X_AXIS,
    Y_AXIS,
    Z_AXIS,
    Frame,
    Rotation,
    axes,
    compose,
    dot,
    in_space,
    place,
    plus,
)
from bajante_engine.network import Point

FARTHEST_M = 1e8
"""Beyond any map's coordinates."""

_LOCAL = "IfcLocalPlacement"
_FLAT = "IfcAxis2Placement2D"
_UNSET: Any = object()


def is_on_earth(point: Point) -> bool:
    return math.dist(point, ORIGIN) < FARTHEST_M


def _vector(entity: Entity, default: Point) -> Point:
    return default if entity is None else in_space(entity.get_argument(0))


def _directions(placements: Batch, position: int) -> list[Any]:
    """One that is there but cannot be read is None, and must not pass for one that is left out."""
    directions, rows = distinct(placements.follow(position))
    return in_rows([*directions.values(0), _UNSET], np.where(placements.are_unset(position), -1, rows))


def _placed(frame: Frame | None, local: Any) -> Point | None:
    try:
        point = frame and place(frame, local if len(local) == 3 else in_space(local))
        return point if point and is_on_earth(point) else None
    except MALFORMED:
        return None


class Placements:
    """Resolves each placement once. `world` takes the file's coordinates to the building's, in metres."""

    def __init__(self, world: Frame) -> None:
        self.world = world
        self._resolved: dict[int, Frame | None] = {}
        self._axes: dict[tuple[object, object], Rotation] = {}
        self._locals: dict[int, Frame] = {}
        self._operators: dict[int, Frame] = {}

    def local(self, placement: Entity) -> Frame:
        """Of an IfcAxis2Placement2D or 3D."""
        if placement is None:
            return IDENTITY
        key = placement.id()
        frame = self._locals.get(key)
        if frame is None:
            frame = self._locals[key] = self._read_local(placement)
        return frame

    def _read_local(self, placement: Entity) -> Frame:
        read = placement.get_argument
        z_axis, x_axis = (None, read(1)) if placement.is_a() == _FLAT else (read(1), read(2))
        return self._frame_from(
            read(0).get_argument(0),
            Z_AXIS if z_axis is None else z_axis.get_argument(0),
            X_AXIS if x_axis is None else x_axis.get_argument(0),
        )

    def _frame_from(self, origin: Point, z_axis: Point, x_axis: Point) -> Frame:
        if origin == ORIGIN and z_axis == Z_AXIS and x_axis == X_AXIS:
            return IDENTITY
        rotation = self._axes.get((z_axis, x_axis))
        if rotation is None:
            rotation = self._axes[z_axis, x_axis] = axes(in_space(z_axis), in_space(x_axis))
        return rotation + (origin if len(origin) == 3 else in_space(origin))

    def locals(self, placements: Batch) -> list[Frame | None]:
        """As `local`, for many. None for an empty row too, and for one that is broken."""
        placements, rows = distinct(placements)
        frames: list[Frame | None] = []
        for ifc_class, origin, first, second in zip(
            placements.classes(),
            placements.follow(0).values(0),
            _directions(placements, 1),
            _directions(placements, 2),
            strict=True,
        ):
            z_axis, x_axis = (_UNSET, first) if ifc_class == _FLAT else (first, second)
            try:
                frames.append(
                    self._frame_from(
                        origin, Z_AXIS if z_axis is _UNSET else z_axis, X_AXIS if x_axis is _UNSET else x_axis
                    )
                )
            except MALFORMED:
                frames.append(None)
        return in_rows(frames, rows)

    def frame(self, placement: Entity) -> Frame | None:
        """Of an object placement, in the world. None if it is missing, cyclic or broken."""
        resolved = self._resolved
        try:
            if (key := placement.id()) in resolved:
                return resolved[key]
            chain: list[tuple[int, Entity]] = []
            frame: Frame | None = self.world
            while key not in resolved:
                resolved[key] = None  # which is what a cycle finds when it comes round
                if placement.is_a() != _LOCAL:
                    return None
                read = placement.get_argument
                chain.append((key, read(1)))
                placement = read(0)
                if placement is None:
                    break
                key = placement.id()
            else:
                frame = resolved[key]
            while chain:
                key, relative = chain.pop()
                if frame is None or relative is None:
                    return None
                frame = resolved[key] = compose(frame, self.local(relative))
        except MALFORMED:
            return None
        return frame

    def frames(self, placements: Batch) -> list[Frame | None]:
        """As `frame`, for many."""
        frames: list[Frame | None] = []
        for ifc_class, parent, local in zip(
            placements.classes(), self._parents(placements), self.locals(placements.follow(1)), strict=True
        ):
            try:
                frames.append(compose(parent, local) if parent and local and ifc_class == _LOCAL else None)
            except MALFORMED:
                frames.append(None)
        self._resolved.update(zip(placements.keys().tolist(), frames, strict=True))
        return frames

    def _parents(self, placements: Batch) -> list[Frame | None]:
        parents, rows = distinct(placements.follow(0))
        frames = [*map(self.frame, parents.entities()), self.world]
        return in_rows(frames, np.where(placements.are_unset(0), -1, rows))

    def origin(self, placement: Entity) -> Point | None:
        """The origin alone, which holds even where the directions are broken."""
        try:
            parent, relative = placement.get_argument(0), placement.get_argument(1)
            frame = self.world if parent is None else self.frame(parent)
            return _placed(frame, relative.get_argument(0).get_argument(0))
        except MALFORMED:
            return None

    def origins(self, placements: Batch) -> list[Point | None]:
        points, rows = distinct(placements.follow(1).follow(0))
        return list(map(_placed, self._parents(placements), in_rows(points.values(0), rows)))

    def mapping(self, mapped_item: Entity, source: Entity) -> Frame:
        """From a mapped representation's coordinates to those of the representation that uses it."""
        key = (operator := mapped_item.get_argument(1)).id()
        target = self._operators.get(key) or self._operators.setdefault(key, operator_frame(operator))
        return compose(target, self.local(source.get_argument(0)))


def operator_frame(operator: Entity) -> Frame:
    """Of an IfcCartesianTransformationOperator, which may scale and mirror."""
    read = operator.get_argument
    origin, scale = in_space(read(2).get_argument(0)), read(3) or 1.0
    kind = operator.is_a()
    first, second, third = read(0), read(1), read(4) if "3D" in kind else None
    uniform = not kind.endswith("nonUniform")
    if first is None and second is None and third is None and uniform and scale == 1 and origin == ORIGIN:
        return IDENTITY
    rotation = axes(_vector(third, Z_AXIS), _vector(first, X_AXIS))
    y_scale = scale if uniform else attribute(operator, "Scale2") or scale
    z_scale = scale if uniform else attribute(operator, "Scale3") or scale
    if second is not None and dot(_vector(second, Y_AXIS), rotation[3:6]) < 0:
        y_scale = -y_scale
    return (
        *plus(ORIGIN, rotation[0:3], scale),
        *plus(ORIGIN, rotation[3:6], y_scale),
        *plus(ORIGIN, rotation[6:9], z_scale),
        *origin,
    )
