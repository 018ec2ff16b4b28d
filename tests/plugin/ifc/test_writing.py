import signal
import zipfile

import ifcopenshell
import ifcopenshell.validate
import pytest
from ifcopenshell.util.element import get_pset

from bajante.errors import InputError
from bajante.ifc.reader import read_ifc
from bajante.ifc.saving import save_sized_copy
from bajante.ifc.writer import write_sizing
from bajante.pipeline import audit_model
from bajante.project.settings import Override, Project
from bajante.recognition.building import assemble
from tests.plugin.ifc.both_ways import open_ifc
from tests.plugin.ifc.drafts import Draft

SET = "Bajante_Sizing"


def drains(schema="IFC4", unit="MILLI"):
    """Two Ø50 drains at 2 %, apart from each other, and a heating pipe."""
    draft, per_mm = Draft(schema, unit), 1 if unit else 0.001
    ends = [[(0, y * per_mm, 0), (1000 * per_mm, y * per_mm, -20 * per_mm)] for y in (0, 5000, 9000)]
    names = ("Desagüe A", "Desagüe B", "Ida")
    *foul, heating = (
        draft.pipe(draft.rod(*pair, 50 * per_mm), Name=name) for pair, name in zip(ends, names, strict=True)
    )
    draft.system(*foul, ifc_class="IfcSystem", Name="Fecales")
    draft.system(heating, ifc_class="IfcSystem", Name="Calefacción")
    return draft


def loaded(load_ud=7, **others):
    return Project(elements={"Desagüe A": Override(load_ud=load_ud), "Desagüe B": Override(**others or {"load_ud": 2})})


def audit_of(file, source, project):
    return audit_model(assemble([read_ifc(file, source, project)], project), project)


def spliced(path, target, project):
    file, source = open_ifc(path)
    return save_sized_copy(file, audit_of(file, source, project), path, target)


def in_memory(path, target, project):
    file, source = open_ifc(path)
    count = write_sizing(file, audit_of(file, source, project))
    file.write(str(target))
    return count


def sets_in(path):
    file = open_ifc(path)[0]
    return [get_pset(pipe, SET) for pipe in sorted(file.by_type("IfcFlowSegment"), key=lambda pipe: pipe.id())]


def complaints(path):
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(str(path)), logger)
    return logger.statements


either_way = pytest.mark.parametrize("write", [spliced, in_memory])


@either_way
@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "MILLI"), ("IFC4", None), ("IFC4X3", "MILLI")])
def test_each_plumbing_pipe_gets_a_valid_set_in_the_unit_of_the_project(tmp_path, write, schema, unit):
    """HS5 table 4.3 at 2 %: Ø50 takes 6 UD and Ø63 takes 11."""
    target = tmp_path / "out.ifc"
    assert write(drains(schema, unit).save(tmp_path / "in.ifc"), target, loaded()) == 2
    first, second, heating = sets_in(target)
    assert (first["Status"], first["LoadUD"], first["SlopePct"], first["System"]) == ("undersized", 7, 2, "foul")
    assert first["RequiredDiameter"] == first["RecommendedDiameter"] == (63 if unit else 0.063)
    assert first["Clause"].startswith("HS5")
    assert (second["LoadUD"], heating) == (2, None)
    assert complaints(target) == []


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_every_original_byte_stays_and_a_second_run_changes_nothing(tmp_path, newline):
    odd = "/* kept; it's mine */\n#900=IFCUNHEARDOF(0.12345678901234567890);\n"
    odd += "#901=IFCLOCALPLACEMENT(#902,#903);\nENDSEC;\nEND"
    original = drains("IFC4X3").text().replace("IFC4X3_ADD2", "IFC4X3").replace("ENDSEC;\nEND", odd).encode()
    (path := tmp_path / "in.ifc").write_bytes(original := original.replace(b"\n", newline))
    spliced(path, path, loaded())
    once, end = path.read_bytes(), original.rindex(b"ENDSEC")
    assert once.startswith(original[:end] + b"#904=")
    assert once.endswith(b";" + newline + original[end:])
    spliced(path, path, loaded())
    assert path.read_bytes() == once


@either_way
def test_a_later_run_leaves_just_what_a_first_run_would(tmp_path, write):
    source, again, fresh = drains().save(tmp_path / "in.ifc"), tmp_path / "again.ifc", tmp_path / "fresh.ifc"
    write(source, again, loaded())
    write(again, again, loaded(3, ignore=True))
    write(source, fresh, loaded(3, ignore=True))
    assert [found and found["LoadUD"] for found in sets_in(again)] == [3, None, None]
    assert len(list(open_ifc(again)[0])) == len(list(open_ifc(fresh)[0]))
    assert complaints(again) == []


@either_way
@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_a_set_that_was_copied_along_with_its_pipe_is_split(tmp_path, write, schema):
    draft = drains(schema)
    pipes = draft.file.by_type("IfcFlowSegment")
    copied = draft.properties(pipes[0], {"Status": "ok", "Note": "mine"}, SET)
    draft.file.by_type("IfcRelDefinesByProperties")[0].RelatedObjects = pipes
    draft.properties(pipes[0], {"x": "y"}, "Theirs").HasProperties = copied.HasProperties[1:]
    write(draft.save(tmp_path / "in.ifc"), target := tmp_path / "out.ifc", loaded())
    assert [found and found["LoadUD"] for found in sets_in(target)] == [7, 2, None]
    file = open_ifc(target)[0]
    assert get_pset(file.by_id(pipes[0].id()), "Theirs", "Note") == "mine"
    assert complaints(target) == []


@either_way
def test_pipes_with_one_global_id_get_a_set_each(tmp_path, write):
    draft = drains()
    first, second, _ = draft.file.by_type("IfcFlowSegment")
    (path := tmp_path / "in.ifc").write_text(draft.text().replace(second.GlobalId, first.GlobalId))
    write(path, path, loaded())
    assert [found and found["LoadUD"] for found in sets_in(path)] == [7, 2, None]


def test_only_the_pipes_of_that_file_are_written(tmp_path):
    path, elsewhere = drains().save(tmp_path / "in.ifc"), Draft()
    elsewhere.straight_pipe(GlobalId="X" * 22)
    assert write_sizing(elsewhere.file, audit_of(*open_ifc(path), loaded())) == 0
    assert not elsewhere.file.by_type("IfcPropertySet")


def test_writing_in_a_transaction_is_one_step_to_undo_and_redo(tmp_path):
    file, source = open_ifc(drains().save(tmp_path / "in.ifc"))
    states = [sorted(map(str, file))]
    for project in (loaded(), loaded(3, ignore=True)):
        audit = audit_of(file, source, project)
        file.begin_transaction()
        write_sizing(file, audit)
        file.end_transaction()
        states.append(sorted(map(str, file)))
    assert states[0] != states[1] != states[2]
    for step, state in ((file.undo, 1), (file.undo, 0), (file.redo, 1), (file.redo, 2)):
        step()
        assert sorted(map(str, file)) == states[state]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "latin-1", "utf-16"])
def test_raw_names_survive_for_any_reader(tmp_path, encoding):
    (path := tmp_path / "in.ifc").write_bytes(drains().text().replace("\\X2\\00FC\\X0\\", "ü").encode(encoding))
    spliced(path, target := tmp_path / "out.ifc", loaded())
    file = ifcopenshell.open(str(target))
    assert file.by_type("IfcPipeSegment")[0].Name == "Desagüe A"


def test_archives_in_and_out(tmp_path):
    spliced(drains().save(tmp_path / "in.ifc"), first := tmp_path / "Baño.IFCZIP", loaded())
    with zipfile.ZipFile(first, "a") as archive:
        archive.writestr("textures/tile.png", b"tile")
    spliced(first, second := tmp_path / "second.ifczip", loaded(3))
    spliced(second, plain := tmp_path / "plain.ifc", loaded(3))
    with zipfile.ZipFile(second) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == {
            "Baño.ifc": plain.read_bytes(),
            "textures/tile.png": b"tile",
        }
    assert sets_in(plain)[0]["LoadUD"] == 3


@pytest.mark.parametrize("name", ["out.ifc", "out.ifczip"])
def test_a_write_that_runs_out_of_room_leaves_the_earlier_file(tmp_path, name):
    resource = pytest.importorskip("resource")
    path = drains().save(tmp_path / "in.ifc")
    file, source = open_ifc(path)
    audit = audit_of(file, source, loaded())
    (target := tmp_path / name).write_text("earlier")
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]))
    try:
        with pytest.raises(InputError, match="Cannot write"):
            save_sized_copy(file, audit, path, target)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert target.read_text() == "earlier"
    assert sorted(tmp_path.iterdir()) == [path, target]


def test_a_file_that_changed_since_it_was_read_is_not_copied(tmp_path):
    path = drains().save(tmp_path / "in.ifc")
    file, source = open_ifc(path)
    audit = audit_of(file, source, loaded())
    drains("IFC2X3").save(path)
    with pytest.raises(InputError, match="changed"):
        save_sized_copy(file, audit, path, tmp_path / "out.ifc")
