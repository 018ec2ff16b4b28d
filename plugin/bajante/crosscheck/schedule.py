"""A pipe schedule, read into what each row claims."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from bajante.crosscheck import rules
from bajante.crosscheck.claims import SIZE_COLUMNS, Claim, Claims
from bajante.crosscheck.columns import ColumnReader, decimal_marks, written_size
from bajante.crosscheck.headings import Headings, may_be_a_size, named, roles_in, roles_of_reference
from bajante.crosscheck.sheets import Sheet, read_sheets
from bajante.crosscheck.tables import Finder, Table, is_blank, side_by_side
from bajante.crosscheck.units import MEASURES
from bajante.elements import Source, Trade
from bajante.errors import InputError
from bajante.files import read_hashed
from bajante.project.crosscheck import Column
from bajante.project.settings import Project
from bajante.recognition.pipes import is_buried
from bajante.recognition.sizes import material_in
from bajante.recognition.systems import Service, SystemWords, service_of
from bajante.text import fold
from bajante_engine.kinds import Material, Role, System
from bajante_engine.network import PipeSize
from bajante_engine.reasons import Reason
from bajante_engine.results import Assumption

SUPPLY_ROLES = frozenset({Role.MAIN, Role.RISER, Role.DWELLING_FEED, Role.ROOM_FEED, Role.FIXTURE_FEED, Role.RETURN})
_WASTE_COLUMNS = frozenset({Column.LOAD, Column.AREA, Column.FILL})
_PRESSURE_MATERIALS = frozenset({Material.PEX, Material.PPR, Material.MULTILAYER})
_MOST_NAMED = 12


def read_schedule(path: Path, project: Project) -> tuple[Claims, Source]:
    data, sha256 = read_hashed(path)
    try:
        sheets = read_sheets(data, path)
        claims = _claims(sheets, path.name, project)
    except InputError as error:
        raise InputError("crosscheck.in_file", path=str(path), cause=error.reason) from error
    kind = "CSV" if sheets and sheets[0].delimiter else "XLSX"
    return claims, Source(path.name, kind, sha256)


def _claims(sheets: Sequence[Sheet], name: str, project: Project) -> Claims:
    headings, words = Headings(project.crosscheck), SystemWords(project.vocabulary)
    tables: list[Table] = []
    unread: list[str] = []
    for sheet in sheets:
        finders = [Finder(part, headings) for part in side_by_side(sheet, headings)]
        tables += [table for finder in finders for table in finder.tables]
        unread += [cell for finder in finders for cell in finder.unread]
        if any(_is_ours(table) for table in tables):
            break  # the other sheets of our own workbook are no schedules
    if not tables and unread:
        raise InputError("crosscheck.no_headings", cell=unread[0])
    placed = [(table, table.places()) for table in tables]
    marks = {mark for table, places in placed for at in _figure_places(places) for mark in decimal_marks(table, at)}
    rows: list[Claim] = []
    assumed: list[Reason] = []
    for table, places in placed:
        _require_whole_rows(table)
        readers = [ColumnReader(table, at, marks, project.crosscheck) for at in _figure_places(places)]
        rows += _TableReader(table, places, readers, words).claims()
        assumed += [reader.assumed for reader in readers if reader.assumed]
    steps = [Reason("crosscheck.read_schedule", {"name": name, "rows": len(rows), "tables": len(tables)})]
    skipped = (text for table, places in placed for text in _unread_headings(table, places, headings))
    if others := tuple(dict.fromkeys(skipped))[:_MOST_NAMED]:
        steps.append(Reason("crosscheck.columns_not_read", {"headings": others}))
    findings = [rules.UNREAD_ROWS.finding((), name=name, count=len(unread), cell=unread[0])] if unread else []
    sizes = (text for table, places in placed for text in _unread_sizes(table, places, headings))
    findings += (rules.UNREAD_SIZE.finding((), name=name, heading=text) for text in dict.fromkeys(sizes))
    return Claims(tuple(rows), tuple(steps), tuple(findings), tuple(map(Assumption, dict.fromkeys(assumed))))


def _figure_places(places: dict[Column, int]) -> list[int]:
    return sorted(at for column, at in places.items() if column in MEASURES)


def _is_ours(table: Table) -> bool:
    return any(heading and heading.column is Column.LOWER_BOUND for heading in table.meanings)


def _unread_headings(table: Table, places: dict[Column, int], headings: Headings) -> Iterator[str]:
    for at, text in enumerate(() if _is_ours(table) else table.texts):
        is_used = any(not is_blank(table.cell(row, at)) for row in table.rows)
        if text and at not in places.values() and is_used and not headings.is_ignored(text):
            yield text


def _unread_sizes(table: Table, places: dict[Column, int], headings: Headings) -> Iterator[str]:
    """With no chosen size read, the least one stands in for it, and would pass whatever was chosen."""
    unread = () if Column.DN in places else _unread_headings(table, places, headings)
    return (text for text in unread if may_be_a_size(text) and not headings.meaning(text))


def _require_whole_rows(table: Table) -> None:
    """In a comma-separated file, a decimal comma outside quotes moves every figure after it."""
    if table.sheet.delimiter != ",":
        return
    width = len(table.texts)
    for row in table.rows:
        if any(cell.text for cell in table.sheet.rows[row][width:]):
            raise InputError("crosscheck.row_too_long", cell=table.sheet.address(row, width))


class _TableReader:
    def __init__(
        self, table: Table, places: dict[Column, int], readers: Sequence[ColumnReader], words: SystemWords
    ) -> None:
        self._table, self._places, self._readers, self._words = table, places, readers, words
        own = [table.sheet.name, *table.titles][::-1]
        heading = table.texts[places[Column.REFERENCE]] if Column.REFERENCE in places else ""
        # A sheet named "Bajantes" may go on to other tables, and its name then speaks only for the first.
        for_role = [heading, *(own[:-1] if table.earlier_titles else own)]
        self._roles = next(filter(None, map(roles_in, for_role)), ())
        self._service = self._service_in([*own[:-1], *table.earlier_titles[::-1], own[-1]])
        self._material = next(filter(None, map(material_in, own)), None)
        self._buried = bool(next((found for title in own if (found := is_buried(title)) is not None), False))
        self._is_ours = _is_ours(table)
        unnamed = range(min(places.values(), default=0))
        self._reference_at = places.get(Column.REFERENCE, places.get(Column.NAME, unnamed[-1] if unnamed else None))

    def _service_in(self, texts: Iterable[str]) -> Service:
        """By the nearest title that tells. One that gives only the trade takes its system from those before it."""
        # Water comes in, and sewage leaves, by an "acometida".
        found = (self._words.service(fold(text).replace("acometida", ""), names_a_system=False) for text in texts)
        services = [service for service in found if service and service.trade is not Trade.OTHER] or [Service()]
        alike = takewhile(lambda service: service.trade is services[0].trade, services)
        return next((service for service in alike if service.system), services[0])

    def claims(self) -> Iterator[Claim]:
        return map(self._claim, self._table.rows)

    def _text(self, row: int, at: int | None) -> str:
        if at is None or is_blank(cell := self._table.cell(row, at)):
            return ""
        if cell.fault:
            place = self._table.sheet.address(row, at)
            raise InputError("crosscheck.bad_cell", cell=place, text=cell.text, cause=cell.fault)
        return cell.text

    def _claim(self, row: int) -> Claim:
        said = {column: self._text(row, at) for column, at in self._places.items() if column not in MEASURES}
        figures = {reader.column: figure for reader in self._readers if (figure := reader.figure(row))}
        origin = self._table.sheet.address(row, self._reference_at or 0)
        reference, name = self._text(row, self._reference_at) or origin, said.get(Column.NAME, "")
        roles = self._roles_of(said.get(Column.ROLE, ""), reference, name)
        service = self._service_of(said.get(Column.SYSTEM, ""))
        chosen = next((column for column in SIZE_COLUMNS if column in figures), None)
        written = self._text(row, self._places[chosen]) if chosen else ""
        material = material_in(said.get(Column.MATERIAL, "")) or material_in(written) or self._material
        is_supply, size = self._is_supply(figures.keys(), service, roles, material), None
        if chosen:
            size = written_size(written) or PipeSize(figures[chosen].value)
            bore = figures.get(Column.BORE)
            size = replace(size, material=material, inner_mm=bore.value if bore else size.inner_mm)
        return Claim(
            reference,
            figures,
            origin,
            name,
            service.system if (service.trade is Trade.SUPPLY) == bool(is_supply) else None,
            is_supply,
            tuple(role for role in roles if (role in SUPPLY_ROLES) == bool(is_supply)),
            material,
            size,
            self._buried or bool(is_buried(said.get(Column.ROLE, ""))),
            fold(said.get(Column.LOWER_BOUND, "")) in ("yes", "si", "true", "verdadero", "1"),
            self._is_ours,
        )

    def _is_supply(
        self, given: Set[Column], service: Service, roles: Sequence[Role], material: Material | None
    ) -> bool | None:
        if _WASTE_COLUMNS & given:
            return False
        if service.trade in (Trade.SUPPLY, Trade.DRAINAGE):
            return service.trade is Trade.SUPPLY
        if roles and set(roles) != {Role.BRANCH} and Role.DRAIN not in roles:
            return set(roles) <= SUPPLY_ROLES
        if Column.SLOPE in given:
            return False
        # Drains are listed by load, area or slope; a table of flows and velocities with none of them is of supply.
        is_of_flows = {Column.INSTALLED_FLOW, Column.VELOCITY} <= given or material in _PRESSURE_MATERIALS
        return True if is_of_flows and self._places.keys().isdisjoint({*_WASTE_COLUMNS, Column.SLOPE}) else None

    def _roles_of(self, said: str, reference: str, name: str) -> tuple[Role, ...]:
        if isinstance(role := named(said), Role):
            return (role,)
        if self._is_ours:
            return ()
        return roles_in(said) or self._roles or roles_of_reference(reference) or roles_of_reference(name)

    def _service_of(self, said: str) -> Service:
        if isinstance(system := named(said), System):
            return service_of(system)
        return (self._words.service(said) if said else None) or self._service


def with_distinct_references(rows: Sequence[Claim]) -> list[Claim]:
    """A reference that several rows share is followed by each one's cell."""
    counts = Counter(row.reference for row in rows)
    return [
        row if counts[row.reference] == 1 else replace(row, reference=f"{row.reference} ({row.origin})") for row in rows
    ]
