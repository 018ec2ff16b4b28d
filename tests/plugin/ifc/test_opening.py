import codecs
import hashlib
import io
import re
import zipfile

import pytest

from bajante.errors import InputError
from bajante.ifc import step
from bajante.wording import LANGUAGES, finding_text, reason_text
from tests.plugin.ifc.both_ways import models, open_ifc
from tests.plugin.ifc.drafts import Draft, assert_path


def model_text(schema="IFC4"):
    draft = Draft(schema)
    draft.straight_pipe(Name="NAME")
    return draft.text()


TEXT = model_text()
NAMED = TEXT.replace("NAME'", "Desagüe baño Ø110'")


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def read(tmp_path, data, name="model.ifc"):
    (path := tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
    previewed, model = models(path)
    assert previewed in (None, model)
    assert all(finding_text(finding, language) for finding in model.findings for language in LANGUAGES)
    return model


REFUSED = [
    (b"", "empty"),
    (codecs.BOM_UTF8 + b" \r\n", "empty"),
    (TEXT[:7], "truncated"),
    (TEXT[: len(TEXT) // 2], "truncated"),
    (TEXT[: TEXT.rindex("ENDSEC")], "truncated"),
    (TEXT[: len(TEXT) // 2] + "\0" * 4000, "truncated"),
    ("Ref.;L (m)\n1;2\n", "not_ifc"),
    (bytes(range(255, -1, -1)), "not_ifc"),
    ('<?xml version="1.0"?><ifcXML/>', "other_format"),
    (b"AC1032\0\0", "other_format"),
    (TEXT.replace("'IFC4'", "'IFC2X2_FINAL'"), "unsupported_schema"),
    (TEXT.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), "unsupported_schema"),
    (re.sub("FILE_SCHEMA.*", "", TEXT), "no_schema"),
    (TEXT.replace("'NAME'", "'d'aigua'"), "broken_line"),
    (TEXT.replace("'NAME',", "('NAME',"), "broken_line"),
    (TEXT.replace(");\n#3=", ")\n#3="), "broken_line"),
    (zipped({"a.ifc": TEXT})[:300], "zip_unreadable"),
    (zipped({"a.ifc": TEXT}, zipfile.ZIP_BZIP2), "zip_unreadable"),
    (zipped({"a.txt": TEXT}), "zip_needs_one_model"),
    (zipped({"a.ifc": TEXT, "b.ifc": TEXT}), "zip_needs_one_model"),
    (zipped({"a.ifc": TEXT[:900]}), "truncated"),
]


@pytest.mark.parametrize(("data", "code"), REFUSED, ids=[code for _, code in REFUSED])
def test_what_cannot_be_used_is_refused_with_its_cause(tmp_path, data, code):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, data)
    assert refusal.value.reason.code == f"ifc.{code}"
    assert all("model.ifc" in reason_text(refusal.value.reason, language) for language in LANGUAGES)


def test_the_broken_line_is_named(tmp_path):
    line = TEXT[: TEXT.index("'NAME'")].count("\n") + 1
    with pytest.raises(InputError, match=f"line {line}:"):
        read(tmp_path, TEXT.replace("'NAME',", "('NAME',"))


def test_an_archive_beyond_the_limit_is_not_unzipped(tmp_path, monkeypatch):
    monkeypatch.setattr(step, "MOST_UNZIPPED_BYTES", len(TEXT) - 1)
    with pytest.raises(InputError, match="limit"):
        read(tmp_path, zipped({"a.ifc": TEXT}))


def test_a_folder_or_a_missing_file_cannot_be_read(tmp_path):
    for path in (tmp_path, tmp_path / "missing.ifc"):
        with pytest.raises(InputError, match="Cannot read"):
            open_ifc(path)


ORDINARY = {
    "UTF-8": NAMED.encode(),
    "UTF-8 with a mark": NAMED.encode("utf-8-sig"),
    "Latin-1": NAMED.encode("latin-1"),
    "both": NAMED.encode().replace("ñ".encode(), b"\xf1"),
    "UTF-16": NAMED.encode("utf-16"),
    "UTF-16 with no mark": NAMED.encode("utf-16-le"),
    "CRLF": NAMED.replace("\n", "\r\n"),
    "one line": NAMED.replace("\n", ""),
    "escapes": TEXT.replace("NAME'", r"Desag\X2\00FC\X0\e ba\X\F1o \S\X110'"),
    "comments": "\n/* it's (mine; */\n" + NAMED.replace("#3=", "/* don't; ( */ #3=") + "\x1a",
    "zipped": zipped({"Saneamiento/BAÑO.IFC": NAMED, "__MACOSX/._a.ifc": "x", "leeme.txt": "x"}),
}


@pytest.mark.parametrize("form", ORDINARY)
def test_ordinary_files_read_like_clean_ones(tmp_path, form):
    model = read(tmp_path, ORDINARY[form], "Edificio nº 3 (baños).IFC")
    assert (model.pipes[0].name, model.pipes[0].size.nominal_mm, model.findings) == ("Desagüe baño Ø110", 110, ())
    assert model.sources[0].sha256 == hashlib.sha256(next(tmp_path.iterdir()).read_bytes()).hexdigest()


@pytest.mark.parametrize(("written", "name"), [(r"C:\planos\a", r"C:\planos\a"), ("a;b) d''aigua", "a;b) d'aigua")])
def test_punctuation_in_a_name(tmp_path, written, name):
    assert read(tmp_path, TEXT.replace("'NAME'", f"'{written}'")).pipes[0].name == name


@pytest.mark.parametrize("stated", ["IFC4X3", "IFC4X3_ADD1", "IFC4X3_TC1", "ifc4x3_add2"])
def test_every_release_of_ifc4x3(tmp_path, stated):
    model = read(tmp_path, model_text("IFC4X3").replace("IFC4X3_ADD2", stated))
    assert (model.sources[0].format, len(model.pipes)) == ("IFC4X3", 1)


def no_placement(draft, pipe):
    pipe.ObjectPlacement = None


def cyclic_placement(draft, pipe):
    pipe.ObjectPlacement.PlacementRelTo = draft.placement(parent=pipe.ObjectPlacement)


def far_away(draft, pipe):
    pipe.ObjectPlacement = draft.placement((1e300, 0, 0))


def body_of(pipe):
    return pipe.Representation.Representations[0]


def zero_length(draft, pipe):
    body_of(pipe).Items[0].Depth = 0.0


def zero_direction(draft, pipe):
    body_of(pipe).Items[0].ExtrudedDirection = draft.direction((0, 0, 0))


def cyclic_map(draft, pipe):
    source = draft.map_of(*body_of(pipe).Items)
    source.MappedRepresentation.Items = body_of(pipe).Items = [draft.mapped(source)]


def exploding_map(draft, pipe):
    items = body_of(pipe).Items
    for _ in range(30):
        items = [draft.mapped(draft.map_of(*items), (1, 0, 0))] * 4
    body_of(pipe).Items = items


def cyclic_boolean(draft, pipe):
    result = draft.new("IfcBooleanResult", "INTERSECTION", *body_of(pipe).Items * 2)
    result.FirstOperand = result
    body_of(pipe).Items = [result]


def cyclic_curve(draft, pipe):
    segment = draft.new("IfcCompositeCurveSegment", "CONTINUOUS", True)
    segment.ParentCurve = draft.new("IfcCompositeCurve", [segment] * 9, False)
    body_of(pipe).Items = [draft.disk(segment.ParentCurve)]


def faces_without_points(draft, pipe):
    body_of(pipe).Items = [draft.triangles([(0, 0, 0)] * 3, [(0, 1, 77)])]


@pytest.mark.parametrize(
    "damage",
    [
        *(no_placement, cyclic_placement, far_away, zero_length, zero_direction),
        *(cyclic_map, exploding_map, cyclic_boolean, cyclic_curve, faces_without_points),
    ],
)
@pytest.mark.parametrize("ifc_class", ["IfcPipeSegment", "IfcSanitaryTerminal"])
def test_one_broken_element_leaves_the_rest_readable(tmp_path, damage, ifc_class):
    draft = Draft()
    draft.straight_pipe()
    broken = draft.element(ifc_class, draft.rod((0, 0, 0), (500, 0, 0)), Name="Lavabo")
    damage(draft, broken)
    model = read(tmp_path, draft.text())
    assert_path(model.pipes[0], [(0, 0, 0), (3000, 0, -60)])
    if ifc_class == "IfcPipeSegment":
        (finding,) = model.findings
        assert (finding.rule, finding.elements, finding.leaves_unchecked) == (
            "ifc.pipe_geometry",
            (broken.GlobalId,),
            True,
        )
    else:
        assert [fixture.id for fixture in model.fixtures] == [broken.GlobalId]


def test_whichever_instance_is_missing_the_file_is_read_and_says_so(tmp_path):
    draft = Draft()
    pipe, other = draft.straight_pipe(type_name="PVC"), draft.pipe(draft.disk(draft.polyline((0, 0, 0), (0, 0, 9))))
    draft.connect(draft.port(pipe, (0, 0, 0)), draft.port(other, (0, 0, 0)))
    draft.properties(pipe, {"NominalDiameter": 110})
    draft.system(pipe, other, PredefinedType="SEWAGE")
    text = draft.text()
    for entity in filter(draft.file.get_total_inverses, draft.file):
        model = read(tmp_path, re.sub(rf"(?m)^#{entity.id()}=.*\n", "", text))
        assert {"ifc.dangling_references", "ifc.lost_elements"} & {finding.rule for finding in model.findings}
        assert len(model.pipes) == 2 or any(finding.leaves_unchecked for finding in model.findings)


def test_repeated_and_missing_global_ids_are_told_apart(tmp_path):
    draft = Draft()
    pipes = [draft.straight_pipe(GlobalId=guid) for guid in ("A" * 22, "A" * 22, "B" * 22)]
    model = read(tmp_path, draft.text().replace(f"'{'B' * 22}'", "$"))
    ids = ["A" * 22, f"{'A' * 22}#{pipes[1].id()}", f"#{pipes[2].id()}"]
    assert [pipe.id for pipe in model.pipes] == ids
    assert [(finding.rule, finding.elements) for finding in model.findings] == [("ifc.global_ids", tuple(ids[1:]))]


def test_a_long_chain_of_placements_needs_no_recursion():
    draft = Draft()
    placement, step_east = None, draft.axes((1, 0, 0))
    for _ in range(3000):
        placement = draft.new("IfcLocalPlacement", placement, step_east)
    draft.straight_pipe(placement=placement)
    assert_path(draft.only_pipe(), [(3000, 0, 0), (6000, 0, -60)])
