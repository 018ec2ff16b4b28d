"""A drawing with its blocks expanded: the few kinds of shape that plumbing is read from."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, TypeAlias

from bajante.elements import Trade
from bajante.project.dxf import BlockMeaning, LineUse
from bajante_engine.kinds import DRAINAGE_SYSTEMS, System
from bajante_engine.network import Point
from bajante_engine.reasons import Reason

XY: TypeAlias = tuple[float, float]
Bounds: TypeAlias = tuple[float, float, float, float]
"""Least x and y, then greatest."""

OWN_LAYERS = "BAJANTE-"


class Pen(NamedTuple):
    """What an entity is drawn with, once "by layer" and "by block" are resolved."""

    layer: str
    colour: str
    linetype: str
    overridden: bool = False
    """Its colour or linetype is not its layer's."""


@dataclass(frozen=True, slots=True, eq=False)
class Style:
    """A pen, and what its lines are taken for."""

    pen: Pen
    system: System | None = None
    trade: Trade | None = None
    use: LineUse | None = None
    why: Reason | None = None
    is_pipe: bool = False
    """False on a system's layers for text and symbols."""
    buried: bool | None = None
    marks_stacks: bool = False
    is_for_text: bool = False
    reads_blocks: bool = False
    """Its lines are ignored as another trade's, but a fixture drawn with it still counts."""

    @property
    def drains(self) -> bool:
        return self.trade is Trade.DRAINAGE or self.system in DRAINAGE_SYSTEMS


@dataclass(slots=True, eq=False)
class Stroke:
    """A line or a curve. A closed one ends with its first point."""

    id: str
    points: tuple[Point, ...]
    style: Style
    owner: str = ""
    """The id of the block reference that holds it."""
    annotation: str = ""
    """The id of a leader's text."""

    @property
    def closed(self) -> bool:
        return len(self.points) > 3 and self.points[0] == self.points[-1]


@dataclass(slots=True, eq=False)
class Circle:
    id: str
    centre: Point
    radius: float
    style: Style
    owner: str = ""


@dataclass(slots=True, eq=False)
class Text:
    """A piece of text in the rectangle that it roughly fills."""

    id: str
    words: str
    anchor: Point
    centre: XY
    direction: XY
    half_width: float
    half_height: float
    letter_height: float
    style: Style
    tips: tuple[XY, ...] = ()
    """Where its leaders point."""
    owner: str = ""

    @property
    def corners(self) -> tuple[XY, ...]:
        return rectangle(self.centre, self.direction, self.half_width, self.half_height)


@dataclass(slots=True, eq=False)
class Symbol:
    """A block reference. Its `meaning` is None if it was not recognised."""

    id: str
    name: str
    meaning: BlockMeaning | None
    why: Reason | None
    anchor: Point
    low: Point
    high: Point
    size: XY
    """Along the block's own axes."""
    attributes: Mapping[str, str]
    style: Style
    is_outlined: bool = False

    @property
    def centre(self) -> Point:
        return (self.low[0] + self.high[0]) / 2, (self.low[1] + self.high[1]) / 2, self.anchor[2]

    @property
    def bounds(self) -> Bounds:
        return self.low[0], self.low[1], self.high[0], self.high[1]


@dataclass(slots=True)
class Shapes:
    strokes: list[Stroke] = field(default_factory=list)
    """Those drawn with a system's pen."""
    outlines: list[Stroke] = field(default_factory=list)
    """Of rooms, dwellings and roofs."""
    pointers: list[Stroke] = field(default_factory=list)
    """Leaders, and lines on layers for text; the tip comes first in a true leader."""
    frames: list[Stroke] = field(default_factory=list)
    """Closed four-sided polylines on any other layer."""
    circles: list[Circle] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    captions: list[Text] = field(default_factory=list)
    """The attributes that plumbing blocks show. They are read with their block, and only take up room."""

    def __len__(self) -> int:
        return sum(len(getattr(self, group.name)) for group in fields(self))


def is_ours(entity: Any) -> bool:
    return bool(entity.dxf.__dict__.get("layer", "").upper().startswith(OWN_LAYERS))


def rectangle(centre: XY, direction: XY, half_width: float, half_height: float) -> tuple[XY, ...]:
    (x, y), (ux, uy) = centre, direction
    ax, ay, bx, by = ux * half_width, uy * half_width, -uy * half_height, ux * half_height
    return (
        (x - ax - bx, y - ay - by),
        (x + ax - bx, y + ay - by),
        (x + ax + bx, y + ay + by),
        (x - ax + bx, y - ay + by),
    )


def bounds_of(points: Iterable[Sequence[float]]) -> Bounds:
    xs, ys, *_ = zip(*points, strict=False)
    return min(xs), min(ys), max(xs), max(ys)


def extent(bounds: Bounds) -> float:
    return max(bounds[2] - bounds[0], bounds[3] - bounds[1])


def middle(bounds: Bounds) -> XY:
    return (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2


def holds(bounds: Bounds, point: Sequence[float], margin: float = 0.0) -> bool:
    return bounds[0] - margin <= point[0] <= bounds[2] + margin and bounds[1] - margin <= point[1] <= bounds[3] + margin


def plan_distance(first: Sequence[float], second: Sequence[float]) -> float:
    return math.hypot(first[0] - second[0], first[1] - second[1])
