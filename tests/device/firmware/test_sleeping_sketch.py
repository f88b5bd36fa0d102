"""The guide's sketch for deep sleep, run on `sleeping_board.cpp`."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from slowfade.common.bundled import root
from slowfade.device.export.export import export

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("c++"), reason="needs Linux and a C++ compiler"
)

MANUAL = (root() / "docs/guides/control-on-a-board.md").read_text("utf-8")
(SKETCH,) = re.findall(r"^```cpp\n(.*?)^```", MANUAL, re.M | re.S)
WAKES_A_DAY = 144


def pin_while_asleep(sketch, result, folder, readings):
    export(result, "c", folder, controller="control")
    (folder / "sketch.cpp").write_text(sketch.replace("#include <driver/gpio.h>", ""))
    board = Path(__file__).with_name("sleeping_board.cpp")
    subprocess.run(["c++", "-Wall", "-Werror", "-I.", board, "-o", "board"], cwd=folder, check=True)
    lines = "".join(f"{millivolts}\n" for millivolts in readings)
    printed = subprocess.check_output([folder / "board"], input=lines, text=True)
    return [int(level) for level in printed.split()]


def test_it_holds_through_sleep_and_charges_fully_after_dark_days(switched, folder):
    above = switched.rule.holds[0] + 10
    dark = [above - 80, above - 82] * WAKES_A_DAY
    stopped = pin_while_asleep(SKETCH, switched, folder, 5 * [above] + dark + 20 * [4100])
    assert stopped[:7] == [0, 1, 1, 1, 1, 1, 0]
    assert not any(stopped[7:])


@pytest.mark.parametrize(
    ("needed", "in_its_place"),
    [("RTC_DATA_ATTR", ""), ("time(nullptr)", "millis() / 1000"), ("gpio_hold_en(STOP_PIN);", "")],
    ids=["state", "clock", "pin"],
)
def test_it_never_acts_unless_it_keeps_all_three(needed, in_its_place, switched, folder):
    sketch = SKETCH.replace(needed, in_its_place)
    stopped = pin_while_asleep(sketch, switched, folder, 20 * [switched.rule.holds[0] + 10])
    assert stopped == 20 * [0]
