"""The text of an IFC file (ISO 10303-21): getting at it, checking it and making it plain ASCII."""

import codecs
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from bajante.errors import InputError
from bajante.files import decode

MOST_UNZIPPED_BYTES = 2_000_000_000
END = b"END-ISO-10303-21"

_STRING = rb"'(?:[^'\\]++|\\S\\'(?!')|\\)*+'"
_COMMENT = rb"/\*(?:[^*]++|\*(?!/))*+\*/"
_STRING_OR_COMMENT = re.compile(_STRING + b"|" + _COMMENT)
_UP_TO_A_COMMENT = re.compile(rb"((?:[^'/]++|%b|/(?!\*))*+)(?:%b|.*+)" % (_STRING, _COMMENT), re.DOTALL)
_STATEMENT = re.compile(rb"(?:\s++|%b)*+((?:#([0-9]+))?(?:[^';/]++|%b|%b|/)*+;)" % (_COMMENT, _STRING, _COMMENT))
_START = re.compile(rb"(?:\s++|%b)*+ISO-10303-21\s*;" % _COMMENT)
_FINISH = re.compile(rb"ENDSEC\s*;(?:\s++|%b)*+%b" % (_COMMENT, END))
_NOT_PUNCTUATION = bytes(set(range(256)) - set(b"'();"))
_STRETCH = re.compile(rb".{1,20000}+[^;]*+", re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"()"))
_OUTSIDE_ASCII = re.compile(rb"[\x80-\xff]+")
_ESCAPE = rb"\\(?:X[24]\\(?:[0-9A-Fa-f]{4})*+\\X0\\|\\|S\\.|P[A-I]\\|X\\[0-9A-Fa-f]{2})"
_BACKSLASH = re.compile(rb"(%b)|\\" % _ESCAPE)
_SOUND_ESCAPES = re.compile(rb"[^\\]*+(?:%b[^\\]*+)*+" % _ESCAPE)
_HEADER = re.compile(rb"(?:[^'/E]++|%b|%b|/|E(?!NDSEC))*+ENDSEC\s*;" % (_STRING, _COMMENT))
_DATA = re.compile(rb"(?:\s++|%b)*+DATA\s*;" % _COMMENT)
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_OTHER_FORMATS = (
    (b"AC10", "DWG"),
    (b"%PDF", "PDF"),
    (b"\xd0\xcf\x11\xe0", "Revit/OLE"),
    (b"<", "XML/HTML"),
    (b"version https://git-lfs", "Git LFS"),
)


def step_text(data: bytes, path: Path) -> tuple[bytes, str]:
    """A whole IFC text in ASCII, from the bytes of an .ifc or .ifczip, and its name inside the archive."""
    member = ""
    if data.startswith(b"PK"):
        data, member = _unzipped(data, path)
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = decode(data).encode()
    elif data.startswith((b"I\0S\0", b"\0I\0S")):
        data = data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    if not _START.match(data):
        raise _not_ifc(data, path)
    if data_end(data) is None:
        raise InputError("ifc.truncated", path=str(path))
    if not data.isascii():
        data = _OUTSIDE_ASCII.sub(lambda run: _escaped(decode(b" " + run[0])[1:]).encode(), data)
    return data, member


def _not_ifc(data: bytes, path: Path) -> InputError:
    start = data[:4096].lstrip(b" \t\r\n\0")
    if not start:
        return InputError("ifc.empty", path=str(path))
    if b"ISO-10303-21;".startswith(start):
        return InputError("ifc.truncated", path=str(path))
    for signature, name in _OTHER_FORMATS:
        if start.startswith(signature):
            return InputError("ifc.other_format", path=str(path), format=name)
    return InputError("ifc.not_ifc", path=str(path))


def opened_archive(data: bytes, path: Path) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _ZIP_ERRORS as error:
        raise InputError("ifc.zip_unreadable", path=str(path)) from error
    if sum(member.file_size for member in archive.infolist()) > MOST_UNZIPPED_BYTES:
        raise InputError("ifc.zip_too_large", path=str(path), limit_gb=MOST_UNZIPPED_BYTES / 1e9)
    return archive


def unzipped_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> bytes:
    """Never more than its stated size, which only these two methods of compression can be held to."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("ifc.zip_unreadable", path=str(path))
    try:
        with archive.open(member) as opened:
            return opened.read(member.file_size + 1)
    except _ZIP_ERRORS as error:
        raise InputError("ifc.zip_unreadable", path=str(path)) from error


def _unzipped(data: bytes, path: Path) -> tuple[bytes, str]:
    with opened_archive(data, path) as archive:
        models = [
            member
            for member in archive.infolist()
            if member.filename.lower().endswith(".ifc") and not member.filename.startswith("__MACOSX/")
        ]
        if len(models) != 1:
            raise InputError("ifc.zip_needs_one_model", path=str(path), count=len(models))
        return unzipped_member(archive, models[0], path), models[0].filename


def data_end(data: bytes) -> int | None:
    """Where the `ENDSEC` that closes the data begins; None if the file stops short."""
    last = data.rfind(END)
    start = data.rfind(b"ENDSEC", 0, max(last, 0))
    is_whole = start >= 0 and _FINISH.match(data, start) and data.find(b"=IFC", last) < 0
    return start if is_whole else None


def data_start(data: bytes) -> int | None:
    """Where the first instance may begin; None if no plain `DATA;` follows the header."""
    header = _HEADER.match(data)
    opening = header and _DATA.match(data, header.end())
    return opening.end() if opening else None


def statements(data: bytes) -> Iterator[re.Match[bytes]]:
    """Group 1 is a statement with its semicolon; group 2 the number of the instance, if it is one."""
    position = 0
    while match := _STATEMENT.match(data, position):
        yield match
        position = match.end()


def _is_balanced(statement: bytes) -> bool:
    bare = _STRING_OR_COMMENT.sub(b"", statement)
    brackets = bare.translate(None, _NOT_BRACKETS)
    inner = brackets[1:-1]
    for _ in range(32):
        if b"()" not in inner:
            break
        inner = inner.replace(b"()", b"")
    return b"'" not in bare and not inner and brackets[:1] + brackets[-1:] in (b"", b"()")


def _distinct_statements(skeleton: bytes) -> set[bytes]:
    """Split a stretch at a time, since fresh memory for all of them costs more than the splitting."""
    found: set[bytes] = set()
    for stretch in _STRETCH.finditer(skeleton):
        found.update(stretch[0].split(b";"))
    return found


def first_broken_line(data: bytes) -> int | None:
    """Where quotes or brackets stop matching. ifcopenshell misreads such a file, or crashes on it."""
    punctuation = data.translate(None, _NOT_PUNCTUATION)
    header = _HEADER.match(data)
    if header:
        skeleton = punctuation[len(header[0].translate(None, _NOT_PUNCTUATION)) :]
        if all(map(_is_balanced, _distinct_statements(skeleton))):
            return None
        # A string may hold a semicolon.
        if b"/*" not in data[header.end() :] and all(
            map(_is_balanced, _distinct_statements(re.sub(_STRING, b"", skeleton)))
        ):
            return None
    position, end = 0, data_end(data) or 0
    for statement in statements(data):
        if statement.start(1) >= end:
            return None
        position = statement.start(1)
        if statement.end() > end or not _is_balanced(statement[1]):
            break
        position = statement.end() + 1
    return data.count(b"\n", 0, position) + 1


def without_comments(data: bytes) -> bytes:
    return b" ".join(_UP_TO_A_COMMENT.findall(data))


def with_plain_backslashes(data: bytes) -> bytes:
    """Doubles each backslash that starts no escape, as in a Windows path written as it is."""
    is_sound = b"\\" not in data or _SOUND_ESCAPES.fullmatch(data)
    return data if is_sound else _BACKSLASH.sub(lambda found: found[1] or b"\\\\", data)


def _escaped(text: str) -> str:
    if all(ord(letter) <= 0xFFFF for letter in text):
        return f"\\X2\\{''.join(f'{ord(letter):04X}' for letter in text)}\\X0\\"
    return f"\\X4\\{''.join(f'{ord(letter):08X}' for letter in text)}\\X0\\"


def string(text: str) -> str:
    plain = text.replace("\\", "\\\\").replace("'", "''")
    return "'" + re.sub(r"[^ -~]+", lambda run: _escaped(run[0]), plain) + "'"


def real(number: float) -> str:
    mantissa, mark, exponent = repr(float(number)).upper().partition("E")
    return (mantissa if "." in mantissa else f"{mantissa}.") + mark + exponent
