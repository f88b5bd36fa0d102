"""Every refusal that suggests a remedy carries it as data, and following it gives the right answer.

Each case is a log of a known energy, with one fault. Where a remedy leaves a value to the user, the
case supplies it. One remedy must give that energy, and none may lead back to the same refusal.
"""

import ast
import io
import sys
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from made_weather import air, sunlight

import slowfade
from slowfade.common.schema import with_changes
from slowfade.device.scenario.loading import load_design
from slowfade.device.site.reading import read_site
from slowfade.errors import ASK, InputError
from slowfade.logs.options import make_options
from slowfade.logs.temperature_log import read_temperatures
from slowfade.logs.values.slots import to_slots
from slowfade.logs.values.trace import read_trace

SOURCE = Path(slowfade.__file__).parent
READERS = [
    path
    for path in (*(SOURCE / "logs").rglob("*.py"), *(SOURCE / "device/site").glob("*.py"))
    if "battery" not in path.parts  # its refusals are followed in the tests of `age`
]
LIGHT = sunlight(45, 0, "2021-06-01", 4, seed=3).tz_localize(None).round()
HOURS = LIGHT.index
SUN = LIGHT.sum()
STAMPS = HOURS.strftime("%Y-%m-%d %H:%M")
N = len(HOURS)
AIR = air(HOURS, 20)


def csv(columns, times=STAMPS, separator=","):
    named = columns if times is None else {"time": times, **columns}
    frame = pd.DataFrame({name: np.broadcast_to(cells, N) for name, cells in named.items()})
    return frame.to_csv(index=False, sep=separator)


def workbook():
    book = openpyxl.Workbook()
    for sheet, watts in ((book.active, 1), (book.create_sheet("June"), 2)):
        for row in (["time", "P (W)"], *([stamp, watts] for stamp in STAMPS)):
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def but(values, row, value):
    changed = np.broadcast_to(values, N).astype(object)
    changed[row] = value
    return changed


def energy(path, options):
    return np.nansum(to_slots(read_trace(path, make_options(**options)), 3600).energy)


def energy_of_light(path, options):
    trace = read_trace(path, make_options(**options), wants_light=True)
    return np.nansum(to_slots(trace, 3600).energy)


def mean_celsius(path, options):
    options = {name.removeprefix("temperature_"): value for name, value in options.items()}
    return read_temperatures(path, make_options(**options), air=True).celsius.mean()


def battery_celsius(path, options):
    return slowfade.age(path, **options).mean_temperature_celsius


def site_of(path, keys):
    scenario = {
        "harvest": {"file": str(path)},
        "load": {"watts": 0.04, "can_wait": False},
        "battery": {"capacity_wh": 5},
    }
    return read_site(load_design(with_changes(scenario, keys))[0], Path(), None, None, [], [])


def site_energy(path, keys):
    return site_of(path, keys).harvest.energy.sum()


def site_celsius(path, keys):
    site = site_of(path, keys)
    celsius = site.record.celsius
    return site.settings.aging.temperature_celsius if celsius is None else celsius.mean()


def beside_light(path, keys):
    """The case's file is the log of temperature, and the weather has none."""
    weather = path.with_name("weather.csv")
    weather.write_text(csv({"GHI (W/m2)": LIGHT}))
    return site_celsius(weather, {"harvest.panel_watts": 2, "temperature.file": str(path)} | keys)


@dataclass
class Case:
    content: str | bytes
    right: float
    given: dict = field(default_factory=dict)
    knows: dict = field(default_factory=dict)
    read: object = energy


TWO_WATTS = csv({"P (W)": 2})
WEATHER = csv({"GHI (W/m2)": LIGHT, "air (C)": AIR})
UNDATED = csv({"GHI (W/m2)": LIGHT}, times=None)
COUNT = 2 * np.arange(N) + 1000
CHARGE = 60 + AIR
PANEL = {"harvest.panel_watts": 2}
TILTED = PANEL | {"harvest.tilt_degrees": 30}
PVGIS_STAMPS = HOURS.strftime("%Y%m%d:%H00")
SPRING = pd.date_range("2021-03-27", periods=N, freq="h").strftime("%Y-%m-%d %H:%M")
MARCH = pd.date_range("2021-03-10", periods=N, freq="h")
DAILY = pd.date_range("2021-01-01", periods=12, freq="MS").strftime("%m/%d/%Y")

CASES = {
    "a wrong option": Case(TWO_WATTS, 2 * N, {"unit": "horse"}, {"unit": "W"}),
    "a wrong encoding": Case(
        csv({"Größe (W)": 2}).encode("cp1252"), 2 * N, {"encoding": "utf-8"}, {"encoding": "cp1252"}
    ),
    "two sheets": Case(workbook(), 2 * N),
    "no such sheet": Case(workbook(), 2 * N, {"sheet": "July"}),
    "a long preamble": Case("remark\n" * 500 + TWO_WATTS, 2 * N, knows={"header_line": 501}),
    "a wrong header": Case(
        "site,A\n" + csv({"P (W)": 2, "U (V)": 5}), 2 * N, {"header_line": 1}, {"header_line": 2}
    ),
    "a doubtful decimal": Case(csv({"P (W)": "2,000"}, separator=";"), 2 * N),
    "a garbled number": Case(csv({"P (W)": but(2, 5, "E12")}), 2 * (N - 1)),
    "a name twice": Case(csv({"P (W)": 1, "p (w)": 2}), 2 * N, {"column": "p"}),
    "no such column": Case(TWO_WATTS, 2 * N, {"column": "Q"}, {"column": "P"}),
    "two powers": Case(csv({"east (W)": 1, "west (W)": 2}), 2 * N),
    "no telling name": Case(csv({"GC": AIR, "GG": LIGHT}), SUN, {"unit": "W"}),
    "light under no name": Case(
        csv({"a": AIR, "b": LIGHT}), SUN, {"unit": "W/m2"}, read=energy_of_light
    ),
    "only the parts": Case(csv({"BHI (W/m2)": LIGHT * 0.7, "DHI (W/m2)": LIGHT * 0.3}), SUN),
    "only a clear sky": Case(csv({"Clear sky GHI (W/m2)": LIGHT}), SUN),
    "no numbers": Case(csv({"Time 2": 2}), 2 * N, {"unit": "W"}, {"column": "Time 2"}),
    "an empty column": Case(
        csv({"P (W)": 2, "Q (W)": "n/a"}), 2 * N, {"column": "Q"}, {"column": "P"}
    ),
    "a column of times": Case(
        csv({"P (W)": 2, "sent": STAMPS}), 2 * N, {"column": "sent"}, {"column": "P"}
    ),
    "a part of the time": Case(
        csv({"month": 6, "day": HOURS.day, "hour": HOURS.hour, "P (W)": 2}, times=None),
        2 * N,
        {"column": "hour"},
        {"column": "P"},
    ),
    "a wrong time column": Case(
        csv({"P (W)": 2, "say": "ok"}), 2 * N, {"time_columns": "say"}, {"time_columns": "time"}
    ),
    "no time": Case(UNDATED, SUN, knows={"step_seconds": 3600}),
    "a time in no unit": Case(csv({"P (W)": 2}, times=np.arange(N)), 2 * N),
    "a doubtful date": Case("date,P (W)\n" + "".join(f"{day},2\n" for day in DAILY), 2 * 24 * 12),
    "a wrong date order": Case(
        csv({"P (W)": 2}, times=MARCH.strftime("%d/%m/%Y %H:%M")),
        2 * N,
        {"date_order": "month-first"},
        {"date_order": "day-first"},
    ),
    "a wrong zone": Case(csv({"P (W)": 2}, times=SPRING), 2 * N, {"time_zone": "Europe/Berlin"}),
    "a restart": Case(
        csv({"t (s)": np.arange(N) % 48 * 3600, "P (W)": 2}, times=None),
        2 * N,
        knows={"step_seconds": 3600},
    ),
    "a time twice": Case(TWO_WATTS + f"{STAMPS[-1]},7\n", 2 * N),
    "two series": Case(
        csv({"sensor": "a", "P (W)": 1}) + csv({"sensor": "b", "P (W)": 2}).partition("\n")[2],
        2 * N,
    ),
    "no such series": Case(csv({"sensor": "b", "P (W)": 2}), 2 * N, {"where": {"sensor": "c"}}),
    "a charge": Case(
        csv({"SOC": 50, "x": 2}), 2 * N, {"column": "SOC"}, {"column": "x", "unit": "W"}
    ),
    "light in no unit": Case(csv({"radiation": LIGHT * 0.36}), SUN),
    "no unit": Case(csv({"value": 2}), 2 * N, knows={"unit": "W"}),
    "another quantity": Case(csv({"P (V)": 2}), 2 * N, knows={"unit": "W"}),
    "a current": Case(csv({"I (A)": 0.5}), 2 * N, knows={"volts": 4}),
    "a doubtful kind": Case(csv({"E (Wh)": 2}), 2 * N),
    "a wrong kind": Case(TWO_WATTS, 2 * N, {"kind": "counter"}),
    "negative power": Case(csv({"P (W)": -LIGHT}), SUN),
    "nights without a clock": Case(
        UNDATED, SUN, {"step_seconds": 3600, "missing": "zero-at-night"}, {"start": "2021-06-01"}
    ),
    "a column added twice": Case(
        csv({"a (W)": 1, "b (W)": 1}), 2 * N, {"column": "a", "add_columns": "a"}, {"column": "b"}
    ),
    "unlike columns": Case(
        csv({"a (W)": 1, "b (W)": 1, "U (V)": 5}),
        2 * N,
        {"column": "a", "add_columns": "U"},
        {"add_columns": "b"},
    ),
    "volts twice": Case(
        csv({"I (A)": 0.5, "U (V)": 4}),
        2 * N,
        {"volts": 9, "volts_column": "U"},
        {"column": "I", "unit": "A"},
    ),
    "volts that are none": Case(
        csv({"I (A)": 0.5, "U (V)": 4, "T (C)": 9}),
        2 * N,
        {"volts_column": "T"},
        {"volts_column": "U"},
    ),
    "no counter": Case(csv({"E (Wh)": AIR}), AIR.sum(), {"kind": "counter"}),
    "a low rollover": Case(
        csv({"E (Wh)": COUNT}), 2 * (N - 1), {"rollover": 10}, {"rollover": 1e4}
    ),
    "steady light": Case(
        csv({"x (W/m2)": 300, "y": LIGHT}), SUN, knows={"column": "y", "unit": "W/m2"}
    ),
    "rising light": Case(
        csv({"sum (W/m2)": LIGHT.cumsum() / 100}), SUN / 100, knows={"unit": "Wh/m2"}
    ),
    "a mark for no light": Case(csv({"GHI (W/m2)": but(LIGHT, 2, 9999)}), SUN),
    "light in a wrong unit": Case(csv({"GHI (kW/m2)": LIGHT}), SUN),
    "light all night": Case(
        csv({"x (W/m2)": 300 + AIR, "y": LIGHT}), SUN, knows={"column": "y", "unit": "W/m2"}
    ),
    "two airs": Case(csv({"air 1 (C)": AIR - 3, "air 2 (C)": AIR}), 20, read=mean_celsius),
    "a dead probe": Case(csv({"air (C)": 0}), 0, read=mean_celsius),
    "no such scale": Case(csv({"air temp": AIR}), 20, {"unit": "W"}, read=mean_celsius),
    "two scales": Case(
        "Latitude: 40\n" + csv({"temp": AIR}, times=MARCH.strftime("%Y-%m-%d %H:%M")),
        20,
        read=mean_celsius,
    ),
    "no temperature": Case(
        WEATHER, 20, {"column": "GHI"}, {"temperature_column": "air"}, mean_celsius
    ),
    "a wrong scale": Case(csv({"air (K)": AIR}), 20, {}, {"temperature_unit": "C"}, mean_celsius),
    "a hot battery": Case(csv({"SOC": CHARGE, "temp": AIR * 1.8 + 32}), 20, read=battery_celsius),
    "two batteries": Case(
        csv({"SOC": CHARGE, "temp 1 (C)": 9, "temp 2 (C)": 20}), 20, read=battery_celsius
    ),
    "light without a panel": Case(WEATHER, SUN, {}, PANEL, site_energy),
    "power with a panel": Case(csv({"P (W)": LIGHT}), SUN, TILTED, read=site_energy),
    "a tilt without dates": Case(
        UNDATED, SUN, TILTED | {"harvest.step_seconds": 3600}, read=site_energy
    ),
    "a tilt without a place": Case(WEATHER, SUN, TILTED, {"harvest.latitude": 45}, site_energy),
    "a tilt on a tilt": Case(csv({"POA (W/m2)": LIGHT}), SUN, TILTED, read=site_energy),
    "a tilt on a tilt, beside level light": Case(
        csv({"POA (W/m2)": LIGHT, "GHI (W/m2)": LIGHT}),
        SUN,
        TILTED | {"harvest.column": "POA (W/m2)"},
        {"harvest.latitude": 45},
        site_energy,
    ),
    "a horizon that hides the sky": Case(
        WEATHER,
        SUN,
        PANEL | {"harvest.horizon_degrees": 90, "harvest.latitude": 45},
        read=site_energy,
    ),
    "a tilt on a slope": Case(
        "Slope: 35 deg.\n" + csv({"G(i)": LIGHT}, times=PVGIS_STAMPS), SUN, TILTED, read=site_energy
    ),
    "more slots than memory": Case(
        pd.Series(24, pd.date_range("2020", periods=1400, name="day"), name="E (Wh)").to_csv(),
        24 * 1400,
        {"model.slot_minutes": 1},
        read=site_energy,
    ),
    "blank nights": Case(csv({"P (W)": LIGHT.where(LIGHT > 0)}), SUN, read=site_energy),
    "a patchy counter": Case(
        csv({"E (Wh)": but(COUNT, np.s_[[5, 6, 30, 31, 53, 54, 80, 81]], "")}),
        2 * 72,
        read=site_energy,
    ),
    "sun on a log of power": Case(
        csv({"P (W)": LIGHT, "air (C)": AIR}),
        20,
        {"temperature.from_weather": True, "temperature.sun_rise_celsius": 9},
        read=site_celsius,
    ),
    "air that no scale fits": Case(
        csv({"GHI (W/m2)": LIGHT, "air (C)": (AIR - 20) * 1e6}),
        20,
        PANEL | {"temperature.from_weather": True},
        {"aging.temperature_celsius": 20},
        site_celsius,
    ),
    "air in hundredths": Case(
        csv({"GHI (W/m2)": LIGHT, "air (C)": AIR * 100}),
        20,
        PANEL | {"temperature.from_weather": True},
        read=site_celsius,
    ),
    "several garbled numbers": Case(csv({"P (W)": but(but(2, 5, "E12"), 9, "E13")}), 2 * (N - 2)),
    "a temperature without dates": Case(
        csv({"T (C)": AIR}, times=None),
        20,
        {"temperature.step_seconds": 3600},
        {"temperature.start": "2021-06-01"},
        beside_light,
    ),
    "a temperature of other dates": Case(
        csv({"T (C)": AIR}, times=SPRING), 20, {}, {"aging.temperature_celsius": 20}, beside_light
    ),
    "a temperature with a gap": Case(
        csv({"T (C)": but(20, np.s_[20:70], "")}), 20, read=beside_light
    ),
}


def followed(case, path, options, depth=0):
    """The answers that the remedies lead to, through one more refusal at most."""
    try:
        return [case.read(path, options)]
    except InputError as refusal:
        remedies, message = refusal.remedies, str(refusal)
    answers = []
    for remedy in remedies if depth < 2 else []:
        values = {key: case.knows.get(key, ASK) if v == ASK else v for key, v in remedy.items()}
        if ASK in values.values():
            continue
        tried = options | values
        try:
            answers.append(case.read(path, tried))
        except InputError as again:
            assert str(again) != message or tried == options, f"{remedy} leads in a circle"
            answers += followed(case, path, tried, depth + 1)
    return answers


@pytest.mark.parametrize("name", CASES)
def test_a_remedy_leads_to_the_right_answer(write, name):
    case = CASES[name]
    path = write(case.content)
    with pytest.raises(InputError) as refusal:
        case.read(path, case.given)
    assert refusal.value.key in refusal.value.remedies[0]
    assert pytest.approx(case.right, abs=0.1) in followed(case, path, case.given)


def calls_of(function, path):
    nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    return [n for n in nodes if isinstance(n, ast.Call) and getattr(n.func, "id", "") == function]


def test_the_cases_meet_every_refusal_that_has_a_remedy(write, monkeypatch):
    met = set()
    make = InputError.__init__

    def noting(self, message, **details):
        for depth in (2, 3):  # the caller of `refuse`, or of a helper around it
            frame = sys._getframe(depth)
            met.add((Path(frame.f_code.co_filename), frame.f_lineno))
        make(self, message, **details)

    monkeypatch.setattr(InputError, "__init__", noting)
    for case in CASES.values():
        with pytest.raises(InputError):
            case.read(write(case.content), case.given)
    refusals = {
        (path, call.lineno)
        for path in READERS
        for function in ("refuse", "ask", "_no_sunlight")
        for call in calls_of(function, path)
    }
    assert refusals - met == set()


@pytest.mark.parametrize("path", READERS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_an_option_in_a_message_is_also_among_its_remedies(path):
    def options_in(call):
        names = (node for node in ast.walk(call) if isinstance(node, ast.Call))
        return {
            node.args[0].value
            for node in names
            if getattr(node.func, "id", "") == "option" and isinstance(node.args[0], ast.Constant)
        }

    assert [options_in(call) for call in calls_of("InputError", path) if options_in(call)] == []
    for call in calls_of("refuse", path):
        keys = [key for part in call.args if isinstance(part, ast.Dict) for key in part.keys]
        carried = {keyword.arg for keyword in call.keywords} | {ast.unparse(k)[1:-1] for k in keys}
        assert options_in(call) <= carried or None in carried  # or some are passed through


@pytest.mark.parametrize("path", READERS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_note_that_offers_an_option_is_an_assumption(path):
    nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    notes = [call.args[0] for call in calls if ast.unparse(call.func) == "notes.append"]
    plain = [ast.unparse(note) for note in notes if not isinstance(note, ast.Call)]
    assert [note for note in plain if "option(" in note] == []
