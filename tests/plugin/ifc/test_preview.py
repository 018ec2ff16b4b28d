"""Every expected value here is ifcopenshell's own reading of the same text."""

import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bajante import audit_files
from bajante.errors import InputError
from bajante.ifc import step
from bajante.ifc.batches import batch_of
from bajante.ifc.schema import WRAPPED
from tests.plugin.ifc.both_ways import contents, models, opened, plain
from tests.plugin.ifc.drafts import Draft

pytestmark = pytest.mark.skipif(WRAPPED, reason="there is no preview before ifcopenshell 0.9")

REAL_MODELS = [
    "arkey_drain",
    "blenderbim_flat",
    "bonsai_authored",
    "ddscad_heating",
    "revit_dwelling_architecture",
    "revit_dwelling_plumbing",
    "revit_gym_fixtures",
    "revit_house_water",
    "revit_office_accessories",
    "tekton_water",
]


def two_pipes():
    draft = Draft()
    pipes = [draft.straight_pipe(Name="FIRST"), draft.straight_pipe(Name="SECOND")]
    draft.properties(pipes[0], {"NominalDiameter": 110, "Material": "PVC"})
    draft.connect(*(draft.port(pipe, (0, 0, 0)) for pipe in pipes))
    return draft.text()


TEXT = two_pipes()
HEADER, DATA, END = re.fullmatch(r"(.*?DATA;\n)(.*\n)(ENDSEC;.*)", TEXT, re.DOTALL).groups()


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("preview") / "model.ifc"

    def save(text):
        path.write_bytes(text.encode())
        return path

    return save


def with_lines(*lines):
    return HEADER + DATA + "".join(f"#{number}={line};\n" for number, line in enumerate(lines, 1000)) + END


def assert_same_contents(preview, file):
    for ifc_class in ("IfcRoot", "IfcRepresentationItem", "IfcRepresentation", "IfcProperty", "IfcNamedUnit"):
        assert contents(preview, ifc_class) == contents(file, ifc_class)


@pytest.mark.parametrize("name", REAL_MODELS)
def test_a_real_model_reads_the_same_either_way(real_model, name):
    assert_same_contents(*opened(real_model(f"{name}.ifc")))
    previewed, parsed = models(real_model(f"{name}.ifc"))
    assert previewed == parsed


def shuffled(data):
    lines = data.splitlines(keepends=True)
    return "".join(random.Random(1).sample(lines, len(lines)))


LAYOUTS = {
    "blanks": lambda data: data.replace(",", " , ").replace("=", " = ").replace("(#", "( #").replace(");", " ) ;"),
    "one line": lambda data: data.replace("\n", ""),
    "a line for each attribute": lambda data: data.replace(",", ",\r\n\t"),
    "comments": lambda data: data.replace(",$", ",/**/$").replace("\n#3=", "\n/* it's #99=IFCWALL('x'); */\n#3="),
    "out of order": shuffled,
    "gaps between numbers": lambda data: re.sub(r"#([0-9]+)", lambda found: f"#{int(found[1]) * 1_000_003}", data),
    "punctuation in names": lambda data: data.replace("FIRST", "a);#1=B(''c'',/*").replace("SECOND", "#2"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_of_the_text_changes_nothing(saved, layout):
    path = saved(HEADER + LAYOUTS[layout](DATA) + END)
    previewed, parsed = models(path)
    assert len(parsed.pipes) == 2 and len(parsed.joints) == 1
    assert previewed == parsed


def test_a_file_of_many_chunks_and_blocks_with_one_instance_longer_than_a_chunk(saved):
    points = [f"IFCCARTESIANPOINT(({number}.,{number % 7}.5,0.))" for number in range(9000)]
    mesh = f"IFCCARTESIANPOINTLIST3D(({','.join(['(1.,2.5,-3.E-2)'] * 30_000)}))"
    line = f"IFCPOLYLINE(({','.join(f'#{number}' for number in range(1000, 10_000, 7))}))"
    assert_same_contents(*opened(saved(with_lines(*points, mesh, line))))


PIECES_OF_STRINGS = [
    *"ab1 ,;()#$=./*",
    *("''", "\\\\", "\\X\\F1", "\\X\\80", "\\S\\q", "\\PE\\", "\\X2\\00D8043A\\X0\\", "\\X4\\0001F600\\X0\\"),
]
strings = st.lists(st.sampled_from(PIECES_OF_STRINGS), max_size=6).map(lambda pieces: f"'{''.join(pieces)}'")
reals = st.floats(-1e120, 1e120, allow_subnormal=False).map(step.real) | st.sampled_from(["+1.", "-0.", "1.5e-016"])
values = st.one_of(
    st.just("$"),
    strings.map("IFCLABEL({})".format),
    reals.map("IFCLENGTHMEASURE({})".format),
    st.integers(-(2**31) + 1, 2**31 - 1).map("IFCINTEGER({})".format),
    st.sampled_from(["IFCBOOLEAN(.T.)", "IFCBOOLEAN(.F.)", "IFCLOGICAL(.U.)", "IFCLENGTHMEASURE(3)"]),
)


@given(st.lists(st.tuples(strings, values), min_size=1, max_size=8), st.lists(reals, min_size=1, max_size=3))
def test_strings_and_numbers_are_decoded_as_ifcopenshell_decodes_them(saved, properties, coordinates):
    lines = [f"IFCPROPERTYSINGLEVALUE({name},$,{value},$)" for name, value in properties]
    # Repeated, since a long column is decoded once for each distinct value.
    preview, file = opened(saved(with_lines(*lines * 60, f"IFCCARTESIANPOINT(({','.join(coordinates)}))")))
    assert_same_contents(preview, file)


@pytest.mark.parametrize("position", range(8))
def test_a_batch_answers_the_same_either_way(saved, position):
    def answers(file):
        batch = batch_of(file, "IfcRoot", "IfcObjectPlacement", "IfcNamedUnit")
        followed, (rows, members) = batch.follow(position), batch.members(position)
        return (
            plain(batch.values(position)),
            batch.are_unset(position).tolist(),
            (followed.keys().tolist(), followed.classes(), plain(followed.values(0))),
            (rows.tolist(), members.keys().tolist(), members.rows_of("IfcDistributionPort").tolist()),
        )

    preview, file = opened(saved(TEXT))
    assert answers(preview) == answers(file)


LEFT_TO_IFCOPENSHELL = {
    "lone quotes in escapes": TEXT.replace("FIRST", "\\S\\' 1").replace("SECOND", "\\S\\' 2"),
    "a number used twice": TEXT.replace("ENDSEC;\nEND", "#1=IFCCARTESIANPOINT((1.,1.,1.));\nENDSEC;\nEND"),
    "a number of nine digits": TEXT.replace("ENDSEC;\nEND", "#123456789=IFCDIRECTION((1.,0.));\nENDSEC;\nEND"),
    "an unknown class": with_lines("IFCPIPEDREAM($)"),
    "too many attributes": with_lines("IFCDIRECTION((1.,0.),$)"),
    "no instances": HEADER + END,
}


@pytest.mark.parametrize("oddity", LEFT_TO_IFCOPENSHELL)
def test_a_text_that_is_not_plain_has_no_preview(saved, oddity):
    path = saved(LEFT_TO_IFCOPENSHELL[oddity])
    assert opened(path)[0] is None
    assert [pipe.name for pipe in audit_files([path]).model.pipes] == [pipe.name for pipe in models(path)[1].pipes]


def test_what_was_previewed_is_dropped_if_the_parser_complains(saved):
    """The text alone would give this pipe a predefined type that the schema does not have."""
    path = saved(re.sub(r"('FIRST'.*),\$\);", r"\1,.GUTTERS.);", TEXT))
    preview, file = opened(path)
    assert contents(preview, "IfcPipeSegment") != contents(file, "IfcPipeSegment")
    assert models(path)[0] is None


@pytest.mark.parametrize(
    "lost", sorted(set(re.findall(r"=(IFC\w*(?:PROFILE\w*|PLACEMENT\w*|PORT|SET|DIRECTION))\(", TEXT)))
)
def test_references_that_dangle_are_read_and_reported_as_ifcopenshell_has_them(saved, lost):
    previewed, parsed = models(saved(re.sub(rf"#[0-9]+={lost}\(.*\n", "", TEXT, count=1)))
    assert {"ifc.dangling_references", "ifc.lost_elements"} & {finding.rule for finding in parsed.findings}
    assert previewed == parsed


def test_a_file_that_the_parser_refuses_is_refused_whatever_its_preview_held(saved, monkeypatch):
    def refuse(*_, **__):
        raise RuntimeError

    monkeypatch.setattr("ifcopenshell.open", refuse)
    with pytest.raises(InputError) as refusal:
        audit_files([saved(TEXT)])
    assert refusal.value.reason.code == "ifc.unparsable"
