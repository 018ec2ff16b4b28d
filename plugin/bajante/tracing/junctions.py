"""A record of what is joined to what, from which the pipework is built."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter

import numpy as np

from bajante.elements import DeviceElement, PipeElement, Port, length_of
from bajante.tracing.matching import is_named_a_tee
from bajante.tracing.pipework import Contact, Piece, Pipework
from bajante.tracing.space import between
from bajante_engine.kinds import DeviceKind
from bajante_engine.network import Point
from bajante_engine.reasons import Reason

SAME_POINT_M = 0.004
_LOCAL_M = 0.3  # joins closer than this belong to one junction


class Groups:
    """Disjoint sets of integers."""

    def __init__(self, members: int) -> None:
        self._parents = list(range(members))

    def new(self) -> int:
        member = len(self._parents)
        self._parents.append(member)
        return member

    def root(self, member: int) -> int:
        parents = self._parents
        while (parent := parents[member]) != member:
            parents[member] = parents[parent]
            member = parents[member]
        return member

    def are_one(self, first: int, second: int) -> bool:
        return self._parents[first] == self._parents[second] or self.root(first) == self.root(second)

    def names(self, prefix: str) -> list[str]:
        """For each member, one text that all of its set share."""
        roots = np.array(self._parents, np.intp)
        while ((above := roots[roots]) != roots).any():
            roots = above
        names = {root: f"{prefix}{root}" for root in np.flatnonzero(roots == np.arange(len(roots))).tolist()}
        return list(map(names.__getitem__, roots.tolist()))

    def merge(self, first: int, second: int) -> None:
        parents = self._parents
        root = first if parents[first] == first else self.root(first)
        parents[root] = second if parents[second] == second else self.root(second)


@dataclass(slots=True, eq=False)
class Part:
    """A pipe or a device. Its spots are the places on it where others join: for a device, just one."""

    element: PipeElement | DeviceElement
    number: int
    spots: tuple[int, ...]
    path: tuple[Point, ...] = ()
    length_m: float = 0.0
    cuts: list[tuple[float, int]] | None = None
    neighbours: list[tuple["Part", Point | None]] = field(default_factory=list)


def _clean_path(path: tuple[Point, ...]) -> tuple[Point, ...]:
    """Without repeated points, and the same whichever way it was drawn."""
    if len(path) == 2 and math.dist(*path) > 1e-5:
        return path if path[0] <= path[1] else path[::-1]
    kept = list(path[:1])
    for point in path[1:]:
        if math.dist(point, kept[-1]) > 1e-5:
            kept.append(point)
    if len(kept) < 2:
        return ()
    return tuple(kept if kept[0] <= kept[-1] else reversed(kept))


def _end_at(pipe: Part, along_m: float) -> int | None:
    """The spot of the end that lies this far along the pipe, if one does."""
    if SAME_POINT_M < along_m < pipe.length_m - SAME_POINT_M:
        return None
    return pipe.spots[along_m > pipe.length_m / 2]


class Junctions:
    def __init__(self, pipes: Sequence[PipeElement], devices: Sequence[DeviceElement]) -> None:
        self._spots = Groups(2 * len(pipes) + len(devices))
        self._connected = Groups(len(pipes) + len(devices))
        self._nodes: list[str] = []
        self._links: list[tuple[Part, Part]] = []
        self._contacts: list[tuple[str, int, Port | None]] = []
        self.taken: set[int] = set()
        """Spots that something has joined."""
        self.used_ports: set[str] = set()
        self.forbidden: set[frozenset[str]] = set()
        self.pipes: list[Part] = []
        for number, pipe in enumerate(sorted(pipes, key=attrgetter("id"))):
            path = _clean_path(pipe.path)
            self.pipes.append(Part(pipe, number, (2 * number, 2 * number + 1), path, length_of(path)))
        self.devices = [
            Part(device, number, (len(pipes) + number,))
            for number, device in enumerate(sorted(devices, key=attrgetter("id")), len(pipes))
        ]
        self.by_id = {part.element.id: part for part in (*self.pipes, *self.devices)}

    def spot_along(self, pipe: Part, along_m: float) -> int:
        if (end := _end_at(pipe, along_m)) is not None:
            return end
        pipe.cuts = pipe.cuts or []
        pipe.cuts.append((along_m, self._spots.new()))
        return pipe.cuts[-1][1]

    def is_at_that_end(self, spot: int, pipe: Part, along_m: float) -> bool:
        """Whether the spot is already one with the end of the pipe that lies there, if any does."""
        end = _end_at(pipe, along_m) if pipe.path else None
        return end is not None and self._spots.are_one(spot, end)

    def join(self, first: Part, first_spot: int, second: Part, second_spot: int, where: Point | None) -> None:
        one, other = first.element, second.element
        if isinstance(one, PipeElement) or isinstance(other, PipeElement) or _are_one_node(one, other):
            self._spots.merge(first_spot, second_spot)
        else:
            self._links.append((first, second))
        self._connected.merge(first.number, second.number)
        self.taken.add(first_spot)
        self.taken.add(second_spot)
        first.neighbours.append((second, where))
        second.neighbours.append((first, where))

    def touch(self, fixture_id: str, spot: int, port: Port | None) -> None:
        self._contacts.append((fixture_id, spot, port))
        self.taken.add(spot)

    def doubt(self, part: Part, reason: Reason) -> None:
        if isinstance(part.element, PipeElement) and reason not in part.element.doubts:
            part.element = replace(part.element, doubts=(*part.element.doubts, reason))

    def are_connected(self, first: Part, second: Part) -> bool:
        return self._connected.are_one(first.number, second.number)

    def may_guess(self, first: Part, second: Part, where: Point) -> bool:
        """Whether a join here would be a new one, rather than a short cut across a junction already made."""
        if self.forbidden and frozenset((first.element.id, second.element.id)) in self.forbidden:
            return False
        if not self.are_connected(first, second):
            return True
        nearby, seen = [first], {first}
        for part in nearby:
            for neighbour, joined_at in part.neighbours:
                if neighbour not in seen and (joined_at is None or math.dist(joined_at, where) < _LOCAL_M):
                    if neighbour is second:
                        return False
                    seen.add(neighbour)
                    nearby.append(neighbour)
        return first is not second

    def pipework(self) -> Pipework:
        stations = [self._stations(pipe) for pipe in self.pipes]
        self._nodes = self._spots.names("n")
        pipework = Pipework()
        pieces = [piece for pipe in zip(self.pipes, stations, strict=True) for piece in self._pieces(*pipe)]
        for piece in _without_overlaps(pieces):
            pipework.add(piece)
        for part in self.devices:
            device, node = part.element, self._nodes[part.spots[0]]
            assert isinstance(device, DeviceElement)
            pipework.devices_at.setdefault(node, []).append(device)
            pipework.node_of_device[device.id] = node
            pipework.nodes_of_kind.setdefault(device.kind, []).append(node)
            if spare := self._spare_port(part, device):
                pipework.spare_ports[node] = (device, spare)
        linked = {tuple(sorted(self._nodes[part.spots[0]] for part in link)) for link in self._links}
        for first, second in sorted(linked):
            if first != second:
                pipework.add(Piece(f"{first}-{second}", first, second))
        for part in self.devices:
            self._note_unused_branch(part, pipework)
        for fixture_id, spot, port in self._contacts:
            pipework.contacts.setdefault(fixture_id, []).append(Contact(self._nodes[spot], port))
        return pipework

    def _note_unused_branch(self, part: Part, pipework: Pipework) -> None:
        """A tee with no ports, at which only two ways meet."""
        tee = part.element
        if len(part.neighbours) == 2 and not tee.ports and isinstance(tee, DeviceElement) and tee.position:
            node = pipework.node_of_device[tee.id]
            pieces = pipework.at.get(node, ())
            if len(pieces) == 2 and is_named_a_tee(tee):
                # Its branch may have joined one of the pipes instead, just beside it.
                beside = (piece.other(node) for piece in pieces if (piece.length_m or 1) < 2 * piece.diameter_m)
                if all(len(pipework.at[other]) < 3 for other in beside):
                    pipework.spare_ports.setdefault(node, (tee, tee.position))

    def _spare_port(self, part: Part, device: DeviceElement) -> Point | None:
        if len(device.ports) < 3 or device.kind is not DeviceKind.FITTING:
            return None
        if len({neighbour for neighbour, _ in part.neighbours}) >= len(device.ports):
            return None
        used = [port.position for port in device.ports if port.position and port.id in self.used_ports]
        used += [where for _, where in part.neighbours if where]
        spare = (port.position for port in device.ports if port.position and port.id not in self.used_ports)
        return next((at for at in spare if all(math.dist(at, other) > SAME_POINT_M for other in used)), None)

    def _stations(self, pipe: Part) -> Sequence[tuple[Point | None, int]]:
        """The pipe's ends, bends and cuts in order, with those that coincide made one."""
        if len(pipe.path) <= 2 and not (pipe.path and pipe.cuts):
            start, end = pipe.path or (None, None)
            return (start, pipe.spots[0]), (end, pipe.spots[1])
        stations = [(pipe.path[0], pipe.spots[0])]
        cuts = sorted(pipe.cuts or (), reverse=True)
        covered_m = last_m = 0.0
        for index, (start, end) in enumerate(zip(pipe.path, pipe.path[1:], strict=False), 2):
            leg_m = math.dist(start, end)
            end_spot = pipe.spots[1] if index == len(pipe.path) else self._spots.new()
            while cuts and cuts[-1][0] <= covered_m + leg_m:
                along_m, spot = cuts.pop()
                if along_m - last_m <= SAME_POINT_M:
                    self._spots.merge(spot, stations[-1][1])
                elif covered_m + leg_m - along_m <= SAME_POINT_M:
                    self._spots.merge(spot, end_spot)
                else:
                    stations.append((between(start, end, (along_m - covered_m) / leg_m), spot))
                    last_m = along_m
            stations.append((end, end_spot))
            last_m = covered_m = covered_m + leg_m
        return stations

    def _pieces(self, part: Part, stations: Sequence[tuple[Point | None, int]]) -> Iterator[Piece]:
        pipe, nodes = part.element, self._nodes
        assert isinstance(pipe, PipeElement)
        for number in range(1, len(stations)):
            (start, first), (end, second) = stations[number - 1], stations[number]
            length_m = math.dist(start, end) if start and end else pipe.length_m
            # A piece with both ends in one fitting is swallowed by it, and carries nothing.
            if nodes[first] != nodes[second]:
                name = f"{pipe.id}#{number}"
                yield Piece(name, nodes[first], nodes[second], pipe, start, end, length_m, pipe.trade, pipe.system)


def _without_overlaps(pieces: list[Piece]) -> list[Piece]:
    """Where one pipe is pushed into another, the water passes once, through the narrower."""
    by_ends: dict[tuple[str, str], Piece] = {}
    doubled: list[tuple[Piece, Piece]] = []
    for piece in pieces:
        ends = (piece.first, piece.second) if piece.first < piece.second else (piece.second, piece.first)
        if (twin := by_ends.setdefault(ends, piece)) is not piece and piece.first_point and twin.first_point:
            doubled.append((twin, piece))
    if not doubled:
        return pieces
    counts = Counter(id(piece.pipe) for piece in pieces)
    dropped = set()
    for pair in doubled:
        wider = max(pair, key=lambda piece: (piece.diameter_m, counts[id(piece.pipe)]))
        if counts[id(wider.pipe)] > 1:
            counts[id(wider.pipe)] -= 1
            dropped.add(wider)
    return [piece for piece in pieces if piece not in dropped]


def _are_one_node(first: DeviceElement, second: DeviceElement) -> bool:
    return first.kind is DeviceKind.FITTING and second.kind is DeviceKind.FITTING
