"""Pipework once joined, before anything is known about the direction of flow."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from bajante.elements import DeviceElement, PipeElement, Port, Trade
from bajante.records import record
from bajante_engine.kinds import DeviceKind, System
from bajante_engine.network import VERTICAL, Point, Span
from bajante_engine.reasons import Reason

_PLUMB = 1e-3  # plan length over height below which a piece is vertical


@dataclass(slots=True, eq=False)
class Piece:
    """A straight piece of a pipe between two nodes or, with no pipe, a link between two devices."""

    id: str
    first: str
    second: str
    pipe: PipeElement | None = None
    first_point: Point | None = None
    second_point: Point | None = None
    length_m: float | None = None
    trade: Trade | None = None
    system: System | None = None
    """What the model says of this pipe itself; `trade` may also come from what it is connected to."""

    def other(self, node: str) -> str:
        return self.second if node == self.first else self.first

    def point_at(self, node: str) -> Point | None:
        return self.first_point if node == self.first else self.second_point

    @property
    def diameter_m(self) -> float:
        """Zero when unknown."""
        size = self.pipe.size if self.pipe else None
        return (size.outer_mm or size.nominal_mm) / 1000 if size else 0.0

    def climb_from(self, node: str) -> float:
        """The sine of its angle above the horizontal, leaving the node."""
        here, there = self.point_at(node), self.point_at(self.other(node))
        if here is None or there is None or not self.length_m:
            return 0.0
        return (there[2] - here[2]) / self.length_m

    def span(
        self,
        upstream: str,
        system: System,
        *,
        closes_loop: bool = False,
        pumped: bool = False,
        doubts: tuple[Reason, ...] = (),
    ) -> Span:
        """This piece with the water entering at `upstream`."""
        if upstream == self.first:
            downstream, start, end = self.second, self.first_point, self.second_point
        else:
            downstream, start, end = self.first, self.second_point, self.first_point
        pipe = self.pipe
        if pipe is None:
            return Span(
                self.id,
                upstream,
                downstream,
                system,
                is_link=True,
                pumped=pumped,
                closes_loop=closes_loop,
                doubts=doubts,
            )
        slope_pct = _slope_pct(start, end) if start and end else None
        is_declared = slope_pct is None or (pipe.flat and abs(slope_pct) <= 100)
        return Span(
            self.id,
            upstream,
            downstream,
            system,
            self.length_m,
            pipe.slope_pct if is_declared else slope_pct,
            pipe.size,
            pipe.id,
            start,
            end,
            pipe.storey,
            pipe.buried,
            is_gutter=pipe.is_gutter,
            pumped=pumped,
            closes_loop=closes_loop,
            # A slope that the model states but does not draw proves nothing either way.
            slope_assumed=is_declared and (pipe.slope_assumed or (pipe.slope_pct is not None and not pipe.flat)),
            insulation_mm=pipe.insulation_mm,
            doubts=pipe.doubts + doubts,
            flat=pipe.flat,
        )


def _slope_pct(start: Point, end: Point) -> float:
    fall, plan = start[2] - end[2], math.hypot(end[0] - start[0], end[1] - start[1])
    if plan <= _PLUMB * abs(fall):
        return math.copysign(VERTICAL, fall)
    # Rounded so that the noise of units and rotation cannot move a slope across a limit.
    return round(100 * fall / plan, 3) + 0.0


@record
class Contact:
    """Where the model or the project file says that a fixture meets the pipework."""

    node: str
    port: Port | None


@dataclass
class Pipework:
    pieces: list[Piece] = field(default_factory=list)
    at: dict[str, list[Piece]] = field(default_factory=dict)
    devices_at: dict[str, list[DeviceElement]] = field(default_factory=dict)
    node_of_device: dict[str, str] = field(default_factory=dict)
    nodes_of_kind: dict[DeviceKind, list[str]] = field(default_factory=dict)
    contacts: dict[str, list[Contact]] = field(default_factory=dict)
    """By fixture id."""
    spare_ports: dict[str, tuple[DeviceElement, Point]] = field(default_factory=dict)
    """By node, a branch fitting with a port that nothing meets, and where that port is."""

    def add(self, piece: Piece) -> None:
        self.pieces.append(piece)
        self.at.setdefault(piece.first, []).append(piece)
        self.at.setdefault(piece.second, []).append(piece)

    def part(self, pieces: Iterable[Piece]) -> "Pipework":
        """Those pieces alone, with the same devices and contacts."""
        part = replace(self, pieces=[], at={})
        for piece in pieces:
            part.add(piece)
        return part

    def of_trade(self, trade: Trade | None) -> "Pipework":
        return self.part([piece for piece in self.pieces if piece.trade is trade])

    def split(self, piece: Piece, point: Point) -> str:
        """Cut the piece at a point on it, and give the new node."""
        assert piece.first_point and piece.second_point
        node = f"{piece.id}/{len(self.pieces)}"
        rest_m = math.dist(point, piece.second_point)
        rest = Piece(node, node, piece.second, piece.pipe, point, piece.second_point, rest_m, piece.trade, piece.system)
        self.at[piece.second].remove(piece)
        piece.second, piece.second_point, piece.length_m = node, point, math.dist(piece.first_point, point)
        self.at[node] = [piece]
        self.add(rest)
        return node

    def has_device(self, node: str, kinds: frozenset[DeviceKind]) -> bool:
        return node in self.devices_at and not kinds.isdisjoint([device.kind for device in self.devices_at[node]])

    def nodes_having(self, kind: DeviceKind) -> list[str]:
        """Each once. A part shares its whole's devices, so only the nodes that its own pieces reach count."""
        return [node for node in dict.fromkeys(self.nodes_of_kind.get(kind, ())) if node in self.at]

    def position(self, node: str) -> Point | None:
        """Where a pipe meets the node, else where its device stands."""
        for piece in self.at.get(node, ()):
            if point := piece.point_at(node):
                return point
        return next((device.position for device in self.devices_at.get(node, ()) if device.position), None)

    def elements_at(self, node: str) -> list[str]:
        """The ids of the pipes that meet at the node, else of its devices."""
        pipes = [piece.pipe.id for piece in self.at.get(node, ()) if piece.pipe]
        return pipes or [device.id for device in self.devices_at.get(node, ())]

    def reach(self, starts: Iterable[str], follows: Callable[[Piece], bool] | None = None) -> list[str]:
        """The nodes connected to the starts, nearest first."""
        nodes = list(dict.fromkeys(starts))
        seen = set(nodes)
        for node in nodes:
            for piece in self.at.get(node, ()):
                beyond = piece.second if node == piece.first else piece.first
                if beyond not in seen and (follows is None or follows(piece)):
                    seen.add(beyond)
                    nodes.append(beyond)
        return nodes

    def components(self, follows: Callable[[Piece], bool] | None = None) -> Iterator[list[str]]:
        """The nodes of each connected part."""
        seen: set[str] = set()
        for node in list(self.at):
            if node not in seen:
                nodes = self.reach([node], follows)
                seen.update(nodes)
                yield nodes

    def pieces_among(self, nodes: Iterable[str]) -> list[Piece]:
        return [piece for node in nodes for piece in self.at.get(node, ()) if piece.first == node]

    def nodes_named(self, names: Iterable[str]) -> dict[str, list[str]]:
        """The nodes of the pipes and devices that go by each id, name or tag."""
        found: dict[str, list[str]] = {name: [] for name in names}
        if found:
            for piece in self.pieces:
                for name in found.keys() & ({piece.pipe.id, piece.pipe.name, piece.pipe.tag} if piece.pipe else ()):
                    found[name] += (piece.first, piece.second)
            for node in self.at:
                for device in self.devices_at.get(node, ()):
                    for name in found.keys() & {device.id, device.name}:
                        found[name].append(node)
        return found
