from collections import Counter

import ifcopenshell.geom
import numpy as np
import pytest

from bajante.elements import Trade
from bajante.ifc.reader import read_ifc
from bajante.ifc.saving import save_sized_copy
from bajante.pipeline import audit_model
from bajante.project.settings import Project
from bajante.recognition.building import assemble
from bajante_engine.kinds import Material
from tests.plugin.ifc.both_ways import open_ifc

PIPES = {
    "arkey_drain": {None: 5},
    "blenderbim_flat": {"foul": 5, "cold": 13, "hot": 5},
    "bonsai_authored": {"foul": 6},
    "ddscad_heating": {Trade.OTHER: 231},
    "revit_dwelling_architecture": {},
    "revit_dwelling_plumbing": {"foul": 12, "cold": 28, "hot": 23},
    "revit_gym_fixtures": {},
    "revit_house_water": {"cold": 45},
    "revit_office_accessories": {},
    "tekton_water": {"cold": 30},
}


@pytest.fixture
def read(real_model):
    def opened(name):
        file, source = open_ifc(real_model(f"{name}.ifc"))
        return file, read_ifc(file, source, Project())

    return opened


@pytest.mark.parametrize("name", PIPES)
def test_every_model_is_read_without_alarm_and_written_without_harm(read, real_model, tmp_path, name):
    file, model = read(name)
    assert Counter(pipe.system or pipe.trade for pipe in model.pipes) == PIPES[name]
    assert not any(pipe.doubts for pipe in model.pipes)
    alarms = [finding.rule for finding in model.findings if finding.rule.startswith(("ifc.", "size."))]
    assert alarms == (["ifc.pipe_geometry"] if name == "arkey_drain" else [])

    audit = audit_model(assemble([model], Project()), Project())
    count = save_sized_copy(file, audit, real_model(f"{name}.ifc"), tmp_path / "out.ifc")
    copy = open_ifc(tmp_path / "out.ifc")[0]
    assert count == len(audit.pipes) == sum(found.Name == "Bajante_Sizing" for found in copy.by_type("IfcPropertySet"))
    original = real_model(f"{name}.ifc").read_bytes()
    assert (tmp_path / "out.ifc").read_bytes().startswith(original[: original.rindex(b"ENDSEC")])


@pytest.mark.parametrize("name", ["bonsai_authored", "revit_dwelling_plumbing", "revit_house_water", "tekton_water"])
def test_centre_lines_run_through_the_middle_of_what_the_geometry_kernel_draws(read, name):
    file, model = read(name)
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    for pipe in model.pipes[::5]:
        element = file.by_guid(pipe.id)
        shape = ifcopenshell.geom.create_shape(settings, element)
        points, (start, end) = np.reshape(shape.geometry.verts, (-1, 3)), np.array(pipe.path)
        assert (points.min(axis=0) + points.max(axis=0)) / 2 == pytest.approx((start + end) / 2, abs=0.001)
        assert np.ptp(points @ (end - start)) == pytest.approx((end - start) @ (end - start), rel=0.001)


def test_swept_disks_keep_their_bends(read):
    pipes = {pipe.id: pipe for pipe in read("blenderbim_flat")[1].pipes}
    ids = ("2PdOF6_j13d8hi50nODAoV", "2u6dVFqfb7LhZ$ulBN66yT", "1rtwdzuEj2quXTJmV6h8Ji", "3WPsOmDef0IPy_2jEr8f$3")
    assert [pipes[guid].size.nominal_mm for guid in ids] == [110, 50, 50, 20]
    assert [len(pipes[guid].path) > 2 for guid in ids] == [False, True, True, True]
    assert pipes[ids[3]].size.material is Material.PPR


def test_insulation_in_the_body_and_a_wrong_nominal_diameter_are_seen_through(read):
    pipes = read("tekton_water")[1].pipes
    sizes = Counter((pipe.size.nominal_mm, pipe.size.inner_mm, pipe.insulation_mm) for pipe in pipes)
    assert sizes == {(25, 20.5, 10): 26, (16, 13.1, 10): 4}


def test_circles_drawn_as_four_arcs(read):
    assert {pipe.size.outer_mm for pipe in read("revit_house_water")[1].pipes} == {25}


def test_a_model_with_no_geometry_keeps_its_joints_and_declared_figures(read):
    model = read("arkey_drain")[1]
    assert len(model.joints) == 9
    assert [(pipe.length_m, pipe.slope_pct) for pipe in model.pipes] == [(length, 0.5) for length in (6, 5, 4, 3, 2)]
