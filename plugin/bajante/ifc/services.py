"""What an element carries, from its systems, properties, ports and names, in that order of trust."""

import re
from collections.abc import Sequence
from functools import cache, cached_property
from typing import TypeAlias

from bajante.elements import Port, Trade
from bajante.ifc.entities import MALFORMED, attribute, inverse, text_of
from bajante.ifc.index import Index, Item
from bajante.recognition.systems import (
    DRAINAGE,
    OTHER,
    SUPPLY,
    UNKNOWN,
    Service,
    SystemWords,
    refined,
    service_of,
    shared,
)
from bajante.recognition.words import words_of
from bajante_engine.kinds import System
from bajante_engine.reasons import Reason

Told: TypeAlias = tuple[Service, Reason | None]

# VENTILATION is meant for air, but is also chosen for the vents of drains. Every other value is another trade's.
_BY_ENUMERATION = {
    "SEWAGE": service_of(System.FOUL),
    "WASTEWATER": service_of(System.FOUL),
    "DRAINAGE": DRAINAGE,
    "RAINWATER": service_of(System.RAIN),
    "STORMWATER": service_of(System.RAIN),
    "VENT": service_of(System.VENT),
    "DOMESTICCOLDWATER": service_of(System.COLD),
    "DOMESTICHOTWATER": service_of(System.HOT),
    "WATERSUPPLY": SUPPLY,
    **dict.fromkeys((None, "", "NOTDEFINED", "USERDEFINED", "VENTILATION", "DISPOSAL", "OPERATIONAL"), UNKNOWN),
}
_SYSTEM_PROPERTY = re.compile(
    r"\b(?:system\w*|sistema|systeme?|systeem\w*|red|rede|xarxa|reseau|network|servicio|servei|service|medium|fluid[oe]?"
    r"|instalacion|gewerk|anlage|система|системы)\b"
)
_NOT_OF_THE_SYSTEM = re.compile(r"life|vida|temperat|press|presion|color|colour|fabricante|manufactur|union|joint")
_OPEN_TO_NAMES = frozenset({None, System.FOUL, System.HOT})
_NOT_FOR_PIPES = ("CABLE", "CABLECARRIER", "DUCT", "WIRELESS")
_FROM_PORTS = Reason("ifc.system_from_ports")
_NOTHING: Told = UNKNOWN, None
_SERIAL_NUMBERS = re.compile(r"[0-9]+")


def by_enumeration(value: str | None) -> Service:
    return _BY_ENUMERATION.get(value, OTHER)


@cache
def names_a_system(property_name: str) -> bool:
    words = " ".join(words_of(property_name))
    return bool(_SYSTEM_PROPERTY.search(words)) and not _NOT_OF_THE_SYSTEM.search(words)


def _after(first: Told, second: Told) -> Told:
    return first if refined(first[0], second[0]) == first[0] else second


class Services:
    def __init__(self, index: Index, words: SystemWords) -> None:
        self._index = index
        self._words = words
        self._by_groups: dict[tuple[Item, ...], Told] = {(): _NOTHING}
        self._by_group: dict[Item, Service] = {}
        self._by_port: dict[tuple[object, ...], Service] = {}
        self._by_names: dict[tuple[str, ...], Told] = {}

    def of_groups(self, key: int) -> Told:
        groups = self._index.groups(key)
        told = self._by_groups.get(groups)
        if told is None:
            self._by_groups[groups] = _NOTHING  # which is what a cycle of groups finds
            services = {group: self._of_group(group) for group in groups}
            service = shared(services.values())
            names = tuple(group.name or group.object_type or group.id for group in groups if services[group].trade)
            told = self._by_groups[groups] = service, Reason("ifc.system_from_group", {"names": names})
        return told

    @cached_property
    def _of_ducts_alone(self) -> set[Item]:
        """Systems with ducts and no pipes, whose names, such as "return" or "ventilation", could pass for ours."""
        of_ducts: set[Item] = set()
        of_others: set[Item] = set()
        for item in self._index.elements:
            if "IfcFlowSegment" in item.classes:
                of_type = self._index.type_of(item)
                is_duct = item.ifc_class == "IfcDuctSegment" or (of_type and of_type.ifc_class == "IfcDuctSegmentType")
                (of_ducts if is_duct else of_others).update(self._index.groups(item.key))
        return of_ducts - of_others

    def _of_group(self, group: Item) -> Service:
        if group not in self._by_group:
            self._by_group[group] = self._read_group(group)
        return self._by_group[group]

    def _read_group(self, group: Item) -> Service:
        if "IfcZone" in group.classes:
            return UNKNOWN
        texts = (group.object_type, group.name, text_of(attribute(group.entity, "LongName")), group.description)
        if own := next(filter(None, map(self._words.own, texts)), None):
            return own
        if "IfcSystem" not in group.classes:
            found = self._words.service(group.name, names_a_system=False)
            return found if found and found != OTHER else UNKNOWN
        service = by_enumeration(group.predefined) if "IfcDistributionSystem" in group.classes else UNKNOWN
        if "IfcElectricalCircuit" in group.classes or (service.trade is None and group in self._of_ducts_alone):
            return OTHER
        for text in texts:
            service = self._refined_by(service, text)
        if service.system is None and (whole := self._index.whole(group)) and "IfcSystem" in whole.classes:
            service = self._refined_by(refined(service, by_enumeration(whole.predefined)), whole.name)
        return service if service.trade else self.of_groups(group.key)[0]

    def _refined_by(self, service: Service, text: str) -> Service:
        # A bare "return" is no reason to take heating for hot water.
        return refined(service, self._words.service(text, names_a_system=service != OTHER) or UNKNOWN)

    def of_port(self, key: int, kinds: tuple[str | None, str | None]) -> Service:
        """`kinds` are its SystemType and its PredefinedType."""
        known = self._index.groups(key), kinds
        if known not in self._by_port:
            service, (system_type, form) = self.of_groups(key)[0], kinds
            stated = OTHER if form in _NOT_FOR_PIPES else by_enumeration(system_type)
            self._by_port[known] = service if service.system else refined(service, stated)
        return self._by_port[known]

    def of_port_name(self, name: str) -> Service:
        return self._words.service(_SERIAL_NUMBERS.sub(" ", name), names_a_system=False) or UNKNOWN

    def of_element(self, item: Item, ports: Sequence[Port]) -> Told:
        """By its systems, else its properties, else its ports."""
        told = self.of_groups(item.key)
        if told[0].system or told[0] == OTHER:
            return told
        # A fixture is in several systems at once, and any one that its properties name would misstate it.
        if told[0] == UNKNOWN and sum(bool(self._of_group(group).trade) for group in self._index.groups(item.key)) > 1:
            return told
        told = _after(told, self._of_properties(item))
        if told[0].system:
            return told
        return _after(told, (shared(Service(port.system, port.trade) for port in ports), _FROM_PORTS))

    def _of_properties(self, item: Item) -> Told:
        told = _NOTHING
        for found in self._index.properties(item, names_a_system):
            if isinstance(found.value, str):
                listed = found.value.split(",")
                if own := self._words.own(found.value):
                    return own, Reason("ifc.system_from_property", {"name": found.name, "value": found.value})
                service = shared(self._refined_by(told[0], part) for part in listed)
                if service != told[0]:
                    told = service, Reason("ifc.system_from_property", {"name": found.name, "value": found.value})
        return told

    def of_pipe(self, item: Item, ports: Sequence[Port], of_type: Item | None) -> Told:
        """As for any element, and then by its own names, its layer and its type's name."""
        told = self.of_element(item, ports)
        if told[0] == OTHER or told[0].system not in _OPEN_TO_NAMES:
            return told
        named = self.of_names(item, of_type)
        if named is not _NOTHING and (told[0].system is None or named[0].system is not System.VENT):
            told = _after(told, named)
        if told[0].system is None:
            told = _after(told, self._of_layer(item))
        if told[0].system is None and of_type:
            told = _after(told, self._of_type(of_type))
        return told

    def of_names(self, item: Item, of_type: Item | None) -> Told:
        """By what its name, object type and description add to its type's name."""
        names = (
            _SERIAL_NUMBERS.sub("", item.name),
            item.object_type,
            item.description,
            of_type.name if of_type else "",
        )
        if names not in self._by_names:
            self._by_names[names] = self._of_names(*names)
        return self._by_names[names]

    def _of_names(self, name: str, object_type: str, description: str, type_name: str) -> Told:
        told = _NOTHING
        repeated = _SERIAL_NUMBERS.sub("", type_name)
        for text in (object_type, name, description):
            own_part = _SERIAL_NUMBERS.sub("", text).replace(repeated, " ") if repeated else text
            if service := self._words.service(own_part, names_a_system=False):
                told = _after(told, (service, Reason("ifc.system_from_name", {"name": text.strip(" :-_")})))
        return told

    def _of_layer(self, item: Item) -> Told:
        try:
            for representation in item.entity.get_argument(6).get_argument(2):
                for layer in inverse(representation, "LayerAssignments"):
                    name = text_of(layer.get_argument(0))
                    # Exporters put all pipes on a default layer such as M-HVAC-PIPE, so a layer drops none.
                    if (service := self._words.service(name)) and service != OTHER:
                        return service, Reason("ifc.system_from_layer", {"name": name})
        except MALFORMED:
            pass
        return _NOTHING

    def _of_type(self, of_type: Item) -> Told:
        service = self._words.service(of_type.name, names_a_system=False)
        if service is None:
            return _NOTHING
        # One type of waste pipe serves for rain and vents as well.
        is_generic = service.system is System.FOUL and not self._words.own(of_type.name)
        return Service(None, Trade.DRAINAGE) if is_generic else service, Reason(
            "ifc.system_from_type", {"name": of_type.name}
        )
