"""Reads the pipes of a file: where they run, what they carry and what size they have."""

import math
from collections import defaultdict
from itertools import combinations

from bajante.elements import Model, PipeElement, Port, Trade, length_of
from bajante.ifc import statements
from bajante.ifc.batches import texts
from bajante.ifc.bodies import Bodies
from bajante.ifc.connections import MATES_GAP_M, unplaced
from bajante.ifc.courses import SHORTEST_LEG_M, Course, distance_to
from bajante.ifc.descriptions import Descriptions
from bajante.ifc.entities import MALFORMED
from bajante.ifc.extrusions import Extrusion, lone_extrusions
from bajante.ifc.index import Item
from bajante.ifc.pipe_kinds import PipeKinds
from bajante.ifc.reading import Reading
from bajante.progress import Progress
from bajante.project.settings import Project
from bajante.recognition.diameters import Weighed
from bajante.recognition.systems import service_of
from bajante_engine.kinds import System
from bajante_engine.network import Point
from bajante_engine.reasons import Reason
from bajante_engine.results import Assumption, Finding, Rule, Severity

SIZES_DISAGREE = Rule("size.sources_disagree", None, Severity.WARNING)
NO_GEOMETRY = Rule("ifc.pipe_geometry", None, Severity.WARNING, leaves_unchecked=True)
BODY_UNREAD = Rule("ifc.pipe_body", None, Severity.WARNING)

PORT_REACH_M = 0.5
"""How far from its pipe a port can be: some exporters put it at the middle of the next fitting."""

_FROM_PORTS = Reason("ifc.line_from_ports")
_IN_PIECES = Reason("ifc.body_in_pieces")
_NO_BODY = Reason("ifc.no_body")
_SYSTEM_BY_NAME = ("ifc.system_from_name", "ifc.system_from_type", "ifc.system_from_layer")
_MOST_PORTS = 50


class PipeReader:
    def __init__(self, reading: Reading, project: Project) -> None:
        self._reading = reading
        self._index = reading.index
        self._bodies = Bodies(reading.shapes)
        self._descriptions = Descriptions(reading.index, project.series)
        self.is_pipe = PipeKinds(reading, project, self._bodies).is_pipe
        self._extrusions: dict[int, Extrusion] = {}
        self._findings: dict[tuple[Rule, Reason], list[PipeElement]] = defaultdict(list)
        self._guesses: dict[Reason, list[str]] = defaultdict(list)

    def read(self, items: list[Item], progress: Progress) -> Model:
        pipes, batch = [], self._index.batch(items)
        self._extrusions = lone_extrusions(batch, self._index.placements)
        for done, (item, tag) in enumerate(zip(items, texts(batch, 7), strict=True)):
            if done % 500 == 0:
                progress("reading", 0.2 + 0.5 * done / len(items))
            try:
                pipes.append(self._pipe(item, tag))
            except MALFORMED:
                pipes.append(PipeElement(item.id, item.name))
                self._findings[NO_GEOMETRY, Reason("ifc.malformed")].append(pipes[-1])
        assumptions = tuple(Assumption(reason, tuple(ids)) for reason, ids in self._guesses.items())
        return Model(pipes=tuple(pipes), findings=tuple(self._worded_findings()), assumptions=assumptions)

    def _worded_findings(self) -> list[Finding]:
        return [
            rule.finding((pipe.id for pipe in pipes), next(iter(pipes[0].path), None), count=len(pipes), cause=cause)
            for (rule, cause), pipes in self._findings.items()
        ]

    def _pipe(self, item: Item, tag: str) -> PipeElement:
        index, of_type = self._index, self._index.type_of(item)
        ports = self._reading.connections.stated_ports(item)
        service, told_by = self._reading.services.of_pipe(item, ports, of_type)
        course, path, trouble = self._geometry(item)
        is_from_ports = not path and bool(path := self._between_ports(item))
        described = self._descriptions.of(item, of_type, course)
        weighed = described.weighed
        notes = (*weighed.notes, told_by) if told_by and service.trade else weighed.notes
        storey = index.container(item, "IfcBuildingStorey")
        is_gutter = described.is_gutter and service.trade in (None, Trade.DRAINAGE) and not _is_steep(path)
        service = service_of(System.RAIN) if is_gutter else service
        pipe = PipeElement(
            id=item.id,
            name=item.name or (of_type.name if of_type else ""),
            path=path,
            size=weighed.size,
            system=service.system,
            trade=service.trade,
            ports=self._placed_ports(item, ports, path),
            storey=storey.id if storey else None,
            tag=tag,
            type_name=of_type.name if of_type else item.object_type,
            length_m=None if path else statements.stated_length_m(index.properties(item, statements.names_length)),
            slope_pct=described.slope_pct,
            buried=described.buried,
            is_gutter=is_gutter,
            insulation_mm=described.insulation_mm,
            notes=(*notes, _FROM_PORTS) if is_from_ports else notes,
            doubts=(*weighed.doubts, _IN_PIECES) if trouble is _IN_PIECES else weighed.doubts,
        )
        if told_by and told_by.code in _SYSTEM_BY_NAME:
            guess = "ifc.assumed_other_trade" if service.trade is Trade.OTHER else "ifc.assumed_system"
            self._guesses[Reason(guess)].append(pipe.id)
        if service.trade is not Trade.OTHER:
            self._record(pipe, weighed, trouble, is_from_ports)
        return pipe

    def _record(self, pipe: PipeElement, weighed: Weighed, trouble: Reason | None, is_from_ports: bool) -> None:
        if weighed.disagreement:
            self._findings[SIZES_DISAGREE, weighed.disagreement].append(pipe)
        if weighed.guess:
            self._guesses[weighed.guess].append(pipe.id)
        if is_from_ports:
            self._guesses[_FROM_PORTS].append(pipe.id)
        if trouble and (not pipe.path or trouble is not _NO_BODY):
            self._findings[BODY_UNREAD if pipe.path else NO_GEOMETRY, trouble].append(pipe)

    def _geometry(self, item: Item) -> tuple[Course | None, tuple[Point, ...], Reason | None]:
        """Its body, its centre line, and what was wrong with them."""
        frame, extrusion = self._index.frame(item), self._extrusions.get(item.key)
        if frame and extrusion and (course := self._bodies.straight(extrusion, frame)):
            return course, course.path, None
        drawn = self._reading.shapes.representations(item)
        body, axis = drawn.get("body"), drawn.get("axis")
        if body is None and axis is None:
            return None, (), _NO_BODY
        if frame is None:
            course = None if body is None else self._bodies.course(body, self._index.placements.world)
            return course, (), Reason("ifc.no_placement")
        course = None if body is None else self._bodies.course(body, frame)
        if course and not course.is_in_pieces:
            return course, course.path, None
        path = () if axis is None else self._bodies.axis(axis, frame)
        if course:
            return (course, path, None) if path else (course, course.path, _IN_PIECES)
        return None, path, None if path and body is None else Reason("ifc.unreadable_body")

    def _between_ports(self, item: Item) -> tuple[Point, ...]:
        connections = self._reading.connections
        places = [port.position for port in connections.stated_ports(item)[:_MOST_PORTS] if port.position]
        if not connections.is_wired(item) and self._index.origin(item) not in places:
            places = [place for place in places if not connections.is_at_origin(place)]
        ends = max(combinations(places, 2), key=lambda pair: math.dist(*pair), default=())
        return ends if ends and math.dist(*ends) >= SHORTEST_LEG_M else ()

    def _placed_ports(self, item: Item, ports: tuple[Port, ...], path: tuple[Point, ...]) -> tuple[Port, ...]:
        if not path:
            return tuple(map(unplaced, ports))
        if len(ports) == 2 and ports[0].position == ports[1].position and length_of(path) > MATES_GAP_M:
            return tuple(map(unplaced, ports))
        return tuple([port if self._is_on(port.position, path) else unplaced(port) for port in ports])

    def _is_on(self, at: Point | None, path: tuple[Point, ...]) -> bool:
        if at is None or math.dist(at, path[0]) < MATES_GAP_M or math.dist(at, path[-1]) < MATES_GAP_M:
            return True
        return distance_to(at, path) < PORT_REACH_M and not self._reading.connections.is_at_origin(at)


def _is_steep(path: tuple[Point, ...]) -> bool:
    return bool(path) and abs(path[0][2] - path[-1][2]) > 0.7 * length_of(path)
