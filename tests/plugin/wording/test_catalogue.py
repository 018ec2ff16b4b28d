import ast
import re
from pathlib import Path
from string import Formatter

import pytest

from bajante import wording
from bajante.audit import Verdict
from bajante.wording import LANGUAGES, catalogue, number_text, text
from bajante_engine import kinds, results
from tests.rule_table import MANUAL, all_rules, manual_page

ROOT = Path(__file__).parents[3]
TOPICS = sorted(path.stem for path in Path(wording.__file__).parent.glob("*.toml"))
CODE = re.compile(rf"({'|'.join(TOPICS)})\.([a-z0-9_]+)")
TAKES_A_CODE = {"Reason", "Rule", "BajanteError", "InputError", "text", "words", "Calculation"}


def placeholders(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def calls_with_a_code():
    for path in [*(ROOT / "engine").rglob("*.py"), *(ROOT / "plugin" / "bajante").rglob("*.py")]:
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and call.args and isinstance(call.args[0], ast.Constant):
                name = getattr(call.func, "id", getattr(call.func, "attr", ""))
                if name in TAKES_A_CODE and (match := CODE.fullmatch(str(call.args[0].value))):
                    yield name, match[1], match[2], call


def values_given(name, call):
    """None where they cannot be told from the call."""
    if name == "Reason":
        if len(call.args) < 2:
            return None if any(keyword.arg == "values" for keyword in call.keywords) else set()
        keys = getattr(call.args[1], "keys", [None])
        return {key.value for key in keys} if all(isinstance(key, ast.Constant) for key in keys) else None
    keywords = {keyword.arg for keyword in call.keywords}
    return None if name in ("Rule", "Calculation") or None in keywords else keywords


@pytest.mark.parametrize("topic", TOPICS)
def test_both_languages_say_the_same_values(topic):
    entries = catalogue(topic)
    assert not [name for name, entry in entries.items() if placeholders(entry["en"]) != placeholders(entry["es"])]


@pytest.mark.parametrize("topic", TOPICS)
def test_an_entry_parsed_alone_is_the_one_in_the_whole_file(topic):
    assert {name: wording._entry(f"{topic}.{name}") for name in catalogue(topic)} == catalogue(topic)


def test_every_code_in_the_source_has_wording_and_is_given_its_values():
    faults = []
    for name, topic, key, call in calls_with_a_code():
        entry, given = catalogue(topic).get(key), values_given(name, call)
        if entry is None or (given is not None and placeholders(entry["en"]) - given):
            faults.append(f"{topic}.{key}")
    assert not faults


def test_every_rule_has_a_title_and_is_in_the_manual():
    assert all(wording.rule_title(rule.id, language) for rule in all_rules() for language in LANGUAGES)
    assert MANUAL.read_text(encoding="utf-8") == manual_page(), "run: python -m tests.rule_table"


def test_every_enumeration_is_translated():
    enumerations = (kinds.System, kinds.Use, kinds.FixtureKind, kinds.DeviceKind, kinds.Role, kinds.Material)
    enumerations += (results.Status, results.Severity, results.Outcome, Verdict)
    assert not {f"{kind.__name__}_{member}" for kind in enumerations for member in kind} - catalogue("terms").keys()


@pytest.mark.parametrize(
    ("number", "english", "spanish"),
    [
        (110.0, "110", "110"),
        (1520, "1520", "1520"),
        (2.456, "2.46", "2,46"),
        (0.06549, "0.0655", "0,0655"),
        (-0.0, "0", "0"),
    ],
)
def test_numbers_follow_the_language(number, english, spanish):
    assert (number_text(number, "en"), number_text(number, "es")) == (english, spanish)


def test_braces_in_a_users_text_stay_text():
    assert text("trace.waived", "en", reason="{count} {0}") == "Waived: {count} {0}"
