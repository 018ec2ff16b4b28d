"""A preview's instances, one at a time. An attribute is found for a whole block of them when one is asked for it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from bajante.ifc import schema
from bajante.ifc.scan import Integers, NotPlainError

if TYPE_CHECKING:
    from bajante.ifc.preview import Preview


class Instance:
    """Answers as ifcopenshell's native instance does."""

    __slots__ = ("_block", "_row")

    def __init__(self, block: "Block", row: int) -> None:
        self._block = block
        self._row = row

    def id(self) -> int:
        return self._block.instance_keys[self._row]

    def is_a(self, qualified: bool = False) -> str:
        return self._block.qualified_class if qualified else self._block.ifc_class

    def get_argument(self, position: int) -> Any:
        return self._block[position][self._row]

    def inverse(self, name: str) -> Sequence["Instance"]:
        return self._block.file.referrers_by_key(name).get(self.id(), ())


class Block(dict[int, Any]):
    """Some instances of one class. By an attribute's position, a column with its value for each of them."""

    __slots__ = ("file", "ifc_class", "instance_keys", "places", "qualified_class")

    def __init__(self, file: "Preview", ifc_class: str, places: Integers, keys: Sequence[int]) -> None:
        self.file = file
        self.ifc_class = ifc_class
        self.qualified_class = f"{file.schema_identifier}.{ifc_class}"
        self.places = places
        self.instance_keys = keys

    def __missing__(self, position: int) -> Any:
        column = self[position] = self._column(position)
        return column

    def _column(self, position: int) -> Any:
        if position >= len(schema.positions(self.qualified_class)):
            raise IndexError(position)
        _, starts, ends = self.file.cells(self.places, position)
        first = self.file.scan.data[starts[0] : ends[0]] if len(starts) else b""
        with suppress(NotPlainError):
            if first[:1] in (b"", b"'", b"."):
                return self.file.values(self.places, position)
            if first.startswith(b"#"):
                return _References(self, position)
            if b"#" in first and (self.file.scan.text.take(starts) == ord("(")).all():
                return _Lists(self, position)
        return _OneByOne(self, position)


class _References:
    def __init__(self, block: Block, position: int) -> None:
        self._blocks, self._rows = block.file.whereabouts(block.file.follow(block.places, position))

    def __getitem__(self, row: int) -> Instance | None:
        block = self._blocks[row]
        return None if block is None else Instance(block, self._rows[row])


class _Lists:
    def __init__(self, block: Block, position: int) -> None:
        rows, members = block.file.members(block.places, position)
        self._blocks, self._rows = block.file.whereabouts(members)
        self._bounds = rows.searchsorted(np.arange(len(block.places) + 1)).data
        self._others = _OneByOne(block, position)

    def __getitem__(self, row: int) -> Any:
        low, high = self._bounds[row], self._bounds[row + 1]
        return tuple(map(Instance, self._blocks[low:high], self._rows[low:high])) if low < high else self._others[row]


class _OneByOne:
    """A column of numbers, which are dear to decode and of which few may be wanted, or of mixed kinds."""

    def __init__(self, block: Block, position: int) -> None:
        self._file, self._keys, self._position = block.file, block.instance_keys, position
        self._starts, self._ends = (bounds.data for bounds in block.file.scan.stretches(block.places, position))
        self._data, self._literals = block.file.scan.data, block.file.literals

    def __getitem__(self, row: int) -> Any:
        try:
            return self._literals[self._data[self._starts[row] : self._ends[row]]]
        except NotPlainError:
            return self._file.parsed().by_id(self._keys[row]).get_argument(self._position)
