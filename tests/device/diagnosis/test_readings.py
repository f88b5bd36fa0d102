"""What a column's numbers are taken for: charge, volts of which battery, or marks."""

import html
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from slowfade import age
from slowfade.aging import cells
from slowfade.cli.app import app
from slowfade.errors import ASK, InputError

CASES = Path(__file__).parents[2] / "logs/cases"
HOURS = np.arange(480) / 2
TIMES = pd.date_range("2025-05-01", periods=480, freq="30min")
WAVE = np.sin(HOURS * np.pi / 12)
CHARGE = 0.6 + 0.2 * WAVE
PERCENT = np.round(100 * CHARGE)
VOLTS = np.interp(CHARGE, np.linspace(0, 1, 21), cells.load("nmc").volts).round(3)
LFP_VOLTS = np.interp(CHARGE, np.linspace(0, 1, 21), cells.load("lfp").volts).round(4)
LFP_CHARGED = np.where(WAVE > 0.9, 3.6, LFP_VOLTS)
LEAD_ACID = pd.read_csv(CASES / "lead_acid_a.csv").iloc[:, 1].to_numpy()


def log(values, name="battery", **others):
    return pd.DataFrame({name: values, **others}, TIMES)


def marked(values, rows, mark):
    changed = np.array(values, dtype=float)
    changed[rows] = mark
    return changed


def notes(result):
    return " ".join(result.notes)


@pytest.mark.parametrize(
    ("name", "options", "mean", "words"),
    [
        ("generic_volts", {"column": "field1"}, 0.73, "taken for volts"),
        ("centivolts", {}, 0.67, "taken for hundredths of a volt"),
        ("centivolts", {"scale": 0.01}, 0.67, "taken for volts"),
        ("meshtastic_powered", {}, 0.56, "101 in 100 rows, which marks external power"),
        ("meshtastic_zero", {}, 0.83, "which marks no reading"),
    ],
)
def test_the_cases_give_their_mean_charge(name, options, mean, words):
    result = age(CASES / f"{name}_a.csv", cell="nmc", **options)
    assert result.mean_state_of_charge == pytest.approx(mean, abs=0.015)
    assert words in notes(result)


def test_stray_zeros_are_no_cycles_and_every_output_says_so(tmp_path):
    command = ["age", str(CASES / "meshtastic_zero_a.csv"), "--cell", "nmc"]
    terminal = CliRunner().invoke(app, [*command, "--out", str(tmp_path)]).stdout
    fields = json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)
    assert fields["full_cycles_per_year"] == pytest.approx(73, abs=3)
    (note,) = (note for note in fields["notes"] if "marks no reading" in note)
    assert note in terminal
    assert note in html.unescape((tmp_path / "report.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("name", "factor", "scale"),
    [
        ("battery", 1, 1),
        ("battery_level", 1, 1),
        ("bat", 2, 1),
        ("level", 3, 1),
        ("value", 1000, 1),
        ("value", 1000, 0.001),
        ("field1", 2000, 1),
        ("Battery (V)", 1000, 1),
        ("Battery (mV)", 1, 1),
        ("voltage_now", 1e6, 1),
    ],
)
def test_volts_are_found_under_any_name_and_in_any_unit(name, factor, scale):
    result = age(log(VOLTS * factor, name), cell="nmc", scale=scale)
    assert result.mean_state_of_charge == pytest.approx(0.6, abs=0.005)


@pytest.mark.parametrize(
    ("name", "percent"),
    [
        ("Battery (%)", 3.5 + 1.5 * WAVE),
        ("Battery (%)", 12.5 + 2.5 * WAVE),
        ("Battery (%)", 3.9 + 0.2 * WAVE),
        ("battery", np.round(13 + WAVE)),
        ("soc", 51 + 2 * WAVE),
        ("soc", np.clip(np.round(50 + 90 * WAVE), 0, 100)),
        ("soc", np.clip(np.round(2 + 3 * WAVE), 0, 100)),
        ("soc", np.round(80 + 24 * WAVE, 1)),
        ("soc", np.minimum(np.round(80 + 30 * WAVE), 101)),
    ],
)
def test_a_true_percent_is_kept_as_it_is(name, percent):
    result = age(log(percent, name), cell="nmc")
    assert result.mean_state_of_charge == pytest.approx(percent.clip(0, 100).mean() / 100, abs=2e-3)
    assert result.rows == len(percent)


@pytest.mark.parametrize(
    "rows", [[200], [0, 1, 2], [477, 478, 479], slice(5, None, 7), slice(110, 122)], ids=str
)
@pytest.mark.parametrize(
    ("values", "mark"),
    [
        (PERCENT, 101),
        (PERCENT, 0),
        (PERCENT, -1),
        (PERCENT, 255),
        (VOLTS, 0),
        (VOLTS, 65.535),
        (VOLTS * 1000, 65535),
    ],
    ids=lambda value: str(np.max(value)),
)
def test_a_mark_changes_neither_the_mean_nor_the_cycles(values, mark, rows):
    result = age(log(marked(values, rows, mark)), cell="nmc")
    assert result.mean_state_of_charge == pytest.approx(0.6, abs=0.01)
    assert result.full_cycles_per_year == pytest.approx(0.4 * 365, rel=0.03)
    assert f"is {mark:g} in" in notes(result)


def test_a_voltage_that_the_cell_cannot_have_is_no_cycle():
    result = age(log(marked(VOLTS, [50, 90], [7.9, 1.2])), cell="nmc")
    assert result.full_cycles_per_year == pytest.approx(0.4 * 365, rel=0.01)
    assert "2 readings that this battery cannot have" in notes(result)


def test_a_cell_that_runs_flat_is_still_a_voltage():
    volts = np.append(VOLTS[:450], np.linspace(3.6, 2, 30))
    assert "taken for volts" in notes(age(log(volts), cell="nmc"))


def test_a_sketch_of_a_cycle_has_no_marks():
    assert age(pd.Series([100, 90, 0, 100], TIMES[:4], name="soc")).rows == 4


def test_stray_zeros_are_found_at_a_coarse_step_and_beside_a_true_zero():
    coarse = log(marked(PERCENT, [24, 132, 144, 300], 0))[::12]
    assert "0 in 4 rows" in notes(age(coarse))
    dying = np.clip(np.round(40 + 50 * WAVE), 0, 100)
    assert "0 in 2 rows" in notes(age(log(marked(dying, [12, 60], 0))))


@pytest.mark.parametrize("rows", [slice(48, 192), slice(10, None), slice(None)], ids=str)
def test_the_voltage_stands_in_for_days_on_external_power(rows):
    result = age(log(marked(PERCENT, rows, 101), voltage=VOLTS), cell="nmc")
    assert result.mean_state_of_charge == pytest.approx(0.6, abs=0.01)
    assert result.full_cycles_per_year == pytest.approx(0.4 * 365, rel=0.03)


@pytest.mark.parametrize(
    ("volts", "cell"),
    [
        (LFP_CHARGED, "lfp"),
        (4 * LFP_CHARGED, "lfp"),
        (8 * LFP_CHARGED, "lfp"),
        (3 * VOLTS, "li-ion"),
        (4 * VOLTS, "nmc"),
        (3.45 + 0.05 * WAVE, "li-ion"),
    ],
)
def test_the_true_chemistry_is_not_doubted(volts, cell):
    assert "Check that" not in notes(age(log(volts, "voltage"), cell=cell))


@pytest.mark.parametrize(
    ("volts", "cell", "other"),
    [
        (12.5 + 0.2 * WAVE, "lfp", "lead-acid"),
        (2 * LEAD_ACID, "li-ion", "lead-acid"),
        (3.55 + 0.08 * WAVE, "lfp", "lithium-ion"),
        (LFP_VOLTS, "m50", "LFP"),
        (LEAD_ACID, "m50", "lead-acid"),
    ],
)
def test_a_cell_that_fits_worse_than_another_is_read_with_a_doubt(volts, cell, other):
    assert other in notes(age(log(volts, "voltage"), cell=cell)).partition("also fits")[2]


def test_the_hours_of_a_daily_cycle_are_not_several_batteries():
    drifting = log(PERCENT + HOURS // 24, "soc", hour=TIMES.hour, period=TIMES.hour)
    assert age(drifting[::2]).rows == 240
    assert age(drifting.drop(columns="period")[::12]).rows == 40


def two_nodes(names, every=1):
    first = log(PERCENT, "battery_level", **{"from": names[0]})
    second = log(PERCENT - 30, "battery_level", **{"from": names[1]}).shift(freq="7min")
    return pd.concat([first, second[::every]])


COUNTS = np.round(VOLTS * 620)
# The log, the options, words of the refusal, and what only the user knows. The true mean is 0.6.
REFUSALS = {
    "no cell": (log(VOLTS), {}, "but a voltage", None),
    "no cell, hundredths": (log(np.round(100 * VOLTS)), {}, "hundredths of a volt", 0.01),
    "USB under a charge's name": (log(1.25 * VOLTS, "soc"), {"cell": "nmc"}, "a voltage or", 0.8),
    "no curve": (log(VOLTS), {"cell": "xu"}, "built-in cell", None),
    "no law": (log(PERCENT), {"cell": "lto"}, "no aging law", "nmc"),
    "li-ion as LFP": (log(VOLTS), {"cell": "lfp"}, "looks like lithium-ion", None),
    "LFP as NMC": (log(LFP_VOLTS), {"cell": "nmc"}, "looks like LFP", None),
    "4 LFP as li-ion": (log(4 * LFP_VOLTS, "vbat"), {"cell": "li-ion"}, "looks like LFP", None),
    "a pack or percent": (log(7 * VOLTS), {"cell": "nmc"}, "or a charge in percent", None),
    "a pack's hundredths": (log(np.round(200 * VOLTS)), {"cell": "nmc"}, "no percent", 0.01),
    "impossible percent": (log(np.round(100 * VOLTS), "bat (%)"), {"cell": "nmc"}, "volt", 0.01),
    "many in series": (log(16 * VOLTS, "volts"), {"cell": "nmc"}, "cells in series", None),
    "raw counts": (log(np.round(VOLTS * 155), "vbat"), {"cell": "nmc"}, "raw counts", 1 / 155),
    "unnamed counts": (log(np.round(VOLTS * 1241)), {"cell": "nmc"}, "raw counts", 1 / 1241),
    "counts like titanate": (log(COUNTS), {"cell": "nmc"}, "raw counts", 1 / 620),
    "tenths of a percent": (log(1000 * CHARGE, "soc"), {"scale": 10}, "outside 0 to 100", None),
    "an odd number": (log(marked(PERCENT + 20 * WAVE, [12], 110), "soc"), {}, "no value", None),
    "percent as a fraction": (log(PERCENT), {"unit": "fraction"}, "outside 0 to 1", None),
    "a fraction as percent": (log(CHARGE, "SOC (%)"), {}, "fraction or percent", None),
    "jumps": (log(60 + 20 * (-1.0) ** np.arange(480), "value"), {}, "like a load", None),
    "a wrong unit": (log(PERCENT), {"unit": "W"}, "its unit is W", None),
    "a kind": (log(PERCENT), {"kind": "power"}, "says it is power", None),
    "a wrong column": (log(PERCENT, **{"P (W)": 1}), {"column": "P (W)"}, "is W", "battery"),
    "a misleading name": (log(PERCENT, "current_battery"), {}, "says current", "current_battery"),
    "only power": (log(PERCENT, "x", power=1), {}, "other quantities", "x"),
    "two charges": (log(PERCENT, "soc", soe=PERCENT), {}, "Several columns", None),
    "powered": (log(101, voltage=VOLTS), {}, "external power", "nmc"),
    "numbered nodes": (two_nodes([7001, 7002]), {}, "several", None),
    "nodes, one seldom heard": (two_nodes([7001, 7002], every=20), {}, "several", None),
    "named nodes": (two_nodes(["!a1", "!b2"]).sort_index(), {}, "several", None),
    "no temperature": (
        log(PERCENT, t=20),
        {"temperature_column": "battery"},
        "no temperature",
        "t",
    ),
    "two temperatures": (
        log(PERCENT, t=20),
        {"temperature_column": "t", "aging": {"temperature_celsius": 20}},
        "not both",
        None,
    ),
}


def follow(source, options, error, answer, earlier=()):
    """The results that the remedies lead to, through any further refusals."""
    results = []
    for remedy in error.remedies:
        chosen = {key: answer if value == ASK else value for key, value in remedy.items()}
        try:
            results.append(age(source, **options | chosen))
        except InputError as further:
            assert str(further) not in (str(error), *earlier)
            assert len(earlier) < 3
            results += follow(source, options | chosen, further, answer, (*earlier, str(error)))
    return results


@pytest.mark.parametrize("fault", REFUSALS)
def test_a_refusal_names_the_cause_and_its_remedies_lead_to_the_truth(fault):
    source, options, words, answer = REFUSALS[fault]
    with pytest.raises(InputError, match=words) as caught:
        age(source, **options)
    results = follow(source, options, caught.value, answer)
    wrong = [result for result in results if abs(result.mean_state_of_charge - 0.6) > 0.03]
    assert len(wrong) < len(results)
    # A question offers the false answers beside the true one. Other advice is right, or doubted.
    if fault not in ("many in series", "a fraction as percent") and "nodes" not in fault:
        assert all("also fits" in notes(result) for result in wrong)


@pytest.mark.parametrize(
    ("source", "cell", "words"),
    [
        (log(LEAD_ACID), "li-ion", "looks like lead-acid"),
        (log(LEAD_ACID), None, "looks like lead-acid"),
        (log(230 + 4 * WAVE, "Voltage"), "nmc", "the mains"),
        (log(101, voltage=0), "nmc", "external power"),
        (log(50 * WAVE, "soc"), None, "outside 0 to 100"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_log_that_no_option_can_mend_is_offered_none(source, cell, words):
    with pytest.raises(InputError, match=words) as caught:
        age(source, cell=cell)
    assert not caught.value.remedies
    assert "--" not in str(caught.value).partition(": ")[2]


def test_lone_readings_of_full_are_no_cycles():
    percent = np.round(40 + 15 * WAVE)
    spiked = np.where(np.arange(len(percent)) % 37 == 5, 100, percent)
    scored = age(log(spiked, "soc"), cell="nmc")
    true = age(log(percent, "soc"), cell="nmc")
    assert scored.full_cycles_per_year == pytest.approx(true.full_cycles_per_year, rel=0.05)


@pytest.mark.parametrize("source", [CASES / "lead_acid_a.csv", log(2 * LEAD_ACID, "voltage")])
def test_lead_acid_is_not_scored_as_lfp_unless_the_user_vouches_for_it(source):
    with pytest.raises(InputError, match="looks like lead-acid") as caught:
        age(source, cell="lfp")
    scored = age(source, cell="lfp", **caught.value.remedies[0])
    assert any("also fits lead-acid" in note for note in scored.notes)
