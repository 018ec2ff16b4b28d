"""Ports and joints, however the file attaches them."""

import math
from functools import cached_property
from itertools import pairwise
from operator import itemgetter
from typing import cast

import numpy as np

from bajante.elements import Joint, Port, Trade
from bajante.ifc.batches import Batch, batch_of, distinct, in_rows, texts
from bajante.ifc.entities import MALFORMED, Entity, instances, is_entity, members
from bajante.ifc.index import Index, Item, unique_ids
from bajante.ifc.services import Services
from bajante.ifc.shapes import Shapes
from bajante.recognition.systems import Service
from bajante_engine.network import Box, Point

MATES_GAP_M = 0.05
"""Joined ports that are this close vouch for each other's position."""
FITTING_REACH_M = 0.15
EQUIPMENT_REACH_M = 0.6
"""How far outside its element's body a port can be."""

_OUTWARD = {"SOURCE": True, "SINK": False}
_PIPEWORK = ("IfcPipeSegment", "IfcPipeFitting")
_RUNS = frozenset({"IfcFlowSegment", "IfcFlowFitting"})


class Connections:
    def __init__(self, index: Index, shapes: Shapes, services: Services) -> None:
        self._index = index
        self._shapes = shapes
        self._services = services
        self._owned: dict[Item, tuple[Port, ...]] = {}
        self._mates: dict[str, Port] = {}
        self._last_checked: tuple[Item | None, bool] = None, False
        self.joints: list[Joint] = []
        self._ports: list[Port] = []
        self._port_keys: list[int] = []
        self._port_owners: list[Item] = []
        self._port_ids: set[str] = set()
        self._attach_ports(*index.related("IfcRelConnectsPortToElement", 5, 4))
        self._attach_ports(*index.related("IfcRelNests", 4, 5))
        self._join_ports()
        self._join_elements()

    def _attach_ports(self, holders: Batch, held: Batch) -> None:
        rows = held.rows_of("IfcDistributionPort")
        holders, holder_rows = distinct(holders.take(rows))
        items = self._index.items_of(holders)
        are_elements = np.array(["IfcElement" in item.classes for item in items], np.bool_)[holder_rows]
        held, owners = held.take(rows[are_elements]), in_rows(items, holder_rows[are_elements])
        # A port is its first owner's. Another that claims it is joined to that one.
        keys = np.concatenate([np.array(self._port_keys, np.intp), held.keys()])
        _, firsts, sharing = np.unique(keys, return_index=True, return_inverse=True)
        is_first = (firsts[sharing] == np.arange(len(keys)))[len(self._port_keys) :]
        fresh = is_first.nonzero()[0]
        self._add_ports(held.take(fresh), in_rows(owners, fresh))
        if len(fresh) < len(held):
            attached = self._attached()
            for row, key in zip((~is_first).nonzero()[0].tolist(), held.keys()[~is_first].tolist(), strict=True):
                first = self._port_owners[attached[key]]
                if first is not owners[row]:
                    self.joints.append(Joint(first.id, owners[row].id, self._ports[attached[key]].id))

    def _attached(self) -> dict[int, int]:
        return dict(zip(self._port_keys, range(len(self._ports)), strict=True))

    def _add_ports(self, batch: Batch, owners: list[Item]) -> None:
        keys = batch.keys().tolist()
        services = self._services_of(batch, owners)
        ports = list(
            map(
                Port,
                unique_ids(texts(batch, 0), keys, self._port_ids),
                self._index.placements.origins(batch.follow(5)),
                map(itemgetter(0), services),
                map(itemgetter(1), services),
                map(_OUTWARD.get, texts(batch, 7)),
            )
        )
        owned = self._owned
        for owner, port in zip(owners, ports, strict=True):
            owned[owner] = (*owned[owner], port) if owner in owned else (port,)
        self._ports += ports
        self._port_keys += keys
        self._port_owners += owners

    def _services_of(self, ports: Batch, owners: list[Item]) -> list[Service]:
        shared = {owner: self._shared_by_ports(owner) for owner in dict.fromkeys(owners)}
        services = list(map(shared.__getitem__, owners))
        asked = [row for row, service in enumerate(services) if service is None]
        ports = ports.take(np.array(asked, np.intp))
        columns = (texts(ports, position) for position in (2, 3, 8, 9))
        for row, key, name, description, form, system_type in zip(asked, ports.keys().tolist(), *columns, strict=True):
            service = self._services.of_port(key, (system_type, form))
            # Only where several systems meet, as in a fixture or a heater, does a port's name tell more.
            if service.trade is None and (name or description) and owners[row].classes.isdisjoint(_RUNS):
                service = self._services.of_port_name(f"{name} {description}")
            services[row] = service
        return cast(list[Service], services)

    def _shared_by_ports(self, owner: Item) -> Service | None:
        """The ports of a pipe or a fitting are in its system, so they are asked only where that is not known."""
        if owner.classes.isdisjoint(_RUNS):
            return None
        service = self._services.of_groups(owner.key)[0]
        return service if service.system or service.trade is Trade.OTHER else None

    def _join_ports(self) -> None:
        relations = batch_of(self._index.file, "IfcRelConnectsPorts")
        keys = np.array([0, *self._port_keys])
        by_key = keys.argsort()
        named = np.stack([relations.follow(4).keys(), relations.follow(5).keys()])
        found = by_key.take(keys[by_key].searchsorted(named), mode="clip")
        whole = ((keys[found] == named) & (named > 0)).all(axis=0).nonzero()[0]
        pairs = found[:, whole] - 1
        kept = np.sort(np.unique(pairs.min(axis=0) * len(keys) + pairs.max(axis=0), return_index=True)[1])
        ports, owners, mates, joints = self._ports, self._port_owners, self._mates, self.joints
        for one, other, between in zip(*pairs[:, kept].tolist(), relations.take(whole[kept]).values(6), strict=True):
            first, first_port, second, second_port = owners[one], ports[one], owners[other], ports[other]
            if first is second:
                continue
            if between is not None and (middle := self._portless_element(between)):
                joints += Joint(first.id, middle.id, first_port.id), Joint(middle.id, second.id, None, second_port.id)
                continue
            mates[first_port.id], mates[second_port.id] = second_port, first_port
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
        mates = (self._mates[port.id] for port in self.stated_ports(item) if port.id in self._mates)
        others = (self._owners[mate.id] for mate in mates if mate.id in self._owners)
        return any((self._index.type_of(other) or other).ifc_class.startswith(_PIPEWORK) for other in others)

    @cached_property
    def _owners(self) -> dict[str, Item]:
        return {port.id: owner for owner, port in zip(self._port_owners, self._ports, strict=True)}

    def stated_ports(self, item: Item) -> tuple[Port, ...]:
        """With their positions as the file gives them, true or not."""
        return self._owned.get(item, ())

    def is_wired(self, item: Item) -> bool:
        """Whether it has several ports, apart from each other, and each meets the port that it is joined to."""
        if item is not self._last_checked[0]:
            self._last_checked = item, self._meet_their_mates(self._owned.get(item, ()))
        return self._last_checked[1]

    def _meet_their_mates(self, ports: tuple[Port, ...]) -> bool:
        are_apart = False
        for port in ports:
            here, mate = port.position, self._mates.get(port.id)
            if here is None or mate is None or mate.position is None or math.dist(here, mate.position) > MATES_GAP_M:
                return False
            are_apart = are_apart or here != ports[0].position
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
