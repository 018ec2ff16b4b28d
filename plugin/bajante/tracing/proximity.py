"""Joins that only geometry tells: free ends that meet another end, a pipe's side or a device's body."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bajante.elements import DeviceElement, FixtureElement
from bajante.records import record
from bajante.tracing.bends import corners
from bajante.tracing.junctions import SAME_POINT_M, Junctions, Part
from bajante.tracing.matching import diameter_m, is_labelled, labels_agree, look_like_two_trades
from bajante.tracing.space import Floats, Indices, as_array, body_of, dot, gaps_between, norm, overlapping
from bajante_engine.kinds import DeviceKind
from bajante_engine.network import Point

_PARALLEL = 0.94  # the cosine of 20°
_PASSED_THROUGH = frozenset(
    {DeviceKind.MANHOLE, DeviceKind.TRAPPED_MANHOLE, DeviceKind.DROP_MANHOLE, DeviceKind.FLOOR_TRAP}
)
_TERMINALS = frozenset(
    {DeviceKind.CAP, DeviceKind.CLEANOUT, DeviceKind.AIR_VALVE, DeviceKind.VENT_TERMINAL, DeviceKind.RAIN_OUTLET}
)
_AT_A_FIXTURE_M = 0.15
_HALF_A_FITTING_M = 0.12


@record
class Guess:
    first: str
    second: str
    gap_m: float


@record
class _Seeker:
    """A pipe's free end, looking outwards, or a device's free port, which looks nowhere."""

    part: Part
    spot: int
    point: Point
    behind: Point
    port: str | None = None


class _Options(NamedTuple):
    """Joins that could be made, a row for each. They are tried in the order of these columns."""

    rank: Floats
    seeker: Indices
    target: Indices
    along_m: Floats
    gap_m: Floats
    coincides: NDArray[np.bool_]
    target_port: Indices
    """The seeker that is the target's port, or -1."""

    def kept(self, rows: NDArray[np.bool_] | Indices) -> "_Options":
        return _Options._make(column[rows] for column in self)


def join_by_geometry(junctions: Junctions, fixtures: Iterable[FixtureElement], tolerance_m: float) -> list[Guess]:
    return _Proximity(junctions, fixtures, tolerance_m).join_all()


def _can_meet(first: Part, second: Part) -> bool:
    return labels_agree(first.element, second.element)


def _kind(part: Part) -> DeviceKind | None:
    return part.element.kind if isinstance(part.element, DeviceElement) else None


def _is_bare(part: Part) -> bool:
    """A fitting with only a placement, which its pipes stop short of by the length of its sockets."""
    device = part.element
    is_shapeless = isinstance(device, DeviceElement) and device.box is None and device.kind is DeviceKind.FITTING
    return is_shapeless and not any(port.position for port in device.ports)


def _wants_more(device: Part) -> bool:
    return len(device.neighbours) < (1 if _kind(device) in _TERMINALS else 2)


class _Proximity:
    def __init__(self, junctions: Junctions, fixtures: Iterable[FixtureElement], tolerance_m: float) -> None:
        self.junctions = junctions
        self.fixtures = fixtures
        self.tolerance_m = tolerance_m
        self.parts = [*junctions.pipes, *junctions.devices]
        self.guesses: list[Guess] = []
        self.in_devices: set[int] = set()
        self._with_spare_ports = dict.fromkeys(
            part for part in junctions.devices for port in part.element.ports if port.id not in junctions.used_ports
        )

        self.radii = np.array([diameter_m(part.element) / 2 for part in self.parts])
        paths = [pipe.path for pipe in junctions.pipes]
        bends = as_array(chain.from_iterable(paths))
        bend_pipes = np.arange(len(paths)).repeat(list(map(len, paths)))
        legs = np.flatnonzero(bend_pipes[:-1] == bend_pipes[1:])
        self.leg_pipes, self.leg_starts, self.leg_ends = bend_pipes[legs], bends[legs], bends[legs + 1]
        self.leg_lengths = norm(self.leg_ends - self.leg_starts)
        self.leg_axes = (self.leg_ends - self.leg_starts) / self.leg_lengths[:, None]
        before = np.cumsum(self.leg_lengths) - self.leg_lengths
        self.leg_offsets = before - before[np.searchsorted(self.leg_pipes, self.leg_pipes)]
        thickness = self.radii[self.leg_pipes][:, None]
        self.leg_lows = np.minimum(self.leg_starts, self.leg_ends) - thickness
        self.leg_highs = np.maximum(self.leg_starts, self.leg_ends) + thickness

        bodies = list(self._open_bodies())
        self.body_parts = np.array([part.number for part, _, _ in bodies], dtype=np.intp)
        self.body_lows = as_array(low for _, low, _ in bodies)
        self.body_highs = as_array(high for _, _, high in bodies)
        self.body_pads = np.array([_HALF_A_FITTING_M * _is_bare(part) for part, _, _ in bodies]).reshape(-1, 1)

        self.seekers = list(self._free_ends())
        self.seeker_parts = np.array([seeker.part.number for seeker in self.seekers], dtype=np.intp)
        self.points = as_array([seeker.point for seeker in self.seekers])
        outwards = self.points - as_array([seeker.behind for seeker in self.seekers])
        self.headings = outwards / np.maximum(norm(outwards), 1e-12)[:, None]

    def join_all(self) -> list[Guess]:
        found = self._ends_on_pipes(), self._ports_on_ports(), self._ends_in_bodies()
        options = _Options._make(map(np.concatenate, zip(*found, strict=True)))
        for option in zip(
            *(column.tolist() for column in options.kept(np.lexsort((options.target_port >= 0, *options[-2::-1])))[1:]),
            strict=True,
        ):
            self._take(*option)
        self._join_touching_bodies()
        self._join_bodies_on_pipes()
        self._join_at_missing_bends()
        return self.guesses

    def _open_bodies(self) -> Iterator[tuple[Part, Point, Point]]:
        """The devices that could take another pipe."""
        for part in self.junctions.devices:
            device = part.element
            assert isinstance(device, DeviceElement)
            is_full = len(device.ports) > 1 and part not in self._with_spare_ports
            if not (is_full and device.kind is DeviceKind.FITTING) and (body := body_of(device.box, device.position)):
                yield part, body.low, body.high

    def _free_ends(self) -> Iterator[_Seeker]:
        taken = self.junctions.taken
        for pipe in self.junctions.pipes:
            if pipe.spots[0] not in taken and pipe.path:
                yield _Seeker(pipe, pipe.spots[0], pipe.path[0], pipe.path[1])
            if pipe.spots[1] not in taken and pipe.path:
                yield _Seeker(pipe, pipe.spots[1], pipe.path[-1], pipe.path[-2])
        for device in self._with_spare_ports:
            for port in device.element.ports:
                if port.position and port.id not in self.junctions.used_ports:
                    yield _Seeker(device, device.spots[0], port.position, port.position, port.id)

    def _ends_on_pipes(self) -> _Options:
        margin = 2 * self.tolerance_m + SAME_POINT_M + self.radii[self.seeker_parts][:, None]
        seeker, leg = overlapping(self.points - margin, self.points + margin, self.leg_lows, self.leg_highs)
        others = self.seeker_parts[seeker] != self.leg_pipes[leg]
        seeker, leg = seeker[others], leg[others]
        heading, axis, length = self.headings[seeker], self.leg_axes[leg], self.leg_lengths[leg]
        radius, own_radius = self.radii[self.leg_pipes[leg]], self.radii[self.seeker_parts[seeker]]

        offset = self.points[seeker] - self.leg_starts[leg]
        along = dot(offset, axis)
        clamped = np.clip(along, 0, length)
        beyond, aside = along - clamped, norm(offset - along[:, None] * axis)
        towards = clamped[:, None] * axis - offset
        distance = norm(towards)
        cosine = dot(heading, axis)
        sine = np.sqrt(np.maximum(0, 1 - cosine**2))
        # At a corner, each pipe stops at the other's wall.
        gap = np.hypot(np.maximum(0, np.abs(beyond) - own_radius * sine), np.maximum(0, aside - radius))

        station = self.leg_offsets[leg] + clamped
        total = np.array([part.length_m for part in self.parts])[self.leg_pipes[leg]]
        parallel = np.abs(cosine) > _PARALLEL
        facing_end = np.where(cosine > 0, 0.0, total)
        end_to_end = parallel & (np.abs(station - facing_end) <= self.tolerance_m + 2 * radius)
        station = np.where(end_to_end, facing_end, station)

        coincides = distance <= SAME_POINT_M
        is_inside = gap <= SAME_POINT_M
        aim = dot(heading, towards)
        miss = np.abs(dot(np.cross(heading, axis), towards)) / np.maximum(sine, 1e-9)
        overshoots = ~parallel & (aim < 0) & (miss <= radius + SAME_POINT_M) & (beyond == 0)
        aims = ~parallel & ((aim > 0.3 * distance) | (norm(heading) == 0) | (beyond != 0))
        in_reach = gap <= np.where(overshoots, 2, 1) * self.tolerance_m + 1e-6
        keep = coincides | (in_reach & (end_to_end | aims | overshoots | (is_inside & (aside < radius))))
        no_port = np.full(len(seeker), -1)
        return _Options(gap + 0.1 * distance, seeker, self.leg_pipes[leg], station, gap, coincides, no_port).kept(keep)

    def _ports_on_ports(self) -> _Options:
        named = sorted((seeker.port, index) for index, seeker in enumerate(self.seekers) if seeker.port)
        ports = np.array([index for _, index in named], dtype=np.intp)
        margin = self.tolerance_m + SAME_POINT_M
        seeker, port = overlapping(self.points - margin, self.points + margin, self.points[ports], self.points[ports])
        in_order = np.argsort(port, kind="stable")  # so that the names of ports break a tie, not the file's order
        seeker, port = seeker[in_order], ports[port[in_order]]
        gap = norm(self.points[seeker] - self.points[port])
        keep = (gap <= margin) & (self.seeker_parts[seeker] != self.seeker_parts[port])
        return _Options(gap, seeker, self.seeker_parts[port], 0 * gap, gap, gap <= SAME_POINT_M, port).kept(keep)

    def _ends_in_bodies(self) -> _Options:
        margin = self.tolerance_m + SAME_POINT_M
        lows, highs = self.body_lows - self.body_pads, self.body_highs + self.body_pads
        seeker, body = overlapping(self.points - margin, self.points + margin, lows, highs)
        points, lows, highs = self.points[seeker], lows[body], highs[body]
        gap = norm(gaps_between(points, points, lows, highs))
        towards = (lows + highs) / 2 - points
        distance = norm(towards)
        aim = dot(self.headings[seeker], towards) / np.maximum(distance, 1e-9)
        keep = (gap <= margin) & (self.seeker_parts[seeker] != self.body_parts[body])
        is_bare = (self.body_pads[body, 0] > 0) & (distance > margin)
        keep &= np.where(is_bare, aim > _PARALLEL, (aim > -0.2) | (gap <= SAME_POINT_M))
        # Of the bodies that an end touches, it belongs to the small one that it points at.
        rank = gap + 0.002 + 0.01 * (1 - aim) + 0.01 * np.minimum(distance, 1)
        return _Options(rank, seeker, self.body_parts[body], 0 * gap, gap, gap < 0, np.full(len(seeker), -1)).kept(keep)

    def _take(self, index: int, target_number: int, along_m: float, gap_m: float, coincides: bool, port: int) -> None:
        junctions, seeker = self.junctions, self.seekers[index]
        target_port = None if port < 0 else self.seekers[port].port
        is_taken = seeker.port in junctions.used_ports if seeker.port else seeker.spot in junctions.taken
        if (is_taken or target_port in junctions.used_ports) and not coincides:
            return
        own, target = seeker.part, self.parts[target_number]
        if is_taken and junctions.is_at_that_end(seeker.spot, target, along_m):
            return
        if not junctions.may_guess(own, target, seeker.point):
            return
        # A spare port must not draw in whatever pipe passes by.
        if seeker.port and gap_m > SAME_POINT_M and not target_port and not _wants_more(own):
            return
        is_doubtful = target.path and look_like_two_trades(own.element, target.element)
        if is_doubtful and not self._is_deliberate(index, target, along_m, coincides):
            return
        if _can_meet(own, target):
            spot = junctions.spot_along(target, along_m) if target.path else target.spots[0]
            self._join(own, seeker.spot, target, spot, seeker.point, gap_m)
            if seeker.port:
                junctions.used_ports.add(seeker.port)
            if target_port:
                junctions.used_ports.add(target_port)

    def _is_deliberate(self, seeker: int, target: Part, along_m: float, coincides: bool) -> bool:
        """Drains and taps end close together at a fixture, and other pipes may brush past a drain anywhere."""
        own = self.seekers[seeker].part.element
        is_end_to_end = min(along_m, target.length_m - along_m) < _AT_A_FIXTURE_M
        if seeker in self._ends_at_fixtures and (is_end_to_end or is_labelled(own)):
            return False
        return coincides or (diameter_m(own) < diameter_m(target.element) and not is_labelled(own))

    @cached_property
    def _ends_at_fixtures(self) -> set[int]:
        return self._at_fixtures(self.points)

    def _at_fixtures(self, points: Floats) -> set[int]:
        if not len(points):
            return set()
        bodies = [body for fixture in self.fixtures if (body := body_of(fixture.box, fixture.position))]
        lows, highs = as_array(body.low for body in bodies), as_array(body.high for body in bodies)
        return set(overlapping(points, points, lows - _AT_A_FIXTURE_M, highs + _AT_A_FIXTURE_M)[0].tolist())

    def _join_at_missing_bends(self) -> None:
        bare = [index for index, end in enumerate(self.seekers) if not end.port and end.spot not in self.in_devices]
        free = np.flatnonzero([self.seekers[index].spot not in self.junctions.taken for index in bare])
        if not len(free):
            return
        radii = self.radii[self.seeker_parts[bare]]
        ones, others, spots = corners(self.points[bare], self.headings[bare], radii, free, self.tolerance_m)
        at_fixtures = self._at_fixtures(spots)
        for index, (one, other, (x, y, z)) in enumerate(zip(ones, others, spots.tolist(), strict=True)):
            first, second = self.seekers[bare[one]], self.seekers[bare[other]]
            # Pipes that run to a fixture point at it without meeting.
            is_due = index not in at_fixtures and _can_meet(first.part, second.part)
            if is_due and self.junctions.may_guess(first.part, second.part, (x, y, z)):
                gap_m = math.dist(first.point, second.point)
                self._join(first.part, first.spot, second.part, second.spot, (x, y, z), gap_m)

    def _join_touching_bodies(self) -> None:
        margin = self.tolerance_m
        one, other = overlapping(self.body_lows - margin, self.body_highs + margin, self.body_lows, self.body_highs)
        one, other = one[one < other], other[one < other]
        gap = norm(
            gaps_between(self.body_lows[one], self.body_highs[one], self.body_lows[other], self.body_highs[other])
        )
        centres = (self.body_lows + self.body_highs) / 2
        where = (centres[one] + centres[other]) / 2
        at_fixtures = self._at_fixtures(where)
        for index in np.argsort(gap + 0.1 * norm(centres[one] - centres[other]), kind="stable").tolist():
            first, second = self.parts[self.body_parts[one[index]]], self.parts[self.body_parts[other[index]]]
            gap_m, point = float(gap[index]), tuple(where[index].tolist())
            if {_kind(first), _kind(second)} == {DeviceKind.SUMP, DeviceKind.PUMP}:
                is_due = all(neighbour is not second for neighbour, _ in first.neighbours)
            elif any(_kind(part) in _TERMINALS and part.neighbours for part in (first, second)):
                is_due = False
            else:
                is_due = self._do_bodies_meet(first, second, point, gap_m, index in at_fixtures)
            if is_due and _can_meet(first, second):
                self._join(first, first.spots[0], second, second.spots[0], point, gap_m)

    def _do_bodies_meet(self, first: Part, second: Part, where: Point, gap_m: float, is_at_fixture: bool) -> bool:
        """The last fittings before a fixture want another neighbour, but not each other."""
        wanting = _wants_more(first) + _wants_more(second)
        if gap_m > (self.tolerance_m if wanting else SAME_POINT_M):
            return False
        if wanting > (gap_m > SAME_POINT_M) and not is_at_fixture:
            return self.junctions.may_guess(first, second, where)
        return self._are_apart(first, second, where)

    def _join_bodies_on_pipes(self) -> None:
        """Tees, valves and manholes drawn over a pipe that was not cut for them."""
        parts = [self.parts[number] for number in self.body_parts.tolist()]
        wanting = np.flatnonzero([_wants_more(part) or _kind(part) in _PASSED_THROUGH for part in parts])
        lows, highs = self.body_lows[wanting] - SAME_POINT_M, self.body_highs[wanting] + SAME_POINT_M
        body, leg = overlapping(lows, highs, self.leg_lows, self.leg_highs)
        centres = (lows[body] + highs[body]) / 2
        along = np.clip(dot(centres - self.leg_starts[leg], self.leg_axes[leg]), 0, self.leg_lengths[leg])
        feet = self.leg_starts[leg] + along[:, None] * self.leg_axes[leg]
        reaches = norm(gaps_between(feet, feet, lows[body], highs[body])) <= self.radii[self.leg_pipes[leg]] + 1e-6
        for index in np.argsort(norm(feet - centres), kind="stable").tolist():
            device, pipe = parts[wanting[body[index]]], self.parts[self.leg_pipes[leg[index]]]
            point = tuple(feet[index].tolist())
            is_mounted = (
                any(neighbour.path for neighbour, _ in device.neighbours) and _kind(device) is not DeviceKind.FITTING
            )
            is_open = _kind(device) in _PASSED_THROUGH or (_wants_more(device) and not is_mounted)
            if reaches[index] and is_open and _can_meet(device, pipe) and self._are_apart(device, pipe, point):
                spot = self.junctions.spot_along(pipe, float(self.leg_offsets[leg[index]] + along[index]))
                self._join(device, device.spots[0], pipe, spot, point, 0.0)

    def _are_apart(self, first: Part, second: Part, where: Point) -> bool:
        return not self.junctions.are_connected(first, second) and self.junctions.may_guess(first, second, where)

    def _join(self, first: Part, first_spot: int, second: Part, second_spot: int, where: Point, gap_m: float) -> None:
        self.junctions.join(first, first_spot, second, second_spot, where)
        if not (first.path and second.path):
            self.in_devices.update((first_spot, second_spot))
        self.guesses.append(Guess(first.element.id, second.element.id, gap_m))
