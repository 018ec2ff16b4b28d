"""Spanish and English text. The entry for the code `topic.name` is the table `[name]` of `topic.toml`.

In a template, `{load_ud}` takes the language's number format, `{length_m:.1f}` fixes the decimals, and
`{count:pipe/pipes}` gives the number with its noun. Enumerations are translated through `terms.toml`,
tuples become lists, and a `Reason` is worded in place. A rule's entry also has `title_en` and `title_es`.
"""

import math
import tomllib
from collections.abc import Mapping
from enum import Enum
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Literal, TypeAlias

from bajante_engine.reasons import Reason, Value
from bajante_engine.results import Finding

Language: TypeAlias = Literal["en", "es"]
LANGUAGES: tuple[Language, ...] = ("en", "es")
UNKNOWN = "–"


@cache
def _written(topic: str) -> str:
    return Path(__file__).with_name(f"{topic}.toml").read_text(encoding="utf-8")


@cache
def catalogue(topic: str) -> Mapping[str, Mapping[str, str]]:
    return tomllib.loads(_written(topic))


@cache
def _entry(code: str) -> Mapping[str, str]:
    """Only its own table is parsed, since a command needs a few of a topic's hundreds."""
    topic, _, name = code.partition(".")
    _, heading, rest = _written(topic).partition(f"\n[{name}]\n")
    return tomllib.loads(rest.partition("\n[")[0]) if heading else catalogue(topic)[name]


@cache
def _template(code: str, language: Language) -> tuple[tuple[str, str | None, str], ...]:
    pieces = Formatter().parse(_entry(code)[language])
    return tuple((literal, name, spec or "") for literal, name, spec, _ in pieces)


def text(code: str, language: Language, /, **values: Value) -> str:
    return "".join(
        literal if name is None else literal + value_text(values[name], language, spec)
        for literal, name, spec in _template(code, language)
    )


def reason_text(reason: Reason, language: Language) -> str:
    return text(reason.code, language, **reason.values)


def cited_text(reason: Reason, language: Language) -> str:
    """The reason with its clause."""
    worded = reason_text(reason, language)
    return f"{worded} [{clause_text(reason.clause, language)}]" if reason.clause else worded


def label(calculation_kind: str, key: str, language: Language) -> str:
    """The heading of one of a calculation's results or columns."""
    return text(f"{calculation_kind.partition('.')[0]}.label_{key}", language)


def finding_text(finding: Finding, language: Language) -> str:
    return text(finding.rule, language, **finding.values)


def rule_title(rule: str, language: Language) -> str:
    """What the rule checks."""
    return _entry(rule)[f"title_{language}"]


def clause_text(clause: str, language: Language) -> str:
    """Clauses are cited in English, as in `HS5 4.1.2, table 4.4`."""
    return clause.replace("table", "tabla").replace("annex", "anejo") if language == "es" else clause


def term(word: Enum, language: Language) -> str:
    """An enumeration's member in the trade's words; those not in `terms.toml` are written as they are."""
    entry = catalogue("terms").get(f"{type(word).__name__}_{word.value}")
    return entry[language] if entry else str(word.value)


def number_text(number: float, language: Language, spec: str = "") -> str:
    """Without a format, two decimals at most, or three significant digits below 1."""
    if math.isinf(number):
        return "∞" if number > 0 else "-∞"
    if spec:
        written = format(number, spec)
    else:
        written = f"{number:.2f}" if abs(number) >= 1 else f"{float(f'{number:.3g}'):.6f}"
        written = written.rstrip("0").rstrip(".")
    written = "0" if written == "-0" else written
    return written.replace(".", ",") if language == "es" else written


def value_text(value: Value, language: Language, spec: str = "") -> str:
    if value is None:
        return UNKNOWN
    if isinstance(value, Enum):
        return term(value, language)
    if isinstance(value, str):
        return value
    if isinstance(value, Reason):
        return reason_text(value, language)
    if isinstance(value, tuple):
        return ", ".join(value_text(item, language, spec) for item in value)
    if isinstance(value, bool):
        return text("terms.yes" if value else "terms.no", language)
    if "/" in spec:
        one, many = spec.split("/")
        return f"{number_text(value, language)} {one if value == 1 else many}"
    return number_text(value, language, spec)
