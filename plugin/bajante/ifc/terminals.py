"""Fixtures, fittings and equipment."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from bajante.elements import DeviceElement, FixtureElement, LeftOut, Model, Port, Trade
from bajante.ifc.entities import MALFORMED, Entity, instances, text_of
from bajante.ifc.index import Item
from bajante.ifc.labels import catchment_m2, descriptions, dwelling_of, use_of
from bajante.ifc.reading import Reading
from bajante.ifc.terminal_kinds import GENERIC_CLASSES, Evidence, Verdict, may_be_plumbing, verdict_on
from bajante.project.settings import Project
from bajante.recognition.folding import KIND_DECLARED, family_of, folded
from bajante.recognition.kinds import notes_on
from bajante.recognition.overrides import Overrides
from bajante.recognition.plan import plan_sides_m
from bajante.recognition.sizes import size_in
from bajante.recognition.systems import Service
from bajante.recognition.vocabulary import Meaning, Thing, Vocabulary
from bajante.recognition.words import without_numbers
from bajante_engine.kinds import DeviceKind, FixtureKind
from bajante_engine.network import Box, Point
from bajante_engine.reasons import Reason
from bajante_engine.results import Assumption

_Placed = TypeVar("_Placed", DeviceElement, FixtureElement)

_LARGEST_FITTING_M = 1.0
_NARROWEST_APPLIANCE_M = 0.3
_CHAMBERS = frozenset(
    {DeviceKind.MANHOLE, DeviceKind.TRAPPED_MANHOLE, DeviceKind.DROP_MANHOLE, DeviceKind.SUMP, DeviceKind.TANK}
)
_IN_LINE = frozenset(
    {DeviceKind.FITTING, DeviceKind.VALVE, DeviceKind.CHECK_VALVE, DeviceKind.METER, DeviceKind.FILTER}
)
"""Their bodies are not needed once their ports are joined."""
_PLAIN = (DeviceKind.FITTING, DeviceKind.CAP)
_SMALL = (*_PLAIN, DeviceKind.TRAP, DeviceKind.VALVE, DeviceKind.EXPANSION_JOINT, DeviceKind.VENT_TERMINAL)
_AGGREGATED = Reason("fixture.aggregated")
_DECLARED = Verdict(Meaning(Thing.FIXTURE, "", declared=True))


def read_terminals(reading: Reading, items: list[Item], project: Project) -> Model:
    """`items` are the distribution elements and proxies that are no pipes. Furniture is looked at too."""
    reader = _Reader(reading, project)
    for item in items:
        reader.read(item)
    for entity in instances(reading.index.file, "IfcFurnishingElement"):
        if reader.may_be_fixture(entity):
            reader.read_furniture(reading.index.item(entity))
    # One element may well stand at the origin; several were left there for want of a place.
    unplaced = reader.at_origin if len(reader.at_origin) > 1 else set()
    return Model(
        devices=_without_positions(reader.devices, unplaced),
        fixtures=_without_positions(_with_aggregates_folded(reader.fixtures, reading), unplaced),
        left_out=tuple(reader.left_out),
        assumptions=tuple(Assumption(reason, tuple(ids)) for reason, ids in reader.guesses.items()),
    )


def _without_positions(elements: Iterable[_Placed], ids: set[str]) -> tuple[_Placed, ...]:
    return tuple(replace(element, position=None) if element.id in ids else element for element in elements)


class _Reader:
    def __init__(self, reading: Reading, project: Project) -> None:
        self._index, self._shapes, self._connections = reading.index, reading.shapes, reading.connections
        self._vocabulary = Vocabulary(project.vocabulary)
        self._has_own_words = self._vocabulary.has_own_things
        self._overrides = Overrides(project)
        self._verdicts: dict[tuple[object, ...], Verdict | None] = {}
        self._names_fixture: dict[tuple[object, ...], bool] = {}
        self._classes: dict[tuple[str, str], tuple[str, bool]] = {}
        self.devices: list[DeviceElement] = []
        self.fixtures: dict[Item, FixtureElement] = {}
        self.left_out: list[LeftOut] = []
        self.at_origin: set[str] = set()
        self.guesses: dict[Reason, list[str]] = {}

    def read(self, item: Item) -> None:
        of_type = self._index.type_of(item)
        ifc_class, is_of_interest = self._class_of(item, of_type)
        if self._overrides and self._read_as_declared(item, of_type):
            return
        if not is_of_interest:
            return
        service, ports = self._connections.service(item), len(self._connections.stated_ports(item))
        name = item.name if self._has_own_words else without_numbers(item.name)
        key = (ifc_class, item.predefined, of_type, name, item.object_type, item.description, service, ports)
        if key not in self._verdicts:
            self._verdicts[key] = verdict_on(_evidence(item, of_type, ifc_class, service, ports), self._vocabulary)
        verdict = self._verdicts[key]
        if verdict is None or (verdict.meaning.thing is Thing.FIXTURE and verdict.meaning.fixture is None):
            verdict = self._by_properties(item, _evidence(item, of_type, ifc_class, service, ports)) or verdict
        if verdict:
            self._add(item, of_type, verdict, service)

    def may_be_fixture(self, furniture: Entity) -> bool:
        """A quick look at its names, since a model may have thousands of chairs."""
        if self._overrides or self._has_own_words:
            return True
        read, of_type = furniture.get_argument, self._index.type_with_key(furniture.id())
        try:
            key = without_numbers(text_of(read(2))), text_of(read(3)), text_of(read(4)), of_type
        except MALFORMED:
            return True
        if key not in self._names_fixture:
            texts = (*key[:3], *((of_type.name, of_type.object_type, of_type.description) if of_type else ()))
            meanings = filter(None, map(self._vocabulary.meaning, filter(None, texts)))
            self._names_fixture[key] = any(meaning.thing is Thing.FIXTURE for meaning in meanings)
        return self._names_fixture[key]

    def read_furniture(self, item: Item) -> None:
        """Only a name that is plainly a fixture's makes furniture one."""
        of_type = self._index.type_of(item)
        if self._overrides and self._read_as_declared(item, of_type):
            return
        meanings = (self._vocabulary.meaning(text) for text in _texts(item, of_type))
        meaning = next(filter(None, meanings), None)
        if meaning and meaning.thing is Thing.FIXTURE and meaning.fixture:
            thing = Thing.FIXTURE if meaning.clear else Thing.ACCESSORY
            self._add(item, of_type, Verdict(replace(meaning, thing=thing), by_name=True), Service())

    def _class_of(self, item: Item, of_type: Item | None) -> tuple[str, bool]:
        key = item.ifc_class, of_type.ifc_class if of_type else ""
        if key not in self._classes:
            own, typed = (name.removeprefix("Ifc").removesuffix("Type") for name in key)
            is_exact = of_type and "IfcDistributionElementType" in of_type.classes and typed not in GENERIC_CLASSES
            ifc_class = typed if is_exact and own in GENERIC_CLASSES else own
            self._classes[key] = ifc_class, may_be_plumbing(ifc_class)
        return self._classes[key]

    def _read_as_declared(self, item: Item, of_type: Item | None) -> bool:
        """Whatever the project file gives a kind or a load is read with its body, even if it would be left out."""
        override = self._overrides.of((item.id,), item.name, of_type.name if of_type else "")
        if override is None:
            return False
        if override.device and not override.kind:
            self._add_device(item, of_type, override.device, self._connections.service(item))
            return True
        is_fixture = bool(override.kind) or ("IfcBuildingElementProxy" in item.classes and bool(override.load_ud))
        if is_fixture or override.ignore:
            meaning = next(filter(None, map(self._vocabulary.meaning, _texts(item, of_type))), None)
            part = meaning.part if meaning and meaning.thing is Thing.FIXTURE else None
            self._add_fixture(item, of_type, Verdict(replace(_DECLARED.meaning, part=part)))
        return is_fixture or override.ignore

    def _by_properties(self, item: Item, evidence: Evidence) -> Verdict | None:
        """Some exporters leave the family or the category only in a property."""
        texts = descriptions(self._index, item)
        return verdict_on(evidence._replace(texts=(*evidence.texts, *texts)), self._vocabulary) if texts else None

    def _add(self, item: Item, of_type: Item | None, verdict: Verdict, service: Service) -> None:
        if service.trade is None and verdict.meaning.device is DeviceKind.FITTING and self._is_appliance(item, verdict):
            verdict = Verdict(Meaning(Thing.FIXTURE, ""))
        meaning = verdict.meaning
        if meaning.thing is Thing.FIXTURE or (meaning.thing is Thing.ACCESSORY and self._is_bath(item, meaning)):
            self._add_fixture(item, of_type, verdict)
        elif meaning.thing is Thing.OTHER_TRADE:
            self._add_device(item, of_type, DeviceKind.FITTING, Service(None, Trade.OTHER))
        elif meaning.thing is Thing.ACCESSORY:
            reason = Reason("fixture.accessory", {"word": meaning.word or item.ifc_class})
            self.left_out.append(LeftOut(item.id, item.name, reason))
        elif meaning.device and not (verdict.by_name and meaning.device in _SMALL and self._is_building_part(item)):
            self._add_device(item, of_type, meaning.device, service)
            if verdict.by_name and meaning.device not in _PLAIN and service.trade is not Trade.OTHER:
                reason = Reason("fixture.device_from_name", {"word": meaning.word, "kind": meaning.device})
                self.guesses.setdefault(reason, []).append(item.id)

    def _is_appliance(self, item: Item, verdict: Verdict) -> bool:
        """A nameless proxy on the pipes, too bulky for a fitting. As one, it would join its taps to its drain."""
        if verdict.by_name or "IfcBuildingElementProxy" not in item.classes or not self._connections.is_piped(item):
            return False
        box = self._shapes.box(item)
        return box is not None and plan_sides_m(box)[0] >= _NARROWEST_APPLIANCE_M

    def _is_bath(self, item: Item, meaning: Meaning) -> bool:
        """A "tub" or a Dutch "bad" may be many things, but not with this body."""
        if meaning.fixture is not FixtureKind.BATH or meaning.part or (box := self._shapes.box(item)) is None:
            return False
        width_m, length_m = plan_sides_m(box)
        return 0.6 <= width_m <= 2.0 and 1.1 <= length_m <= 2.2 and 0.3 <= box.high[2] - box.low[2] <= 0.9

    def _is_building_part(self, item: Item) -> bool:
        """A parapet's cap is no pipe's, and a Dutch "trap" is a staircase."""
        if "IfcBuildingElementProxy" not in item.classes or self._connections.stated_ports(item):
            return False
        box = self._shapes.box(item)
        return box is None or plan_sides_m(box)[1] > _LARGEST_FITTING_M

    def _position(self, item: Item, box: Box | None, ports: Sequence[Port]) -> Point | None:
        if box:
            return box.centre
        if points := [port.position for port in ports if port.position]:
            x = y = z = 0.0
            for east, north, height in points:
                x, y, z = x + east, y + north, z + height
            return x / len(points), y / len(points), z / len(points)
        origin = self._index.origin(item)
        if origin and self._connections.is_at_origin(origin):
            self.at_origin.add(item.id)
        return origin

    def _container(self, item: Item, ifc_class: str) -> str | None:
        container = self._index.container(item, ifc_class)
        return container.id if container else None

    def _add_device(self, item: Item, of_type: Item | None, kind: DeviceKind, service: Service) -> None:
        ports = self._connections.ports(item)
        box = None if kind in _IN_LINE and self._connections.is_wired(item) else self._shapes.box(item)
        is_fitting = kind is DeviceKind.FITTING
        is_sized = not is_fitting and kind not in _CHAMBERS
        size = next(filter(None, map(size_in, _texts(item, of_type))), None) if is_sized else None
        self.devices.append(
            DeviceElement(
                item.id,
                kind,
                _name(item, of_type),
                self._position(item, box, ports),
                box,
                ports,
                service.system,
                service.trade,
                None if is_fitting else self._container(item, "IfcSpace"),
                self._container(item, "IfcBuildingStorey"),
                self._shapes.plan_size(item) if kind in _CHAMBERS else None,
                size.nominal_mm if size else None,
                catchment_m2(self._index, item) if kind is DeviceKind.RAIN_OUTLET else None,
            )
        )

    def _add_fixture(self, item: Item, of_type: Item | None, verdict: Verdict) -> None:
        ports, box = self._connections.ports(item), self._shapes.box(item)
        self.fixtures[item] = FixtureElement(
            item.id,
            verdict.meaning.fixture,
            _name(item, of_type),
            self._position(item, box, ports),
            box,
            ports,
            use=use_of(self._index, item),
            space=self._container(item, "IfcSpace"),
            storey=self._container(item, "IfcBuildingStorey"),
            dwelling=dwelling_of(self._index, item, self._vocabulary),
            type_name=of_type.name if of_type else item.object_type,
            notes=(_how_told(verdict), *notes_on(verdict.meaning)),
            part=verdict.meaning.part,
        )


def _name(item: Item, of_type: Item | None) -> str:
    return item.name or item.object_type or (of_type.name if of_type else "")


def _texts(item: Item, of_type: Item | None) -> tuple[str, ...]:
    texts = [item.name, item.object_type, item.description]
    if of_type:
        texts = [*texts[:2], of_type.name, of_type.object_type, item.description, of_type.description]
    return tuple(dict.fromkeys(filter(None, texts)))


def _evidence(item: Item, of_type: Item | None, ifc_class: str, service: Service, ports: int) -> Evidence:
    enumeration = item.predefined or (of_type.predefined if of_type else "")
    return Evidence(ifc_class, enumeration, _texts(item, of_type), service, ports)


def _how_told(verdict: Verdict) -> Reason:
    word, kind = verdict.meaning.word, verdict.meaning.fixture
    if verdict.meaning.declared and kind:
        return KIND_DECLARED
    if kind is None:
        return Reason("fixture.kind_unknown")
    if verdict.overruled:
        return Reason("fixture.kind_against_class", {"word": word, "kind": kind, "enumeration": verdict.overruled})
    if verdict.by_name:
        return Reason("fixture.kind_from_name", {"word": word, "kind": kind})
    return Reason("fixture.kind_from_class")


def _with_aggregates_folded(fixtures: dict[Item, FixtureElement], reading: Reading) -> tuple[FixtureElement, ...]:
    """A fixture made of parts is one. A bathroom pod or a range of urinals is as many as it holds."""
    members: dict[Item, list[Item]] = {}
    for item in fixtures:
        whole = reading.index.whole(item)
        if whole in fixtures and whole is not item:
            members.setdefault(whole, []).append(item)
    for whole, items in members.items():
        if whole not in fixtures:
            continue
        main, parts = fixtures[whole], [fixtures[item] for item in items if item in fixtures]
        bodies = [part for part in parts if part.kind and part.part is None]
        is_one = len({family_of(one.kind) for one in (main, *bodies) if one.kind}) <= 1
        if is_one and len({body.name for body in bodies}) == len(bodies) and not _are_apart(bodies):
            box = main.box or _around(part.box for part in parts if part.box)
            fixtures[whole] = folded(replace(main, box=box, position=box.centre if box else None), parts, _AGGREGATED)
            for item in items:
                fixtures.pop(item, None)
        elif not main.ports and (main.kind is None or any(body.kind is main.kind for body in bodies)):
            del fixtures[whole]
    return tuple(fixtures.values())


def _are_apart(bodies: Sequence[FixtureElement]) -> bool:
    boxes = [body.box for body in bodies if body.box]
    return any(
        max(box.low[axis] for box in boxes) > min(box.high[axis] for box in boxes) - 1e-3 for axis in (0, 1) if boxes
    )


def _around(boxes: Iterable[Box]) -> Box | None:
    corners = [corner for box in boxes for corner in (box.low, box.high)]
    if not corners:
        return None
    xs, ys, zs = zip(*corners, strict=True)
    return Box((min(xs), min(ys), min(zs)), (max(xs), max(ys), max(zs)))
