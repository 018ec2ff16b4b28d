"""Opens an IFC file, or says why it cannot be used."""

import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from weakref import WeakKeyDictionary

import ifcopenshell
from ifcopenshell import ifcopenshell_wrapper

from bajante.elements import Source
from bajante.errors import InputError
from bajante.ifc import step
from bajante.ifc.entities import MALFORMED, File, attribute, instances, text_of
from bajante.ifc.preview import Preview
from bajante.ifc.scan import NotPlainError
from bajante.ifc.schema import WRAPPED
from bajante.ifc.units import project_units

_SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']{0,80})'", re.IGNORECASE)
_DANGLING = r"used by instance #([0-9]+)"
_READ_AS = (
    (re.compile(r"IFC2X3(?:_\w+)?"), b"IFC2X3"),
    (re.compile(r"IFC4(?:_ADD\w+)?"), b"IFC4"),
    (re.compile(r"IFC4X3(?:_(?:ADD|TC)\w+)?"), b"IFC4X3_ADD2"),
)


class Damage(NamedTuple):
    """What the parser passed over, by the numbers of the instances."""

    dangling: tuple[int, ...] = ()
    """They refer to something that is not in the file."""
    overwritten: tuple[int, ...] = ()
    """Their number is used twice, so one of the two is lost."""
    is_clean: bool = True
    """The parser had nothing at all to say."""
    spoils_preview: bool = False
    """It had more to say than that references dangle, which a preview leaves to it anyway."""


_damage: WeakKeyDictionary[File, Damage] = WeakKeyDictionary()


def damage_of(file: File) -> Damage:
    return _damage.get(file, Damage())


class Opening:
    """A file that has passed the checks of its text, and that ifcopenshell parses on `parser`'s one thread.

    From ifcopenshell 0.9 that leaves Python free, to read the file's `preview`. This, or else `result`, raises
    `InputError` for what is not a whole .ifc or .ifczip in a supported schema.
    """

    def __init__(self, path: Path, stored: bytes, sha256: str, parser: ThreadPoolExecutor) -> None:
        self.path = path
        self._parser = parser
        self._sha256 = sha256
        self._text, self._schema = _readable(step.step_text(stored, path)[0], path)
        ifcopenshell_wrapper.schema_by_name(self._schema)  # loads it, which two threads must not do at once
        is_as_stored = self._text is stored and path.is_file() and str(path.absolute()).isprintable()
        self._parsed = parser.submit(_parsed, path, path) if is_as_stored else parser.submit(_copied, self._text, path)

    def preview(self) -> Preview | None:
        """It can be had once. It stands for the file unless the parsed file's damage `spoils_preview`."""
        text, self._text = self._text, b""
        if WRAPPED:  # which keeps Python waiting while it parses, and reads some values otherwise
            return None
        with suppress(NotPlainError):
            return Preview(text, self._schema, self._file)
        if b"/*" in text:
            with suppress(NotPlainError):
                return Preview(step.without_comments(text), self._schema, self._file)
        return None

    def _file(self) -> File:
        # The parser's log is shared, so nothing else may use the library until every file is parsed.
        self._parser.shutdown()
        return self._parsed.result()

    def result(self) -> tuple[ifcopenshell.file, Source]:
        file = self._file()
        return file, source_in_memory(file, self.path.name, self._sha256)


def _readable(text: bytes, path: Path) -> tuple[bytes, str]:
    """The text as ifcopenshell takes it, which is the very same object if nothing had to change, and its schema."""
    schema = _SCHEMA.search(text)
    if schema is None:
        raise InputError("ifc.no_schema", path=str(path))
    stated = schema[1].decode().strip().upper()
    read_as = next((name for pattern, name in _READ_AS if pattern.fullmatch(stated)), None)
    if read_as is None:
        raise InputError("ifc.unsupported_schema", path=str(path), schema=stated)
    if line := step.first_broken_line(text):
        raise InputError("ifc.broken_line", path=str(path), line=line)
    if schema[1] != read_as:
        text = text[: schema.start(1)] + read_as + text[schema.end(1) :]
    repaired = step.with_plain_backslashes(text)
    return text if len(repaired) == len(text) else repaired, read_as.decode()


def _copied(text: bytes, path: Path) -> File:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "model.ifc")
        try:
            copy.write_bytes(text)
        except OSError as error:
            raise InputError("error.cannot_write", path=str(copy), cause=error.strerror) from error
        return _parsed(copy, path)


def _parsed(location: Path, path: Path) -> File:
    ifcopenshell.get_log()
    try:
        file = ifcopenshell.open(str(location), format=".ifc")
    except (ifcopenshell.Error, OSError, *MALFORMED) as error:
        raise InputError("ifc.unparsable", path=str(path)) from error
    log = ifcopenshell.get_log()
    dangling, overwritten = (
        tuple(sorted({int(number) for number in re.findall(pattern, log)}))
        for pattern in (_DANGLING, r"Overwriting instance with name #([0-9]+)")
    )
    spoils_preview = not all(re.search(_DANGLING, line) for line in log.splitlines() if line.strip())
    _damage[file] = Damage(dangling, overwritten, not log.strip(), spoils_preview)
    return file


def source_in_memory(file: ifcopenshell.file, name: str, sha256: str | None = None) -> Source:
    """Describes a model that is already open."""
    applications = (text_of(attribute(found, "ApplicationFullName")) for found in instances(file, "IfcApplication"))
    try:
        stated = text_of(file.header.file_name.originating_system)
    except MALFORMED:
        stated = ""
    application = next(filter(None, applications), stated)
    if stated and application.casefold() not in stated.casefold():
        application = f"{application} ({stated})"
    return Source(name, file.schema, sha256, application, project_units(file).get("LENGTHUNIT", 1.0))
