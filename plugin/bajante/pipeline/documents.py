"""Model files of either format. Each format's library is imported only when a file needs it."""

from collections.abc import Container, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bajante.audit import Audit
from bajante.elements import Model, Source
from bajante.errors import InputError
from bajante.files import read_hashed
from bajante.progress import Progress, unwatched
from bajante.project.settings import Project
from bajante.wording import Language
from bajante_engine.memory import collector_paused

if TYPE_CHECKING:
    from bajante.ifc.opening import Opening

IFC_SUFFIXES = (".ifc", ".ifczip")
DRAWING_SUFFIXES = (".dxf", ".dwg")

_NEXT_STEPS = (
    *(f"bajante.{module}" for module in ("recognition.building", "tracing.network")),
    *(f"bajante_engine.{area}.sizing" for area in ("drainage", "sumps", "vents", "supply")),
    *(f"bajante_engine.{area}.checks" for area in ("physics", "layout")),
)


@dataclass(frozen=True)
class Document:
    """An open file: an `ifcopenshell.file` or the `Dxf` that `open_dxf` gives."""

    path: Path
    content: Any
    source: Source

    @property
    def is_drawing(self) -> bool:
        return self.path.suffix.lower() in DRAWING_SUFFIXES

    @property
    def copy_suffixes(self) -> tuple[str, ...]:
        return (".dxf",) if self.is_drawing else IFC_SUFFIXES

    def holds_any(self, pipe_ids: Container[str]) -> bool:
        """Whether there is anything to annotate in it. A drawing always gets its legend."""
        return self.is_drawing or any(element.GlobalId in pipe_ids for element in self.content.by_type("IfcElement"))


@collector_paused()
def read_files(
    paths: Iterable[str | PathLike[str]], project: Project, progress: Progress = unwatched
) -> tuple[list[Document], Model]:
    """The files, open, and the one building that they make. A file that is named twice is opened once."""
    distinct = list({Path(path).resolve(): Path(path) for path in paths}.values())
    if not distinct:
        raise InputError("error.no_models")
    with ThreadPoolExecutor(1) as parser:
        begun = []
        for done, path in enumerate(distinct):
            progress("opening", done / len(distinct))
            begun.append(_begin_opening(path, parser))
        openings = [one for one in begun if not isinstance(one, Document)]
        previewed = None
        if openings:
            from bajante.ifc.reader import read_previews

            for module in _NEXT_STEPS:  # now, rather than after a wait for the parser
                import_module(module)
            previewed = read_previews(openings, project, progress)
        documents = list(map(_opened, begun))
    return documents, read_model(documents, project, progress, previewed)


def _begin_opening(path: Path, parser: ThreadPoolExecutor) -> "Document | Opening":
    suffix = path.suffix.lower()
    if suffix in IFC_SUFFIXES:
        with ThreadPoolExecutor(1) as aside:  # while the library loads
            stored = aside.submit(read_hashed, path)
            from bajante.ifc.opening import Opening

        return Opening(path, *stored.result(), parser)
    if suffix in DRAWING_SUFFIXES:
        from bajante.dxf.opening import open_dxf

        return Document(path, *open_dxf(path))
    raise InputError("error.unknown_format", path=str(path))


def _opened(begun: "Document | Opening") -> Document:
    return begun if isinstance(begun, Document) else Document(begun.path, *begun.result())


@collector_paused()
def read_model(
    documents: Sequence[Document],
    project: Project,
    progress: Progress = unwatched,
    previewed: Sequence[Model] | None = None,
) -> Model:
    """The documents as one building. `previewed` has the models of the IFC files, if those are read already."""
    from bajante.recognition.building import assemble

    models = list(previewed or ())
    if not models and (files := [document for document in documents if not document.is_drawing]):
        from bajante.ifc.reader import read_ifc

        building = [document.content for document in files]
        models += [read_ifc(file.content, file.source, project, progress, building=building) for file in files]
    if drawings := [(document.content, document.source) for document in documents if document.is_drawing]:
        from bajante.dxf.reader import read_dxf

        models.append(read_dxf(drawings, project, progress))
    return assemble(models, project)


def write_annotated(document: Document, audit: Audit, target: Path, language: Language = "en") -> None:
    """Save a copy of the document with the audit's results in it."""
    if document.is_drawing:
        from bajante.dxf.writer import save_dxf, write_annotations

        write_annotations(document.content, document.source, audit, language)
        save_dxf(document.content, target)
    else:
        from bajante.ifc.saving import save_sized_copy

        save_sized_copy(document.content, audit, document.path, target)


def write_sized_copy(
    audit: Audit, model: str | PathLike[str], target: str | PathLike[str], language: Language = "en"
) -> None:
    """Save a copy of one of the audit's model files, with the results in it."""
    with ThreadPoolExecutor(1) as parser:
        document = _opened(_begin_opening(Path(model), parser))
    if document.source.sha256 not in {source.sha256 for source in audit.model.sources}:
        raise InputError("error.not_the_audited_file", path=str(model))
    if Path(target).suffix.lower() not in document.copy_suffixes:
        raise InputError("error.target_has_wrong_format", path=str(target), suffixes=document.copy_suffixes)
    write_annotated(document, audit, Path(target), language)
