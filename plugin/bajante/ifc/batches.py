"""Many instances at once, read an attribute at a time."""

from collections.abc import Callable, Sequence
from itertools import chain, repeat
from operator import methodcaller
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from bajante.ifc.entities import ENTITY_TYPES, MALFORMED, Entity, File, instances, inverse
from bajante.ifc.preview import Preview
from bajante.ifc.scan import Integers, NotPlainError
from bajante.ifc.schema import WRAPPED, positions

_Value = TypeVar("_Value")


class Batch(Protocol):
    """Rows of instances. A row may be empty, and what is missing or broken reads as unset."""

    def __len__(self) -> int: ...

    def take(self, rows: Integers) -> "Batch": ...

    def keys(self) -> Integers:
        """0 for an empty row."""

    def entities(self) -> Sequence[Entity]:
        """None for an empty row."""

    def classes(self) -> list[str]:
        """Blank for an empty row."""

    def rows_of(self, ifc_class: str) -> Integers:
        """Of exactly that class."""

    def values(self, position: int) -> Sequence[Any]: ...

    def follow(self, position: int) -> "Batch":
        """What the attribute refers to, row by row."""

    def are_unset(self, position: int) -> NDArray[np.bool_]: ...

    def members(self, position: int) -> tuple[Integers, "Batch"]:
        """All that the attribute lists or refers to, and for each of those the row that it comes from."""

    def referrers(self, inverse_name: str) -> tuple[Integers, "Batch"]:
        """The same for an inverse attribute. The rows must be distinct."""


def batch_of(file: File, *ifc_classes: str) -> Batch:
    """With those of their subclasses."""
    if isinstance(file, Preview):
        return Scanned(file, np.concatenate([file.places_of(ifc_class) for ifc_class in ifc_classes]))
    return Listed([entity for ifc_class in ifc_classes for entity in instances(file, ifc_class)])


def distinct(batch: Batch) -> tuple[Batch, Integers]:
    """Each instance once, and for each row of the batch its row among those."""
    _, firsts, rows = np.unique(batch.keys(), return_index=True, return_inverse=True)
    return batch.take(firsts), rows


def texts(batch: Batch, position: int) -> list[str]:
    """Blank for what is no text."""
    return [value.strip() if value and isinstance(value, str) else "" for value in batch.values(position)]


def in_rows(values: Sequence[_Value], rows: Integers) -> list[_Value]:
    picked: list[_Value] = np.fromiter(values, object, len(values)).take(rows).tolist()
    return picked


class Listed:
    """A batch that asks each of its instances in turn. Each call is dear, so it remembers what they said."""

    def __init__(self, entities: Sequence[Entity]) -> None:
        self._entities = entities
        self._keys: Integers | None = None
        self._classes: list[str] | None = None
        self._values: dict[int, list[Any]] = {}

    def __len__(self) -> int:
        return len(self._entities)

    def take(self, rows: Integers) -> Batch:
        taken = Listed(in_rows(self._entities, rows))
        taken._keys = None if self._keys is None else self._keys.take(rows)
        taken._classes = self._classes and in_rows(self._classes, rows)
        return taken

    def keys(self) -> Integers:
        if self._keys is None:
            self._keys = np.array([0 if entity is None else entity.id() for entity in self._entities], np.intp)
        return self._keys

    def entities(self) -> Sequence[Entity]:
        return self._entities

    def classes(self) -> list[str]:
        if self._classes is None:
            self._classes = ["" if entity is None else entity.is_a() for entity in self._entities]
        return self._classes

    def rows_of(self, ifc_class: str) -> Integers:
        return np.array([row for row, found in enumerate(self.classes()) if found == ifc_class], np.intp)

    def values(self, position: int) -> Sequence[Any]:
        if position not in self._values:
            entities = self._entities
            if WRAPPED and position:  # which reads past an instance's last attribute instead of raising
                entities = self._having(position)
            try:
                found = [None if entity is None else entity.get_argument(position) for entity in entities]
            except MALFORMED:
                found = [_or_none(methodcaller("get_argument", position), entity) for entity in entities]
            self._values[position] = found
        return self._values[position]

    def _having(self, position: int) -> list[Entity]:
        examples = dict(zip(self.classes(), self._entities, strict=True))
        enough = {name for name, entity in examples.items() if name and position < len(positions(entity.is_a(True)))}
        return [entity if name in enough else None for name, entity in zip(self.classes(), self._entities, strict=True)]

    def follow(self, position: int) -> Batch:
        return Listed([value if isinstance(value, ENTITY_TYPES) else None for value in self.values(position)])

    def are_unset(self, position: int) -> NDArray[np.bool_]:
        return np.array([value is None for value in self.values(position)], np.bool_)

    def members(self, position: int) -> tuple[Integers, Batch]:
        return _flattened(self.values(position))

    def referrers(self, inverse_name: str) -> tuple[Integers, Batch]:
        return _flattened(
            [_or_none(lambda entity: tuple(inverse(entity, inverse_name)), one) for one in self._entities]
        )


def _or_none(read: Callable[[Entity], Any], entity: Entity) -> Any:
    try:
        return read(entity)
    except MALFORMED:
        return None


def _flattened(values: Sequence[Any]) -> tuple[Integers, Batch]:
    lists = [value if isinstance(value, tuple) else _as_list(value) for value in values]
    listed = list(chain.from_iterable(lists))
    kept = np.flatnonzero(list(map(isinstance, listed, repeat(ENTITY_TYPES))))
    return np.arange(len(lists)).repeat(list(map(len, lists))).take(kept), Listed(in_rows(listed, kept))


def _as_list(value: Any) -> tuple[Any, ...]:
    """A list with a type, such as IfcPropertySetDefinitionSet, is an instance with no number."""
    held = value.get_argument(0) if isinstance(value, ENTITY_TYPES) and not value.id() else value
    return held if isinstance(held, tuple) else (held,)


class Scanned:
    """A batch of a preview, by places in its text. What is not plain there is asked of each instance in turn."""

    def __init__(self, file: Preview, places: Integers) -> None:
        self._file = file
        self._places = places

    def __len__(self) -> int:
        return len(self._places)

    def take(self, rows: Integers) -> Batch:
        return Scanned(self._file, self._places.take(rows))

    def keys(self) -> Integers:
        return self._file.keys(self._places)

    def entities(self) -> Sequence[Entity]:
        found: list[Entity] = self._file.instances(self._places)
        for row in np.flatnonzero(self._places < 0).tolist():
            found[row] = None
        return found

    def classes(self) -> list[str]:
        return self._file.classes(self._places)

    def rows_of(self, ifc_class: str) -> Integers:
        return np.flatnonzero(self._file.are_of(self._places, ifc_class))

    def values(self, position: int) -> Sequence[Any]:
        try:
            return self._file.values(self._places, position)
        except NotPlainError:
            return Listed(self.entities()).values(position)

    def follow(self, position: int) -> Batch:
        try:
            return Scanned(self._file, self._file.follow(self._places, position))
        except NotPlainError:
            return Listed(self.entities()).follow(position)

    def are_unset(self, position: int) -> NDArray[np.bool_]:
        try:
            return self._file.follow(self._places, position) < 0
        except NotPlainError:
            return Listed(self.entities()).are_unset(position)

    def members(self, position: int) -> tuple[Integers, Batch]:
        try:
            rows, places = self._file.members(self._places, position)
        except NotPlainError:
            return Listed(self.entities()).members(position)
        return rows, Scanned(self._file, places)

    def referrers(self, inverse_name: str) -> tuple[Integers, Batch]:
        related, relations = self._file.inverse(inverse_name)
        row_at = np.full(len(self._file.scan.keys) + 1, -1, np.int32)
        row_at[self._places] = np.arange(len(self))
        rows = row_at.take(related)
        kept = (rows >= 0).nonzero()[0]
        return rows.take(kept).astype(np.intp), Scanned(self._file, relations.take(kept))
