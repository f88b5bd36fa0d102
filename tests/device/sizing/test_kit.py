"""The kit: it is sold, it passes when typed back in, and nothing cheaper does."""

import itertools
import json
from functools import cache

import pandas as pd
import pytest
import yaml
from device.small_site import node, sunshine, weather
from typer.testing import CliRunner

from slowfade.cli.app import app
from slowfade.common.schema import with_changes
from slowfade.device.api import design, start_design
from slowfade.device.completion import complete_scenario, design_from_keys
from slowfade.device.design.answer import headline, kit_words
from slowfade.device.design.verdict import damage_warning
from slowfade.device.hardware import catalogue
from slowfade.device.report.terminal import summary_text
from slowfade.device.site.cache import SiteCache
from slowfade.errors import InputError
from slowfade.logs.options import ReadOptions
from slowfade.logs.sources import keep_open, locate

AK = "pvlib:703165TY.csv"
NC = "pvlib:723170TYA.CSV"
WATTS = (0.5, 1, 2, 3, 5, 6, 10, 15, 20, 30, 50, 100)
NAMES = {
    "board": "board.name",
    "watts": "harvest.panel_watts",
    "tilt": "harvest.tilt_degrees",
    "facing": "harvest.azimuth_degrees",
    "horizon": "harvest.horizon_degrees",
    "ma": "load.milliamps",
    "mah": "battery.capacity_mah",
    "cell": "battery.cell",
}
SITES = SiteCache()
SLEEPER = {
    "load.sleep_microamps": 20,
    "load.awake_milliamps": 120,
    "load.awake_seconds": 4,
    "load.every_minutes": 10,
}


@cache
def opened(file):
    return keep_open(locate(file, "."), ReadOptions())


def typed(file, *more, **flags):
    """The design of some flags, with further dotted keys typed over them."""
    keys = {NAMES[name]: value for name, value in flags.items()}
    for each in more:
        keys |= each
    scenario = complete_scenario(keys, opened(file)).scenario
    return start_design(scenario, harvest=opened(file), cache=SITES)


def kit_text(result):
    return str(kit_words(result))


def with_less_light(file, *keys, **flags):
    return typed(file, *keys, {"harvest.scale": 0.7}, **flags)


@pytest.mark.parametrize(
    ("file", "flags", "keys"),
    [
        (AK, {"board": "heltec-v3-meshcore"}, {}),
        (AK, {"board": "rak4631", "tilt": 30, "facing": 135, "ma": 20}, {}),
        (AK, {"board": "rak4631"}, {"load.saving_milliamps": 4, "board.charge_switch": True}),
        (NC, {"board": "xiao-nrf52840", "ma": 45}, {}),
        (NC, {"board": "esp32"}, SLEEPER),
        (NC, {"ma": 30, "cell": "lfp", "horizon": 20}, {}),
        (AK, {"cell": "lead-acid"}, {"load.watts": 5, "battery.cells_in_series": 6}),
        (NC, {"cell": "sodium"}, {"load.watts": 2, "battery.cells_in_series": 4}),
    ],
)
def test_a_kit_that_is_typed_back_in_has_its_margin_and_is_the_design(file, flags, keys):
    chosen = typed(file, keys, **flags)
    kit = chosen.answer.kit
    again = typed(file, keys, kit.settings, **flags)
    assert (chosen.survives, chosen.cause) == ("yes", None)
    assert again.score == pytest.approx(chosen.score, nan_ok=True)
    assert not damage_warning(again.settings)
    assert with_less_light(file, keys, kit.settings, **flags).score["hours_down_per_year"] == 0
    assert 0.8 * kit.battery_wh >= 5 * 24 * again.supply.load_watts
    assert kit.battery_mah == kit.cells * kit.cell_mah == again.settings.battery.capacity_mah


@pytest.mark.parametrize("prices", [(5, 1), (1, 5)])
def test_no_cheaper_pair_of_sizes_passes(prices):
    rules = {"kit.price_per_watt": prices[0], "kit.price_per_wh": prices[1]}
    flags = {"board": "rak4631", "tilt": 60, "ma": 25}
    kit = typed(AK, rules, **flags).kit
    assert kit.price == pytest.approx(prices[0] * kit.panel_watts + prices[1] * 11.1 * kit.cells)
    tried = 0
    for cells in range(2, 13):  # one worn cell holds under five days of 25 mA
        cheaper = [w for w in WATTS if prices[0] * w + prices[1] * 11.1 * cells < kit.price - 1e-6]
        if cheaper:
            tried += 1
            darker = with_less_light(AK, watts=cheaper[-1], mah=3000 * cells, **flags)
            assert darker.survives == "no"
    assert tried


def test_the_margin_can_be_set_and_is_stated():
    usual = typed(AK, board="rak4631", ma=25)
    bare = typed(AK, {"kit.less_light_percent": 0, "kit.days_of_load": 0}, board="rak4631", ma=25)
    wide = typed(AK, {"kit.less_light_percent": 50, "kit.days_of_load": 14}, board="rak4631", ma=25)
    assert bare.kit.price < usual.kit.price < wide.kit.price
    assert 0.8 * wide.kit.battery_mah >= 14 * 24 * 25
    assert "50% less light and 14 days without any, pricing 1 W like 5 Wh" in kit_text(wide)


def test_one_year_also_gets_a_safer_kit_and_many_years_do_not():
    result = typed(AK, board="rak4631")
    safer = result.safer_kit
    assert f"{safer.panel_watts:g} W and {safer.battery_mah:,.0f} mAh are safer" in kit_text(result)
    assert 0.8 * safer.battery_mah >= 15 * 24 * 12
    assert typed(AK, safer.settings, {"harvest.scale": 0.5}, board="rak4631").survives == "yes"
    assert design(node(model__slot_minutes=720), harvest=weather(7)).safer_kit is None


def test_the_kit_does_not_depend_on_the_sizes_that_were_typed():
    sizes = [{}, {"watts": 0.3, "mah": 500}, {"watts": 80, "mah": 40_000}, {"mah": 9000}]
    kits = [typed(AK, board="rak4631", **each).kit for each in sizes]
    of_12_volts = typed(AK, {"harvest.panel_volts": 18}, board="rak4631", watts=10, mah=3000)
    assert all(kit == kits[0] for kit in [*kits, of_12_volts.kit])


def test_free_remedies_come_first_but_what_was_given_stays_and_better_is_offered():
    free = typed(AK, board="heltec-v3-meshcore")
    assert (free.settings.load.milliamps, free.kit.tilt_degrees) == (10, 70)
    assert free.kit.panel_watts <= 5
    assert free.kit.regulator
    assert free.cheaper_kit is None

    flags = {"board": "heltec-v3-meshcore", "ma": 53, "tilt": 40, "facing": 135}
    given = typed(AK, **flags)
    assert (given.kit.tilt_degrees, given.kit.azimuth_degrees, given.kit.steps) == (40, 135, ())
    assert "load.milliamps" not in given.kit.settings
    assert given.settings.board.charger.name == "tp4054"
    assert "would do if you tilt it 70 degrees to the south and turn on power" in kit_text(given)
    assert given.cheaper_kit.price == free.kit.price
    assert with_less_light(AK, given.cheaper_kit.settings, **flags).survives == "yes"


def test_a_direction_needs_no_tilt_if_the_panel_is_to_be_chosen():
    result = typed(NC, board="rak4631", facing=90)
    assert result.kit.azimuth_degrees == result.safer_kit.azimuth_degrees == 90
    with pytest.raises(InputError, match="a flat panel faces no way"):
        typed(NC, board="rak4631", facing=90, watts=3)


def test_the_kit_looks_past_a_wall():
    walled = typed(NC, board="rak4631", horizon=[0, 0, 60, 60, 40, 0, 0, 0])
    assert 180 < walled.kit.azimuth_degrees <= 270


def test_the_charger_is_changed_only_if_nothing_passes_with_it():
    assert "board.charger" not in typed(NC, board="xiao-nrf52840", ma=30).kit.settings
    hungry = typed(NC, board="xiao-nrf52840", ma=80)
    assert hungry.kit.settings["board.charger"] == "switching"
    assert "You must also add a switching charger" in kit_text(hungry)
    assert typed(NC, board="xiao-nrf52840", ma=80, watts=100, mah=90_000).cause == "charger"


def test_where_nothing_passes_there_is_no_kit():
    buried = typed(AK, board="heltec-v3", ma=100, horizon=60)
    assert (buried.answer.kit, buried.answer.survives) == (None, "no")
    assert kit_text(buried).startswith("No kit of a sensible size")


@pytest.mark.parametrize("board", catalogue.names("board"))
def test_every_board_gets_a_panel_that_cannot_harm_it(board):
    chosen = typed(NC, board=board, ma=30, tilt=50)
    kit = chosen.kit
    in_frost = 1.1 * 1.2 * kit.panel_volts
    assert kit.regulator or in_frost <= chosen.settings.board.input_limit_volts
    assert kit.regulator or chosen.settings.board.panel_socket
    assert kit.panel_watts in WATTS
    assert not damage_warning(chosen.settings)


@pytest.mark.parametrize(("given", "key"), [({"mah": 12_000}, "watts"), ({"watts": 15}, "mah")])
def test_one_size_that_is_given_stays_and_the_least_other_is_chosen(given, key):
    chosen = typed(AK, board="rak4631", ma=25, tilt=60, **given)
    settings = chosen.settings
    sizes = {"watts": settings.harvest.panel_watts, "mah": settings.battery.capacity_mah}
    assert given.items() <= sizes.items()
    assert with_less_light(AK, board="rak4631", ma=25, tilt=60, **sizes).survives == "yes"
    smaller = {"watts": WATTS[WATTS.index(sizes["watts"]) - 1], "mah": sizes["mah"] - 3000}
    sizes[key] = smaller[key]
    assert with_less_light(AK, board="rak4631", ma=25, tilt=60, **sizes).survives == "no"


def test_a_log_of_power_gets_a_battery_alone_which_leaks():
    given = {"load": {"milliamps": 100, "can_wait": False}}
    chosen = design(given, harvest=sunshine(365))
    assert (chosen.kit.panel_watts, chosen.kit.cells, chosen.survives) == (None, 5, "yes")
    assert chosen.settings.battery.self_discharge_percent_per_month == 3


def test_flags_put_a_panel_in_the_light_of_a_file_that_has_another_panel_s_power(tmp_path):
    year = weather(1)
    year.assign(**{"power (W)": 20 * year["GHI (W/m2)"]}).to_csv(tmp_path / "both.csv")
    keys = {"load.milliamps": 10, "battery.capacity_mah": 3000}
    result = design_from_keys(keys, tmp_path / "both.csv", tmp_path / "out")
    assert result.settings.harvest.panel_watts in WATTS
    assert result.supply.harvest_watts < 1


def test_a_sleeping_load_is_its_mean_and_gets_the_smallest_kit():
    chosen = typed(NC, SLEEPER, board="esp32")
    assert chosen.settings.load.milliamps == pytest.approx((4 * 120 + 596 * 0.02) / 600)
    assert (chosen.kit.panel_watts, chosen.kit.cells) == (0.5, 1)
    assert design(chosen.to_dict()["settings"], harvest=opened(NC)).score == chosen.score


@pytest.mark.parametrize(
    ("changes", "blamed"),
    [
        ({"load.every_minutes": None}, "load.every_minutes"),
        ({"load.awake_seconds": 601}, "load.awake_seconds"),
        ({"load.sleep_microamps": 200_000}, "load.sleep_microamps"),
        ({"load.milliamps": 5}, "load.awake_milliamps"),
        ({"load.watts": 5}, "load.awake_milliamps"),
    ],
)
def test_a_sleeping_load_that_cannot_be_is_refused_at_its_key(changes, blamed):
    with pytest.raises(InputError) as refusal:
        typed(NC, SLEEPER, changes, board="esp32")
    assert set(refusal.value.faults) == {blamed}


CAUSES = [
    (AK, {"board": "heltec-v3-meshcore", "watts": 5, "mah": 6000}, "panel", "free"),
    (AK, {"board": "rak4631", "tilt": 50, "watts": 4, "mah": 1000}, "battery", "second_cell"),
    (AK, {"board": "rak4631", "tilt": 50, "watts": 9, "mah": 1200}, "battery", "second_cell"),
    (
        NC,
        {"board": "xiao-nrf52840", "tilt": 40, "ma": 45, "watts": 15, "mah": 9000},
        "charger",
        "switching_charger",
    ),
]


@pytest.mark.parametrize(("file", "flags", "cause", "cure"), CAUSES)
def test_what_is_short_is_named_and_the_first_change_ends_the_outages(
    file, flags, cause, cure, tmp_path
):
    result = typed(file, **flags)
    assert (result.survives, result.cause, result.changes[0].name) == ("no", cause, cure)
    assert typed(file, result.changes[0].settings, **flags).survives == "yes"
    printed = summary_text(result, tmp_path)
    assert printed.startswith("No: ")
    assert len(printed.split()) < 190
    assert not {"ceiling", "replay", "harvest", "cap", "law"} & set(printed.split())


def test_both_sizes_or_the_frost_may_be_the_cause():
    assert typed(AK, board="rak4631", tilt=50, watts=0.1, mah=150).cause == "both"
    frosty = design(node(), harvest=weather(1, mean_celsius=3))
    assert frosty.cause == "frost"
    assert design(node(), harvest=weather(1)).survives == "yes"


def test_of_two_sizes_that_would_do_the_cheaper_to_mend_is_blamed():
    flags = {"board": "rak4631", "tilt": 50, "watts": 4, "mah": 1000}
    assert typed(AK, {"kit.price_per_wh": 100}, **flags).cause == "panel"


@pytest.mark.parametrize(
    ("latitude", "left_out", "survives"),
    [
        (50, (12, 1), "unknown"),
        (50, (12,), "unknown"),
        (50, (5, 6, 7, 8), "yes"),
        (-35, (6, 7), "unknown"),
        (-35, (12, 1), "yes"),
        (10, (8,), "unknown"),
    ],
)
def test_weather_that_lacks_the_darkest_months_gives_unknown(latitude, left_out, survives):
    year = weather(1, winter=1)
    given = node(harvest__latitude=latitude)
    result = design(given, harvest=year[~year.index.month.isin(left_out)])
    assert result.survives == survives
    is_known = survives == "yes"
    assert (result.kit is not None) == is_known
    assert any(size.meets for size in result.size_map.sizes) == is_known
    assert ("never stops" in headline(result)) == is_known


def test_a_device_that_fails_even_in_summer_is_no():
    summer = weather(1).loc[lambda year: year.index.month.isin(range(5, 9))]
    assert design(node(harvest__panel_watts=0.05), harvest=summer).survives == "no"


def test_the_command_needs_a_board_and_a_place_and_stores_the_kit(tmp_path):
    flags = ["design", "--board", "heltec-v3-meshcore", "--weather", AK, "--out", str(tmp_path)]
    printed = json.loads(CliRunner().invoke(app, [*flags, "--json"]).stdout)
    kit = printed["answer"]["kit"]
    assert (printed["answer"]["survives"], printed["answer"]["cause"]) == ("yes", None)
    stored = yaml.safe_load((tmp_path / "scenario.yaml").read_text())
    assert with_changes(stored, kit["settings"]) == stored
    again = design(tmp_path / "scenario.yaml")
    assert again.verdict.headline == printed["verdict"]["headline"]
    assert (again.kit.panel_watts, again.kit.battery_mah) == (
        kit["panel_watts"],
        kit["battery_mah"],
    )
    assert pd.read_csv(tmp_path / "replay.csv")["serve_at_once_dropped_wh"].sum() == 0
    assert summary_text(again, tmp_path, verbose=True).count("Note: ") > 2


def test_cells_are_counted_truly():
    def text(mah):
        changes = typed(AK, board="rak4631", watts=1, mah=mah).changes
        return next(change.text for change in changes if change.name == "second_cell")

    assert text(3000).startswith("add a second cell of 3,000 mAh")
    assert text(6000) == "add 2 more cells of 3,000 mAh in parallel, for 12,000 mAh"
    assert text(2500) == "double the battery, to 5,000 mAh"


PROMISING = [
    (AK, {"board": "rak4631", "tilt": 50, "watts": 9, "mah": 1200}, {}),
    (AK, {"board": "rak4631", "tilt": 50, "watts": 1, "mah": 2000}, {"load.saving_milliamps": 4}),
    (
        NC,
        {"board": "rak4631", "tilt": 50, "ma": 12, "watts": 1, "mah": 1500},
        {"board.charge_switch": True, "load.saving_milliamps": 4, "target.life_years": 6},
    ),
    (NC, {"ma": 20, "watts": 2, "mah": 3000}, {"target.max_dropped_percent": 0.5}),
]


@pytest.mark.parametrize(("file", "flags", "keys"), PROMISING)
def test_every_change_and_every_size_gives_what_was_promised(file, flags, keys):
    result = typed(file, keys, **flags)
    sizes = [
        (size, {"harvest.panel_watts": size.panel, "battery.capacity_mah": size.battery_mah})
        for size in result.size_map.sizes
    ]
    changes = [(change, change.settings) for change in (result.baseline, *result.changes)]
    assert {size.meets for size, _ in sizes} == {True, False}
    for promise, settings in itertools.chain(sizes, changes):
        again = typed(file, keys, settings, **flags)
        for figure in ("hours_down_per_year", "hours_saving_per_year", "life_years"):
            assert again.score[figure] == pytest.approx(getattr(promise, figure), rel=1e-6)
        if hasattr(promise, "meets"):
            assert promise.meets == again.target_met
        else:
            assert promise.is_enough == (again.survives == "yes")


def test_on_many_years_the_table_promises_the_life_with_no_ceiling_and_changes_their_own():
    given = node(board={"charge_switch": True}, model={"slot_minutes": 360})
    years = weather(5)
    result = design(given, harvest=years)
    assert result.size_map.lacks_ceilings
    size = result.size_map.sizes[-1]
    keys = {"harvest.panel_watts": size.panel, "battery.capacity_wh": size.battery_wh}
    again = design(with_changes(given, keys), harvest=years)
    assert size.meets
    assert again.survives == "yes"
    assert again.score["life_years"] > 1.1 * size.life_years
    best = result.changes[0]
    assert best.helps
    changed = design(with_changes(given, best.settings), harvest=years)
    assert changed.score["life_years"] == pytest.approx(best.life_years)


def test_a_saving_mode_that_never_runs_gains_nothing():
    keys = {"board.charge_switch": True, "board.saving_milliamps": 3}
    result = typed(NC, keys, board="rak4631", tilt=50, watts=3, mah=3000)
    saving = next(change for change in result.changes if change.name == "saving")
    assert result.recommended == "control"
    assert (saving.hours_saving_per_year, saving.helps) == (0, None)
