"""`bajante inspect`: what was recognised and what was not."""

from collections.abc import Sequence
from pathlib import Path

from bajante.audit import Audit
from bajante.cli.console import Screen, deliver, progress_bar
from bajante.cli.exit_codes import PASSED
from bajante.cli.outputs import check_targets
from bajante.cli.parser import Parser
from bajante.errors import InputError
from bajante.pipeline.documents import Document, read_files
from bajante.pipeline.steps import audit_model
from bajante.project.loading import load_project
from bajante.project.settings import Project
from bajante.reports.inventory import inventory
from bajante.reports.json_report import SCHEMA_VERSION, calculation_data, finding_data, to_json
from bajante.reports.starter import starter_project
from bajante.wording import Language, text
from bajante_engine.results import Calculation


def run(parser: Parser, words: list[str]) -> int:
    language = parser.language
    parser.add_models()
    parser.add_argument("-o", "--output", metavar="FILE", help=text("cli.help_starter", language))
    parser.add_json()
    arguments = parser.read(words)
    project = load_project(arguments.project)
    targets = [target for target in (arguments.output, arguments.json) if target]
    check_targets(
        [Path(target) for target in targets if target != "-"], filter(None, [*arguments.models, arguments.project])
    )
    if arguments.output and Path(arguments.output).is_file():
        raise InputError("error.file_exists", path=arguments.output)
    with progress_bar(language) as progress:
        documents, model = read_files(arguments.models, project, progress)
        audit = audit_model(model, project, progress)
        figures, figure_lines = _other_programs_figures(documents, audit, language)
        tables = [table for table in (*inventory(audit), *_surveys(documents, project), *figures) if table.rows]
    if arguments.output:
        starter = starter_project(audit, language) + figure_lines
        deliver(starter + _starter_mapping(documents, project, language), arguments.output)
    if arguments.json:
        data = {
            "schema_version": SCHEMA_VERSION,
            "tables": [calculation_data(table, language) for table in tables],
            "findings": [finding_data(finding, language) for finding in audit.model.findings],
        }
        deliver(to_json(data), arguments.json)
    if "-" not in targets:
        screen = Screen(language)
        for table in tables:
            screen.calculation(table)
            screen.line()
        screen.findings(audit.model.findings)
        screen.line(screen.words("cli.written", paths=tuple(targets)) if targets else screen.words("cli.hint_starter"))
    return PASSED


def _other_programs_figures(
    documents: Sequence[Document], audit: Audit, language: Language
) -> tuple[list[Calculation], str]:
    """The table of properties that `crosscheck` could read, and their lines for the starter file."""
    files = [document for document in documents if not document.is_drawing]
    if not files:
        return [], ""
    from bajante.crosscheck.candidates import candidate_table, candidates, starter_lines

    found = candidates(files, audit.pipe_by_id, audit.project.crosscheck)
    return [candidate_table(found)], starter_lines(found, language)


def _surveys(documents: Sequence[Document], project: Project) -> list[Calculation]:
    drawings = [document.content for document in documents if document.is_drawing]
    if not drawings:
        return []
    from bajante.dxf.survey import survey

    return [table for drawing in drawings for table in survey(drawing, project)]


def _starter_mapping(documents: Sequence[Document], project: Project, language: Language) -> str:
    drawings = [(document.content, document.source) for document in documents if document.is_drawing]
    if not drawings:
        return ""
    from bajante.dxf.survey import starter_mapping

    return "\n" + starter_mapping(drawings, project, language)
