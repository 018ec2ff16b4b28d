"""A model's elements traced into the engine's network."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from bajante.elements import DeviceElement, FixtureElement, Joint, Model, PipeElement, Trade
from bajante.project.settings import Project
from bajante.recognition.overrides import overrides_by_id
from bajante.tracing.attachment import attach
from bajante.tracing.duplicates import without_duplicates
from bajante.tracing.flow import Flow
from bajante.tracing.joints import join_stated
from bajante.tracing.junctions import SAME_POINT_M, Junctions
from bajante.tracing.pipework import Pipework
from bajante.tracing.proximity import Guess, join_by_geometry
from bajante.tracing.supply import trace_supply
from bajante.tracing.trades import assign_trades, stated_trade
from bajante.tracing.unaudited import long_fittings, stray_pipes
from bajante.tracing.waste import trace_waste
from bajante_engine.kinds import System
from bajante_engine.network import Device, Fixture, Network
from bajante_engine.reasons import Reason
from bajante_engine.results import Assumption, Check, Finding, Rule, Severity

NO_PIPES = Rule("trace.no_pipes", None, Severity.WARNING, leaves_unchecked=True)
UNCONNECTED_FIXTURE = Rule("trace.unconnected_fixture", None, Severity.WARNING, leaves_unchecked=True)
UNKNOWN_SYSTEM = Rule("trace.unknown_system", None, Severity.WARNING, leaves_unchecked=True)
UNKNOWN_PAIR = Rule("trace.unknown_pair", None, Severity.WARNING, leaves_unchecked=True)


@dataclass(frozen=True)
class Tracing:
    network: Network
    pipes: tuple[PipeElement, ...]
    """The model's pipes, less those of other trades."""
    connected: frozenset[str]
    """The fixtures that reach any pipe."""
    findings: tuple[Finding, ...]
    checks: tuple[Check, ...]
    assumptions: tuple[Assumption, ...]


def trace(model: Model, project: Project) -> Tracing:
    joining = Flow()
    pipework = _join(model, project, joining)
    joining.assumptions += assign_trades(pipework, model.fixtures, project.tracing)
    overrides = overrides_by_id(model, project)
    drainage, supply, unknown = (pipework.of_trade(trade) for trade in (Trade.DRAINAGE, Trade.SUPPLY, None))
    waste = trace_waste(drainage, model, project, overrides) if drainage.pieces else Flow()
    water = trace_supply(supply, model, project, overrides) if supply.pieces else Flow()
    untold, near_untold = _untold(unknown, model, project)
    flows = (joining, waste, water, untold)

    rain_outlets = {catchment.id for catchment in waste.catchments}
    connected = frozenset({*waste.drain_nodes, *water.cold_nodes, *water.hot_nodes, *rain_outlets, *near_untold})
    pipes = _plumbing(model.pipes, pipework)
    findings = [finding for flow in flows for finding in flow.findings]
    findings += long_fittings(drainage, supply)
    findings += stray_pipes(model, project.tracing.join_tolerance_m, drainage, supply)
    findings += _fixtures_adrift(model.fixtures, connected, bool(pipes), findings)
    nodes = drainage.at.keys() | supply.at.keys()
    network = Network(
        spans=tuple(span for flow in flows for span in flow.spans),
        fixtures=(
            *(_fixture(fixture, waste, water) for fixture in model.fixtures if fixture.id not in rain_outlets),
            *waste.fixtures,
            *water.fixtures,
        ),
        devices=(*_devices(model.devices, pipework.node_of_device, nodes), *waste.devices, *water.devices),
        catchments=tuple(waste.catchments),
        roofs=model.roofs,
        storeys=model.storeys,
        open_ends=(*waste.open_ends, *water.open_ends),
    )
    checks = tuple(check for flow in flows for check in flow.checks)
    assumptions = tuple(assumption for flow in flows for assumption in flow.assumptions)
    return Tracing(network, pipes, connected, tuple(findings), checks, assumptions)


def _plumbing(pipes: Iterable[PipeElement], pipework: Pipework) -> tuple[PipeElement, ...]:
    """Those that are not wholly another trade's."""
    other = Trade.OTHER
    others = {piece.pipe.id for piece in pipework.pieces if piece.trade is other and piece.pipe}
    if others:
        others -= {piece.pipe.id for piece in pipework.pieces if piece.trade is not other and piece.pipe}
    return tuple([pipe for pipe in pipes if pipe.trade is not other and pipe.id not in others])


def _join(model: Model, project: Project, flow: Flow) -> Pipework:
    settings = project.tracing
    separated = list(_pairs(model, settings.separations, flow))
    forced = [Joint(first, second) for first, second in _pairs(model, settings.joins, flow)]
    pipes, duplicates = without_duplicates(model.pipes, [*model.joints, *forced])
    # Other trades matter only for telling what an unlabelled pipe is.
    if all(stated_trade(pipe.system, pipe.trade) for pipe in pipes):
        pipes = [pipe for pipe in pipes if pipe.trade is not Trade.OTHER]
    junctions = Junctions(pipes, model.devices)
    junctions.forbidden.update(map(frozenset, separated))
    flow.findings += (*duplicates, *join_stated(junctions, model, forced))
    flow.assumptions += _guessed_joins(join_by_geometry(junctions, model.fixtures, settings.join_tolerance_m))
    return junctions.pipework()


def _pairs(model: Model, pairs: Sequence[tuple[str, str]], flow: Flow) -> Iterator[tuple[str, str]]:
    """Pairs of ids, from pairs of ids or of names that only one element has."""
    if not pairs:
        return
    elements: list[PipeElement | DeviceElement | FixtureElement] = [*model.pipes, *model.devices, *model.fixtures]
    for pair in pairs:
        ids = [[element.id for element in elements if name in (element.id, element.name)] for name in pair]
        unclear = [name for name, matches in zip(pair, ids, strict=True) if len(matches) != 1]
        flow.findings += [UNKNOWN_PAIR.finding([], name=name) for name in unclear]
        if not unclear:
            yield ids[0][0], ids[1][0]


def _guessed_joins(guesses: Sequence[Guess]) -> Iterator[Assumption]:
    def elements(joins: Iterable[Guess]) -> tuple[str, ...]:
        return tuple(sorted({name for join in joins for name in (join.first, join.second)}))

    if touching := [guess for guess in guesses if guess.gap_m <= SAME_POINT_M]:
        yield Assumption(Reason("trace.joined_by_touch", {"count": len(touching)}), elements(touching))
    if gapped := [guess for guess in guesses if guess.gap_m > SAME_POINT_M]:
        widest_mm = round(1000 * max(guess.gap_m for guess in gapped))
        yield Assumption(
            Reason("trace.joined_across_gaps", {"count": len(gapped), "gap_mm": widest_mm}), elements(gapped)
        )


def _untold(pipework: Pipework, model: Model, project: Project) -> tuple[Flow, set[str]]:
    """Pipes of no known system, and the fixtures that reach them."""
    flow = Flow()
    if not pipework.pieces:
        return flow, set()
    attached = attach(pipework, model.fixtures, lambda _: True, project.tracing)
    doubts = (Reason("trace.system_untold"),)
    flow.spans = [piece.span(piece.first, System.UNKNOWN, doubts=doubts) for piece in pipework.pieces]
    for nodes in pipework.components():
        if pipes := sorted({piece.pipe.id for piece in pipework.pieces_among(nodes) if piece.pipe}):
            flow.findings.append(UNKNOWN_SYSTEM.finding(pipes, pipework.position(nodes[0]), count=len(pipes)))
    return flow, {fixture_id for fixture_id, services in attached.items() if services}


def _fixtures_adrift(
    fixtures: Sequence[FixtureElement], connected: frozenset[str], has_pipes: bool, findings: Iterable[Finding]
) -> list[Finding]:
    if not has_pipes:
        return [NO_PIPES.finding((fixture.id for fixture in fixtures), count=len(fixtures))]
    reported = {
        name
        for finding in findings
        if finding.leaves_unchecked and finding.rule.startswith(("trace.", "supply."))
        for name in finding.elements
    }
    adrift = (fixture for fixture in fixtures if fixture.id not in connected and fixture.id not in reported)
    return [UNCONNECTED_FIXTURE.finding([fixture.id], fixture.position) for fixture in adrift]


def _fixture(element: FixtureElement, waste: Flow, water: Flow) -> Fixture:
    return Fixture(
        element.id,
        element.kind,
        waste.drain_nodes.get(element.id),
        water.cold_nodes.get(element.id),
        water.hot_nodes.get(element.id),
        element.use,
        element.space,
        element.storey,
        element.dwelling or water.dwellings.get(element.id),
        element.position,
        element.box,
        element.outlet_mm,
        element.discharge_ls,
        element.load_ud,
        element.cold_flow_ls,
        element.hot_flow_ls,
    )


def _devices(elements: Iterable[DeviceElement], node_of: Mapping[str, str], nodes: set[str]) -> Iterator[Device]:
    for element in elements:
        if node_of[element.id] in nodes:
            yield Device(
                element.id,
                element.kind,
                node_of[element.id],
                element.position,
                element.box,
                element.space,
                element.storey,
                element.plan_size_m,
                element.nominal_mm,
            )
