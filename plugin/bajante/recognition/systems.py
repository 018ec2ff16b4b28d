"""The system and the trade that a name stands for."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bajante.elements import Trade
from bajante.project.vocabulary import VocabularySettings
from bajante.recognition.words import Lexicon
from bajante_engine.kinds import DRAINAGE_SYSTEMS, SUPPLY_SYSTEMS, System


class Service(NamedTuple):
    """What pipework carries, as far as that is known."""

    system: System | None = None
    trade: Trade | None = None


UNKNOWN = Service()
OTHER = Service(None, Trade.OTHER)
DRAINAGE = Service(None, Trade.DRAINAGE)
SUPPLY = Service(None, Trade.SUPPLY)

_DOTTED_INITIALS = re.compile(r"(?<![^\W\d_])(?:[^\W\d_]\.){1,4}[^\W\d_](?![^\W\d_])")
_WASTE_SENSES = frozenset({"foul", "rain", "combined", "drainage"})
_TAP_WATER_SENSES = frozenset({"cold", "hot", "hot_return"})
_LOOSE_WATER_SENSES = frozenset({"cool", "warm", "return", "supply"})
_NARROWER = {
    System.FOUL: (System.RAIN, System.COMBINED, System.VENT),
    System.HOT: (System.HOT_RETURN,),
}


@cache
def service_of(system: System) -> Service:
    if system in DRAINAGE_SYSTEMS:
        return Service(system, Trade.DRAINAGE)
    return Service(system, Trade.SUPPLY) if system in SUPPLY_SYSTEMS else UNKNOWN


@cache
def refined(first: Service, second: Service) -> Service:
    """The first claim, made more exact by a weaker one.

    Authoring tools have fewer classes than we have systems. Rain is classed as sanitary, and a hot water return as hot
    water or as heating, and only the name tells.
    """
    if first.trade is None or (first.trade is Trade.OTHER and second.system is System.HOT_RETURN):
        return second
    if first.trade is second.trade and (first.system is None or second.system in _NARROWER.get(first.system, ())):
        return second
    return first


def shared(services: Iterable[Service]) -> Service:
    """What several equal claims have in common. Plumbing is never dropped because another trade touches it."""
    known = {service for service in services if service.trade}
    plumbing = known - {OTHER}
    if len(known) == 1 or len(plumbing) == 1:
        return (plumbing or known).pop()
    trades = {service.trade for service in plumbing}
    systems = {service.system for service in plumbing} - {None}
    if len(trades) != 1:
        return UNKNOWN
    return Service(systems.pop() if len(systems) == 1 else None, trades.pop())


@cache
def _built_in(with_abbreviations: bool) -> Lexicon[str]:
    data = tomllib.loads((Path(__file__).with_name("data") / "systems.toml").read_text(encoding="utf-8"))
    lexicon: Lexicon[str] = Lexicon()
    for sense, languages in data.items():
        for language, phrases in languages.items():
            for phrase in phrases.split(", "):
                if with_abbreviations or not phrase.endswith("?"):
                    compounding = language in ("de", "nl") and len(phrase) > 6
                    lexicon.add(phrase.rstrip("?"), sense, compounding=compounding)
    return lexicon


class SystemWords:
    def __init__(self, vocabulary: VocabularySettings) -> None:
        self._own: Lexicon[Service] = Lexicon()
        for system, phrases in vocabulary.systems.items():
            for phrase in phrases:
                self._own.add(phrase, service_of(system))
        for phrase in vocabulary.other_trades:
            self._own.add(phrase, OTHER)
        self._has_own = bool(vocabulary.systems or vocabulary.other_trades)
        self._known: dict[tuple[str, bool], Service | None] = {}

    def own(self, text: str) -> Service | None:
        """By the project's words alone."""
        if not self._has_own:
            return None
        found = [match.sense for match in self._own.find(text) if not match.partial]
        return shared(found) if found else None

    def service(self, text: str, *, names_a_system: bool = True) -> Service | None:
        """None if the text does not tell. Short abbreviations count only where it names a system or a layer."""
        key = text, names_a_system
        if key not in self._known:
            plain = _DOTTED_INITIALS.sub(lambda initials: initials[0].replace(".", ""), text)
            plain = plain.replace("&", " and ").replace("+", " and ")
            found = self.own(text) or _weigh(set(_built_in(names_a_system).senses(plain)), names_a_system)
            self._known[key] = found if found.trade else None
        return self._known[key]


def _weigh(senses: set[str], names_a_system: bool) -> Service:
    if "never" in senses:
        return OTHER
    is_waste, is_tap_water = bool(senses & _WASTE_SENSES), bool(senses & _TAP_WATER_SENSES)
    if "other" in senses and not is_waste and not is_tap_water:
        return OTHER
    is_water = is_tap_water or bool(senses & (_LOOSE_WATER_SENSES - {"return"}))
    if is_water:
        return UNKNOWN if is_waste or "vent" in senses else _water(senses)
    if is_waste or senses & {"vent", "sanitary"}:
        return _waste(senses)
    return service_of(System.HOT_RETURN) if "return" in senses and names_a_system else UNKNOWN


def _water(senses: set[str]) -> Service:
    is_cold, is_hot = senses & {"cold", "cool"}, senses & {"hot", "warm"}
    returns = senses & {"hot_return", "return"}
    if is_cold:
        return SUPPLY if is_hot or returns else service_of(System.COLD)
    if returns:
        return SUPPLY if "and" in senses else service_of(System.HOT_RETURN)
    return service_of(System.HOT) if is_hot else SUPPLY


def _waste(senses: set[str]) -> Service:
    if "vent" in senses:
        return DRAINAGE if "and" in senses else service_of(System.VENT)
    if "combined" in senses:
        return service_of(System.COMBINED)
    if "rain" in senses:
        return DRAINAGE if "foul" in senses or {"sanitary", "and"} <= senses else service_of(System.RAIN)
    return service_of(System.FOUL) if senses & {"foul", "sanitary"} else DRAINAGE
