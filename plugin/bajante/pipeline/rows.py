"""The engine's results by span, gathered by element, room and storey."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from bajante.audit import FixtureRow, PipeRow, PlaceLoad
from bajante.elements import Model, PipeElement, length_of
from bajante_engine.drainage.loads import combined_load
from bajante_engine.kinds import System, Use
from bajante_engine.network import Fixture, Network, Span
from bajante_engine.reasons import Reason
from bajante_engine.results import FixtureResult, Sizing, SpanResult, Status
from bajante_engine.settings import Settings

if TYPE_CHECKING:
    from bajante.tracing.network import Tracing

_GRAVITY = {Status.OK: 0, Status.UNVERIFIED: 1, Status.UNDERSIZED: 2}
_LARGEST = (
    "required_dn",
    "recommended_dn",
    "load_ud",
    "area_m2",
    "installed_flow_ls",
    "design_flow_ls",
    "fill_ratio",
    "air_pressure_pa",
)


def pipe_rows(tracing: "Tracing", sizing: Sizing) -> tuple[PipeRow, ...]:
    """In order of id, so that the file's own order does not show."""
    spans: dict[str | None, list[tuple[Span, SpanResult]]] = defaultdict(list)
    results = sizing.spans
    for span in tracing.network.spans:
        if not span.is_link:
            spans[span.element].append((span, results.get(span.id) or _not_sized(span)))
    return tuple([_pipe_row(pipe, spans.get(pipe.id, ())) for pipe in sorted(tracing.pipes, key=attrgetter("id"))])


def _not_sized(span: Span) -> SpanResult:
    modelled_dn = span.size.nominal_mm if span.size else None
    return SpanResult(Status.UNVERIFIED, modelled_dn=modelled_dn, reasons=span.doubts or (Reason("trace.not_sized"),))


def _pipe_row(pipe: PipeElement, spans: Sequence[tuple[Span, SpanResult]]) -> PipeRow:
    length_m = length_of(pipe.path) if pipe.path else pipe.length_m
    if not spans:
        modelled_dn = pipe.size.nominal_mm if pipe.size else None
        result = SpanResult(Status.UNVERIFIED, modelled_dn=modelled_dn, reasons=(Reason("trace.no_span"),))
        return PipeRow(pipe, pipe.system or System.UNKNOWN, length_m, None, result, ())
    span, result = spans[0]
    if len(spans) == 1:
        is_finite = span.slope_pct is not None and math.isfinite(span.slope_pct)
        return PipeRow(pipe, span.system, length_m, span.slope_pct if is_finite else None, result, tuple(spans))
    # A stack that goes on up as its own vent is still a stack.
    leading = [pair for pair in spans if pair[0].system is not System.VENT] or spans
    span, result = max(leading, key=lambda pair: _demand(*pair))
    result = _governing(result, [other for _, other in leading], [other for _, other in spans])
    slopes = [piece.slope_pct for piece, _ in spans if piece.slope_pct is not None and piece.system is span.system]
    slope_pct = min(filter(math.isfinite, slopes), default=None)
    return PipeRow(pipe, span.system, length_m, slope_pct, result, tuple(spans))


def _demand(span: Span, result: SpanResult) -> tuple[float, ...]:
    loads = (result.required_dn, result.area_m2, result.load_ud, result.installed_flow_ls, span.length_m)
    return result.status is Status.UNDERSIZED, *(round(load or 0, 6) for load in loads)


def _governing(result: SpanResult, leading: Sequence[SpanResult], every: Sequence[SpanResult]) -> SpanResult:
    """The most demanding span's result, with the largest of each figure and the worst status."""
    changes: dict[str, Any] = {}
    for name in _LARGEST:
        largest = max((value for other in leading if (value := getattr(other, name)) is not None), default=None)
        if largest != getattr(result, name):
            changes[name] = largest
    worst = max(every, key=lambda other: _GRAVITY[other.status])
    if worst.status is not result.status:
        changes |= {"status": worst.status, "reasons": tuple(dict.fromkeys(result.reasons + worst.reasons))}
    return replace(result, **changes) if changes else result


def fixture_rows(model: Model, tracing: "Tracing", sizing: Sizing, settings: Settings) -> tuple[FixtureRow, ...]:
    spaces = {space.id: space.name for space in model.spaces}
    return tuple(
        FixtureRow(
            fixture,
            sizing.fixtures.get(fixture.id) or FixtureResult(fixture.use or settings.use or Use.PRIVATE, None),
            spaces.get(fixture.space, fixture.space) if fixture.space else None,
            fixture.id in tracing.connected,
        )
        for fixture in sorted(model.fixtures, key=lambda fixture: fixture.id)
    )


def place_loads(
    model: Model, network: Network, settings: Settings
) -> tuple[tuple[PlaceLoad, ...], tuple[PlaceLoad, ...]]:
    """The load of each room and of each storey, from the lowest up."""
    spaces = {space.id: space.name for space in model.spaces}
    storeys = {storey.id: (storey.elevation_m, storey.name) for storey in model.storeys}
    by_room: dict[tuple[str | None, str | None], list[Fixture]] = {}
    by_storey: dict[str | None, list[Fixture]] = {}
    for fixture in network.fixtures:
        by_room.setdefault((fixture.storey, fixture.space), []).append(fixture)
        by_storey.setdefault(fixture.storey, []).append(fixture)

    def level(storey: str | None) -> tuple[float, str]:
        return storeys.get(storey or "", (math.inf, ""))

    def place(place_id: str | None, name: str | None, storey: str | None, fixtures: Iterable[Fixture]) -> PlaceLoad:
        fixtures = list(fixtures)
        counts = Counter(sorted((fixture.kind for fixture in fixtures), key=lambda kind: kind or "~"))
        return PlaceLoad(place_id, name, level(storey)[1] or None, counts, *combined_load(fixtures, settings))

    rooms = sorted(by_room, key=lambda key: (level(key[0]), spaces.get(key[1] or "", "~"), key[1] or ""))
    return (
        tuple(place(space, spaces.get(space or "", space), storey, by_room[storey, space]) for storey, space in rooms),
        tuple(
            place(storey, level(storey)[1] or None, storey, by_storey[storey])
            for storey in sorted(by_storey, key=level)
        ),
    )
