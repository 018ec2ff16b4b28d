import tomllib

import ifcopenshell
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bajante.errors import InputError
from plugin.blender_extension.core import settings
from plugin.blender_extension.core.toml_text import toml_text
from samples.ifc.options import Options
from tests.extension.house import house
from tests.plugin.ifc.both_ways import open_ifc

SCALARS = st.booleans() | st.integers(-(10**9), 10**9) | st.floats(allow_nan=False) | st.text()
VALUES = st.recursive(
    SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner), max_leaves=12
)
WHOLE = r"""# Según el promotor's "nota", en C:\X2\obra 🚿
use = "public"

[tracing]
joins = [["a", "b"]]

[series."mi serie"]
material = "pp"
sizes = [{ outer_mm = 50, wall_mm = 1.8 }]

[elements]
"Lavabo\\Ñ" = { use = "private", kind = "bidet" }

[[waivers]]
rule = "layout.wc_distance"
reason = "Dos\nlíneas"
"""


@given(st.dictionaries(st.text(), VALUES, max_size=4))
def test_written_toml_reads_back_the_same(data):
    assert tomllib.loads(toml_text(data)) == data


@pytest.mark.parametrize("schema", ["IFC4", "IFC4X3_ADD2"])
def test_a_project_file_survives_in_a_saved_model_letter_for_letter(schema, tmp_path):
    file = house(Options(schema=schema))
    settings.store_text(file, 'use = "private"')
    settings.store_text(file, WHOLE)
    file.write(str(tmp_path / "model.ifc"))
    assert settings.stored_text(ifcopenshell.open(str(tmp_path / "model.ifc"))) == WHOLE
    assert settings.stored_text(open_ifc(tmp_path / "model.ifc")[0]) == WHOLE
    assert sum(found.Name == settings.SET_NAME for found in file.by_type("IfcPropertySet")) == 1


def test_an_edit_keeps_every_other_key():
    changes = {("use",): None, ("supply", "mains_pressure_kpa"): 300, ("rain", "zone"): None}
    expected = tomllib.loads(WHOLE) | {"supply": {"mains_pressure_kpa": 300}}
    del expected["use"]
    assert tomllib.loads(settings.edited(WHOLE, changes)) == expected
    assert settings.edited(WHOLE, {("use",): "public", ("rain", "zone"): None}) == WHOLE


def test_a_kind_for_a_whole_type_joins_the_entry_that_the_type_has():
    edited = settings.with_override(WHOLE, "0abc", "LAVABO\\Ñ", {"kind": "basin"})
    assert tomllib.loads(edited)["elements"] == {"Lavabo\\Ñ": {"use": "private", "kind": "basin"}}


def test_a_file_from_notepad_is_taken_and_a_wrong_one_refused(tmp_path):
    path = tmp_path / "project.toml"
    path.write_bytes('town = "Cádiz"\r\n'.encode("utf-16"))
    assert settings.text_of_file(path) == 'town = "Cádiz"\n'
    path.write_text("twon = 1")
    with pytest.raises(InputError, match="twon"):
        settings.text_of_file(path)


def test_settings_that_were_spoilt_in_the_model_say_so():
    with pytest.raises(InputError, match="Import a project file"):
        settings.project_of("use = ")


@pytest.mark.parametrize("typed", ["nan", "1e3", "3 bar", "1.000,5", "٣"])
def test_only_plain_numbers_are_taken(typed):
    with pytest.raises(InputError):
        settings.typed_number(typed)
