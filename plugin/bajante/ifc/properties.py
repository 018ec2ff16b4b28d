"""Properties and quantities, read only for the classes and names that someone asks for."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bajante.ifc.batches import Batch, batch_of, distinct, in_rows, texts
from bajante.ifc.entities import MALFORMED, Entity, File, attribute, is_entity, members, text_of
from bajante.ifc.scan import Integers
from bajante.ifc.units import si_factor, unit_type

OWN_SET = "Bajante_Sizing"

Wanted: TypeAlias = Callable[[str], object]
"""Says whether a property of this name is of interest. Keep it at module level: its answers are remembered."""

_SI_TYPES = frozenset(
    f"{name}UNIT"
    for name in ("LENGTH", "AREA", "VOLUME", "PLANEANGLE", "VOLUMETRICFLOWRATE", "LINEARVELOCITY", "PRESSURE")
)
_MEMBERS_AT = {"IfcPropertySet": 4, "IfcElementQuantity": 5}
_COMPLEX = "IfcComplexProperty"
_DEEPEST_COMPLEX_PROPERTY = 4


class Property(NamedTuple):
    set_name: str
    name: str
    value: bool | int | float | str
    """As written. A list of different values is joined with commas."""
    measure: str
    """Its IFC type, such as `IfcPositiveLengthMeasure` or `IfcLabel`."""
    si: float | None
    """A length, area, volume, angle, flow, velocity or pressure in SI units; else None."""


def everything(name: str) -> bool:
    return True


class _Members(NamedTuple):
    """Each once, with pairs of rows that say which set holds which."""

    batch: Batch
    names: list[str]
    are_complex: NDArray[np.bool_]
    set_rows: Integers
    rows: Integers


class PropertySets:
    """Those of all the elements or types of exactly one class, with the names of their members."""

    def __init__(self, file: File, ifc_class: str, is_type: bool) -> None:
        owners = batch_of(file, ifc_class)
        owners = owners.take(owners.rows_of(ifc_class))
        owner_rows, sets = owners.members(5) if is_type else _defined_for(owners, file.schema)
        self.sets, self.rows = distinct(sets)
        self.owner_keys = owners.keys()[owner_rows]
        complex_keys = batch_of(file, _COMPLEX).keys()
        self.members = [_members_of(self.sets, *kind, complex_keys) for kind in _MEMBERS_AT.items()]


def _defined_for(occurrences: Batch, schema: str) -> tuple[Integers, Batch]:
    rows, relations = occurrences.referrers("IsDefinedBy")
    if schema == "IFC2X3":  # where one of them gives its type
        kept = relations.rows_of("IfcRelDefinesByProperties")
        rows, relations = rows[kept], relations.take(kept)
    relation_rows, sets = relations.members(5)
    return rows[relation_rows], sets


def _members_of(sets: Batch, set_class: str, position: int, complex_keys: Integers) -> _Members:
    of_class = sets.rows_of(set_class)
    set_rows, listed = sets.take(of_class).members(position)
    listed, rows = distinct(listed)
    return _Members(listed, texts(listed, 0), np.isin(listed.keys(), complex_keys), of_class[set_rows], rows)


class PropertyReader:
    """Reads the properties with wanted names. Our own set is never input."""

    def __init__(self, wanted: Wanted, units: Mapping[str, float]) -> None:
        self._wanted = cache(wanted)
        self._units = units
        self._by_member: dict[tuple[int, str], tuple[Property, ...]] = {}

    def by_owner(self, sets: PropertySets) -> dict[int, tuple[Property, ...]]:
        """By the keys of those that have any."""
        by_set: dict[int, tuple[Property, ...]] = {}
        for held in sets.members:
            names = set(filter(self._wanted, set(held.names)))
            are_wanted = np.fromiter(map(names.__contains__, held.names), np.bool_, len(held.names)) | held.are_complex
            hits = are_wanted[held.rows]
            set_rows, rows = held.set_rows[hits], held.rows[hits]
            for set_row, set_name, name, member in zip(
                set_rows.tolist(),
                texts(sets.sets.take(set_rows), 2),
                in_rows(held.names, rows),
                held.batch.take(rows).entities(),
                strict=True,
            ):
                if set_name != OWN_SET:
                    by_set[set_row] = by_set.get(set_row, ()) + self._member(set_name, name, member, 0)
        by_owner: dict[int, tuple[Property, ...]] = {}
        for key, row in zip(sets.owner_keys.tolist(), sets.rows.tolist(), strict=True) if by_set else ():
            if row in by_set:
                by_owner[key] = by_owner.get(key, ()) + by_set[row]
        return by_owner

    def _member(self, set_name: str, name: str, member: Entity, depth: int) -> tuple[Property, ...]:
        key = member.id(), set_name
        if key not in self._by_member:
            kind = member.is_a()
            if kind == _COMPLEX and depth < _DEEPEST_COMPLEX_PROPERTY:
                parts = ((text_of(attribute(part, "Name")), part) for part in members(member, "HasProperties"))
                return tuple(found for part in parts for found in self._member(set_name, *part, depth + 1))
            try:
                found = self._property(set_name, name, member, kind) if self._wanted(name) else None
            except MALFORMED:
                found = None
            self._by_member[key] = (found,) if found else ()
        return self._by_member[key]

    def _property(self, set_name: str, name: str, member: Entity, kind: str) -> Property | None:
        if kind.startswith("IfcQuantity"):
            measure = f"Ifc{kind.removeprefix('IfcQuantity')}Measure"
            value, unit = member.get_argument(3), member.get_argument(2)
        else:
            typed = _typed_values(member, kind)
            if not typed:
                return None
            value, measure = typed[0].get_argument(0), typed[0].is_a()
            if len(typed) > 1 and len(values := dict.fromkeys(one.get_argument(0) for one in typed)) > 1:
                value = ", ".join(map(str, values))
            unit = member.get_argument(3) if kind == "IfcPropertySingleValue" else attribute(member, "Unit")
        if isinstance(value, str):
            return Property(set_name, name, value.strip(), measure, None) if value.strip() else None
        if not isinstance(value, int | float) or not math.isfinite(value):
            return None
        if unit is not None:
            factor = si_factor(unit)
        else:
            of_type = unit_type(measure)
            factor = self._units.get(of_type, 1.0) if of_type in _SI_TYPES else None
        return Property(set_name, name, value, measure, None if factor is None else value * factor)


def _typed_values(member: Entity, kind: str) -> tuple[Entity, ...]:
    if kind in ("IfcPropertySingleValue", "IfcPropertyEnumeratedValue", "IfcPropertyListValue"):
        held = member.get_argument(2)
    elif kind == "IfcPropertyBoundedValue":
        held = attribute(member, "SetPointValue")
    else:
        return ()
    return (held,) if is_entity(held) else held or ()
