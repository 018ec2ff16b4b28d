"""Whether unlabelled pipework is drainage, supply or another trade's, from what it is connected to."""

from collections import Counter, deque
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from statistics import median

from bajante.elements import DeviceElement, FixtureElement, Port, Trade
from bajante.project.settings import TracingSettings
from bajante.tracing.attachment import nodes_near_fixtures
from bajante.tracing.matching import SMALLEST_DRAIN_M, SOIL_PIPE_M
from bajante.tracing.pipework import Piece, Pipework
from bajante_engine.kinds import DRAINAGE_SYSTEMS, SUPPLY_SYSTEMS, DeviceKind, Material, System
from bajante_engine.reasons import Reason
from bajante_engine.results import Assumption

_DRAINAGE_DEVICES = frozenset(
    {
        DeviceKind.TRAP,
        DeviceKind.FLOOR_TRAP,
        DeviceKind.CLEANOUT,
        DeviceKind.MANHOLE,
        DeviceKind.TRAPPED_MANHOLE,
        DeviceKind.DROP_MANHOLE,
        DeviceKind.OUTFALL,
        DeviceKind.SUMP,
        DeviceKind.RAIN_OUTLET,
    }
)
_SUPPLY_DEVICES = frozenset({DeviceKind.SERVICE_CONNECTION, DeviceKind.TREATMENT})
_PRESSURE_DEVICES = frozenset({DeviceKind.METER, DeviceKind.HEATER, DeviceKind.PRESSURE_REDUCER})
_MAINS = frozenset({DeviceKind.SERVICE_CONNECTION, DeviceKind.OUTFALL})
_FEW_FIXTURES = 10
_HEATER = frozenset({DeviceKind.HEATER})
_LEAST_SERVED_SHARE = 0.1  # of a network's ends; fewer are near fixtures by chance
_PRESSURE_MATERIALS = frozenset({Material.COPPER, Material.PEX, Material.PPR, Material.MULTILAYER})


@cache
def stated_trade(system: System | None, trade: Trade | None) -> Trade | None:
    if trade is Trade.OTHER:
        return trade
    return Trade.DRAINAGE if system in DRAINAGE_SYSTEMS else Trade.SUPPLY if system in SUPPLY_SYSTEMS else trade


def assign_trades(
    pipework: Pipework, fixtures: Collection[FixtureElement], settings: TracingSettings
) -> list[Assumption]:
    """Sets `trade` on every piece where it can be told."""
    for piece in pipework.pieces:
        piece.trade = stated_trade(piece.system, piece.trade)
    unlabelled = [piece for piece in pipework.pieces if piece.trade is None]
    if not unlabelled:
        return []
    ports = {contact.node: contact.port for contacts in pipework.contacts.values() for contact in contacts}
    untold, served = pipework.part(unlabelled), set(ports)
    if not all(_follows_its_neighbours(nodes, pipework) for nodes in untold.components()):
        served |= nodes_near_fixtures(pipework, fixtures, settings)
    _spread_labels(pipework, _set_aside_other_trades(untold, served))
    rest = pipework.of_trade(None)
    for nodes in rest.components():
        outlets = [(rest.at[node][0], ports.get(node)) for node in nodes if node in served]
        if len(outlets) < _LEAST_SERVED_SHARE * sum(len(rest.at[node]) == 1 for node in nodes):
            outlets = []
        devices = [device for node in nodes for device in rest.devices_at.get(node, ())]
        pieces = rest.pieces_among(nodes)
        trade = _trade_from_labels(devices, pieces, outlets) or _trade_from_build(devices, pieces, outlets)
        for piece in pieces:
            piece.trade = trade
    return list(_assumptions(unlabelled))


def _follows_its_neighbours(nodes: Collection[str], pipework: Pipework) -> bool:
    """It touches labelled plumbing and nothing of another trade, so no fixture has a say."""
    if any(device.trade is Trade.OTHER for node in nodes for device in pipework.devices_at.get(node, ())):
        return False
    return any(piece.trade in (Trade.DRAINAGE, Trade.SUPPLY) for node in nodes for piece in pipework.at[node])


def _set_aside_other_trades(unlabelled: Pipework, served: Collection[str]) -> set[Piece]:
    """A circuit of radiators is heating, though it shares a boiler with the taps or is filled from them.

    Returns the pieces of the circuits that are plainly plumbing, whatever else they touch.
    """
    plumbing: set[Piece] = set()

    def is_clear_of_heaters(piece: Piece) -> bool:
        return not (unlabelled.has_device(piece.first, _HEATER) or unlabelled.has_device(piece.second, _HEATER))

    for nodes in unlabelled.components(is_clear_of_heaters):
        foreign = sum(device.trade is Trade.OTHER for node in nodes for device in unlabelled.devices_at.get(node, ()))
        outlets, ends = sum(node in served for node in nodes), sum(len(unlabelled.at[node]) == 1 for node in nodes)
        pieces = (piece for node in nodes for piece in unlabelled.at[node])
        if foreign > 1 + 2 * outlets:
            for piece in pieces:
                piece.trade = Trade.OTHER
        elif outlets > max(foreign, _LEAST_SERVED_SHARE * ends) or any(unlabelled.has_device(n, _MAINS) for n in nodes):
            plumbing.update(pieces)
    return plumbing


def _spread_labels(pipework: Pipework, plumbing: Collection[Piece]) -> None:
    """Each unlabelled piece takes the trade of the nearest labelled one; plumbing wins a tie."""
    labelled = sorted((piece for piece in pipework.pieces if piece.trade), key=lambda piece: piece.trade is Trade.OTHER)
    pending, seen = deque(labelled), set()
    while pending:
        piece = pending.popleft()
        for node in (piece.first, piece.second):
            # A boiler serves both the heating and the taps.
            if node not in seen and not (piece.trade is Trade.OTHER and pipework.has_device(node, _PRESSURE_DEVICES)):
                seen.add(node)
                for neighbour in pipework.at[node]:
                    if neighbour.trade is None and not (piece.trade is Trade.OTHER and neighbour in plumbing):
                        neighbour.trade = piece.trade
                        pending.append(neighbour)


def _trade_from_labels(
    devices: list[DeviceElement], pieces: list[Piece], outlets: list[tuple[Piece, Port | None]]
) -> Trade | None:
    ports = [port for _, port in outlets if port]
    ports += [port for piece in pieces if piece.pipe for port in piece.pipe.ports]
    labelled: list[DeviceElement | Port] = [*devices, *ports]
    votes = Counter(trade for item in labelled if (trade := stated_trade(item.system, item.trade)))
    if votes[Trade.OTHER] <= len(outlets):  # a fan or a radiator may merely touch the plumbing
        del votes[Trade.OTHER]
    return min(votes, key=lambda trade: (-votes[trade], trade is Trade.OTHER, trade), default=None)


def _trade_from_build(
    devices: list[DeviceElement], pieces: list[Piece], outlets: list[tuple[Piece, Port | None]]
) -> Trade | None:
    kinds = {device.kind for device in devices}
    pipes = [piece.pipe for piece in pieces if piece.pipe]
    if kinds & _SUPPLY_DEVICES or (outlets and kinds & _PRESSURE_DEVICES):
        return Trade.SUPPLY
    if kinds & _DRAINAGE_DEVICES or any(pipe.is_gutter for pipe in pipes):
        return Trade.DRAINAGE
    if not outlets:
        return None
    if 2 * sum(bool(pipe.size and pipe.size.material in _PRESSURE_MATERIALS) for pipe in pipes) > len(pipes):
        return Trade.SUPPLY
    # Only a supply to many fixtures is as wide as a stack, so this is drainage with drains that are too narrow.
    if len(outlets) <= _FEW_FIXTURES and any(piece.diameter_m >= SOIL_PIPE_M for piece in pieces):
        return Trade.DRAINAGE
    if diameters := [piece.diameter_m for piece, _ in outlets if piece.diameter_m]:
        return Trade.DRAINAGE if median(diameters) >= SMALLEST_DRAIN_M else Trade.SUPPLY
    claims = {port.outward for _, port in outlets if port and port.outward is not None}
    return None if len(claims) != 1 else Trade.DRAINAGE if claims.pop() else Trade.SUPPLY


def _assumptions(unlabelled: Iterable[Piece]) -> Iterator[Assumption]:
    by_trade: dict[Trade, dict[str, None]] = {}
    for piece in unlabelled:
        if piece.pipe and piece.trade:
            by_trade.setdefault(piece.trade, {})[piece.pipe.id] = None
    for trade, ids in sorted(by_trade.items()):
        yield Assumption(Reason("trace.trade_from_connections", {"count": len(ids), "trade": trade}), tuple(ids))
