"""`check` on simulated loggers, whose true course is known, and `age` on the same."""

import html
import json
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from device.diagnosis.simulated_loggers import SHUTDOWN_VOLTS, clouds, day, logger
from matplotlib.image import imread
from typer.testing import CliRunner

from slowfade import age, check
from slowfade.cli.app import app
from slowfade.errors import InputError

SUNNY = np.full(20, 3.0)
DARK = np.zeros(90)
UNPLUGGED = logger([*SUNNY, *DARK])  # from day 20, so that it is flat on day 77
SHADED = logger([*SUNNY, *np.full(130, 0.4)], spikes=True)
HEALTHY = logger(2.5 * clouds(np.random.default_rng(0), 60), autonomy=30)


def days(count):
    return pd.Timedelta(days=count)


def before_the_end(device, count):
    return device.frame[: device.first_flat - days(count)]


DYING = before_the_end(UNPLUGGED, 21)


def words(result):
    return " ".join([result.headline, *result.details])


def run(log, folder, *arguments):
    log.rename_axis("time").to_csv(folder / "log.csv")
    command, *flags = map(str, arguments)
    done = CliRunner().invoke(app, [command, str(folder / "log.csv"), *flags])
    assert done.exit_code == 0, done.exception
    return done.stdout


@pytest.mark.parametrize("left", [3, 14, 21, 28])
@pytest.mark.parametrize("column", ["vbat", "soc"])
@pytest.mark.parametrize("device", [UNPLUGGED, SHADED], ids=["unplugged", "shaded"])
def test_the_end_is_foreseen_within_a_week(device, column, left):
    result = check(before_the_end(device, left)[column], shutdown_volts=SHUTDOWN_VOLTS)
    assert result.state == "draining"
    assert result.days_until_flat == pytest.approx(left, abs=min(7, left / 2))
    assert result.charging is (device is SHADED and column == "vbat")  # whole percents hide it
    assert result.ran_flat == ()


def test_a_straight_fall_has_its_own_slope_and_end():
    times = pd.date_range("2025-01-01", periods=24 * 20 + 1, freq="h")
    volts = check(pd.Series(np.linspace(3.95, 3.75, 481), times, name="V"), shutdown_volts=3.55)
    assert (volts.volts_per_day, volts.percent_per_day) == (pytest.approx(-0.01), None)
    assert volts.days_until_flat == pytest.approx(20, abs=1)
    gauge = check(pd.Series(np.linspace(90, 50, 481), times, name="soc"))
    assert (gauge.volts_per_day, gauge.percent_per_day) == (None, pytest.approx(-2))
    assert gauge.days_until_flat == pytest.approx(25, abs=1)


def test_it_says_when_the_charging_stopped_and_what_the_log_cannot_tell():
    result = check(DYING.vbat)
    assert abs(result.last_charged - day(20)) <= days(2)
    assert "cannot tell a shaded panel from a loose lead" in words(result)
    assert "too little" in words(check(before_the_end(SHADED, 21).vbat))


def test_a_quick_drain_is_seen_within_days():
    device = logger([*SUNNY, *DARK], autonomy=10)
    result = check(device.volts[: day(25)], shutdown_volts=SHUTDOWN_VOLTS)
    assert result.days_until_flat == pytest.approx((device.first_flat - day(25)) / days(1), abs=2)


def test_a_slow_drain_without_charging_is_named_before_its_end_is_in_sight():
    result = check(logger(DARK, autonomy=100).volts[: day(25)], shutdown_volts=SHUTDOWN_VOLTS)
    assert (result.state, result.days_until_flat, result.charging) == ("draining", None, False)


@pytest.mark.parametrize("spikes", [False, True])
@pytest.mark.parametrize(("autonomy", "supply"), [(7, 4), (30, 2.5), (60, 1.5)])
def test_a_healthy_winter_raises_no_alarm(autonomy, supply, spikes):
    light = supply * clouds(np.random.default_rng(autonomy), 90)
    device = logger(light, autonomy, spikes=spikes)
    assert device.first_flat is None
    for cut in range(10, 90, 6):
        result = check(device.volts[: day(cut)], shutdown_volts=SHUTDOWN_VOLTS)
        assert result.state in ("holding", "recovering")
        assert (result.days_until_flat, result.charging, result.ran_flat) == (None, True, ())


def test_a_battery_that_gains_is_recovering():
    result = check(logger(np.full(30, 1.6), charge=0.3).percent)
    assert (result.state, result.days_until_flat, result.charging) == ("recovering", None, True)
    assert result.percent_per_day == pytest.approx(100 * 0.6 / 60, abs=0.1)


def test_a_swap_ends_the_alarm_until_the_new_battery_drains_too():
    swapped = pd.concat([UNPLUGGED.volts[: day(70)], logger(DARK).volts.shift(70.1, freq="24h")])
    assert check(swapped[: day(73)]).state == "recovering"
    later = check(swapped[: day(100)], shutdown_volts=SHUTDOWN_VOLTS)
    assert later.days_until_flat == pytest.approx(27, abs=5)
    assert later.ran_flat == ()


@pytest.mark.parametrize("shutdown", [None, SHUTDOWN_VOLTS])
@pytest.mark.parametrize("column", ["vbat", "soc"])
def test_a_silence_is_a_flat_battery_only_at_a_low_charge(column, shutdown):
    device = logger([*SUNNY, *DARK, *SUNNY])
    heard = device.frame[column].drop(device.frame[day(8) : day(13)].index)
    result = check(heard, shutdown_volts=shutdown)
    (flat,) = result.ran_flat
    assert abs(flat.start - device.first_flat) < days(1)
    assert abs(flat.end - day(111)) < days(1.5)
    assert result.lost_link == ((day(8) - pd.Timedelta("1h"), day(13) + pd.Timedelta("1h")),)
    assert result.state == "recovering"


@pytest.mark.parametrize("shutdown", [None, SHUTDOWN_VOLTS])
@pytest.mark.parametrize("first_day", [0, 130])
def test_a_logger_that_reports_only_in_daylight_is_flat(first_day, shutdown):
    log = SHADED.volts[day(first_day) :].tz_localize("UTC").tz_convert("Asia/Tokyo")
    result = check(log, shutdown_volts=shutdown)
    assert log.iloc[-1] > 4
    assert (result.state, result.days_until_flat) == ("flat", 0)
    (flat,) = result.ran_flat
    assert abs(flat.start - max(SHADED.first_flat, day(first_day)).tz_localize("UTC")) < days(3)
    assert flat.end == log.index[-1]


@pytest.mark.parametrize("column", ["vbat", "soc"])
def test_a_link_that_drops_each_night_at_a_high_charge_is_no_flat_battery(column):
    log = HEALTHY.frame[column]
    heard = log[(log.index < day(40)) | log.index.hour.isin(range(9, 17))]
    result = check(heard)
    assert not result.needs_attention
    assert result.ran_flat == ()


def test_a_few_lost_reports_at_a_low_charge_are_no_flat_spell():
    log = before_the_end(UNPLUGGED, 1).soc
    assert check(log.drop(log.index[-40:-36])).ran_flat == ()


def test_a_log_that_ends_flat_says_so():
    result = check(UNPLUGGED.volts, shutdown_volts=SHUTDOWN_VOLTS)
    assert result.headline.startswith("The battery is flat")
    assert result.days_until_flat == 0
    assert result.volts_per_day < 0
    assert abs(result.ran_flat[0].start - UNPLUGGED.first_flat) < days(1)


def test_without_a_shutdown_it_says_that_it_guesses_and_either_flag_mends_that():
    assert "give --board or --shutdown-volts" in words(check(DYING.vbat))
    for given, volts in (({"board": "esp32"}, 3.3), ({"shutdown_volts": 3.5}, 3.5)):
        result = check(DYING.vbat, **given)
        assert result.shutdown_volts == volts
        assert "guess" not in words(result)


def test_a_shutdown_is_learnt_from_an_earlier_flat_spell():
    first = UNPLUGGED.volts[UNPLUGGED.volts.cummin() >= 3.55]
    again = first.shift(100, freq="D")
    result = check(pd.concat([first, again[: again.index[-1] - days(14)]]))
    assert result.shutdown_volts == pytest.approx(3.55, abs=0.015)
    assert result.days_until_flat == pytest.approx(14, abs=4)


@pytest.mark.parametrize(("count", "unit"), [(1, 1000), (2, 1), (3, 1), (4, 1000)])
def test_packs_and_millivolts_need_no_flag(count, unit):
    one = check(DYING.vbat, shutdown_volts=SHUTDOWN_VOLTS)
    pack = check(DYING.vbat * count * unit, shutdown_volts=count * SHUTDOWN_VOLTS)
    assert pack.days_until_flat == pytest.approx(one.days_until_flat, abs=0.2)
    assert pack.volts_per_day == pytest.approx(count * one.volts_per_day, abs=3e-4)


@pytest.mark.parametrize("shutdown", [None, 11.7])
def test_a_twelve_volt_lead_acid_battery_is_told_from_lithium(shutdown):
    volts = 6 * logger([*SUNNY, *DARK], kind="lead-acid").volts[: day(56)]
    result = check(volts, shutdown_volts=shutdown)
    assert "6 lead-acid cells" in words(result)
    assert result.days_until_flat == pytest.approx(21, abs=7 if shutdown else 10)


def test_naming_the_cell_mends_a_wrong_guess():
    volts = 3 * HEALTHY.volts
    assert "6 lead-acid cells; if that is wrong, give --cell" in words(check(volts))
    assert check(volts, cell="li-ion").shutdown_volts == pytest.approx(3 * SHUTDOWN_VOLTS, abs=0.2)


def test_naming_a_pouch_foresees_its_early_knee():
    volts = before_the_end(logger([*SUNNY, *DARK], kind="lipo"), 14).vbat
    unnamed = check(volts, board="esp32")
    assert (unnamed.state, unnamed.days_until_flat) == ("draining", None)
    named = check(volts, board="esp32", cell="lipo")  # whose curve is not quite this pouch's
    assert named.days_until_flat == pytest.approx(14, abs=10)


@pytest.mark.parametrize("count", [1, 4])
def test_lfp_on_its_plateau_cannot_be_told_but_its_gauge_can(count):
    frame = logger([*SUNNY, *DARK], kind="lfp").frame[: day(50)]
    frame = frame.assign(vbat=count * frame.vbat)
    result = check(frame.vbat, shutdown_volts=3 * count)
    assert (result.state, result.days_until_flat) == ("unknown", None)
    assert "cannot tell" in result.headline
    assert check(frame, shutdown_volts=3 * count).days_until_flat == pytest.approx(27, abs=4)


@pytest.mark.parametrize("hours", [2, 30, 100])
def test_a_short_log_cannot_be_told(hours):
    result = check(DYING.vbat[-hours:], shutdown_volts=SHUTDOWN_VOLTS)
    assert (result.state, result.days_until_flat, result.volts_per_day) == ("unknown", None, None)
    assert "cannot tell" in result.headline


@pytest.mark.parametrize(
    "sample",
    [
        lambda log: log[::24],
        lambda log: log[::6],
        lambda log: log.sample(frac=0.2, random_state=0).sort_index(),
        lambda log: log.resample("1min").interpolate(),
        lambda log: log.set_axis(log.index - log.index[0]),
    ],
    ids=["daily", "six-hourly", "irregular", "each minute", "no clock"],
)
def test_the_sampling_hardly_matters(sample, tmp_path):
    result = check(sample(DYING.vbat), shutdown_volts=SHUTDOWN_VOLTS, out=tmp_path)
    assert result.days_until_flat == pytest.approx(21, abs=5)
    assert result.ran_flat == ()
    assert check(sample(HEALTHY.volts)).state in ("holding", "recovering")


def test_a_daily_reading_cannot_show_charging():
    assert check(before_the_end(SHADED, 21).vbat[::24]).charging is None


def test_a_gauge_that_reads_101_in_the_sun_is_charging():
    frame = before_the_end(SHADED, 21)
    percent = frame.soc.mask(frame.vbat > 4.09, 101).rename("battery_level")
    result = check(percent, shutdown_volts=SHUTDOWN_VOLTS)
    assert result.days_until_flat == pytest.approx(21, abs=4)
    assert result.charging
    assert check(HEALTHY.frame.assign(soc=101)).column == "vbat"


def test_days_on_external_power_are_no_silence_and_end_a_forecast():
    plugged = DYING.soc.mask(DYING.index.isin(DYING[day(30) : day(33)].index), 101)
    assert check(plugged).lost_link == ()
    plugged[day(50) :] = 101
    result = check(plugged)
    assert (result.state, result.days_until_flat, result.charging) == ("unknown", None, True)


def test_a_shutdown_voltage_makes_it_read_the_volts_beside_a_gauge():
    assert check(DYING).column == "soc"
    assert check(DYING, board="esp32").column == "vbat"
    assert check(DYING.assign(vbat=5.0), board="esp32").column == "soc"


def test_several_devices_are_refused_with_a_remedy_that_works():
    well = HEALTHY.frame[["vbat"]].shift(freq="7min").assign(node="well")
    both = pd.concat([DYING[["vbat"]].assign(node="ill"), well]).sort_index()
    with pytest.raises(InputError, match="told apart by 'node'") as caught:
        check(both)
    assert [check(both, **way).needs_attention for way in caught.value.remedies] == [True, False]


@pytest.mark.parametrize("volts", [0, -3, float("nan"), "low", 3300, 11.5, 4.2, 1])
def test_a_shutdown_that_cannot_be_is_refused(volts):
    with pytest.raises(InputError, match="--shutdown-volts") as caught:
        check(DYING.vbat, shutdown_volts=volts)
    suggested = float(str(caught.value).rpartition("such as ")[2].rstrip("."))
    assert check(DYING.vbat, shutdown_volts=suggested).state == "draining"


def test_an_unknown_board_is_refused():
    with pytest.raises(InputError, match="Did you mean rak4631"):
        check(DYING.vbat, board="rak4613")


def test_the_command_is_brief_and_its_files_agree_with_it(tmp_path):
    log = logger([*SUNNY, *DARK, *SUNNY, *SUNNY, *DARK]).volts[: day(186)]
    text = run(log, tmp_path, "check", "--board", "esp32")
    assert text.startswith("The battery is draining")
    assert len(text.split()) <= 75
    out = tmp_path / "a folder"
    fields = json.loads(run(log, tmp_path, "check", "--board", "esp32", "--json", "--out", out))
    assert json.loads((out / "check.json").read_text()) == fields | {"source": "log.csv"}
    assert (fields["version"], fields["charging"]) == (1, False)
    assert f"about {fields['days_until_flat']:.0f} days" in text
    (flat,) = fields["ran_flat"]
    assert day(76) < datetime.fromisoformat(flat["from"]) < datetime.fromisoformat(flat["to"])
    assert imread(out / "check.png")[..., :3].std() > 0.05


@pytest.mark.parametrize(
    ("log", "state"), [(DYING.vbat, "draining"), (DYING.soc, "draining"), (SHADED.volts, "flat")]
)
def test_age_says_first_that_a_battery_is_draining_or_flat(log, state, tmp_path):
    result = age(log, cell="li-ion")
    assert result.headline == check(log).headline
    assert result.headline.startswith(f"The battery is {state}")
    text = run(log, tmp_path, "age", "--cell", "li-ion", "--out", tmp_path)
    assert text.startswith(result.headline)
    assert "keeps 80%" not in text
    assert f"<h1>{result.headline}" in html.unescape((tmp_path / "report.html").read_text("utf-8"))
    assert json.loads((tmp_path / "age.json").read_text())["check"]["state"] == state


def test_age_reads_a_voltage_that_jumps_in_daylight_by_its_nights():
    device = logger(1.1 * clouds(np.random.default_rng(1), 60), charge=0.7, spikes=True)
    found, true = age(device.volts, cell="li-ion"), age(device.percent, cell="li-ion")
    assert found.mean_state_of_charge == pytest.approx(true.mean_state_of_charge, abs=0.05)
    assert found.full_cycles_per_year < 15  # the load alone makes 6, and the jumps would make 100
    assert found.headline.startswith("Used like this")


@pytest.mark.parametrize(
    ("cell", "volts", "current"),
    [
        ("lfp", [3.05, 3.3, 3.36, 3.39, 3.42, 3.6], "on charge"),
        ("lfp", [3.3, 3.2, 3.17, 3.14, 3.1, 2.9], "under load"),
        ("nmc", [3.5, 3.75, 3.9, 4.05, 4.2, 4.2], "on charge"),
    ],
)
def test_age_takes_one_steady_charge_or_discharge_for_a_hint(cell, volts, current):
    times = pd.date_range("2025-01-18 09:00", periods=181, freq="min")
    log = pd.Series(np.interp(np.linspace(0, 5, 181), range(6), volts), times, name="volts")
    result = age(log, cell=cell)
    assert any(f"{current} throughout" in note and "hint" in note for note in result.notes)
    assert result.check.needs_attention is (current == "under load")


@pytest.mark.parametrize(("shutdown", "volts_a_day"), [(3.3, 0.01), (3.1, 0.015)])
def test_volts_that_fall_in_a_straight_line_are_neither_bent_nor_taken_for_lfp(
    shutdown, volts_a_day
):
    times = pd.date_range("2025-10-01", periods=21 * 24, freq="h")
    days_left = 14 + (times[-1] - times) / pd.Timedelta(days=1)
    log = pd.Series(shutdown + volts_a_day * days_left, times, name="vbat").round(3)
    assert check(log, shutdown_volts=shutdown).days_until_flat == pytest.approx(14, abs=1)
