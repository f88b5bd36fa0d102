"""A design for a cell of unknown make, and for cells that have no law."""

import json
import re

import numpy as np
import pytest
from device.simulators import simulator_of
from device.small_site import node, weather

from slowfade.device.api import design
from slowfade.device.controllers.caps import NO_CAP, capped
from slowfade.device.controllers.ceilings import monthly_aging
from slowfade.device.export.export import export
from slowfade.device.report.terminal import summary_text
from slowfade.device.simulation.scores import replay_score
from slowfade.errors import InputError

MAKES = ("m50", "nca", "nmc", "vtc5a")


@pytest.fixture(scope="module")
def unknown():
    return design(node(battery__cell=None), harvest=weather())


def test_the_default_is_the_range_of_the_lithium_ion_cells_in_whole_years(unknown):
    found = unknown.controllers[unknown.verdict.recommended].replayed
    lives = [found[f"{make}_life_years"] for make in MAKES]
    assert unknown.law["name"] == "li-ion"
    assert (found["life_years"], found["longest_life_years"]) == (min(lives), max(lives))
    assert f"lasts {min(lives):.0f} to over 20 years" in unknown.verdict.headline
    words = " ".join(vars(unknown.verdict)[part] for part in ("advice", "margin", "second_opinion"))
    assert not re.search(r"\d\.\d years", words)


@pytest.mark.parametrize("make", MAKES)
def test_its_ceilings_help_each_make_on_years_that_they_never_saw(unknown, make):
    device, unseen = simulator_of(node(battery__cell=make), weather(2, seed=5))
    schedule = capped(np.array(unknown.schedule.ceiling_percent))
    assert unknown.verdict.recommended == "schedule"
    assert (
        replay_score(unseen, device, schedule)["life_years"]
        > replay_score(unseen, device, NO_CAP)["life_years"]
    )


def test_no_ceiling_is_chosen_where_the_m50_ages_faster_than_when_full(unknown):
    rates = monthly_aging(*simulator_of(node(battery__cell=None, temperature={}), weather(1)))
    assert np.isinf(rates[:, 65:90]).all()
    assert np.isfinite(rates[:, :45]).all()
    assert not any(65 <= percent < 90 for percent in unknown.schedule.ceiling_percent)


def test_a_cap_that_would_help_one_make_and_harm_another_is_not_offered():
    """A large reserve leaves only a high cap, near the M50's worst charge."""
    steady = weather(1, winter=1).assign(**{"Air temperature (C)": 25})
    given = node(battery__reserve_percent=60, harvest__panel_watts=6)
    known = design(given, harvest=steady)
    assert 0.6 < known.ceiling < 0.95
    given["battery"]["cell"] = "li-ion"
    result = design(given, harvest=steady)
    assert (result.ceiling, result.verdict.recommended) == (1, "serve_at_once")


def test_lipo_has_the_same_years_and_its_own_voltages_and_says_so(unknown):
    lipo = design(node(battery__cell="lipo"), harvest=weather())
    assert lipo.verdict.headline == unknown.verdict.headline
    assert "no law for a LiPo" in lipo.verdict.second_opinion
    assert lipo.schedule.volts_by_percent[10] == 3.627  # Enertech's pouch, by Ai et al. (2020)
    assert lipo.schedule.volts_by_percent[60] < unknown.schedule.volts_by_percent[60]


@pytest.mark.parametrize(("cell", "coldest"), [("lto", -30), ("sodium", -10), ("lead-acid", -20)])
def test_a_cell_with_no_law_gets_outages_and_sizes_but_no_years_and_no_ceiling(
    cell, coldest, tmp_path
):
    frosty = weather(1, mean_celsius=-4)
    result = design(node(battery__cell=cell), tmp_path, harvest=frosty)
    stored = json.loads((tmp_path / "design.json").read_text())
    assert stored == json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert {each["replayed"]["life_years"] for each in stored["controllers"].values()} == {None}
    assert {size["life_years"] for size in stored["size_map"]["sizes"]} == {None}
    assert stored["size_map"]["smallest"]
    assert stored["supply"]["coldest_charge_celsius"] == coldest
    assert stored["supply"]["carries"] == (cell != "sodium")
    assert stored["verdict"]["recommended"] == "serve_at_once"
    page = re.sub(r'"data:[^"]*"', "", (tmp_path / "report.html").read_text(encoding="utf-8"))
    for words in (page, summary_text(result, tmp_path)):
        assert not re.search(r"lasts|[Ll]ife \(|\bnan\b|plates lithium", words)
    for controller in ("recommended", "schedule", "cap"):
        exported = json.loads(export(tmp_path, "json", controller=controller).text)
        assert exported["ceiling_percent"] == [100] * 12
    assert "a life of" not in export(tmp_path, "c").text


def test_a_life_target_needs_a_law():
    with pytest.raises(InputError, match=r"no aging law.*leave out target\.life_years"):
        design(node(battery__cell="sodium", target__life_years=5), harvest=weather(1))


def test_charge_beyond_the_cell_s_temperatures_is_told():
    result = design(node(temperature__sun_rise_celsius=40), harvest=weather(1, mean_celsius=30))
    assert any("went in above 45 C" in warning for warning in result.warnings)
