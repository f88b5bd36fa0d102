import html
import io
import json
import re

import pytest
import yaml

from slowfade.common.schema import all_keys
from slowfade.device.scenario.schema import DesignScenario
from slowfade.errors import ASK, InputError
from slowfade.logs.sources import locate
from slowfade.web import fields
from slowfade.web.form import Form
from slowfade.web.uploads import Uploads
from slowfade.web.values import from_text
from slowfade.web.wording import with_fields


@pytest.fixture
def uploads(tmp_path):
    return Uploads(tmp_path)


def words(markup):
    return " ".join(html.unescape(re.sub("<.*?>", "", str(markup))).split())


def test_each_field_sets_a_key_of_the_scenario_and_none_names_a_file():
    known = {key for key, _ in all_keys(DesignScenario)} | {"board.charger"}
    assert set(fields.BY_KEY) <= known
    assert not any(key.endswith(".file") for key in fields.BY_KEY)
    assert len({field.name for field in fields.FIELDS}) == len(fields.FIELDS)


def test_an_address_holds_the_inputs_and_an_emptied_field_stays_empty(uploads):
    form = Form.read({"tilt": "", "load_ma": " 11 mA", "clock": "on", "file": "x"}, uploads)
    assert form.keys == {
        "board.name": "rak4631",
        "load.milliamps": 11,
        "harvest.panel_watts": 3,
        "battery.capacity_mah": 3000,
        "battery.cell": "li-ion",
        "board.clock": True,
    }
    assert "&tilt=&" in form.query()
    assert "saving_ma" not in form.query()


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("panel_watts", "nan", "'nan' is not a number"),
        ("panel_watts", "inf", "'inf' is not a number"),
        ("panel_watts", "1e999", "from 0.001 to 100,000"),
        ("panel_watts", "-2", "from 0.001 to 100,000"),
        ("panel_watts", "1,500", "Use 1500 W Use 1.5 W"),
        ("panel_watts", "5 V", "'5 V' is not a number, in W"),
        ("panel_watts", "3 5", "is not a number"),
        ("load_ma", "1,500 W", "Use 1500 W Use 1.5 W"),
        ("battery_mah", "3 A", "in mAh or Wh"),
        ("battery_mah", "3400 Wh", "slip for 3,400 mAh"),
        ("battery_mah", "11.1", "Use 11.1 Wh Use 11.1 Ah"),
        ("azimuth", "up", "'up' is no direction"),
        ("horizon", "10, 95", "from 0 to 90"),
        ("panel_watts", "9" * 3000, "too long"),
        ("tilt", "91", "at most 90"),
        ("cells_in_series", "1.5", "a whole number"),
        ("saving_ma", "20", "The saving mode must draw less"),
        ("clock", "maybe", "neither on nor off"),
        ("source", "ftp", "not on this list"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_shown_at_its_field(ask, name, typed, message):
    faults = ask(**{name: typed})["faults"]
    assert list(faults) == [name]
    assert message in words(faults[name])


def test_a_cell_that_the_charger_would_harm_is_refused_at_the_charger(ask):
    fault = ask(cell="lfp")["faults"]["charger"]
    assert 'href="#cell"' in fault
    assert "battery.cell" not in fault


@pytest.mark.parametrize("name", ["board", "charger", "cell", "sample"])
def test_a_list_takes_no_file_of_the_user_s(ask, tmp_path, name):
    own = tmp_path / "own.yaml"
    own.write_text("topology: linear" if name == "charger" else "milliamps: 5")
    assert "is not on this list" in ask(**{name: str(own)})["faults"][name]


def test_another_board_has_no_gauge_and_a_linear_charger_unless_told(uploads):
    keys = Form.read({"board": "other", "clock": "on"}, uploads).keys
    assert "board.name" not in keys
    assert (keys["board.charger"], keys["board.clock"]) == ("linear", True)


@pytest.mark.parametrize(("ticket", "is_kept"), [("1-a.csv", True), ("2-b.csv", False)])
def test_what_was_said_of_a_file_is_kept_for_that_file_alone(uploads, ticket, is_kept):
    said = {"source": "file", "weather": "1-a.csv", "latitude": "48", "column": "GHI"}
    address = Form.read(said, uploads).address_with_file(ticket)
    assert f"weather={ticket}" in address
    assert ("latitude=48&column=GHI" in address) == is_kept


def test_only_remedies_that_the_form_has_fields_for_are_offered(uploads):
    form = Form.read({"source": "file", "weather": uploads.add("a.csv", b"")}, uploads)
    remedies = [{"harvest.column": "GHI"}, {"temperature.file": "b.csv"}, {"harvest.unit": ASK}]
    form.blame(InputError("a.csv: Which?", key="harvest.column", remedies=remedies))
    fault = form.faults["weather"]
    assert fault.text == "a.csv: Which?"
    assert [edit.texts for edit in fault.edits] == [{"column": "GHI"}]
    assert [field.name for field in fault.asked] == ["unit"]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("harvest.time_columns", ["date, local", "hour"]),
        ("harvest.where", {"site": "a=b", "id": "2"}),
        ("battery.capacity_mah", 3470.5),
        ("board.clock", True),
        ("harvest.tilt_degrees", None),
        ("harvest.horizon_degrees", [0, 12.5]),
        ("harvest.azimuth_degrees", 135),
        ("battery.capacity_wh", 11.1),
        ("load.watts", 0.00005),
    ],
)
def test_a_remedy_s_value_comes_back_from_its_field(uploads, key, value):
    edit = Form.read({"source": "file"}, uploads).edit({key: value})
    assert Form.read({"source": "file", **edit.texts}, uploads).keys.get(key) == value


@pytest.mark.parametrize(
    ("name", "typed", "key", "value"),
    [
        *(
            ("battery_mah", typed, "battery.capacity_mah", 3000)
            for typed in ("3Ah", "3000mah", "3 000", "3\u202f000 mAh", "3,000", "3,0 A h", "3e3")
        ),
        ("battery_mah", "11 Wh", "battery.capacity_wh", 11),
        ("battery_mah", "11,1wh", "battery.capacity_wh", 11.1),
        ("battery_mah", "1.2 kWh", "battery.capacity_wh", 1200),
        ("load_ma", "20 uA", "load.milliamps", 0.02),
        ("load_ma", "20\N{MICRO SIGN}A", "load.milliamps", 0.02),
        ("load_ma", "0.04 W", "load.watts", 0.04),
        ("load_ma", "500 mW", "load.watts", 0.5),
        ("saving_ma", "0,010 W", "load.saving_watts", 0.01),
        ("panel_watts", "5W", "harvest.panel_watts", 5),
        ("panel_watts", "500 mW", "harvest.panel_watts", 0.5),
        ("panel_watts", ".5 watts", "harvest.panel_watts", 0.5),
        ("tilt", "40°", "harvest.tilt_degrees", 40),
        ("tilt", "40 degrees", "harvest.tilt_degrees", 40),
        ("shutdown_volts", "3,100 mV", "board.shutdown_volts", 3.1),
        ("sun_rise_celsius", "20 °C", "temperature.sun_rise_celsius", 20),
        ("latitude", "46.3 N", "harvest.latitude", 46.3),
        ("latitude", "33.9° S", "harvest.latitude", -33.9),
        ("latitude", "-33,9", "harvest.latitude", -33.9),
        ("azimuth", "South-west", "harvest.azimuth_degrees", 225),
        ("azimuth", "170°", "harvest.azimuth_degrees", 170),
        ("horizon", "0, 10, 25°, 10", "harvest.horizon_degrees", [0, 10, 25, 10]),
    ],
)
def test_units_are_taken_as_people_type_them(name, typed, key, value):
    assert fields.BY_KEY[key].name == name
    assert from_text(fields.BY_KEY[key], typed) == {key: value}


@pytest.mark.parametrize("typed", ["46 E", "95", "north", "nan"])
def test_a_latitude_that_is_none_is_refused(typed):
    with pytest.raises(InputError, match=r"longitude|at most 90"):
        from_text(fields.LATITUDE, typed)


def links(markup):
    return [json.loads(texts) for texts in re.findall("data-texts='([^']*)'", markup)]


def test_both_readings_of_a_bare_small_battery_get_an_answer(ask):
    readings = links(ask(battery_mah="11.1")["faults"]["battery_mah"])
    assert readings == [{"battery_mah": "11.1 Wh"}, {"battery_mah": "11100"}]
    assert all("headline" in ask(**texts) for texts in readings)


def test_a_field_of_two_keys_is_cleared_only_for_the_one_that_it_holds(uploads):
    form = Form.read({"load_ma": "0.04 W"}, uploads)
    assert form.edit({"load.milliamps": None}) is None
    assert form.edit({"load.watts": None}).texts["load_ma"] == ""
    assert form.edit({"load.milliamps": 9, "load.watts": None}).texts["load_ma"] == "9"


def after(form, keys, uploads, **typed):
    """The form after a link was followed, and then something was typed."""
    return Form.read(form.texts | form.edit(keys).texts | typed, uploads)


def test_what_links_wrote_for_a_board_goes_with_it_and_what_was_typed_stays(uploads):
    own = Form.read({"load_ma": "11", "wake_delay_hours": "2"}, uploads)
    form = after(own, {"battery.cell": "lfp", "load.milliamps": 12.7}, uploads)
    form = after(form, {"load.milliamps": 5, "board.regulator": True}, uploads)
    form = after(form, {"board.shutdown_volts": 3}, uploads, shutdown_volts="2.9")
    form = after(form, {"harvest.panel_watts": 6}, uploads)
    assert (form.keys["load.milliamps"], form.undone) == (5, {})
    other = Form.read(form.texts | {"board": "heltec-v3"}, uploads)
    kept = {"board.name": "heltec-v3", "board.shutdown_volts": 2.9, "harvest.panel_watts": 6}
    assert other.keys == own.keys | kept
    assert "tried" not in other.query()
    assert "Load, Cell, 5 V regulator added." in other.on_what_was_undone


def test_a_mended_comma_is_the_user_s_own_figure(uploads):
    edit = Form.read({"load_ma": "1,500 A"}, uploads).faults["load_ma"].edits[1]
    assert Form.read(edit.texts | {"board": "heltec-v3"}, uploads).keys["load.milliamps"] == 1500


@pytest.mark.parametrize("record", ["{", "[]", '{"load_ma":1}', '{"site":["a","1,1",""]}'])
def test_a_damaged_record_of_trials_changes_nothing(uploads, record):
    form = Form.read({"tried": record}, uploads)
    assert (form.keys, form.undone, form.faults) == (Form.read({}, uploads).keys, {}, {})


@pytest.mark.parametrize(
    "name", ["2024-01-01T00:00.csv", "pvlib:703165TY.csv", " ~a, b's.csv ", f"{'x' * 200}.csv"]
)
def test_the_downloaded_scenario_finds_the_file_by_its_owner_s_name(client, ask, tmp_path, name):
    content = locate("pvlib:723170TYA.CSV", tmp_path).read_bytes()
    (tmp_path / name).write_bytes(content)
    file = {"file": (io.BytesIO(content), name)}
    reply = client.post("/upload", data=file, headers={"Accept": "application/json"})
    inputs = {"source": "file", "weather": reply.json["ticket"]}
    assert name.strip() in words(ask(**inputs)["headline"])
    assert "at 36.1 N" in words(ask(**inputs)["headline"])
    scenario = yaml.safe_load(client.get("/download/scenario.yaml", query_string=inputs).text)
    assert locate(scenario["harvest"]["file"], tmp_path) == tmp_path / name


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("set harvest.panel_volts.", "set Panel voltage."),
        ("a switch (`charge_switch: true` under board)", "a switch (Charge switch added)"),
        ("`capacity_wh: 11` under battery", "Battery: 11 Wh"),
        (
            "set `cells_in_series: 6` under battery (--cells-in-series 6).",
            "set Cells in series: 6.",
        ),
        ("Name it with --board, or `harvest.unit`", "Name it with Board, or harvest.unit"),
    ],
)
def test_messages_name_the_fields_that_are_shown(message, shown):
    assert words(with_fields(message, fields.OF_THE_DEVICE)) == shown


def test_rewording_keeps_text_as_text():
    markup = with_fields("<b> `<i>` `tilt_degrees: <u>` under harvest <s>", fields.OF_THE_DEVICE)
    assert re.findall(r"<(\w+)", markup) == ["code", "a"]


def test_one_click_fits_a_preset_board_to_lifepo4(ask):
    faults = ask(cell="lfp")["faults"]
    assert faults.keys() == {"charger", "wake_volts"}
    assert "Charger: linear, Shuts down at: 3.05 V, Wakes at: 3.25 V" in faults["charger"]
    texts = links(faults["charger"])[0]
    assert "headline" in ask(cell="lfp", **texts)


@pytest.mark.parametrize(
    "inputs",
    [
        {"cell": "lfp"},
        {"cells_in_series": "2"},
        {"shutdown_volts": "3.9"},
        {"wake_volts": "4.5"},
        {"tilt": "", "azimuth": "90"},
        {"panel_volts": "3"},
        {"saving_ma": "500"},
        {"battery_mah": "3"},
        {"board": "other"},
        {"board": "other", "load_ma": "9", "cell": "sodium", "life_years": "10"},
    ],
    ids=str,
)
def test_a_fault_at_a_field_uses_no_word_of_a_scenario(ask, inputs):
    for fault in ask(**inputs)["faults"].values():
        shown = re.sub("<[^>]*>", "", fault)
        assert not re.search(r"\bkey\b|[a-z][._][a-z]", shown), shown


def test_the_warning_of_a_single_year_leads_to_the_choice_of_a_place(client):
    page = client.get("/?answer=now").text
    assert '(choose <a class="to-field" href="#source">My place</a>), and 15 years' in page
    assert 'id="source"' in page
    assert "--site" not in page
