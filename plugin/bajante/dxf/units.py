"""How long one drawing unit is. Headers are often left as the template had them, so what is drawn is asked too."""

import math
import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bajante.dxf.shapes import Shapes, plan_distance
from bajante.elements import length_of
from bajante.errors import InputError
from bajante_engine.kinds import FixtureKind
from bajante_engine.network import Point
from bajante_engine.reasons import Reason

METRES: Mapping[str, float] = {"m": 1.0, "mm": 0.001, "cm": 0.01, "dm": 0.1, "in": 0.0254, "ft": 0.3048, "km": 1000.0}
_HEADER_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 14: "dm"}
# Centimetres are rare, and must fit clearly better to be chosen.
_GUESSES = {"m": 0.0, "mm": 0.0, "cm": 0.9}

_USUAL_PIPE_M, _PIPE_RANGE_M = 4.0, (0.3, 150.0)
_USUAL_FIXTURE_M, _FIXTURE_RANGE_M = 0.65, (0.12, 3.0)
_DRAWN_TO_SCALE = frozenset(
    {
        FixtureKind.WC,
        FixtureKind.BASIN,
        FixtureKind.BIDET,
        FixtureKind.SINK,
        FixtureKind.BATH,
        FixtureKind.SHOWER,
        FixtureKind.WASHER,
    }
)


class Units(NamedTuple):
    name: str
    guess: Reason | None = None
    overrules_header: bool = False

    @property
    def metres(self) -> float:
        return METRES[self.name]


def units_of(shapes: Shapes, header_code: int, stated: str | None, file_name: str) -> Units:
    if stated:
        return Units(stated)
    declared = _HEADER_CODES.get(header_code)
    pipe, fixture = _typical_pipe(shapes), _typical_fixture(shapes)
    if not pipe and not fixture:
        return Units(declared or "m")
    fitting = [name for name in _GUESSES if _fits(name, pipe, None if pipe else fixture)]
    name = min(fitting, key=lambda name: _misfit(name, pipe, fixture), default=None)
    if declared and _fits(declared, pipe, None):
        # Fixtures may be symbols that are not to scale, so the pipes must speak against the header too.
        is_better = name and _fits(name, pipe, fixture) and _misfit(name, pipe, None) <= _misfit(declared, pipe, None)
        if _fits(declared, pipe, fixture) or not is_better:
            return Units(declared)
    if name is None:
        raise InputError("dxf.units_unknown", path=file_name, length=pipe or fixture)
    values = {"path": file_name, "units": name}
    if declared:
        return Units(name, Reason("dxf.units_overruled", {**values, "declared": declared}), overrules_header=True)
    return Units(name, Reason("dxf.units_inferred", values))


def _typical_pipe(shapes: Shapes) -> float | None:
    """A quarter of the pipework is in lines at least this long, which exploded text hardly changes."""
    paths = [stroke.points for stroke in shapes.strokes if stroke.style.is_pipe]
    lengths = sorted(map(_plan_length, paths))
    lengths = lengths if any(lengths) else sorted(map(length_of, paths))
    remaining = sum(lengths) / 4
    for one in reversed(lengths):
        remaining -= one
        if remaining <= 0:
            return one or None
    return None


def _plan_length(points: Sequence[Point]) -> float:
    """A stray height would make a short line seem long."""
    return sum(map(plan_distance, points, points[1:]))


def _typical_fixture(shapes: Shapes) -> float | None:
    sizes = [max(symbol.size) for symbol in shapes.symbols if symbol.meaning in _DRAWN_TO_SCALE and max(symbol.size)]
    return statistics.median(sizes) if sizes else None


def _fits(name: str, pipe: float | None, fixture: float | None) -> bool:
    measures = ((pipe, _PIPE_RANGE_M), (fixture, _FIXTURE_RANGE_M))
    return all(low <= size * METRES[name] <= high for size, (low, high) in measures if size)


def _misfit(name: str, pipe: float | None, fixture: float | None) -> float:
    measures = ((pipe, _USUAL_PIPE_M, 1), (fixture, _USUAL_FIXTURE_M, 1.5))
    return _GUESSES.get(name, 0.0) + sum(
        weight * abs(math.log(size * METRES[name] / usual)) for size, usual, weight in measures if size
    )
