import math
from itertools import pairwise

import ezdxf
import pytest

from bajante.elements import length_of
from bajante.pipeline import audit_files
from tests.plugin.dxf.builders import FOUL, Sketch, assumed, load, pipes, project, rules

COLOURS = {"32": "foul", "4": "rain", "202": "air", "5": "cold", "1": "hot"}


def exploded_word(sketch, x, y):
    """Four letters W, 0.1 m high."""
    for letter in range(4):
        points = [(x + 0.11 * letter + 0.02 * step, y + 0.1 * (step % 2 == 0)) for step in range(5)]
        for start, end in pairwise(points):
            sketch.line(start, end)


def test_duplicated_and_overlapping_lines_count_once():
    sketch = Sketch()
    sketch.line((0, 0), (4, 0))
    sketch.line((4, 0.001), (0, 0.001))
    sketch.line((3, 0), (6, 0))
    sketch.polyline([(1, 0), (2, 0), (2, 2)])
    sketch.line((0, 0), (4, 0), "AF")
    model = sketch.read()
    assert sum(length_of(pipe.path) for pipe in model.pipes if pipe.system != "cold") == pytest.approx(6 + 2)
    assert [length_of(pipe.path) for pipe in model.pipes if pipe.system == "cold"] == [4]
    assert "dxf.duplicate_lines" in rules(model)


def test_gaps_and_overshoots_join_and_crossings_do_not():
    sketch = Sketch()
    main = sketch.line((0, 0), (8, 0))
    sketch.block("INODORO", (0, 0))
    sketch.block("ACOMETIDA SANEAMIENTO", (8, 0))
    for name, x, y in (("LAVABO", 2, 0.03), ("DUCHA", 4, -0.06), ("BIDE", 6, -2)):
        sketch.block(name, (x, 1.5))
        sketch.line((x, 1.5), (x, y))
    assert load(sketch.audit(), main) == 4 + 1 + 2


def test_exploded_text_its_leader_and_arrows_are_no_pipes():
    sketch = Sketch()
    real = {sketch.line((0, 0), (6, 0)), sketch.line((5, 0), (5, -0.25))}
    exploded_word(sketch, 1, 0.03)
    exploded_word(sketch, 3, 0.3)
    sketch.line((2.8, 0), (2.97, 0.28))
    sketch.line((4, 0), (3.85, 0.04))
    sketch.line((4, 0), (3.85, -0.04))
    sketch.polyline([(4.5, 0), (4.3, 0.05), (4.3, -0.05)], close=True)
    model = sketch.read()
    assert set(pipes(model)) == real
    assert "dxf.lettering" in assumed(model)


def test_an_exploded_circle_is_a_stack_and_an_exploded_square_a_manhole():
    sketch = Sketch()
    rim = [(0.08 * math.cos(step * math.pi / 12), 0.08 * math.sin(step * math.pi / 12)) for step in range(25)]
    square = [(3.7, -0.3), (4.3, -0.3), (4.3, 0.3), (3.7, 0.3), (3.7, -0.3), (4.3, 0.3)]
    for points in (rim, square):
        for start, end in pairwise(points):
            sketch.line(start, end)
    sketch.text("B1 Ø110", (-0.6, 0.2))
    collector = sketch.line((0.08, 0), (3.7, 0))
    model = sketch.read()
    assert [point[:2] for point in pipes(model)[collector].path] == [pytest.approx((0, 0)), pytest.approx((4, 0))]
    assert [device.kind for device in model.devices] == ["manhole"]
    assert [pipe.tag for pipe in model.pipes] == ["", "B1"]


@pytest.mark.parametrize("form", ["framed", "titled", "bare"])
def test_a_legend_gives_no_pipes_and_no_fixtures(form):
    sketch = Sketch()
    real = set(sketch.wet_room())
    for row, (layer, caption) in enumerate(((FOUL, "Red de fecales"), ("PLUVIALES", "Pluviales"), ("AF", "Agua fría"))):
        sketch.line((10, -0.6 * row), (11.5, -0.6 * row), layer)
        sketch.text(caption, (12, -0.6 * row - 0.1), height=0.2)
    if form != "bare":
        sketch.text("LEYENDA", (10, 1), height=0.3)
        sketch.block("INODORO", (11, -2))
        sketch.text("Inodoro", (12, -2.1), height=0.2)
    if form == "framed":
        sketch.rectangle(9.5, -3, 16, 1.6, FOUL)
    model = sketch.read()
    assert set(pipes(model)) == real
    assert len(model.fixtures) == 2


def test_a_sheet_s_border_round_a_legend_does_not_take_the_pipes():
    sketch = Sketch()
    real = set(sketch.wet_room())
    sketch.text("LEYENDA", (10, 1), height=0.3)
    sketch.rectangle(-5, -5, 20, 5, "MARCO")
    assert set(pipes(sketch.read())) == real


@pytest.mark.parametrize("name", ["plan_foundation.dxf", "plan_first_floor.dxf"])
def test_real_plans_give_their_dashed_lines_and_nothing_else(real_model, name):
    audit = audit_files([real_model(name)], project(colours=COLOURS))
    # In these files the pipes are dashed, the lettering is solid, and the legend stands beyond x = 30.
    lines = ezdxf.readfile(real_model(name)).modelspace().query("LINE")
    dashed = {
        line.dxf.handle: line.dxf.start.distance(line.dxf.end)
        for line in lines
        if line.dxf.color in (32, 4) and line.dxf.linetype != "Continuous" and line.dxf.start.x < 30
    }
    flat = [row for row in audit.pipes if row.element.flat]
    assert {row.id for row in flat} <= dashed.keys()
    assert sum(row.length_m for row in flat) == pytest.approx(sum(m for m in dashed.values() if m > 0.06), rel=0.03)
    assert {row.result.status for row in audit.pipes} == {"unverified"}
    assert (audit.verdict, audit.fixtures) == ("incomplete", ())


def test_the_real_collectors_are_traced_and_take_declared_loads(real_model):
    risers = [(17.989, 8.983), (18.433, 7.687), (19.253, 7.056), (21.164, 7.014), (18.393, 9.257)]
    settings = project(colours=COLOURS, loads=[{"at": list(at), "load_ud": 6} for at in risers])
    audit = audit_files([real_model("plan_foundation.dxf")], settings)
    heaviest = max(audit.pipes, key=lambda row: row.result.load_ud or 0)
    assert (heaviest.result.load_ud, heaviest.result.load_is_lower_bound) == (30, False)
    assert max(point[0] for point in heaviest.element.path) == pytest.approx(22.22, abs=0.01)


@pytest.mark.parametrize(
    ("name", "advice"),
    [("plan_foundation.dxf", "dxf.map_a_colour"), ("double_line_schematic.dxf", "dxf.draw_centre_lines")],
)
def test_real_drawings_with_no_mapped_pipes_say_what_is_expected(real_model, name, advice):
    audit = audit_files([real_model(name)], project())
    assert (audit.verdict, audit.pipes) == ("incomplete", ())
    assert [f.values["advice"].code for f in audit.findings if f.rule == "dxf.no_pipes"] == [advice]


@pytest.mark.parametrize("lean", [1, -1])
def test_slanting_junctions_show_the_way_out_where_nothing_else_does(lean):
    sketch = Sketch()
    sketch.line((-5, 0), (5, 0))
    ends = {side: sketch.line((5 * side, 0), (5 * side, -4)) for side in (1, -1)}
    sketch.block("INODORO", (-lean, 1))
    sketch.line((-lean, 1), (0, 0))
    audit = sketch.audit()
    assert (load(audit, ends[lean]), load(audit, ends[-lean]) or 0) == (4, 0)
