"""What the IFC schemas declare of a class, named as in `IFC4.IfcPipeSegment`.

These are asked while ifcopenshell parses on another thread, so they keep to what a schema fixes when it is loaded.
"""

from functools import cache
from typing import Any

import ifcopenshell
from ifcopenshell import ifcopenshell_wrapper

WRAPPED = ifcopenshell.entity_instance is not ifcopenshell_wrapper.entity_instance
"""Before 0.9, a Python object stands in front of each native one."""


@cache
def _declaration(qualified_class: str) -> Any:
    """Of an entity or a type, in any case. Raises `RuntimeError` if the schema has neither."""
    schema, _, name = qualified_class.partition(".")
    return ifcopenshell_wrapper.schema_by_name(schema).declaration_by_name(name)


@cache
def defined_type(qualified_type: str) -> str | None:
    """The name of a type such as IfcLabel, as the schema spells it."""
    try:
        declared = _declaration(qualified_type)
    except RuntimeError:
        return None
    return str(declared.name()) if declared.as_type_declaration() else None


@cache
def lineage(qualified_class: str) -> tuple[Any, ...]:
    """The declarations from the topmost class down to this one; none for a type that is no entity."""
    found, declared = [], _declaration(qualified_class).as_entity()
    while declared:
        found.append(declared)
        declared = declared.supertype()
    return tuple(reversed(found))


def _attributes(qualified_class: str) -> list[Any]:
    return [found for declared in lineage(qualified_class) for found in declared.attributes()]


@cache
def positions(qualified_class: str) -> dict[str, int]:
    return {found.name(): at for at, found in enumerate(_attributes(qualified_class))}


@cache
def derived(qualified_class: str) -> tuple[bool, ...]:
    """For each attribute, whether the schema works it out, whatever a file says."""
    return tuple(lineage(qualified_class)[-1].derived())


@cache
def ancestry(qualified_class: str) -> frozenset[str]:
    return frozenset(declared.name() for declared in lineage(qualified_class))


@cache
def demands(qualified_class: str) -> tuple[tuple[bool, frozenset[str]], ...]:
    """For each attribute, whether it must be set, and the classes that it may refer to."""
    return tuple(
        (not found.optional() and not is_derived, _classes_allowed(found.type_of_attribute()))
        for found, is_derived in zip(_attributes(qualified_class), derived(qualified_class), strict=True)
    )


def _classes_allowed(kind: Any) -> frozenset[str]:
    while aggregation := kind.as_aggregation_type():
        kind = aggregation.type_of_element()
    named = kind.as_named_type()
    names, pending = set(), [named.declared_type()] if named else []
    while pending:
        declared = pending.pop()
        if select := declared.as_select_type():
            pending += select.select_list()
        elif declared.as_entity():
            names.add(declared.name())
    return frozenset(names)
