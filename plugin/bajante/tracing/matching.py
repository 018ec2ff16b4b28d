"""Whether two elements that lie close together can belong to one network."""

from functools import lru_cache

from bajante.elements import DeviceElement, PipeElement, Trade
from bajante.recognition.words import without_numbers, words_of
from bajante_engine.kinds import DRAINAGE_SYSTEMS, DeviceKind, System

SMALLEST_DRAIN_M = 0.031
SOIL_PIPE_M = 0.07
_WIDEST_TAP_FEED_M = 0.039
_SERVE_SEVERAL_SYSTEMS = frozenset({DeviceKind.HEATER, DeviceKind.TANK})
_FAMILIES: dict[System | None, System | Trade] = {
    **dict.fromkeys(DRAINAGE_SYSTEMS, Trade.DRAINAGE),
    System.COLD: System.COLD,
    System.HOT: System.HOT,
    System.HOT_RETURN: System.HOT,
}
_TEE_WORDS = frozenset(words_of("tee te wye injerto junção culotte abzweig braga тройник"))
_TEE_FIRST_WORDS = frozenset(words_of("derivación derivació junction"))

Part = PipeElement | DeviceElement


def diameter_m(element: Part) -> float:
    """Zero when unknown."""
    size = element.size if isinstance(element, PipeElement) else None
    return (size.outer_mm or size.nominal_mm) / 1000 if size else 0.0


def _family(element: Part) -> System | Trade | None:
    if isinstance(element, DeviceElement) and element.kind in _SERVE_SEVERAL_SYSTEMS:
        return None
    return _FAMILIES.get(element.system, element.trade)


def labels_agree(first: Part, second: Part) -> bool:
    one, other = _family(first), _family(second)
    if one is other or one is None or other is None:
        return True
    return Trade.SUPPLY in (one, other) and (isinstance(one, System) or isinstance(other, System))


def look_like_two_trades(first: Part, second: Part) -> bool:
    """Whether, for want of a label, one pipe looks like a drain and the other like a pipe under pressure."""
    if first.system and second.system:
        return False
    narrow, narrow_m, wide, wide_m = first, diameter_m(first), second, diameter_m(second)
    if wide_m < narrow_m:
        narrow, narrow_m, wide, wide_m = wide, wide_m, narrow, narrow_m
    narrow_family, wide_family = _family(narrow), _family(wide)
    if not narrow_m or (narrow_family and wide_family) or narrow_family is Trade.DRAINAGE:
        return False
    if narrow_family:
        return wide_m > _WIDEST_TAP_FEED_M and wide_m > 1.5 * narrow_m
    return narrow_m < SMALLEST_DRAIN_M < _WIDEST_TAP_FEED_M < wide_m and wide_family in (None, Trade.DRAINAGE)


def is_named_a_tee(device: DeviceElement) -> bool:
    return device.kind is DeviceKind.FITTING and _names_a_tee(without_numbers(device.name))


@lru_cache(maxsize=1024)
def _names_a_tee(name: str) -> bool:
    words = words_of(name)
    return not _TEE_WORDS.isdisjoint(words) or not _TEE_FIRST_WORDS.isdisjoint(words[:1])


def is_labelled(element: Part) -> bool:
    return _family(element) is not None
