"""Reading people's text files, and writing so that a failure leaves what was there before."""

import codecs
import errno
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from bajante.errors import InputError

_AS_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(0x80, 0x100)}


class _Draft(NamedTuple):
    path: Path
    target: Path
    real_target: Path


_held: ContextVar[list[_Draft] | None] = ContextVar("held", default=None)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError("error.cannot_read", path=str(path), cause=error.strerror) from error


def read_hashed(path: Path) -> tuple[bytes, str]:
    """Its bytes and their SHA-256."""
    stored = read_bytes(path)
    return stored, hashlib.sha256(stored).hexdigest()


def decode(data: bytes) -> str:
    """By its byte-order mark, else as UTF-8. Bytes that are not UTF-8 are read as Windows saves Western text."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    return data.decode("utf-8-sig", errors="surrogateescape").translate(_AS_WINDOWS)


@contextmanager
def together() -> Iterator[list[_Draft]]:
    """Whatever is written through `replacing` inside it takes its place only once all of it is written in full."""
    if (outer := _held.get()) is not None:
        yield outer
        return
    drafts: list[_Draft] = []
    token = _held.set(drafts)
    try:
        yield drafts
        for draft in drafts:
            with _writing(draft.target):
                draft.path.replace(draft.real_target)
    finally:
        _held.reset(token)
        for draft in drafts:
            if draft.path.exists():
                draft.path.unlink()


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yields a path beside the target, with the same suffix, that takes its place once written in full."""
    if target.is_char_device() or target.is_fifo():
        with _writing(target):
            yield target
        return
    real = Path(os.path.realpath(target))
    path = real.with_name(f".{os.urandom(6).hex()}.part{target.suffix}")
    with together() as drafts, _writing(target):
        drafts.append(_Draft(path, target, real))
        path.touch()
        yield path
        with path.open("rb+") as written:
            os.fsync(written.fileno())
        if real.exists():
            shutil.copymode(real, path)


@contextmanager
def _writing(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError("error.cannot_write", path=str(target), cause=error.strerror or str(error)) from error


def save_all(files: Mapping[Path, bytes]) -> None:
    for target in files:
        require_writable(target)
    with together():
        for target, content in files.items():
            with replacing(target) as draft:
                draft.write_bytes(content)


def require_writable(target: Path) -> None:
    """Fail before the work is done, and before anything else is written."""
    if target.is_char_device() or target.is_fifo():
        return
    folder = Path(os.path.realpath(target)).parent
    if target.is_dir():
        raise InputError("error.target_is_a_folder", path=str(target))
    if not folder.is_dir():
        raise InputError("error.no_such_folder", path=str(target), folder=str(target.parent))
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("error.cannot_write", path=str(target), cause=os.strerror(errno.EACCES))
    try:
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError("error.cannot_write", path=str(target), cause=error.strerror) from error


def write_text(target: Path, content: str) -> None:
    with replacing(target) as draft:
        draft.write_text(content, encoding="utf-8", errors="replace")
