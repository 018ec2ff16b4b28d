"""Where each instance and each of its attributes lies in an IFC text, found for thousands at a time."""

from collections import defaultdict
from itertools import count
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from bajante.ifc import step

Integers: TypeAlias = NDArray[np.intp]

_QUOTE, _OPEN, _CLOSE, _COMMA, _EQUALS, _END, _SLASH, _BACKSLASH, _HASH, _SPACE = b"'(),=;/\\# "
_SHIFTED_QUOTE = int.from_bytes(b"\\S\\'", "little")
_CHUNK_BYTES = 1 << 18  # what one step makes of a chunk is still in the processor's cache for the next
_MOST_BLANKS = 200
_WORD_BYTES = 8
_FEW = 50
_LONGEST_COMPARED = 128
_MIXERS = np.cumprod(np.full(_LONGEST_COMPARED // _WORD_BYTES, 0x9E3779B97F4A7C15, np.uint64))
_LAST_BYTES = np.array([2**64 - 2 ** (64 - 8 * kept) for kept in range(_WORD_BYTES + 1)], np.uint64)
_ZEROS, _PAST_NINE, _HIGH_BITS = (np.uint64(0x0101010101010101 * byte) for byte in (ord("0"), 0x80 - 10, 0x80))
_PAIRINGS = np.array([(10, 8, 0x00FF00FF00FF00FF), (100, 16, 0x0000FFFF0000FFFF), (10_000, 32, 0xFFFFFFFF)], np.uint64)


class NotPlainError(Exception):
    """The text is not in one of the few forms that leave no doubt, so it is left to ifcopenshell."""


class Scan:
    """Instances go by their places in the file. Attribute `a` of the one at `i` follows `cuts[first_cuts[i] + a]`."""

    def __init__(self, data: bytes) -> None:
        start, end = step.data_start(data), step.data_end(data)
        if start is None or end is None or end >= 2**31:
            raise NotPlainError
        self.data = data
        self.text = np.frombuffer(data, np.uint8)
        self._words = np.ndarray(len(data) - _WORD_BYTES + 1, "<u8", data, strides=(1,))
        self._class_numbers: defaultdict[bytes, int] = defaultdict(count().__next__)
        chunks, size, end = [], _CHUNK_BYTES, data.rfind(b";", start, end) + 1
        while start < end:
            cuts, marks = self._outer_marks(start, min(start + size, end))
            if len(cuts):
                chunks.append((*self._instances(start, cuts, marks), cuts.astype(np.int32)))
                start, size = int(cuts[-1]) + 1, _CHUNK_BYTES
            elif start + size < end:
                size *= 4
            else:
                raise NotPlainError
        if not chunks:
            raise NotPlainError
        self.keys, self.class_numbers, self.attribute_counts, self.cuts = map(np.concatenate, zip(*chunks, strict=True))
        # Besides a cut after each attribute, an instance has its `=`, its opening bracket and its `;`.
        self.first_cuts = np.cumsum(self.attribute_counts + 3, dtype=np.int32) - self.attribute_counts - 2
        self.class_names = [name.decode() for name in self._class_numbers]
        """As written, by their numbers."""

    def _outer_marks(self, start: int, end: int) -> tuple[Integers, NDArray[np.uint8]]:
        """The places and the codes of the punctuation that is in no string and no attribute, up to the last `;`."""
        chunk = self.text[start:end]
        are_marks = chunk - np.uint8(_QUOTE) <= _CLOSE - _QUOTE  # a quote and the brackets have consecutive codes
        for mark in (_COMMA, _EQUALS, _END, _SLASH, _BACKSLASH):
            are_marks |= chunk == mark
        at = are_marks.nonzero()[0]
        marks = chunk.take(at)
        quotes = marks == _QUOTE
        bare = ~(np.logical_xor.accumulate(quotes) | quotes)
        is_commented = ((marks == _SLASH) & bare).any()
        # In the escape \S\' a quote stands alone inside a string.
        if is_commented or (self._words[at[marks == _BACKSLASH] + start].astype(np.uint32) == _SHIFTED_QUOTE).any():
            raise NotPlainError
        opens, closes = (marks == _OPEN) & bare, (marks == _CLOSE) & bare
        depths = np.cumsum(opens.view(np.int8) - closes.view(np.int8), dtype=np.int32)
        kept = (bare & (depths <= ~closes)).nonzero()[0]
        marks = marks.take(kept)
        whole = marks.tobytes().rfind(b";") + 1
        return at.take(kept[:whole]) + start, marks[:whole]

    def _instances(self, start: int, cuts: Integers, marks: NDArray[np.uint8]) -> tuple[NDArray[np.int32], ...]:
        """Their keys, class numbers and attribute counts. Each one's marks must be `=(`, commas, and `);`."""
        ends = (marks == _END).nonzero()[0]
        equals = np.append(0, ends[:-1] + 1)
        counts = ends - equals - 2
        if counts.min() < 1 or np.count_nonzero(marks == _COMMA) != (counts - 1).sum():
            raise NotPlainError
        if not ((marks[equals] == _EQUALS) & (marks[equals + 1] == _OPEN) & (marks[ends - 1] == _CLOSE)).all():
            raise NotPlainError
        keys = self.references(*self.trimmed(np.append(start, cuts[ends[:-1]] + 1), cuts[equals]))
        return keys.astype(np.int32), self._classes(cuts[equals] + 1, cuts[equals + 1]), counts.astype(np.int32)

    def _classes(self, starts: Integers, ends: Integers) -> NDArray[np.int32]:
        names, groups = self.distinct_slices(starts, ends)
        numbers = np.array([self._class_numbers[name.strip().upper()] for name in names], np.int32)
        return np.asarray(numbers[groups])

    def distinct_slices(self, starts: Integers, ends: Integers) -> tuple[list[bytes], Integers]:
        """What the stretches hold, with few repeats left, and for each stretch which of those it is."""
        lengths = ends - starts
        if len(starts) > _FEW and lengths.max() <= _LONGEST_COMPARED:
            offsets = np.arange(0, lengths.max(), _WORD_BYTES)[:, None]
            words = self._words[np.minimum(starts + offsets, ends - _WORD_BYTES)]
            hashes = (words * _MIXERS[: len(words), None]).sum(axis=0) + lengths.astype(np.uint64)
            distinct = np.sort(hashes)
            distinct = distinct[np.append(True, distinct[1:] != distinct[:-1])]
            if len(distinct) < len(starts):
                groups = distinct.searchsorted(hashes)
                examples = np.empty(len(distinct), np.intp)
                examples[groups] = np.arange(len(groups))
                twins = examples.take(groups)
                if (words == words.take(twins, axis=1)).all() and (lengths == lengths.take(twins)).all():
                    return self.slices(starts.take(examples), ends.take(examples)), groups
        return self.slices(starts, ends), np.arange(len(starts))

    def stretches(self, places: Integers, position: int) -> tuple[Integers, Integers]:
        """Where that attribute starts and ends in each of these instances, which must all have it."""
        before = self.first_cuts.take(places) + position
        return self.trimmed(self.cuts.take(before).astype(np.intp) + 1, self.cuts.take(before + 1).astype(np.intp))

    def slices(self, starts: Integers, ends: Integers) -> list[bytes]:
        data = self.data
        return [data[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]

    def trimmed(self, starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
        """Without the blanks at either end of each stretch, which must have punctuation on both sides."""
        for _ in range(_MOST_BLANKS):
            leading, trailing = self.text.take(starts) <= _SPACE, self.text.take(ends - 1) <= _SPACE
            if not (leading.any() or trailing.any()):
                return starts, ends
            starts, ends = starts + leading, ends - trailing
        raise NotPlainError

    def references(self, starts: Integers, ends: Integers) -> Integers:
        """The number in each stretch, all of which must be like `#12`, of eight digits at most."""
        lengths = ends - starts - 1
        if ((self.text.take(starts) != _HASH) | (lengths < 1) | (lengths > _WORD_BYTES)).any():
            raise NotPlainError
        digits = (self._words[ends - _WORD_BYTES] ^ _ZEROS) & _LAST_BYTES.take(lengths)
        if ((digits + _PAST_NINE) & _HIGH_BITS).any():
            raise NotPlainError
        # A word holds eight digits. Neighbours are added up into four numbers, then two, then one.
        for weight, shift, kept in _PAIRINGS:
            digits = (digits * weight + (digits >> shift)) & kept
        return np.asarray(digits, np.intp)
