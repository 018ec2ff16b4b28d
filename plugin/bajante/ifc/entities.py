"""Quick access to ifcopenshell's instances, the same way in every version from 0.8.1 to 0.9.

An `Entity` is the library's native instance, read with `get_argument(position)`, `id()` and `is_a()`. That is four to
nine times quicker than attributes by name. A reference that dangles reads as None. A `File` may also be a `Preview`,
whose instances answer the same calls.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

from ifcopenshell import ifcopenshell_wrapper

from bajante.ifc import schema
from bajante.ifc.blocks import Instance
from bajante.ifc.preview import Preview
from bajante.ifc.schema import WRAPPED

Entity: TypeAlias = Any
File: TypeAlias = Any

MALFORMED = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)
"""What reading an instance raises when its attributes are not what the schema promises."""

ENTITY_TYPES = Instance, ifcopenshell_wrapper.entity_instance
_DEEPEST_REFERENCE = 100
_LARGEST_NUMBER = 1e12


def _native_file(file: File) -> Any:
    return file.wrapped_data if WRAPPED else file


def parsed(file: File) -> File:
    """ifcopenshell's own. For a preview, this waits for the parser."""
    return file.parsed() if isinstance(file, Preview) else file


def native_instance(file: File, key: int) -> Entity:
    return _native_file(parsed(file)).by_id(key)


def instances(file: File, ifc_class: str) -> Sequence[Entity]:
    """With those of its subclasses; none if the file's schema has no such class."""
    try:
        found: Sequence[Entity] = _native_file(file).by_type(ifc_class)
    except RuntimeError:
        return ()
    return found


def inverse(entity: Entity, name: str) -> Sequence[Entity]:
    if isinstance(entity, Instance):
        return entity.inverse(name)
    found: Sequence[Entity] = entity.get_inverse(name) if WRAPPED else entity._get_inverse(name)
    return found


def referrers(file: File, entity: Entity) -> Sequence[Entity]:
    found: Sequence[Entity] = file.wrapped_data.get_inverse(entity) if WRAPPED else file._get_inverse(entity)
    return found


def public(file: File, entity: Entity) -> Any:
    """The instance as the rest of ifcopenshell takes it."""
    return parsed(file).by_id(entity.id())


def classes(entity: Entity) -> frozenset[str]:
    """Its class and every class above it."""
    return schema.ancestry(entity.is_a(True))


def attribute(entity: Entity, name: str) -> Any:
    """None if it is unset, or if the class has no such attribute."""
    position = schema.positions(entity.is_a(True)).get(name)
    try:
        return None if position is None else entity.get_argument(position)
    except MALFORMED:
        return None


def members(entity: Entity, name: str) -> list[Entity]:
    """The instances that an attribute lists; none if it holds anything else."""
    held = attribute(entity, name)
    return list(filter(is_entity, held)) if isinstance(held, tuple) else []


def text_of(value: object) -> str:
    return value.strip() if isinstance(value, str) else ""


def is_entity(value: object) -> bool:
    return isinstance(value, ENTITY_TYPES)


def is_sound(root: Entity) -> bool:
    """Whether all that it refers to is there, of the right class, of a sane size and free of cycles.

    The geometry kernel can crash or hang on anything else.
    """
    seen: set[int] = set()

    def visit(value: Any, allowed: frozenset[str], above: frozenset[int]) -> bool:
        if isinstance(value, tuple):
            return bool(value) and all(visit(member, allowed, above) for member in value)
        if not is_entity(value):
            return not allowed and (not isinstance(value, float) or abs(value) < _LARGEST_NUMBER)
        if not (key := value.id()):
            return visit(value.get_argument(0), frozenset(), above)
        if key in above or len(above) > _DEEPEST_REFERENCE or allowed.isdisjoint(classes(value)):
            return False
        if key in seen:
            return True
        seen.add(key)
        return all(
            not needed if (found := value.get_argument(position)) is None else visit(found, kinds, above | {key})
            for position, (needed, kinds) in enumerate(schema.demands(value.is_a(True)))
        )

    try:
        return visit(root, frozenset({"IfcGeometricRepresentationItem"}), frozenset())
    except MALFORMED:
        return False
