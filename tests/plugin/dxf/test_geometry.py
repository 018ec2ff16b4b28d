import math

import pytest

from bajante.elements import length_of
from bajante.errors import InputError
from tests.plugin.dxf.builders import FOUL, Sketch, assumed, load, pipes, rules, size

ON = {"layer": FOUL}


@pytest.mark.parametrize(
    ("draw", "length_m", "end"),
    [
        (lambda m: m.add_lwpolyline([(0, 0, 0), (2, 0, 1), (2, 2, 0)], "xyb", dxfattribs=ON), 2 + math.pi, (2, 2)),
        (lambda m: m.add_polyline2d([(0, 0, -1), (4, 0, 0)], "xyb", dxfattribs=ON), 2 * math.pi, (4, 0)),
        (lambda m: m.add_arc((0, 0), 2, 270, 0, dxfattribs=ON), math.pi, (2, 0)),
        (lambda m: m.add_arc((1, 0), 2, 270, 0, dxfattribs=ON | {"extrusion": (0, 0, -1)}), math.pi, (-3, 0)),
        (lambda m: m.add_ellipse((0, 0), (2, 0), 1, 0, math.pi / 2, dxfattribs=ON), math.pi, (0, 2)),
        (lambda m: m.add_spline([(0, 0), (1.5, 2), (3, 4)], dxfattribs=ON), 5, (3, 4)),
    ],
)
def test_curves_keep_their_length_and_ends(draw, length_m, end):
    sketch = Sketch()
    draw(sketch.model)
    (pipe,) = sketch.read().pipes
    assert length_of(pipe.path) == pytest.approx(length_m, rel=0.002)
    assert pipe.path[-1][:2] == pytest.approx(end, abs=1e-6)


def test_nested_rotated_scaled_and_mirrored_blocks():
    sketch = Sketch()
    inner, outer = sketch.drawing.blocks.new("A", base_point=(1, 0)), sketch.drawing.blocks.new("B")
    line = inner.add_lwpolyline([(1, 0), (3, 0), (3, 1)]).dxf.handle
    middle = outer.add_blockref("A", (1, 0), {"rotation": 90, "xscale": 2, "yscale": 2}).dxf.handle
    top = sketch.model.add_blockref("B", (10, 10), {"xscale": -1, "layer": "PLUVIALES"}).dxf.handle
    (pipe,) = sketch.read().pipes
    # In B the line is (1,0), (1,4), (-1,4), and B is mirrored about x = 10.
    assert [point[:2] for point in pipe.path] == [pytest.approx(p) for p in ((9, 10), (9, 14), (11, 14))]
    assert (pipe.id, pipe.system) == (f"{top}/{middle}/{line}", "rain")


def test_a_room_that_is_a_block_called_wc_is_not_one_fixture():
    sketch = Sketch()
    room = sketch.drawing.blocks.new("WC")
    for name, x in (("Inodoro", 0), ("Lavabo", 2)):
        sketch.drawing.blocks.new(name).add_circle((0, 0), 0.25)
        room.add_blockref(name, (x, 0))
    room.add_line((0, 0), (2, 0), ON)
    sketch.model.add_blockref("WC", (0, 0)).grid(size=(1, 3), spacing=(0, 10))
    model = sketch.read()
    assert sorted(fixture.kind for fixture in model.fixtures) == ["basin"] * 3 + ["wc"] * 3
    assert len(pipes(model)) == 3


@pytest.mark.parametrize(
    ("layer", "system"),
    [
        ("Fecales", "foul"),
        ("IS_SAN-residuales", "foul"),
        ("saneamiento pluviales", "rain"),
        ("Ventilación", "vent"),
        ("VENTILACION", "vent"),
        ("AF", "cold"),
        ("fon-afs", "cold"),
        ("A.C.S.", "hot"),
        ("ACS RETORNO", "hot_return"),
        ("RETORNO", "hot_return"),
        ("Cold Water", "cold"),
        ("rainwater", "rain"),
        ("obra|PLUVIALES", "rain"),
        ("PLUVIALES CUBIERTA", "rain"),
    ],
)
def test_systems_by_layer_name(layer, system):
    sketch = Sketch()
    sketch.model.add_line((0, 0), (3, 0)).dxf.unprotected_set("layer", layer)
    assert [pipe.system for pipe in sketch.read().pipes] == [system]


@pytest.mark.parametrize(
    "layer", ["MUROS", "SANEAMIENTO-COTAS", "AF_TEXTO", "CALEFACCION RETORNO", "APARATOS SANITARIOS"]
)
def test_other_layers_hold_no_pipes(layer):
    sketch = Sketch()
    sketch.line((0, 0), (3, 0), layer)
    model = sketch.read()
    assert not model.pipes
    assert "dxf.no_pipes" in rules(model)


def test_systems_by_layer_colour_and_linetype_of_the_project_file():
    sketch = Sketch()
    sketch.drawing.layers.add("L2", color=5)
    drawn = {
        sketch.line((0, 0), (3, 0), "Inst-01"): "foul",
        sketch.line((0, 1), (3, 1), "Inst-01", color=4): "rain",
        sketch.line((0, 2), (3, 2), "L2"): "cold",
        sketch.line((0, 3), (3, 3), "L3", linetype="TRAZOS"): "vent",
        sketch.line((0, 4), (3, 4), "L3", true_color=0xFF8000): "hot",
    }
    sketch.line((0, 5), (3, 5), "VIEJO", color=4)
    model = sketch.read(
        layers={"inst-*": "fecales", "viejo": "ignore"},
        colours={"4": "rain", "5": "AF", "#FF8000": "hot"},
        linetypes={"trazos": "vent"},
    )
    assert {pipe.id: pipe.system for pipe in model.pipes} == drawn


@pytest.mark.parametrize("mapping", [{"layers": {"A": "fuol"}}, {"colours": {"red": "hot"}}, {"blocks": {"A": "wcc"}}])
def test_a_mistyped_mapping_is_refused(mapping):
    with pytest.raises(InputError, match=r"fuol|red|wcc"):
        Sketch().read(**mapping)


def test_fixtures_by_name_attribute_dynamic_block_and_mapping():
    sketch = Sketch()
    sketch.block("Lavabo_60", (0, 0), "MOBILIARIO")
    sketch.block("A$C1", (2, 0), attributes={"TIPO": "Bidé"})
    sketch.block("A$C2", (4, 0))
    sketch.block("ESPEJO", (6, 0))
    sketch.block("A$C3", (8, 0), "APARATOS")
    original = sketch.drawing.blocks.new("Ducha dinámica")
    stretched = sketch.drawing.blocks.new_anonymous_block()
    stretched.block_record.set_xdata("AcDbBlockRepBTag", [(1070, 1), (1005, original.block_record_handle)])
    sketch.model.add_blockref(stretched.name, (10, 0))
    model = sketch.read(blocks={"A$C2": "inodoro"})
    assert [fixture.kind for fixture in model.fixtures] == ["basin", "bidet", "wc", None, "shower"]


def test_a_dynamic_block_is_what_its_visibility_state_says():
    sketch = Sketch()
    handle = sketch.block("Biblioteca", (0, 0))
    entry = sketch.drawing.entitydb[handle].new_extension_dict().dictionary
    for key in ("AcDbBlockRepresentation", "AppDataCache", "ACAD_ENHANCEDBLOCKDATA"):
        entry = entry.add_new_dict(key)
    entry.add_xrecord("12").reset([(1, "Fregadero")])
    assert [fixture.kind for fixture in sketch.read().fixtures] == ["sink"]


def test_3d_centre_lines_need_no_help():
    sketch = Sketch()
    stack = sketch.line((0, 0, 6), (0, 0, -1))
    sketch.text("Bajante Ø110", (0.1, 0.1, 6))
    drains = []
    for z in (0, 3):
        sketch.block("INODORO", (1, 0, z))
        drains.append(sketch.model.add_polyline3d([(1, 0, z), (1, 0, z - 0.3), (0, 0, z - 0.33)], dxfattribs=ON))
    audit = sketch.audit()
    assert load(audit, stack) == 8
    assert size(audit.pipe_by_id[stack].element) == 110
    assert [audit.pipe_by_id[drain.dxf.handle].slope_pct for drain in drains] == [pytest.approx(3)] * 2
    assert "dxf.slope_assumed" not in assumed(audit)


def test_a_plan_with_a_stray_height_is_still_a_plan():
    sketch = Sketch()
    for y in range(4):
        sketch.line((0, y, 0), (3, y, 650 if y == 1 else 0))
    model = sketch.read()
    assert all(pipe.flat and length_of(pipe.path) == 3 for pipe in model.pipes)
    assert "dxf.heights_ignored" in assumed(model)


def test_broken_entities_are_findings_and_the_rest_is_read():
    sketch = Sketch()
    good = sketch.line((0, 0), (3, 0))
    sketch.line((5, 5), (5, 5))
    sketch.line((0, 9), (math.nan, 9))
    sketch.model.add_blockref("GONE", (0, 0))
    sketch.model.add_mline([(0, 7), (4, 7)], dxfattribs=ON)
    first, second = sketch.drawing.blocks.new("A"), sketch.drawing.blocks.new("B")
    first.add_blockref("B", (0, 0))
    second.add_blockref("A", (1, 1))
    second.add_line((0, 0), (2, 0), ON)
    sketch.model.add_blockref("A", (0, 20))
    model = sketch.read()
    assert good in pipes(model)
    assert len(model.pipes) == 2
    assert rules(model) == {
        "dxf.no_length",
        "dxf.broken_entity",
        "dxf.missing_block",
        "dxf.cyclic_block",
        "dxf.unread_entity",
    }


@pytest.mark.parametrize(("depth", "copies", "code"), [(70, 1, "dxf.nested_too_deep"), (9, 10, "dxf.expands_too_far")])
def test_limits_on_nesting_and_expansion(depth, copies, code):
    sketch = Sketch()
    sketch.drawing.blocks.new("N0").add_line((0, 0), (3, 0), ON)
    for level in range(1, depth):
        block = sketch.drawing.blocks.new(f"N{level}")
        for copy in range(copies):
            block.add_blockref(f"N{level - 1}", (0, copy))
    sketch.model.add_blockref(f"N{depth - 1}", (0, 0))
    with pytest.raises(InputError) as error:
        sketch.read()
    assert error.value.reason.code == code
