"""Opening a DXF as people's programs save it."""

import codecs
import io
import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXFError, acad_release
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.tools.codepage import toencoding

from bajante.dxf.quick import QuickEntity, split_off
from bajante.elements import Source
from bajante.errors import InputError
from bajante.files import read_hashed

_BINARY_SIGNATURE = b"AutoCAD Binary DXF\r\n\x1a\x00"
_DWG_SIGNATURE = re.compile(rb"AC(10\d\d|[12]\.\d)")
_FIRST_TAG = re.compile(r"\s*(999[ \t]*\n[^\n]*\n\s*)*+0[ \t]*\n[ \t]*SECTION")
_PADDED = re.compile(r"[^\n]*\n(?:[ \t]+SECTION|SECTION[ \t])")
_LAST_TAG = re.compile(r"\n[ \t]*0[ \t]*\n[ \t]*EOF\b")
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(\w+)")
_DOS_CODE_PAGE = re.compile(r"DOS(437|850|852|860|863|865|866)")
_UNICODE_FROM = "AC1021"
FAULTS = (DXFError, ArithmeticError, AssertionError, AttributeError, LookupError, StopIteration, TypeError, ValueError)

# Without a handler, ezdxf's remarks on a file's oddities would land on the user's terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@dataclass
class Dxf:
    """An open file. Reading needs only `outline` and `entities`; the whole drawing is loaded when it is written on."""

    name: str
    outline: Drawing
    """Its header, layers and blocks, and the entities that are not among `quick`."""
    quick: Sequence[QuickEntity] = ()
    text: str = field(default="", repr=False)
    is_binary: bool = False

    @property
    def entities(self) -> list[Any]:
        """Those of model space."""
        return [*self.quick, *self.outline.modelspace()]

    @property
    def units_code(self) -> int:
        """Where a file has no header, ezdxf makes one up."""
        return 0 if self.text and "$INSUNITS" not in self.text else int(self.outline.header.get("$INSUNITS", 0))

    @cached_property
    def drawing(self) -> Drawing:
        return _load_text(self.text, self.name) if self.quick else self.outline


def open_dxf(path: Path) -> tuple[Dxf, Source]:
    (data, sha256), name = read_hashed(path), str(path)
    if not data.strip():
        raise InputError("dxf.empty", path=name)
    if _DWG_SIGNATURE.match(data):
        raise InputError("dxf.is_dwg", path=name)
    if data.startswith(_BINARY_SIGNATURE):
        dxf = Dxf(name, _load_binary(data, name), is_binary=True)
    else:
        text = _whole_text(data, name)
        quick, rest = split_off(text)
        try:
            dxf = Dxf(name, _load_text(rest, name), quick, text)
        except InputError:
            # Again, so that the message has the file's own line numbers.
            dxf = Dxf(name, _load_text(text, name))
    version = dxf.outline.loaded_dxfversion or dxf.outline.dxfversion
    return dxf, Source(path.name, f"DXF {acad_release.get(version, version)}", sha256)


def cause_of(error: Exception) -> str:
    return " ".join(str(error).split())[:200].rstrip(".") or type(error).__name__


def _load_binary(data: bytes, name: str) -> Drawing:
    if b"\x00EOF\x00" not in data[-64:]:
        raise InputError("dxf.truncated", path=name)
    try:
        return Drawing.load(binary_tags_loader(data))
    except Exception as error:  # besides its own errors, ezdxf lets those of `struct` and others through
        raise InputError("dxf.damaged", path=name, cause=cause_of(error)) from error


def _whole_text(data: bytes, name: str) -> str:
    text = _decode(data)
    text = text.replace("\r\n", "\n") if "\n" in text else text.replace("\r", "\n")
    if not _FIRST_TAG.match(text):
        raise InputError("dxf.not_dxf", path=name)
    if not _LAST_TAG.search(text, max(0, len(text) - 4096)):
        raise InputError("dxf.truncated", path=name)
    return text.lstrip()


def _load_text(text: str, name: str) -> Drawing:
    if _PADDED.match(text):
        return _mend(text, name)
    try:
        return Drawing.read(io.StringIO(text))
    except FAULTS:
        return _mend(text, name)


def _mend(text: str, name: str) -> Drawing:
    """ezdxf's slower reader takes padded values, coordinates out of order and missing section ends."""
    lines = "\n".join(line.strip() for line in text.split("\n"))
    version = re.search(r"\$ACADVER\n1\n(\w+)", lines)
    page = re.search(r"\$DWGCODEPAGE\n3\n(\w+)", lines)
    encoding = "utf-8" if version and version[1] >= _UNICODE_FROM else toencoding(page[1] if page else "")
    try:
        loaded = recover.Recover.run(io.BytesIO(lines.encode(encoding, errors="dxfreplace")))
        # `recover.read` would go on to audit the drawing, which deletes entities without a word.
        drawing = Drawing()
        drawing._load_section_dict(loaded.section_dict)
    except FAULTS as error:
        raise InputError("dxf.damaged", path=name, cause=cause_of(error)) from error
    return drawing


def _decode(data: bytes) -> str:
    """Programs write UTF-8 where the header names a code page, and the reverse, so the bytes decide first."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    lenient = data.decode("utf-8", errors="replace")
    if len(re.findall("[\xa0-\u024f]", lenient)) > lenient.count("\ufffd"):
        return data.decode("utf-8", errors="surrogateescape")
    declared = _CODE_PAGE.search(data)
    page = declared[1].decode().upper() if declared else ""
    dos = _DOS_CODE_PAGE.fullmatch(page)
    return data.decode(f"cp{dos[1]}" if dos else toencoding(page), errors="surrogateescape")
