"""A file's elements and what relates them, gathered in bulk and only when first asked for."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bajante.ifc import schema
from bajante.ifc.batches import Batch, Listed, batch_of, distinct, in_rows, texts
from bajante.ifc.entities import MALFORMED, Entity, File, attribute, is_entity, text_of
from bajante.ifc.frames import IDENTITY, Frame, compose, scaling
from bajante.ifc.placements import Placements
from bajante.ifc.properties import Property, PropertyReader, PropertySets, Wanted, everything
from bajante.ifc.units import project_units
from bajante_engine.network import Point

_SAYS_NOTHING = ("NOTDEFINED", "USERDEFINED")
_MATERIAL_PARTS = (
    "ForLayerSet", "ForProfileSet", "MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials",
    "Material",
)  # fmt: skip


@dataclass(slots=True, eq=False)
class Item:
    """An element, a type, a space or a group. Texts that are unset are empty."""

    entity: Entity
    key: int
    """Its number in the file."""
    id: str
    """Its GlobalId; followed by `#` and its key where that is missing or was already taken."""
    ifc_class: str
    classes: frozenset[str]
    """Its class and every class above it."""
    name: str
    description: str
    object_type: str
    """Of a type, its ElementType."""
    predefined: str
    """Its own PredefinedType, unless that is NOTDEFINED or USERDEFINED."""


def _elements(file: File) -> Batch:
    found = batch_of(file, "IfcDistributionElement", "IfcBuildingElementProxy")
    return found.take(found.keys().argsort())


def element_ids(file: File) -> Iterator[tuple[int, str, Entity]]:
    """The key and id of each distribution element and proxy. They are named first, so their ids never vary."""
    found = _elements(file)
    keys = found.keys().tolist()
    return zip(keys, unique_ids(texts(found, 0), keys, set()), found.entities(), strict=True)


def unique_ids(guids: list[str], keys: list[int], taken: set[str]) -> list[str]:
    """Each is added to `taken`."""
    fresh = set(guids)
    if len(fresh) == len(guids) and "" not in fresh and taken.isdisjoint(fresh):
        taken |= fresh
        return guids
    ids = []
    for guid, key in zip(guids, keys, strict=True):
        ids.append(guid if guid and guid not in taken else f"{guid}#{key}")
        taken.add(ids[-1])
    return ids


class Index:
    def __init__(self, file: File, to_building: Frame = IDENTITY) -> None:
        """`to_building` moves this file, in metres, into the frame that the building's files share."""
        self.file = file
        self.units = project_units(file)
        self.unit_m = self.units.get("LENGTHUNIT", 1.0)
        self.placements = Placements(compose(to_building, scaling(self.unit_m)))
        self._items: dict[int, Item] = {}
        self._ids: set[str] = set()
        self._sets: dict[str, PropertySets] = {}
        self._own_properties: dict[tuple[Wanted, str], dict[int, tuple[Property, ...]]] = {}
        self._above: dict[tuple[Item, str], Item | None] = {}
        self._material_names: dict[int, tuple[str, ...]] = {}
        self._element_batch = elements = _elements(file)
        self.elements = self._new_items(elements)
        """Distribution elements and proxies."""
        self._frames = dict(zip(elements.keys().tolist(), self.placements.frames(elements.follow(5)), strict=True))

    def items(self, ifc_class: str) -> list[Item]:
        """With those of its subclasses; none if the schema has no such class."""
        return self.items_of(batch_of(self.file, ifc_class))

    def items_of(self, batch: Batch) -> list[Item]:
        """It must have no empty row."""
        keys, known = batch.keys().tolist(), self._items
        if new := {key: row for row, key in enumerate(keys) if key not in known}:
            self._new_items(batch.take(np.array(list(new.values()))))
        return list(map(known.__getitem__, keys))

    def batch(self, elements: Iterable[Item]) -> Batch:
        return self._element_batch.take(self._element_batch.keys().searchsorted([item.key for item in elements]))

    def item(self, entity: Entity) -> Item:
        return self._items.get(entity.id()) or self._new_items(Listed([entity]))[0]

    def _new_items(self, batch: Batch) -> list[Item]:
        entities, keys, ifc_classes = batch.entities(), batch.keys().tolist(), batch.classes()
        object_types, predefined = texts(batch, 4), [""] * len(batch)
        ancestries = {}
        for ifc_class in set(ifc_classes):
            rows = batch.rows_of(ifc_class)
            qualified_class = entities[rows[0]].is_a(True)
            ancestries[ifc_class], positions = schema.ancestry(qualified_class), schema.positions(qualified_class)
            columns = [(predefined, "PredefinedType")]
            columns += [(object_types, "ElementType")] if "IfcTypeObject" in ancestries[ifc_class] else []
            for column, name in columns:
                found = texts(batch.take(rows), positions[name]) if name in positions else [""] * len(rows)
                for row, text in zip(rows.tolist(), found, strict=True):
                    column[row] = text
        items = list(
            map(
                Item,
                entities,
                keys,
                unique_ids(texts(batch, 0), keys, self._ids),
                ifc_classes,
                map(ancestries.__getitem__, ifc_classes),
                texts(batch, 2),
                texts(batch, 3),
                object_types,
                ["" if text in _SAYS_NOTHING else text for text in predefined],
            )
        )
        self._items.update(zip(keys, items, strict=True))
        return items

    def related(self, ifc_class: str, one_at: int, many_at: int) -> tuple[Batch, Batch]:
        """The two sides of the relations of a class, by their positions: a row for each of the many."""
        relations = batch_of(self.file, ifc_class)
        ones = relations.follow(one_at)
        whole = ones.keys().nonzero()[0]
        rows, many = relations.take(whole).members(many_at)
        return ones.take(whole.take(rows)), many

    def _by_member(self, ifc_class: str, one_at: int, many_at: int) -> Iterator[tuple[int, Item]]:
        ones, many = self.related(ifc_class, one_at, many_at)
        ones, rows = distinct(ones)
        return zip(many.keys().tolist(), in_rows(self.items_of(ones), rows), strict=True)

    @cached_property
    def _types(self) -> dict[int, Item]:
        return dict(self._by_member("IfcRelDefinesByType", 5, 4))

    @cached_property
    def _containers(self) -> dict[int, Item]:
        return dict(self._by_member("IfcRelContainedInSpatialStructure", 5, 4))

    @cached_property
    def _wholes(self) -> dict[int, Item]:
        return dict(self._by_member("IfcRelAggregates", 4, 5))

    @cached_property
    def _materials(self) -> dict[int, Entity]:
        materials, holders = self.related("IfcRelAssociatesMaterial", 5, 4)
        materials, rows = distinct(materials)
        return dict(zip(holders.keys().tolist(), in_rows(materials.entities(), rows), strict=True))

    @cached_property
    def _parts(self) -> dict[int, list[Entity]]:
        parts: dict[int, list[Entity]] = {}
        wholes, members = self.related("IfcRelAggregates", 4, 5)
        for key, member in zip(wholes.keys().tolist(), members.entities(), strict=True):
            parts.setdefault(key, []).append(member)
        return parts

    @cached_property
    def _groups(self) -> dict[int, tuple[Item, ...]]:
        groups: dict[int, tuple[Item, ...]] = {}
        for key, group in self._by_member("IfcRelAssignsToGroup", 6, 4):
            groups[key] = (*groups[key], group) if key in groups else (group,)
        return groups

    def type_of(self, item: Item) -> Item | None:
        return self._types.get(item.key)

    def type_with_key(self, key: int) -> Item | None:
        """The type of the element with this key."""
        return self._types.get(key)

    def whole(self, item: Item) -> Item | None:
        """What it is aggregated into: a space's storey, a slab's roof, a part's assembly."""
        return self._wholes.get(item.key)

    def parts(self, item: Item) -> list[Item]:
        return list(map(self.item, self._parts.get(item.key, ())))

    def container(self, item: Item, ifc_class: str = "IfcSpatialStructureElement") -> Item | None:
        """The nearest element of that class above it, through containment and aggregation."""
        holder = self._containers.get(item.key) or self._wholes.get(item.key)
        if holder is None or ifc_class in holder.classes:
            return holder
        if (holder, ifc_class) not in self._above:
            self._above[holder, ifc_class] = self._nearest_above(holder.key, ifc_class)
        return self._above[holder, ifc_class]

    def _nearest_above(self, key: int, ifc_class: str) -> Item | None:
        seen = set()
        while key not in seen:
            seen.add(key)
            found = self._containers.get(key) or self._wholes.get(key)
            if found is None or ifc_class in found.classes:
                return found
            key = found.key
        return None

    def groups(self, key: int) -> tuple[Item, ...]:
        """The systems, zones and other groups that the element, port or group with this key is assigned to."""
        return self._groups.get(key, ())

    def materials(self, item: Item) -> tuple[str, ...]:
        """The names of its materials, else of its type's."""
        material = self._materials.get(item.key)
        if material is None and (of_type := self._types.get(item.key)) is not None:
            material = self._materials.get(of_type.key)
        return () if material is None else self._names_in(material)

    def _names_in(self, material: Entity) -> tuple[str, ...]:
        key = material.id()
        if key not in self._material_names:
            self._material_names[key] = ()  # which is what a cycle finds
            names = [text_of(attribute(material, "Name"))] if material.is_a() == "IfcMaterial" else []
            for held in (attribute(material, name) for name in _MATERIAL_PARTS):
                for part in held if isinstance(held, tuple) else (held,):
                    names.extend(self._names_in(part) if is_entity(part) else ())
            self._material_names[key] = tuple(filter(None, names))
        return self._material_names[key]

    def properties(self, item: Item, wanted: Wanted = everything) -> tuple[Property, ...]:
        """Its own properties and quantities, then those of its type that it does not override."""
        own = self._own(item, wanted)
        of_type = self._types.get(item.key)
        if of_type is None or "IfcTypeObject" not in of_type.classes or "IfcTypeObject" in item.classes:
            return own
        inherited = self._own(of_type, wanted)
        if not own or not inherited:
            return own or inherited
        overridden = {found[:2] for found in own}
        return own + tuple(found for found in inherited if found[:2] not in overridden)

    def _own(self, item: Item, wanted: Wanted) -> tuple[Property, ...]:
        """Read at once for all of its class."""
        by_key = self._own_properties.get((wanted, item.ifc_class))
        if by_key is None:
            if item.ifc_class not in self._sets:
                self._sets[item.ifc_class] = PropertySets(self.file, item.ifc_class, "IfcTypeObject" in item.classes)
            reader = PropertyReader(wanted, self.units)
            by_key = self._own_properties[wanted, item.ifc_class] = reader.by_owner(self._sets[item.ifc_class])
        return by_key.get(item.key, ())

    def frame(self, item: Item) -> Frame | None:
        """From its own coordinates to the world's, in metres. None if it has no placement that can be followed."""
        return self._frames.get(item.key) or self.placements.frame(self._placement(item))

    def origin(self, item: Item) -> Point | None:
        """Of its placement, which need not be anywhere near its body."""
        return self.placements.origin(self._placement(item))

    @staticmethod
    def _placement(item: Item) -> Entity:
        try:
            return item.entity.get_argument(5) if "IfcProduct" in item.classes else None
        except MALFORMED:
            return None
