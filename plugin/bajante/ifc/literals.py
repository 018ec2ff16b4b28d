"""The values of an IFC text that refer to no instance, as ifcopenshell gives them."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from bajante.ifc.scan import NotPlainError


def _list_of(member: bytes) -> bytes:
    return rb"\(\s*+%b\s*+(?:,\s*+%b\s*+)*+\)" % (member, member)


_REAL = rb"[-+]?+[0-9]++\.[0-9]*+(?:[Ee][-+]?+0*[0-9]{1,2}+)?+"
_INTEGER = rb"-?+[0-9]{1,9}+"
_TYPED = rb"IFC[A-Z0-9]++\((?:(?:'[^']*+')++|\([^()']*+\)|[^()']++)\)"
_FORMS = {
    b"reals": _list_of(_REAL),
    b"real": _REAL,
    b"integers": _list_of(_INTEGER),
    b"integer": _INTEGER,
    b"string": rb"(?:'[^']*+')++",
    b"enumeration": rb"\.[A-Z][A-Z0-9_]*+\.",
    b"typed": _TYPED,
    b"typed_values": _list_of(_TYPED),
    b"rows_of_reals": _list_of(_list_of(_REAL)),
    b"rows_of_integers": _list_of(_list_of(_INTEGER)),
}
_LITERAL = re.compile(b"|".join(b"(?P<%b>%b)" % form for form in _FORMS.items()))
_ROW = re.compile(rb"\(([^()]++)\)")
_STRINGS = re.compile(rb"(?:'[ -&(-~]*+'(?:\0(?='))?+)++")
_ESCAPE = re.compile(r"(\\(?:X2\\(?:(?!0000|D[89A-F])[0-9A-F]{4})+\\X0\\|X\\(?!00)[0-9A-F]{2}|S\\[ -&(-~]|\\)?)")
_LOGICALS = {b".T.": True, b".F.": False, b".U.": "UNKNOWN"}
_UPPER_HALF = 128
_LONGEST_REMEMBERED = 200


class Literals(dict[bytes, Any]):
    """By how they are written. `typed` makes a value such as `IFCLABEL('a')` from its type and what it holds."""

    def __init__(self, typed: Callable[[str, Any], Any]) -> None:
        self[b"$"] = None
        self._typed = typed

    def __missing__(self, written: bytes) -> Any:
        value = self._decoded(written)
        if len(written) < _LONGEST_REMEMBERED:
            self[written] = value
        return value

    def _decoded(self, written: bytes) -> Any:
        found = _LITERAL.fullmatch(written)
        match found and found.lastgroup:
            case "reals":
                return tuple(map(float, written[1:-1].split(b",")))
            case "real":
                return float(written)
            case "string":
                return strings([written])[0]
            case "integers":
                return tuple(map(int, written[1:-1].split(b",")))
            case "integer":
                return int(written)
            case "enumeration":
                return _LOGICALS.get(written, written[1:-1].decode())
            case "typed":
                name, _, held = written[:-1].partition(b"(")
                return self._typed(name.decode(), self._decoded(held))
            case "typed_values":
                return tuple(map(self._decoded, re.findall(_TYPED, written)))
            case "rows_of_reals":
                return tuple([tuple(map(float, row.split(b","))) for row in _ROW.findall(written)])
            case "rows_of_integers":
                return tuple([tuple(map(int, row.split(b","))) for row in _ROW.findall(written)])
        raise NotPlainError


def strings(written: list[bytes]) -> list[str]:
    """Of many quoted strings, decoded as one."""
    joined = b"\0".join(written)
    if joined.count(b"\0") >= len(written) or not _STRINGS.fullmatch(joined):
        raise NotPlainError
    inner = joined[1:-1].decode().replace("'\0'", "\0").replace("''", "'")
    if "\\" in inner:
        parts = _ESCAPE.split(inner)
        parts[1::2] = map(_unescaped, parts[1::2])
        inner = "".join(parts)
    return inner.split("\0")


@lru_cache(maxsize=4096)
def _unescaped(escape: str) -> str:
    match escape.split("\\", 2):
        case ["", "X2", digits]:
            return bytes.fromhex(digits.removesuffix("\\X0\\")).decode("utf-16-be")
        case ["", "X", digits]:
            return chr(int(digits, 16))
        case ["", "S", letter]:
            return chr(ord(letter) + _UPPER_HALF)
        case ["", "", ""]:
            return "\\"
    raise NotPlainError
