"""What a reader found in a file, in metres and world coordinates. Nothing here says which way water flows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from bajante.records import record
from bajante_engine.kinds import DeviceKind, FixtureKind, System, Use
from bajante_engine.network import Box, Outline, PipeSize, Point, Roof, Storey
from bajante_engine.reasons import Reason
from bajante_engine.results import Assumption, Finding


def length_of(path: Sequence[Point]) -> float:
    return math.dist(*path) if len(path) == 2 else sum(map(math.dist, path, path[1:]))


class Trade(StrEnum):
    """What pipework is for, where that is known and the exact system may not be."""

    DRAINAGE = "drainage"
    SUPPLY = "supply"
    OTHER = "other"  # heating, gas, fire, air


class FixturePart(StrEnum):
    """A piece of a fixture that is modelled apart from its body."""

    TAP = "tap"  # tap, mixer or shower head
    CISTERN = "cistern"
    WASTE = "waste"
    CASING = "casing"  # seat, screen, pedestal, vanity unit


@record
class Port:
    id: str
    position: Point | None = None
    """None where the file gives none, or one that cannot be true."""
    system: System | None = None
    trade: Trade | None = None
    outward: bool | None = None
    """The file's claim that flow leaves here. Good only for breaking a tie."""


@record
class Joint:
    """Two elements that the file says are connected, through these ports where it names them."""

    first: str
    second: str
    first_port: str | None = None
    second_port: str | None = None


@record
class PipeElement:
    id: str
    name: str = ""
    path: tuple[Point, ...] = ()
    """The centre line, a point at each end and bend. Empty where there is no usable geometry."""
    size: PipeSize | None = None
    system: System | None = None
    trade: Trade | None = None
    ports: tuple[Port, ...] = ()
    storey: str | None = None
    tag: str = ""
    type_name: str = ""
    length_m: float | None = None
    """As declared; used where there is no path."""
    flat: bool = False
    """Drawn on a plan: its heights are only its storey's, and give no slope."""
    slope_pct: float | None = None
    """As declared or labelled, without sign; used where the path is flat or missing."""
    slope_assumed: bool = False
    buried: bool | None = None
    is_gutter: bool = False
    insulation_mm: float | None = None
    notes: tuple[Reason, ...] = ()
    """How its size and system were told."""
    doubts: tuple[Reason, ...] = ()
    """What keeps it from being `ok`, such as sources that disagree on its size."""


@record
class DeviceElement:
    """A fitting or piece of equipment. A radiator or a sprinkler is a fitting whose trade is `other`."""

    id: str
    kind: DeviceKind
    name: str = ""
    position: Point | None = None
    box: Box | None = None
    """May be left out when every port has a position and is connected."""
    ports: tuple[Port, ...] = ()
    system: System | None = None
    trade: Trade | None = None
    space: str | None = None
    storey: str | None = None
    plan_size_m: tuple[float, float] | None = None
    nominal_mm: float | None = None
    area_m2: float | None = None
    """A rain outlet's declared catchment."""
    flat: bool = False


@record
class FixtureElement:
    """One fixture. Its parts and its repeats in other files are folded in: their ports, and their ids in `parts`."""

    id: str
    kind: FixtureKind | None
    name: str = ""
    position: Point | None = None
    box: Box | None = None
    ports: tuple[Port, ...] = ()
    parts: tuple[str, ...] = ()
    use: Use | None = None
    space: str | None = None
    storey: str | None = None
    dwelling: str | None = None
    type_name: str = ""
    outlet_mm: float | None = None
    discharge_ls: float | None = None
    load_ud: float | None = None
    cold_flow_ls: float | None = None
    hot_flow_ls: float | None = None
    flat: bool = False
    notes: tuple[Reason, ...] = ()
    """How its kind, use and space were told."""
    part: FixturePart | None = None
    """Set by a reader on a piece that is yet to be folded into its fixture."""


@dataclass(frozen=True, slots=True)
class Space:
    id: str
    name: str = ""
    storey: str | None = None
    outlines: tuple[Outline, ...] = ()
    box: Box | None = None
    use: Use | None = None
    dwelling: str | None = None


@dataclass(frozen=True, slots=True)
class Source:
    """A file that was read."""

    name: str
    format: str
    """Such as `IFC4` or `DXF R2018`."""
    sha256: str | None = None
    """None for a model that is open in memory."""
    application: str = ""
    unit_m: float = 1.0


@dataclass(frozen=True, slots=True)
class LeftOut:
    """An element that was looked at and is not audited, such as a mirror."""

    id: str
    name: str
    reason: Reason


@dataclass(frozen=True, slots=True)
class Model:
    """One building, from one or several files. Ids are unique, and each `storey` names one of `storeys`."""

    pipes: tuple[PipeElement, ...] = ()
    devices: tuple[DeviceElement, ...] = ()
    fixtures: tuple[FixtureElement, ...] = ()
    joints: tuple[Joint, ...] = ()
    spaces: tuple[Space, ...] = ()
    storeys: tuple[Storey, ...] = ()
    """Inhabited levels, lowest first."""
    roofs: tuple[Roof, ...] = ()
    floors: tuple[Roof, ...] = ()
    """Slabs that are not said to be roofs. `assemble` uses them to tell what is open to the sky, and empties this."""
    left_out: tuple[LeftOut, ...] = ()
    sources: tuple[Source, ...] = ()
    name: str = ""
    findings: tuple[Finding, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
