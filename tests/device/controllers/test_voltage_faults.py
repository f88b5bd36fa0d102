"""The exported control under a latched pin and under dips, in the benchmark's own simulator.

That simulator, `benchmarks/boards.c`, shares no code with the replay.
"""

import runpy
import shutil

import pytest
from device.simulators import record_of, simulator_of

from slowfade.common.bundled import root
from slowfade.device.api import design
from slowfade.device.controllers.voltage_rule import VoltageControl
from slowfade.device.hardware.voltage import cell_curves
from slowfade.device.simulation.scores import replay_score
from slowfade.logs.sources import locate

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")

BENCHMARK = runpy.run_path(str(root() / "benchmarks/boards.py"))
SAND_POINT = locate("pvlib:703165TY.csv", root())
GREENSBORO = locate("pvlib:723170TYA.CSV", root())
CURVES = cell_curves("li-ion").values()


def on_the_bench(board, weather, folder):
    """A design, its scenario, and a function that simulates its header with changed figures."""
    case = BENCHMARK["Case"]("", board)
    settings = BENCHMARK["scenario"](case)
    result = design(settings, harvest=weather)
    library = BENCHMARK["compiled"](result, folder)
    figures = BENCHMARK["board_figures"](case, result)
    record = record_of(settings, weather)

    def simulate(curve, **changes):
        life, down, _ = BENCHMARK["simulate"](library, figures | changes, curve, record)
        return {"life": life, "down": down}

    return result, settings, simulate


def test_a_pin_that_latches_at_a_shutdown_in_frost_costs_nothing(tmp_path):
    board = {"charge_switch": True, "thermometer": True, "shutdown_volts": 3.1, "wake_volts": 3.76}
    result, settings, simulate = on_the_bench(board, SAND_POINT, tmp_path)
    for curve in CURVES:
        released = simulate(curve, latches=False)["down"]
        assert 0 < released < 0.1
        assert simulate(curve, latches=True)["down"] == released

    control = result.controllers["control"]
    assert control.stress["latched_pin"]["dropped_share"] == control.replayed["dropped_share"]
    device, record = simulator_of(settings, SAND_POINT)
    unguarded = VoltageControl(result.rule._replace(critical=0, recovered=0))
    stranded = replay_score(record, device.with_circuit(latches=True), unguarded)
    assert stranded["dropped_share"] > 0.9


def test_dips_of_250_mv_on_one_reading_in_fifty_leave_the_gain_in_life(tmp_path):
    _, _, simulate = on_the_bench({"charge_switch": True}, GREENSBORO, tmp_path)
    for curve in CURVES:
        uncontrolled = simulate(curve, controller=BENCHMARK["NO_CONTROL"])["life"]
        with_dips = simulate(curve, dip_volts=0.25, dip_share=0.02)
        assert with_dips["life"] > 1.6 * uncontrolled
        assert with_dips["life"] > 0.95 * simulate(curve)["life"]
