"""`bajante audit`."""

from collections.abc import Sequence
from pathlib import Path

from bajante.audit import Audit
from bajante.cli.console import Screen, progress_bar
from bajante.cli.exit_codes import BY_VERDICT
from bajante.cli.outputs import add_report_arguments, check_targets, render_reports, report_targets, write_reports
from bajante.cli.parser import Parser
from bajante.cli.summary import show_everything, show_summary
from bajante.errors import InputError
from bajante.files import together
from bajante.pipeline.documents import Document, read_files, write_annotated
from bajante.pipeline.steps import audit_model
from bajante.project.loading import load_project
from bajante.wording import text


def run(parser: Parser, words: list[str]) -> int:
    language = parser.language
    parser.add_models()
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help=text("cli.help_output", language))
    add_report_arguments(parser)
    parser.add_argument("--all", action="store_true", help=text("cli.help_all", language))
    arguments = parser.read(words)
    project = load_project(arguments.project)
    reports, inputs = report_targets(arguments), [*arguments.models, *filter(None, [arguments.project])]
    check_targets(reports, inputs)
    with progress_bar(language) as progress:
        documents, model = read_files(arguments.models, project, progress)
        audit = audit_model(model, project, progress)
        copies = _copies(documents, audit, arguments.output) if arguments.output else []
        # Only the file that -o itself names may be one of the inputs, and then only its own model.
        own = {document.path for document, target in copies if target == arguments.output}
        check_targets([target for _, target in copies], [*reports, *(path for path in inputs if path not in own)])
        progress("writing", 0.0)
        rendered = render_reports(audit, arguments)
        with together():
            for document, target in copies:
                write_annotated(document, audit, target, language)
            write_reports(rendered)
    screen = Screen(language, to_stderr=arguments.json == "-")
    written = [*(target for _, target in copies), *reports]
    (show_everything if arguments.all else show_summary)(screen, audit, written)
    _leave_to_collector(documents, audit)
    return BY_VERDICT[audit.verdict]


def _leave_to_collector(*objects: object) -> None:
    """Ties them into a cycle, so that a command that is about to exit does not free them one by one."""
    cycle = [*objects]
    cycle.append(cycle)


def _copies(documents: Sequence[Document], audit: Audit, output: Path) -> list[tuple[Document, Path]]:
    """Each model that holds pipes, and its copy: in a folder, or the first as named and the rest beside it."""
    holding = [document for document in documents if len(documents) == 1 or document.holds_any(audit.pipe_by_id)]
    holding = holding or [documents[0]]
    names = [Path(document.source.name) for document in holding]
    if output.is_dir():
        return [(document, output / name.name) for document, name in zip(holding, names, strict=True)]
    fitting = [document for document in holding if output.suffix.lower() in document.copy_suffixes]
    if not fitting:
        raise InputError("error.target_has_wrong_format", path=str(output), suffixes=holding[0].copy_suffixes)
    named = next((document for document in fitting if document.path == output), fitting[0])
    return [
        (document, output if document is named else output.with_name(f"{output.stem}-{name.name}"))
        for document, name in zip(holding, names, strict=True)
    ]
