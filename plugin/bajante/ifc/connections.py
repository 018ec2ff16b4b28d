"""Joints, however the file states them, and which positions of ports can be believed."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from bajante.elements import Joint, Port
from bajante.ifc.entities import MALFORMED, Entity, instances, is_entity, members
from bajante.ifc.index import Index, Item
from bajante.ifc.ports import Ports
from bajante.ifc.services import Services
from bajante.ifc.shapes import Shapes
from bajante.recognition.systems import Service
from bajante_engine.network import Box, Point

MATES_GAP_M = 0.05
"""Joined ports that are this close vouch for each other's position."""
FITTING_REACH_M = 0.15
EQUIPMENT_REACH_M = 0.6
"""How far outside its element's body a port can be."""

_PIPEWORK = ("IfcPipeSegment", "IfcPipeFitting")


class Connections:
    def __init__(self, index: Index, shapes: Shapes, services: Services) -> None:
        self._index = index
        self._shapes = shapes
        self._services = services
        found = Ports(index, services)
        self._ports, self._owners = found.ports, found.owners
        self._rows: dict[Item, list[int]] = defaultdict(list)
        for row, owner in enumerate(found.owners):
            self._rows[owner].append(row)
        self._owned = {owner: tuple(map(found.ports.__getitem__, rows)) for owner, rows in self._rows.items()}
        self._last_checked: tuple[Item | None, bool] = None, False
        self._mates: list[int | None] = [None] * len(found.ports)
        self.joints = found.shared
        self._join_ports(found.connected())
        self._join_elements()

    def _join_ports(self, connected: Iterable[tuple[int, int, Entity]]) -> None:
        ports, owners, mates, joints = self._ports, self._owners, self._mates, self.joints
        for one, other, between in connected:
            first, first_port, second, second_port = owners[one], ports[one], owners[other], ports[other]
            if first is second:
                continue
            if between is not None and (middle := self._portless_element(between)):
                joints += Joint(first.id, middle.id, first_port.id), Joint(middle.id, second.id, None, second_port.id)
                continue
            mates[one], mates[other] = other, one
            joints.append(Joint(first.id, second.id, first_port.id, second_port.id))

    def _portless_element(self, entity: Entity) -> Item | None:
        item = self._index.item(entity) if is_entity(entity) else None
        return item if item and "IfcElement" in item.classes and not self._owned.get(item) else None

    def _join_elements(self) -> None:
        relations = instances(self._index.file, "IfcRelConnectsElements")
        by_key = {item.key: item.id for item in self._index.elements} if relations else {}
        chains = []
        for relation in relations:
            try:
                first = by_key.get(relation.get_argument(5).id())
                second = first and by_key.get(relation.get_argument(6).id())
                if not first or not second:
                    continue
                between = [by_key.get(one.id()) for one in members(relation, "RealizingElements")]
            except MALFORMED:
                continue
            chains.append([first, *filter(None, between), second])
        seen = {frozenset((joint.first, joint.second)) for joint in self.joints} if chains else set()
        for pair in (pair for chain in chains for pair in pairwise(chain)):
            if pair[0] != pair[1] and frozenset(pair) not in seen:
                seen.add(frozenset(pair))
                self.joints.append(Joint(*pair))

    def is_piped(self, item: Item) -> bool:
        """Whether a port joins it to what the model itself classes as a pipe or a pipe's fitting."""
        others = (self._owners[mate] for row in self._rows.get(item, ()) if (mate := self._mates[row]) is not None)
        return any((self._index.type_of(other) or other).ifc_class.startswith(_PIPEWORK) for other in others)

    def stated_ports(self, item: Item) -> tuple[Port, ...]:
        """With their positions as the file gives them, true or not."""
        return self._owned.get(item, ())

    def is_wired(self, item: Item) -> bool:
        """Whether it has several ports, apart from each other, and each meets the port that it is joined to."""
        if item is not self._last_checked[0]:
            self._last_checked = item, self._meet_their_mates(self._rows.get(item, ()))
        return self._last_checked[1]

    def _meet_their_mates(self, rows: Sequence[int]) -> bool:
        ports, are_apart = self._ports, False
        for row in rows:
            here, mate = ports[row].position, self._mates[row]
            there = None if mate is None else ports[mate].position
            if here is None or there is None or math.dist(here, there) > MATES_GAP_M:
                return False
            are_apart = are_apart or here != ports[rows[0]].position
        return are_apart

    def ports(self, item: Item) -> tuple[Port, ...]:
        """Without the positions that its body rules out."""
        ports = self._owned.get(item, ())
        if not ports or self.is_wired(item) or not any(port.position for port in ports):
            return ports
        box = self._shapes.box(item)
        reach_m = FITTING_REACH_M if "IfcFlowFitting" in item.classes else EQUIPMENT_REACH_M
        return tuple([port if self._can_be(port, box, reach_m) else unplaced(port) for port in ports])

    def is_at_origin(self, position: Point) -> bool:
        """Where ports are left when nothing has placed them."""
        return math.dist(position, self._index.placements.world[9:12]) < 1e-9

    def _can_be(self, port: Port, box: Box | None, reach_m: float) -> bool:
        if port.position is None:
            return True
        if self.is_at_origin(port.position):
            reach_m = 0.01
            if box is None:
                return False
        if box is None:
            return True
        for low, at, high in zip(box.low, port.position, box.high, strict=True):
            if not low - reach_m <= at <= high + reach_m:
                return False
        return True

    def service(self, item: Item) -> Service:
        """By its systems, properties and ports; never by its name."""
        return self._services.of_element(item, self.stated_ports(item))[0]


def unplaced(port: Port) -> Port:
    return Port(port.id, None, port.system, port.trade, port.outward)
