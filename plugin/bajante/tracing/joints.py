"""Joins that the model's ports or the project file state."""

import math
from collections.abc import Iterable, Mapping, Sequence

from bajante.elements import DeviceElement, FixtureElement, Joint, Model, PipeElement, Port
from bajante.tracing.junctions import Junctions, Part
from bajante.tracing.matching import diameter_m
from bajante.tracing.space import nearest_on_path
from bajante_engine.kinds import DeviceKind
from bajante_engine.network import Point
from bajante_engine.reasons import Reason
from bajante_engine.results import Finding, Rule, Severity

DISTANT_JOINT = Rule("trace.distant_joint", None, Severity.WARNING, leaves_unchecked=True)

_PORT_OFF_PIPE_M = 0.3  # a port further than this from its own pipe says nothing about where the joint is
_DISTANT_M = 1.0
_SLACK_M = 0.1
_ADRIFT = Reason("trace.joint_is_apart")

Element = PipeElement | DeviceElement | FixtureElement


def join_stated(junctions: Junctions, model: Model, forced: Sequence[Joint]) -> list[Finding]:
    """`forced` are the project file's, which hold across any gap."""
    joins = _StatedJoins(junctions, model)
    joins.vouched = {frozenset((joint.first, joint.second)) for joint in forced}
    return joins.join_all([*model.joints, *forced])


class _StatedJoins:
    def __init__(self, junctions: Junctions, model: Model) -> None:
        self.junctions = junctions
        self.fixtures: Mapping[str, FixtureElement] = {
            name: fixture for fixture in model.fixtures for name in (*fixture.parts, fixture.id)
        }
        groups: tuple[tuple[Element, ...], ...] = (model.pipes, model.devices, model.fixtures)
        self.ports = {port.id: port for group in groups for element in group for port in element.ports}
        self.blind_ends: dict[str, list[str]] = {}
        self.findings: list[Finding] = []
        self.vouched: set[frozenset[str]] = set()

    def join_all(self, joints: Iterable[Joint]) -> list[Finding]:
        sides = {
            (joint.first, joint.first_port or "", joint.second, joint.second_port or "")
            if joint.first < joint.second
            else (joint.second, joint.second_port or "", joint.first, joint.first_port or "")
            for joint in joints
        }
        forbidden, port = self.junctions.forbidden, self.ports.get
        # Sorted, since a joint may be stored twice and the result must not depend on the file's order.
        for first, first_port, second, second_port in sorted(sides, key="\0".join):
            if first != second and not (forbidden and frozenset((first, second)) in forbidden):
                self._join(first, port(first_port), second, port(second_port))
        return self.findings

    def _join(self, first_id: str, first_port: Port | None, second_id: str, second_port: Port | None) -> None:
        junctions = self.junctions
        first, second = junctions.by_id.get(first_id), junctions.by_id.get(second_id)
        if first is None:
            first, second, second_id, first_port, second_port = second, first, first_id, second_port, first_port
        other = second.element if second else self.fixtures.get(second_id)
        if first is None or other is None:
            return
        if first_port:
            junctions.used_ports.add(first_port.id)
        if second_port:
            junctions.used_ports.add(second_port.id)
        first_spot, here = self._spot(first, first_port, other, second_port)
        if second is None:
            junctions.touch(other.id, first_spot, second_port)
            return
        second_spot, there = self._spot(second, second_port, first.element, first_port)
        junctions.join(first, first_spot, second, second_spot, here or there)
        if here and there and (gap_m := math.dist(here, there)) > _SLACK_M:
            names = first.element.id, other.id
            if gap_m > _widest_gap_m(first, second) and frozenset(names) not in self.vouched:
                self.findings.append(DISTANT_JOINT.finding(names, here, gap_m=gap_m))
                junctions.doubt(first, _ADRIFT)
                junctions.doubt(second, _ADRIFT)

    def _spot(self, part: Part, port: Port | None, other: Element, other_port: Port | None) -> tuple[int, Point | None]:
        """Where on the part the other element joins."""
        if len(part.spots) == 1:
            return part.spots[0], port.position if port else None
        if not part.path:
            seen = self.blind_ends.setdefault(part.element.id, [])
            name = port.id if port else other.id
            if name not in seen:
                seen.append(name)
            return part.spots[name != seen[0]], None
        own = port.position if port else None
        if own and isinstance(other, PipeElement) and other.path and _is_distant(own, other.path):
            own = other_port = None
        if own:
            for end in (0, -1):
                if math.dist(own, part.path[end]) < 1e-3:
                    return part.spots[end], part.path[end]
        if own and _distance_m(own, part.path) < _PORT_OFF_PIPE_M:
            hints = [own]
        elif other_port and other_port.position:
            hints = [other_port.position]
        else:
            hints = _landmarks(other)
        if not hints:
            spot = next((spot for spot in part.spots if spot not in self.junctions.taken), part.spots[1])
            return spot, None
        return self._spot_near(part, hints, other, is_exact=hints == [own])

    def _spot_near(self, pipe: Part, hints: list[Point], other: Element, is_exact: bool) -> tuple[int, Point]:
        options = [(*nearest_on_path(pipe.path, hint), hint) for hint in hints]
        along_m, foot, hint = min(options, key=lambda option: math.dist(option[1], option[2]))
        at_far_end = along_m > pipe.length_m / 2
        end, end_spot = pipe.path[-1 if at_far_end else 0], pipe.spots[at_far_end]
        if isinstance(other, PipeElement) and other.path:
            # The other pipe may pass by this one's end, rather than end on this one's side.
            if _distance_m(end, other.path) <= math.dist(foot, hint) and not is_exact:
                return end_spot, end
        elif not is_exact and math.dist(foot, end) < _PORT_OFF_PIPE_M and end_spot not in self.junctions.taken:
            return end_spot, end
        return self.junctions.spot_along(pipe, along_m), foot


def _widest_gap_m(first: Part, second: Part) -> float:
    """A fitting may be missing between two pipes, and equipment may have its ports anywhere in its body."""
    gap_m = _SLACK_M + 2.5 * max(diameter_m(first.element), diameter_m(second.element))
    for device in (first.element, second.element):
        if isinstance(device, DeviceElement) and device.kind is not DeviceKind.FITTING:
            gap_m = max(gap_m, _DISTANT_M, math.dist(device.box.low, device.box.high) if device.box else 0)
    return gap_m if first.path or second.path else max(gap_m, _DISTANT_M)


def _is_distant(point: Point, path: Sequence[Point]) -> bool:
    is_near_an_end = math.dist(point, path[0]) < _DISTANT_M or math.dist(point, path[-1]) < _DISTANT_M
    return not is_near_an_end and _distance_m(point, path) > _DISTANT_M


def _distance_m(point: Point, path: Sequence[Point]) -> float:
    return math.dist(nearest_on_path(path, point)[1], point)


def _landmarks(element: Element) -> list[Point]:
    if isinstance(element, PipeElement):
        return [element.path[0], element.path[-1]] if element.path else []
    if element.box:
        return [element.box.centre]
    return [element.position] if element.position else []
