"""A file's instances, read from its text while ifcopenshell is still parsing it.

ifcopenshell takes about a microsecond to hand over each attribute. Here one attribute is decoded for many instances at
once, when it is first asked for. Only plain forms are decoded: any other is asked of ifcopenshell. Nothing is
validated, so what is read is dropped if ifcopenshell then complains of more than references that dangle.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bajante.ifc import schema
from bajante.ifc.blocks import Block, Instance
from bajante.ifc.literals import Literals, strings
from bajante.ifc.scan import Integers, NotPlainError, Scan

_BLOCK_ROWS = 4096
_ROWS = np.arange(_BLOCK_ROWS).astype(object)  # made once, for all instances to share
_UNSET, _REFERENCE, _LIST = b"$#("
_REFERENCE_LISTS = re.compile(rb"(?:\(\s*+#[0-9]{1,8}+\s*+(?:,\s*+#[0-9]{1,8}+\s*+)*+\);)++")
_AS_BLANKS = bytes.maketrans(b"(),#;", b"     ")
_INVERSES = {
    "IsDefinedBy": ("IfcRelDefinesByProperties", 4),
    "LayerAssignments": ("IfcPresentationLayerAssignment", 2),
}


class Preview:
    """Instances go by their places in the scan, and -1 is none. `parsed` waits for ifcopenshell's own file.

    Raises `NotPlainError` for a text that it cannot stand for.
    """

    def __init__(self, data: bytes, schema_identifier: str, parsed: Callable[[], Any]) -> None:
        self.schema_identifier = schema_identifier
        self.schema = schema_identifier.partition("_")[0]
        self.parsed = parsed
        self.literals = Literals(self._typed)
        self.scan = Scan(data)
        self._by_key = np.argsort(self.scan.keys, kind="stable")
        self._sorted_keys = self.scan.keys.take(self._by_key)
        if self._sorted_keys[0] == 0 or (self._sorted_keys[1:] == self._sorted_keys[:-1]).any():
            raise NotPlainError
        self._blocks = list(self._blocks_by_class())
        # Each of these has one entry more, for -1 to find.
        self._block_array = np.fromiter([*self._blocks, None], object)
        self._block_numbers = np.full(len(self._by_key) + 1, -1, np.int32)
        self._rows = np.zeros(len(self._by_key) + 1, np.int16)
        self._keys = np.append(self.scan.keys, np.int32(0))
        self._block_classes = np.array([*(block.ifc_class for block in self._blocks), ""], object)
        for number, block in enumerate(self._blocks):
            self._block_numbers[block.places], self._rows[block.places] = number, np.arange(len(block.places))
        self._having: dict[int, NDArray[np.bool_]] = {}
        self._inverses: dict[str, tuple[Integers, Integers]] = {}
        self._referrers: dict[str, dict[int, list[Instance]]] = {}

    def _blocks_by_class(self) -> Iterator[Block]:
        """In the order in which ifcopenshell lists instances: down the tree of classes, then by number."""
        numbers = self.scan.class_numbers.astype(np.int16)
        by_class = self._by_key[np.argsort(numbers.take(self._by_key), kind="stable")]
        groups = np.split(by_class, np.cumsum(np.bincount(numbers))[:-1])
        for lineage, places in sorted(zip(map(self._lineage, self.scan.class_names), groups, strict=True)):
            declared = schema.positions(f"{self.schema_identifier}.{lineage[-1]}")
            if (self.scan.attribute_counts.take(places) != len(declared)).any():
                raise NotPlainError
            for low in range(0, len(places), _BLOCK_ROWS):
                held = places[low : low + _BLOCK_ROWS]
                yield Block(self, lineage[-1], held, self.scan.keys.take(held).data)

    def _lineage(self, written: str) -> tuple[str, ...]:
        with suppress(RuntimeError):
            if declared := schema.lineage(f"{self.schema_identifier}.{written}"):
                return tuple(one.name() for one in declared)
        raise NotPlainError

    def _typed(self, written_type: str, value: Any) -> Instance:
        if (name := schema.defined_type(f"{self.schema_identifier}.{written_type}")) is None:
            raise NotPlainError
        block = Block(self, name, self._by_key, (0,))
        block[0] = [value]
        return Instance(block, 0)

    def close(self) -> None:
        """Frees what was read. Instances and their blocks refer to each other, and the collector may be paused."""
        for block in self._blocks:
            block.clear()
        self.literals.clear()
        vars(self).clear()

    def by_type(self, ifc_class: str) -> list[Instance]:
        return self.instances(self.places_of(ifc_class))

    def places_of(self, ifc_class: str) -> Integers:
        """With those of its subclasses."""
        blocks = (block for block in self._blocks if ifc_class in schema.ancestry(block.qualified_class))
        return np.concatenate([self._by_key[:0], *(block.places for block in blocks)])

    def keys(self, places: Integers) -> Integers:
        return self._keys.take(places).astype(np.intp)

    def classes(self, places: Integers) -> list[str]:
        names: list[str] = self._block_classes.take(self._block_numbers.take(places)).tolist()
        return names

    def are_of(self, places: Integers, ifc_class: str) -> NDArray[np.bool_]:
        return np.asarray(self._block_classes == ifc_class).take(self._block_numbers.take(places))

    def whereabouts(self, places: Integers) -> tuple[list[Any], list[int]]:
        """The block of each, or None, and its row there."""
        blocks = self._block_array.take(self._block_numbers.take(places))
        return blocks.tolist(), _ROWS.take(self._rows.take(places)).tolist()

    def instances(self, places: Integers) -> list[Instance]:
        """What it gives for -1 is of no use."""
        return list(map(Instance, *self.whereabouts(places)))

    def cells(self, places: Integers, position: int) -> tuple[Integers, Integers, Integers]:
        """The rows in which that attribute is set, and where it starts and ends in each."""
        if position not in self._having:
            derived = (schema.derived(block.qualified_class) for block in self._blocks)
            self._having[position] = np.array([*(one[position : position + 1] == (False,) for one in derived), False])
        rows = self._having[position].take(self._block_numbers.take(places)).nonzero()[0]
        starts, ends = self.scan.stretches(places.take(rows), position)
        kept = ((self.scan.text.take(starts) != _UNSET) | (ends - starts != 1)).nonzero()[0]
        return rows.take(kept), starts.take(kept), ends.take(kept)

    def follow(self, places: Integers, position: int) -> Integers:
        """What the attribute refers to, row by row."""
        rows, starts, ends = self.cells(places, position)
        referred = np.full(len(places), -1)
        referred[rows] = self._with_keys(self.scan.references(starts, ends))
        return referred

    def members(self, places: Integers, position: int) -> tuple[Integers, Integers]:
        """All that the attribute lists or refers to: for each, the row that it comes from and its own place."""
        rows, starts, ends = self.cells(places, position)
        kept = (ends - starts > len("()")) | (self.scan.text.take(starts) != _LIST)
        counts, members = self._listed(starts[kept], ends[kept])
        return rows[kept].repeat(counts), members

    def _listed(self, starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
        """How many instances each stretch lists or refers to, and the places of them all."""
        brackets = self.scan.text.take(starts) == _LIST
        with suppress(NotPlainError):
            lone = self.scan.references(starts + brackets, ends - brackets)
            return np.ones(len(starts), np.intp), self._with_keys(lone)
        joined = b";".join(self.scan.slices(starts, ends)) + b";"
        if not _REFERENCE_LISTS.fullmatch(joined):
            raise NotPlainError
        hashes = (np.frombuffer(joined, np.uint8) == _REFERENCE).nonzero()[0]
        counts = np.diff(hashes.searchsorted(np.cumsum(ends - starts + 1)), prepend=0)
        return counts, self._with_keys(np.fromstring(joined.translate(_AS_BLANKS), np.intp, sep=" "))

    def _with_keys(self, keys: Integers) -> Integers:
        lowest, highest = self._sorted_keys[[0, -1]]
        has_no_gaps = highest - lowest + 1 == len(self._sorted_keys)
        at = keys - lowest if has_no_gaps else self._sorted_keys.searchsorted(keys.astype(np.int32))
        if (self._sorted_keys.take(at, mode="clip") != keys).any():
            raise NotPlainError
        return self._by_key.take(at)

    def values(self, places: Integers, position: int) -> list[Any]:
        """Those that are set must all be literals."""
        rows, starts, ends = self.cells(places, position)
        if not len(rows):
            return [None] * len(places)
        written, groups = self.scan.distinct_slices(starts, ends)
        values = strings(written) if written[0].startswith(b"'") else map(self.literals.__getitem__, written)
        column = np.empty(len(places), object)
        column[rows] = np.fromiter(values, object, len(written)).take(groups)
        whole: list[Any] = column.tolist()
        return whole

    def inverse(self, name: str) -> tuple[Integers, Integers]:
        """In pairs, the place of each instance that has this inverse attribute, and of what refers to it."""
        if name not in self._inverses:
            ifc_class, position = _INVERSES[name]
            relations = self.places_of(ifc_class)
            rows, related = self.members(relations, position)
            self._inverses[name] = related, relations.take(rows)
        return self._inverses[name]

    def referrers_by_key(self, name: str) -> dict[int, list[Instance]]:
        if name not in self._referrers:
            related, relations = self.inverse(name)
            found = self._referrers[name] = {}
            for key, relation in zip(self.keys(related).tolist(), self.instances(relations), strict=True):
                found.setdefault(key, []).append(relation)
        return self._referrers[name]
