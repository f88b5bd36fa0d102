"""A device in its builder's words."""

import numpy as np
import pytest

from slowfade.aging import cells
from slowfade.device.hardware import catalogue, voltage
from slowfade.device.hardware.board import Charger
from slowfade.device.hardware.cells import Chemistry, chemistry, choose_cell
from slowfade.device.hardware.slips import battery_slip, load_slip, series_slip
from slowfade.device.hardware.voltage import cell_curves
from slowfade.device.scenario.loading import load_design
from slowfade.device.scenario.schema import DesignScenario
from slowfade.errors import InputError


def settings(load=None, panel_watts=2, **battery):
    load = {"can_wait": False} | (load or {"milliamps": 11})
    given = {"harvest": {"panel_watts": panel_watts}, "load": load, "battery": battery}
    return load_design(given)[0]


@pytest.mark.parametrize(
    ("given", "name"),
    [
        (18650, "li-ion"),
        ("21700", "li-ion"),
        ("Li-Ion", "li-ion"),
        ("Li ion", "li-ion"),
        ("LiPo", "lipo"),
        ("LiFePO4", "lfp"),
        ("M50", "m50"),
        ("VTC5A", "vtc5a"),
        ("LTO", "lto"),
        ("Na-ion", "sodium"),
        ("Lead Acid", "lead-acid"),
        ("lead_acid", "lead-acid"),
    ],
)
def test_a_cell_goes_by_its_usual_names(given, name):
    assert choose_cell(given) == name


@pytest.mark.parametrize(
    ("battery", "watt_hours", "watts"),
    [
        ({"capacity_mah": 3000}, 11.1, 0.0407),
        ({"capacity_mah": "3000", "cell": "lifepo4"}, 9.6, 0.0352),
        ({"capacity_mah": 7000, "cell": "lead-acid", "cells_in_series": 6}, 84, 0.132),
        ({"capacity_wh": 20, "cells_in_series": "2"}, 20, 0.0814),
    ],
)
def test_milliamps_become_watts_at_the_battery_s_voltage_and_survive_storage(
    battery, watt_hours, watts
):
    found = settings(**battery)
    assert (found.battery.capacity_wh, found.load.watts) == pytest.approx((watt_hours, watts))
    assert DesignScenario.parse(found.model_dump(mode="json", exclude_none=True)) == found
    doubled = found.changed({"load.milliamps": 22})
    assert doubled.load.watts == pytest.approx(2 * watts)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"capacity_mah": 3000, "capacity_wh": 5}, "either capacity_wh or capacity_mah"),
        ({"capacity_mah": "3,000"}, r"capacity_mah: '3,000' is not valid"),
        ({"capacity_mah": -1}, "capacity_mah: -1 is not valid"),
        ({"capacity_mah": 3000, "cells_in_series": 1.5}, "cells_in_series: 1.5 is not valid"),
        ({"capacity_mah": 3000, "cell": "lifepo"}, "Did you mean lifepo4"),
        ({"capacity_mah": 3000, "load": {"milliamps": 11, "watts": 1}}, "watts or milliamps"),
        ({"load": {"can_wait": True}}, "Or give capacity_mah"),
    ],
)
def test_a_mistake_gets_one_message_that_names_it(given, message):
    with pytest.raises(InputError, match=message) as caught:
        settings(**given)
    assert len(str(caught.value).splitlines()) == 2


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ({"capacity_wh": 3400}, 3400),
        ({"capacity_wh": 1000, "panel_watts": 6}, 1000),
        ({"capacity_mah": 3.4}, 3400),
        ({"capacity_wh": 100}, None),
        ({"capacity_wh": 3400, "panel_watts": 400, "load": {"watts": 30}}, None),
        ({"capacity_mah": 40, "load": {"milliamps": 0.05}}, None),
    ],
)
def test_a_capacity_in_the_wrong_unit_is_noticed_and_a_true_one_is_not(given, meant):
    found = settings(**given)
    slip = battery_slip(found.harvest, found.load, found.battery)
    assert (slip and slip.mah) == meant


def test_milliamps_given_as_watts_are_noticed():
    wrong, right = (settings({"watts": watts}, capacity_wh=10) for watts in (11, 0.04))
    assert "slip for 11 mA" in load_slip(wrong.harvest, wrong.load)
    assert load_slip(right.harvest, right.load) is None


@pytest.mark.parametrize("name", catalogue.names("cell"))
def test_a_cell_s_preset_is_sourced_and_its_voltages_fit_together(name):
    cell = chemistry(name)
    assert cell.source
    assert set(cell.laws) <= set(cells.NAMES)
    assert cell.laws or cell.caveat
    for curve in cell_curves(name).values():
        assert (np.diff(curve) > 0).all()
        assert curve[10] < cell.nominal_volts < curve[100] <= cell.most_volts


def test_li_ion_spans_every_cell_that_has_cobalt_or_nickel():
    assert set(chemistry("li-ion").laws) == set(cells.NAMES) - {"lfp"}
    assert chemistry("lipo").laws == chemistry("li-ion").laws


@pytest.mark.parametrize("name", catalogue.names("charger"))
def test_a_charger_s_preset_is_sourced_and_marks_only_its_own_keys(name):
    charger = Charger.parse(name.upper())
    assert charger.name == name
    assert charger.source
    assert set(charger.unconfirmed) <= set(Charger.model_fields)


def test_a_lead_acid_battery_of_one_cell_is_doubted():
    block, cell = (settings(capacity_mah=7000, cell="sla", cells_in_series=n) for n in (6, 1))
    assert series_slip(block.load, block.battery) is None
    assert "cells_in_series: 6" in series_slip(cell.load, cell.battery)


def test_a_new_cell_may_borrow_the_one_law_of_another(monkeypatch):
    borrowed = chemistry("nca").model_copy(update={"title": "Hobby 34"})
    monkeypatch.setattr(voltage, "chemistry", lambda name: borrowed)
    np.testing.assert_array_equal(
        voltage.cell_curves("hobby34")["hobby34"], voltage.cell_curves("nca")["nca"]
    )
    with pytest.raises(InputError, match="volts: give the resting voltages"):
        Chemistry.parse(borrowed.model_dump() | {"laws": ["nca", "nmc"]})


@pytest.mark.parametrize(
    ("cell", "volts", "count"),
    [
        (None, (6.0, 7.4, 8.4), 2),
        (None, (3.3, 3.85, 4.35), 1),
        ("lipo", (39, 50.05, 54.6), 13),
        ("nmc", (60, 72, 84), 20),
        ("lfp", (10, 13.1, 13.6), 4),
        ("lfp", (40, 52.4, 54.4), 16),
        ("lead-acid", (11.6, 12.2, 12.7), 6),
        ("lead-acid", (46.4, 48.8, 50.9), 24),
    ],
)
def test_a_pack_s_table_counts_its_cells_for_the_load_and_the_capacity(cell, volts, count):
    table = dict(zip((0, 50, 100), volts, strict=True))
    pack = {"capacity_mah": 3000, "cell": cell, "resting_volts": table}
    found = settings(**pack)
    assert found == settings(**pack, cells_in_series=count)
    pack_volts = count * chemistry(cell).nominal_volts
    assert found.load.watts == pytest.approx(0.011 * pack_volts)
    assert found.battery.capacity_wh == pytest.approx(3 * pack_volts)


def test_a_pack_that_was_stored_as_one_cell_opens_as_two():
    stored = {"capacity_mah": 3000, "capacity_wh": 11.1, "cells_in_series": 1}
    load = {"milliamps": 11, "watts": 0.0407}
    found = settings(load, resting_volts={"0": 6, "100": 8.4}, **stored)
    assert (found.battery.capacity_wh, found.load.watts) == pytest.approx((22.2, 0.0814))


@pytest.mark.parametrize(("table", "count"), [({0: 3, 100: 4.2}, 2), ({0: 11.6, 100: 12.7}, 6)])
def test_a_count_that_the_table_contradicts_is_refused(table, count):
    with pytest.raises(InputError, match="volts of the whole battery, and name its chemistry"):
        settings(capacity_mah=3000, resting_volts=table, cells_in_series=count)
