"""Reads what an IFC file holds: pipes, fixtures, devices, joints, spaces and roofs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from bajante.elements import Model, Source
from bajante.ifc.entities import MALFORMED, File, attribute, classes, native_instance, parsed, text_of
from bajante.ifc.frames import IDENTITY
from bajante.ifc.georeference import to_building
from bajante.ifc.index import Index
from bajante.ifc.opening import Opening, damage_of
from bajante.ifc.pipes import PipeReader
from bajante.ifc.reading import Reading
from bajante.ifc.roofs import read_roofs
from bajante.ifc.scan import NotPlainError
from bajante.ifc.spaces import read_spaces
from bajante.ifc.terminals import read_terminals
from bajante.progress import Progress, unwatched
from bajante.project.settings import Project
from bajante_engine.reasons import Reason
from bajante_engine.results import Assumption, Finding, Rule, Severity

IDS = Rule("ifc.global_ids", None, Severity.WARNING)
LOST_ELEMENTS = Rule("ifc.lost_elements", None, Severity.WARNING, leaves_unchecked=True)
DANGLING = Rule("ifc.dangling_references", None, Severity.WARNING)

# A reference that dangles from one of these may be a pipe or a fixture that is no longer in the file.
_LISTS_OF_ELEMENTS = frozenset(
    {
        "IfcRelContainedInSpatialStructure",
        "IfcRelAssignsToGroup",
        "IfcRelConnectsPorts",
        "IfcRelConnectsPortToElement",
        "IfcRelNests",
    }
)
_MOST_NUMBERS_SHOWN = 5


def read_previews(openings: Sequence[Opening], project: Project, progress: Progress) -> list[Model] | None:
    """One building's files, read while they are parsed. None if any of them is for ifcopenshell alone to read."""
    previews = [preview for opening in openings if (preview := opening.preview())]
    models = []
    if len(previews) == len(openings):
        names = (Source(opening.path.name, "") for opening in openings)
        with suppress(NotPlainError):
            models = [read_ifc(*pair, project, progress, previews) for pair in zip(previews, names, strict=True)]
    for preview in previews:
        preview.close()
    files, sources = zip(*(opening.result() for opening in openings), strict=True)
    if not models or any(damage_of(file).spoils_preview for file in files):
        return None
    return [replace(model, sources=(source,)) for model, source in zip(models, sources, strict=True)]


@np.errstate(all="ignore")
def read_ifc(
    file: File,
    source: Source,
    project: Project,
    progress: Progress = unwatched,
    building: Sequence[File] = (),
) -> Model:
    """`building` lists every IFC file that is audited together with this one, so that all land in one frame."""
    progress("reading", 0)
    frame = to_building(file, building)
    reading = Reading(file, project, frame)
    reader = PipeReader(reading, project)
    pipe_items, others = [], []
    for item in reading.index.elements:
        if reader.is_pipe(item):
            pipe_items.append(item)
        elif "IfcFlowSegment" not in item.classes:
            others.append(item)
    pipes = reader.read(pipe_items, progress)
    terminals = read_terminals(reading, others, project)
    progress("reading", 0.9)
    places, roofs = read_spaces(reading, project), read_roofs(reading, project)
    parts = (pipes, terminals, places, roofs)
    known = {element.id for group in (pipes.pipes, terminals.devices, terminals.fixtures) for element in group}
    known.update(part for fixture in terminals.fixtures for part in fixture.parts)
    guesses = [] if frame is IDENTITY else [Reason("ifc.assumed_map_conversion", {"file": source.name})]
    if "LENGTHUNIT" not in reading.index.units:
        guesses.append(Reason("ifc.assumed_metres", {"file": source.name}))
    progress("reading", 1)
    return Model(
        pipes=pipes.pipes,
        devices=terminals.devices,
        fixtures=terminals.fixtures,
        joints=tuple(joint for joint in reading.connections.joints if joint.first in known and joint.second in known),
        spaces=places.spaces,
        storeys=places.storeys,
        roofs=roofs.roofs,
        floors=roofs.floors,
        left_out=tuple(element for part in parts for element in part.left_out),
        sources=(source,),
        name=_project_name(reading.index),
        findings=(*(found for part in parts for found in part.findings), *_file_findings(reading.index, source, known)),
        assumptions=(*(found for part in parts for found in part.assumptions), *map(Assumption, guesses)),
    )


def _project_name(index: Index) -> str:
    projects = index.items("IfcProject")
    return text_of(attribute(projects[0].entity, "LongName")) or projects[0].name if projects else ""


def _file_findings(index: Index, source: Source, known: set[str]) -> Iterator[Finding]:
    if renamed := [
        item.id for item in index.elements if "#" in item.id and item.id.endswith(f"#{item.key}") and item.id in known
    ]:
        yield IDS.finding(renamed, file=source.name, count=len(renamed))
    damage = damage_of(parsed(index.file))
    lost = [*damage.overwritten, *(key for key in damage.dangling if _classes_of(index, key) & _LISTS_OF_ELEMENTS)]
    others = sorted(set(damage.dangling) - set(lost))
    for rule, keys in ((LOST_ELEMENTS, lost), (DANGLING, others)):
        if keys:
            held = set(keys)
            named = [item.id for item in index.elements if item.key in held and item.id in known]
            numbers = tuple(f"#{key}" for key in keys[:_MOST_NUMBERS_SHOWN])
            yield rule.finding(named, file=source.name, count=len(keys), numbers=numbers)


def _classes_of(index: Index, key: int) -> frozenset[str]:
    try:
        return classes(native_instance(index.file, key))
    except MALFORMED:
        return frozenset()
