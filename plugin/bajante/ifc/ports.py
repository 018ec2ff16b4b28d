"""A file's ports: whose they are, where they stand and what they carry."""

from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from bajante.elements import Joint, Port, Trade
from bajante.ifc.batches import Batch, batch_of, distinct, in_rows, texts
from bajante.ifc.entities import Entity
from bajante.ifc.index import Index, Item, unique_ids
from bajante.ifc.scan import Integers
from bajante.ifc.services import Services
from bajante.recognition.systems import UNKNOWN, Service

_OUTWARD = {"SOURCE": True, "SINK": False}
_RUNS = frozenset({"IfcFlowSegment", "IfcFlowFitting"})


class Ports:
    """Those that elements have, a row for each. A port is its first owner's."""

    def __init__(self, index: Index, services: Services) -> None:
        self._index = index
        self._services = services
        self._ids: set[str] = set()
        self._keys: Integers = np.empty(0, np.intp)
        self.ports: list[Port] = []
        self.owners: list[Item] = []
        self.shared: list[Joint] = []
        """From a port's owner to each other element that claims it."""
        self._attach(*index.related("IfcRelConnectsPortToElement", 5, 4))
        self._attach(*index.related("IfcRelNests", 4, 5))

    def _attach(self, holders: Batch, held: Batch) -> None:
        rows = held.rows_of("IfcDistributionPort")
        holders, holder_rows = distinct(holders.take(rows))
        items = self._index.items_of(holders)
        of_elements = np.array(["IfcElement" in item.classes for item in items], np.bool_)[holder_rows]
        held, holder_rows = held.take(rows[of_elements]), holder_rows[of_elements]
        are_new = np.zeros(len(held), np.bool_)
        are_new[np.unique(held.keys(), return_index=True)[1]] = True
        are_new &= self._rows_with(held.keys()) < 0
        self._add(held.take(np.flatnonzero(are_new)), items, holder_rows[are_new])
        claimed = self._rows_with(held.keys()[~are_new]).tolist()
        for row, claimant in zip(claimed, in_rows(items, holder_rows[~are_new]), strict=True):
            if claimant is not self.owners[row]:
                self.shared.append(Joint(self.owners[row].id, claimant.id, self.ports[row].id))

    def _rows_with(self, keys: Integers) -> Integers:
        """-1 where no port has the key."""
        in_order = np.append(self._keys.argsort(), -1)
        rows = in_order[self._keys[in_order[:-1]].searchsorted(keys)]
        return np.where(np.append(self._keys, -1)[rows] == keys, rows, -1)

    def _add(self, batch: Batch, holders: list[Item], holder_rows: Integers) -> None:
        services = self._services_of(batch, holders, holder_rows)
        self.ports += map(
            Port,
            unique_ids(texts(batch, 0), batch.keys().tolist(), self._ids),
            self._index.placements.origins(batch.follow(5)),
            map(itemgetter(0), services),
            map(itemgetter(1), services),
            map(_OUTWARD.get, texts(batch, 7)),
        )
        self.owners += in_rows(holders, holder_rows)
        self._keys = np.append(self._keys, batch.keys())

    def _services_of(self, ports: Batch, holders: list[Item], holder_rows: Integers) -> list[Service]:
        common = list(map(self._common_to_ports, holders))
        services = in_rows(common, holder_rows)
        asked = np.flatnonzero(np.array([service is UNKNOWN for service in common], np.bool_)[holder_rows])
        ports, owners = ports.take(asked), in_rows(holders, holder_rows[asked])
        said = (texts(ports, position) for position in (2, 3, 8, 9))
        for row, key, owner, name, description, form, system_type in zip(
            asked.tolist(), ports.keys().tolist(), owners, *said, strict=True
        ):
            service = self._services.of_port(key, (system_type, form))
            # Only where several systems meet, as in a fixture or a heater, does a port's name tell more.
            if service.trade is None and (name or description) and owner.classes.isdisjoint(_RUNS):
                service = self._services.of_port_name(f"{name} {description}")
            services[row] = service
        return services

    def _common_to_ports(self, owner: Item) -> Service:
        """The ports of a pipe or a fitting are in its system, so they are asked only where that is not known."""
        if owner.classes.isdisjoint(_RUNS):
            return UNKNOWN
        service = self._services.of_groups(owner.key)[0]
        return service if service.system or service.trade is Trade.OTHER else UNKNOWN

    def connected(self) -> Iterator[tuple[int, int, Entity]]:
        """The rows of each pair that the file connects, once, and whatever it says connects them."""
        relations = batch_of(self._index.file, "IfcRelConnectsPorts")
        pairs = self._rows_with(np.stack([relations.follow(4).keys(), relations.follow(5).keys()]))
        whole = np.flatnonzero(pairs.min(axis=0) >= 0)
        unordered = pairs.min(axis=0) * len(self.ports) + pairs.max(axis=0)
        kept = whole[np.sort(np.unique(unordered[whole], return_index=True)[1])]
        return zip(pairs[0, kept].tolist(), pairs[1, kept].tolist(), relations.take(kept).values(6), strict=True)
