"""Saves a copy of an IFC file with `Bajante_Sizing` in it.

The sets are spliced into the file's own text. Writing the model out again would round its numbers, and lose its
comments and whatever the parser did not understand.
"""

import re
import zipfile
from collections.abc import Iterator
from functools import cache
from itertools import count
from pathlib import Path

import ifcopenshell

from bajante.audit import Audit
from bajante.errors import InputError
from bajante.files import read_hashed, replacing
from bajante.ifc import step
from bajante.ifc.opening import damage_of
from bajante.ifc.properties import OWN_SET
from bajante.ifc.schema import WRAPPED
from bajante.ifc.sizing_sets import Changes, Entry, changes_for, missing_entries

_LINE_END = re.compile(rb"\r?\n")


def save_sized_copy(file: ifcopenshell.file, audit: Audit, source_path: Path, target: Path) -> int:
    """`file` is the one that was opened from `source_path`. Returns how many pipes have the set."""
    stored, sha256 = read_hashed(source_path)
    audited = {source.sha256 for source in audit.model.sources} - {None}
    if audited and sha256 not in audited:
        raise InputError("ifc.changed_meanwhile", path=str(source_path))
    text, member = step.step_text(stored, source_path)
    changes = changes_for(file, audit, may_have_sets=OWN_SET.encode() in text)
    chunks = _spliced(file, text, changes)
    with replacing(target) as draft, draft.open("wb") as out:
        if target.suffix.lower() != ".ifczip":
            out.writelines(chunks)
            return changes.pipe_count
        with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
            with archive.open(member or f"{target.stem}.ifc", "w") as model:
                model.writelines(chunks)
            if member:
                _copy_attachments(stored, member, archive, source_path)
    return changes.pipe_count


def _copy_attachments(stored: bytes, model: str, archive: zipfile.ZipFile, source_path: Path) -> None:
    """Textures and documents that travel with the model."""
    with step.opened_archive(stored, source_path) as original:
        for member in original.infolist():
            if member.filename != model:
                archive.writestr(member.filename, step.unzipped_member(original, member, source_path))


def _spliced(file: ifcopenshell.file, text: bytes, changes: Changes) -> list[bytes | memoryview]:
    first_line_end = _LINE_END.search(text)
    newline = first_line_end[0].decode() if first_line_end else "\n"
    numbers = count(_highest_number(file, text) + 1)
    keys = dict(changes.reusable)
    lines = []
    for entry in list(missing_entries(changes)):
        keys[entry] = next(numbers)
        lines.append(f"#{keys[entry]}=IFCPROPERTYSINGLEVALUE({step.string(entry[0])},$,{_value(entry)},$);")

    @cache
    def members(entries: tuple[Entry, ...]) -> str:
        return ",".join([f"#{keys[entry]}" for entry in entries])

    def set_line(key: int, quoted_guid: str, history: str, entries: tuple[Entry, ...]) -> str:
        return f"#{key}=IFCPROPERTYSET({quoted_guid},{history},'{OWN_SET}',$,({members(entries)}));"

    for new in changes.new:
        key, history = next(numbers), f"#{new.history}" if new.history else "$"
        lines.append(set_line(key, f"'{new.guid}'", history, new.entries))
        lines.append(
            f"#{next(numbers)}=IFCRELDEFINESBYPROPERTIES('{new.relation_guid}',{history},$,$,(#{new.pipe}),#{key});"
        )
    replacements = dict.fromkeys(changes.obsolete, "")
    for key, entries in changes.refilled.items():
        found = file.by_id(key)
        history = f"#{found[1].id()}" if found[1] else "$"
        replacements[key] = set_line(key, step.string(found[0] or ""), history, entries)
    end = step.data_end(text) or 0
    added = "".join(line + newline for line in lines).encode()
    return [*_replaced(text, end, replacements), added, memoryview(text)[end:]]


def _highest_number(file: ifcopenshell.file, text: bytes) -> int:
    """A new instance must not take a number that a dangling reference or an unparsed instance has."""
    if damage_of(file).is_clean:
        return int((file.wrapped_data.getMaxId if WRAPPED else file.get_max_id)())
    return max(map(int, re.findall(rb"#([0-9]{1,9})(?![0-9])", text)))


def _replaced(text: bytes, end: int, replacements: dict[int, str]) -> Iterator[bytes | memoryview]:
    view, position = memoryview(text), 0
    for statement in step.statements(text) if replacements else ():
        if statement[2] and (line := replacements.get(int(statement[2]))) is not None:
            yield view[position : statement.start(1)]
            yield line.encode()
            line_end = None if line else _LINE_END.match(text, statement.end())
            position = (line_end or statement).end()
    yield view[position:end]


def _value(entry: Entry) -> str:
    _, measure, value = entry
    if isinstance(value, bool):
        written = ".T." if value else ".F."
    else:
        written = step.string(value) if isinstance(value, str) else step.real(value)
    return f"{measure.upper()}({written})"
