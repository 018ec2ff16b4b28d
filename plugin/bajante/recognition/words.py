"""Finds known words and phrases in names as exporters and manufacturers write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Generic, TypeVar

from bajante.text import fold

Sense = TypeVar("Sense")

_CAMEL_CASE = re.compile(r"(?<=[a-zà-ÿа-я])(?=[A-ZÀ-ÞА-Я])|(?<=[A-ZÀ-Þ]{2})(?=[A-ZÀ-Þ][a-zà-ÿ]{2})")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_NUMBER = re.compile(r"\d(?<![\d.,].)(?!(?<=2)\W*(?i:seno|piqu|bowl)|(?<=1)[.,]40\b)[\d.,]*(?<=\d)")
_RUSSIAN_ENDING = re.compile(r"(?<=[а-я]{3})(?:ая|ое|ои|ыи|ии|ые|ие|ого|ом|ем|[аыиуяеоь])$")
_FILLERS = frozenset({"de", "del", "da", "do", "di", "du", "des", "d", "l", "la", "le", "el", "of", "the", "a", "en"})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_LONGEST_PHRASE = 4
_LONGEST_WORD = 60
_OPENING = 4
_SHORTEST_PIECE = 4
_SHORT_PIECES = frozenset({"wc", "bad", "dak"})


@lru_cache(maxsize=8192)
def words_of(text: str) -> tuple[str, ...]:
    """Lower case, without accents, articles and "of"; split at capitals, digits and punctuation."""
    spaced = _CAMEL_CASE.sub(" ", text.replace("·", ""))
    return tuple(word for word in _WORD.findall(fold(spaced)) if word not in _FILLERS)


def without_numbers(text: str) -> str:
    """One text for names that differ only in their numbers. The few that the built-in phrases have are kept."""
    return _NUMBER.sub("0", text)


@lru_cache(maxsize=16384)
def _stem(word: str) -> str:
    """The same for a singular and its plural, and for the cases of a Russian word."""
    if not word.isascii():
        return _RUSSIAN_ENDING.sub("", word)
    if len(word) > 3 and word.endswith("s") and not word.endswith("ss"):
        word = word[:-1]
    return word[:-1] if len(word) > 4 and word.endswith("e") else word


@dataclass(frozen=True, slots=True)
class Match(Generic[Sense]):
    sense: Sense
    start: int
    end: int
    partial: bool = False
    """Only the first half of a compound is known, and that half does not say what the thing is."""


class Lexicon(Generic[Sense]):
    """Phrases with their senses. "Wash basins", "WashBasin" and "WASHBASIN" are one phrase."""

    def __init__(self) -> None:
        self._senses: dict[str, Sense] = {}
        self._compounding: set[str] = set()
        self._openings: set[str] = set()
        self._halves: dict[str, tuple[tuple[str, bool], ...]] = {}

    def add(self, phrase: str, sense: Sense, *, compounding: bool = False) -> None:
        """A `compounding` word is also found at either end of a longer one, as in German and Dutch."""
        self._halves.clear()
        for spelling in (phrase,) if phrase.isascii() else {phrase, phrase.translate(_UMLAUTS)}:
            words = words_of(spelling)
            for key in {"".join(map(_stem, words)), _stem("".join(words))} - {""}:
                self._senses.setdefault(key, sense)
                self._openings.update((key[:1], key[:2], key[:3], key[:_OPENING]))
                if compounding:
                    self._compounding.add(key)

    def find(self, text: str) -> list[Match[Sense]]:
        """From left to right, the longest phrase first."""
        words = words_of(text) if self._senses else ()
        stems = [_stem(word) for word in words]
        matches: list[Match[Sense]] = []
        end = 0
        for start, word in enumerate(words):
            if start < end:
                continue
            if stems[start][:_OPENING] in self._openings and (phrase := self._phrase_at(stems, start)):
                matches.append(phrase)
                end = phrase.end
            elif _SHORTEST_PIECE + 1 < len(word) <= _LONGEST_WORD:
                if word not in self._halves:
                    self._halves[word] = self._split(word)
                matches += [Match(self._senses[key], start, start + 1, partial) for key, partial in self._halves[word]]
        return matches

    def senses(self, text: str) -> list[Sense]:
        return [match.sense for match in self.find(text)]

    def _phrase_at(self, stems: Sequence[str], start: int) -> Match[Sense] | None:
        for end in range(min(start + _LONGEST_PHRASE, len(stems)), start, -1):
            sense = self._senses.get("".join(stems[start:end]))
            if sense is not None:
                return Match(sense, start, end)
        return None

    def _split(self, word: str) -> tuple[tuple[str, bool], ...]:
        """The known halves of a compound, or of two words that were run together, and whether each is `partial`."""
        plural = word.removesuffix("en")
        if plural in self._compounding:
            return ((plural, False),)
        for cut in range(2, len(word) - 1):
            if back := self._known(word[cut:]):
                front = self._known(word[:cut])
                if front or (back in self._compounding and cut > 2):
                    return tuple((key, False) for key in (front or self._front(word[:cut]), back) if key)
        front = self._front(word)
        return ((front, True),) if front else ()

    def _known(self, piece: str) -> str | None:
        key = _stem(piece)
        long_enough = len(piece) >= _SHORTEST_PIECE or piece in _SHORT_PIECES
        return key if long_enough and key in self._senses else None

    def _front(self, word: str) -> str | None:
        fronts = (self._known(word[:cut]) for cut in range(len(word), 1, -1))
        return next((key for key in fronts if key in self._compounding), None)
