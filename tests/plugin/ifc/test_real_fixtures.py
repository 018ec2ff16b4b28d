"""Fixtures, rooms and storeys of other people's models."""

from collections import Counter

import pytest

from bajante.ifc.reader import read_ifc
from bajante.project.settings import Project
from bajante.recognition.building import assemble
from bajante_engine.supply.tables import flows_of
from tests.plugin.ifc.both_ways import open_ifc

DWELLING = {"wc": 1, "sink": 1, "basin": 1, "shower": 1, "bath": 1, "washer": 1}


@pytest.fixture(scope="module")
def building(real_model):
    read = {}

    def of(*names):
        for name in set(names) - set(read):
            read[name] = read_ifc(*open_ifc(real_model(f"{name}.ifc")), Project())
        return assemble([read[name] for name in names], Project())

    return of


def kinds(model):
    return Counter(fixture.kind for fixture in model.fixtures)


def rooms(model):
    names = {space.id: space.name for space in model.spaces}
    return [(fixture.kind, names.get(fixture.space, "")) for fixture in model.fixtures]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("blenderbim_flat", {"wc": 1, "bath": 1, "basin": 1, "washer": 1}),
        ("revit_dwelling_plumbing", {"sink": 2, "shower": 1, "bath": 1, "washer": 1}),
        ("revit_dwelling_architecture", DWELLING),
        ("tekton_water", {"basin": 2, "wc": 2}),
        ("revit_house_water", {"wc": 3, "basin": 3, "shower": 3, "washer": 1, "sink": 1, "laundry_tub": 1}),
        ("arkey_drain", {"washer": 1, "basin": 1, "wc": 1}),
        ("bonsai_authored", {"wc": 1, "basin": 1}),
        ("ddscad_heating", {}),
        ("revit_office_accessories", {}),
        ("revit_gym_fixtures", {"shower": 15, "basin": 4, "wc": 3}),
    ],
)
def test_fixtures_and_their_storeys(building, name, expected):
    model = building(name)
    assert kinds(model) == expected
    placed = (*model.pipes, *model.devices, *model.fixtures, *model.spaces)
    assert {element.storey for element in placed} - {None} <= {storey.id for storey in model.storeys}


def test_the_flats_wc_has_a_room_of_its_own(building):
    found = dict(rooms(building("blenderbim_flat")))
    assert "Туалет" in found.pop("wc")
    assert all("Ванная" in room for room in found.values())


@pytest.mark.parametrize("order", [1, -1])
def test_the_dwellings_two_files_count_each_fixture_once(building, order):
    model = building(*["revit_dwelling_plumbing", "revit_dwelling_architecture"][::order])
    assert kinds(model) == DWELLING
    assert [fixture.kind for fixture in model.fixtures if not fixture.ports] == ["wc"]
    assert all(room for _, room in rooms(model))
    assert any("Toilet Paper" in other.name for other in model.left_out)
    assert len(model.storeys) == 1


def test_tektons_source_and_its_datum_levels(building):
    model = building("tekton_water")
    assert Counter(device.kind for device in model.devices)["service_connection"] == 1
    names = {storey.name for storey in model.storeys}
    assert {"Planta 0", "Planta 1.E", "Planta 2.E"} <= names
    assert not names & {"Planta 0.P", "Planta 1.P", "Planta 2.P", "Elementos sin planta"}


def test_the_house_draws_its_installed_flow_from_one_tank(building):
    model = building("revit_house_water")
    assert sum(flows_of(fixture.kind).cold_ls for fixture in model.fixtures) == pytest.approx(1.8)
    assert Counter(device.kind for device in model.devices)["tank"] == 1


def test_radiators_belong_to_another_trade(building):
    others = [device for device in building("ddscad_heating").devices if device.trade == "other"]
    assert len(others) >= 18


def test_the_offices_sanitary_terminals_are_all_listed_as_left_out(building):
    words = Counter(other.reason.values.get("word") for other in building("revit_office_accessories").left_out)
    assert words["mirror"] + words["grab bar"] + words["toilet paper"] + words["towel"] == 28


def test_the_gyms_rooms_are_found_by_position(building):
    model = building("revit_gym_fixtures")
    assert all(room for _, room in rooms(model))
    assert sorted(Counter(room for kind, room in rooms(model) if kind == "shower").values()) == [7, 8]
    assert all("doucheruimte" in room for kind, room in rooms(model) if kind == "shower")
    assert len(model.storeys) == 1
