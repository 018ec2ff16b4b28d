"""`bajante whatif`."""

import re
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from bajante.cli.calculators.arguments import number, use
from bajante.cli.console import Screen, deliver, progress_bar
from bajante.cli.exit_codes import BY_VERDICT
from bajante.cli.outputs import check_targets
from bajante.cli.parser import Parser
from bajante.cli.whatif_summary import show_whatif
from bajante.errors import InputError
from bajante.pipeline.documents import read_files
from bajante.pipeline.steps import audit_tracing
from bajante.project.loading import load_project
from bajante.reports.json_report import to_json
from bajante.reports.whatif_json import whatif_data
from bajante.tracing.network import trace
from bajante.whatif.changes import Add, Changes, Move, load_changes
from bajante.whatif.trial import try_changes
from bajante.wording import text
from bajante_engine.drainage.settings import RainSettings

_PAIRS = {"add": ("KIND=COUNT", "WHERE"), "move": ("WHAT", "WHERE"), "slope": ("PIPE", "PCT"), "size": ("PIPE", "DN")}


def run(parser: Parser, words: list[str]) -> int:
    language = parser.language
    _add_arguments(parser)
    arguments = parser.read(words)
    changes, project = _changes(arguments), load_project(arguments.project)
    if arguments.json and arguments.json != "-":
        check_targets(
            [Path(arguments.json)], [*arguments.models, *filter(None, [arguments.project, arguments.changes])]
        )
    with progress_bar(language) as progress:
        _, model = read_files(arguments.models, project, progress)
        progress("tracing", 0.0)
        tracing = trace(model, project)
        progress("sizing", 0.0)
        outcome = try_changes(audit_tracing(model, tracing, project), tracing, changes)
    if arguments.json:
        deliver(to_json(whatif_data(outcome, language)), arguments.json)
    show_whatif(Screen(language, to_stderr=arguments.json == "-"), outcome, arguments.all)
    return BY_VERDICT[outcome.after.verdict]


def _add_arguments(parser: Parser) -> None:
    def help_of(name: str) -> str:
        return text(f"whatif.help_{name}", parser.language).replace("%", "%%")

    parser.add_models()
    for name, metavar in _PAIRS.items():
        parser.add_argument(f"--{name}", nargs=2, action="append", default=[], metavar=metavar, help=help_of(name))
    parser.add_argument("--remove", action="append", default=[], metavar="WHAT", help=help_of("remove"))
    parser.add_argument("--add-storeys", type=_count, default=0, metavar="N", help=help_of("add_storeys"))
    parser.add_argument("--typical-storey", metavar="NAME", help=help_of("typical_storey"))
    parser.add_argument("--use", type=use, metavar="private|public", help=help_of("use"))
    parser.add_argument("--rain", type=_rain, metavar="MM/H", help=help_of("rain"))
    parser.add_argument("--changes", type=Path, metavar="FILE", help=help_of("changes"))
    parser.add_json()
    parser.add_argument("--all", action="store_true", help=help_of("all"))
    parser.epilog = text("whatif.help_examples", parser.language)


def _changes(arguments: Namespace) -> Changes:
    """The file's, then the flags', which win where both set a value."""
    filed = load_changes(arguments.changes) if arguments.changes else Changes()
    changes = replace(
        filed,
        add_storeys=arguments.add_storeys or filed.add_storeys,
        typical_storey=arguments.typical_storey or filed.typical_storey,
        remove=(*filed.remove, *arguments.remove),
        move=(*filed.move, *(Move(element, to) for element, to in arguments.move)),
        add=(*filed.add, *(Add(_counts(fixtures), at) for fixtures, at in arguments.add)),
        slope={**filed.slope, **{pipe: number(typed) for pipe, typed in arguments.slope}},
        size={**filed.size, **{pipe: _diameter(typed) for pipe, typed in arguments.size}},
        use=arguments.use or filed.use,
        rain=arguments.rain or filed.rain,
    )
    if changes == Changes():
        raise InputError("whatif.no_change")
    return changes


def _count(typed: str) -> int:
    value = number(typed)
    if value != int(value):
        raise InputError("whatif.not_whole", typed=typed)
    return int(value)


def _counts(typed: str) -> dict[str, int]:
    """`wc=2,basin`."""
    counts: dict[str, int] = {}
    for item in filter(str.strip, re.split(r"[;+]|,(?!\d)", typed)):
        name, has_count, count = (part.strip() for part in item.partition("="))
        counts[name] = counts.get(name, 0) + (_count(count) if has_count else 1)
    return counts


def _diameter(typed: str) -> float:
    """`110`, `DN110`, `Ø110` or `110mm`."""
    return number(re.sub(r"(?i)^\s*(dn|ø)|mm\s*$", "", typed))


def _rain(typed: str) -> RainSettings:
    """An intensity, or a zone and an isohyet such as `B60`."""
    if zoned := re.fullmatch(r"\s*([A-Za-z])[\s:,/-]*(\d+)\s*", typed):
        return RainSettings(zone=zoned[1], isohyet=number(zoned[2]))
    return RainSettings(intensity_mm_h=number(typed.lower().removesuffix("mm/h")))
