import itertools
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from slowfade.device.controllers.policy.sensing import recent_energy
from slowfade.device.export.export import export
from slowfade.model.dynamics import UNLIMITED

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")

TOP = 2**31 - 1

# For each input: how many of the chances 0, step, 2 step... select each action.
COUNTING = """
    node_input in;
    long step, chance, count;
    while (fread(&in, sizeof in, 1, stdin) && fread(&step, sizeof step, 1, stdin)) {
        node_action held = node_decide(in, 0);
        for (chance = count = 0; chance < 65536; chance += step, count++) {
            node_action next = node_decide(in, (uint16_t)chance);
            if (next.draw != held.draw || next.intake_limit != held.intake_limit) {
                printf("%ld %ld %ld ", (long)held.draw, (long)held.intake_limit, count);
                held = next;
                count = 0;
            }
        }
        printf("%ld %ld %ld\\n", (long)held.draw, (long)held.intake_limit, count);
    }
"""


def compiled(result, folder, body=COUNTING, controller="policy"):
    export(result, "c", folder, prefix="node", controller=controller)
    includes = '#include "policy.h"\n#include "policy.h"\n#include <stdio.h>\n'
    (folder / "main.c").write_text(f"{includes}int main(void) {{{body} return 0; }}\n")
    flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic", "-Wconversion", "-O1"]
    subprocess.run(["cc", *flags, "main.c", "-o", "main"], cwd=folder, check=True)
    return lambda data=b"": subprocess.check_output([folder / "main"], input=data).decode()


def decisions(program, inputs, step):
    """For each input, the share of chances that gives each (draw, intake limit)."""
    data = b"".join(np.int32(row).tobytes() + np.array(step, "l").tobytes() for row in inputs)
    lines = (np.array(line.split(), int).reshape(-1, 3) for line in program(data).splitlines())
    return [{(d, limit): n / line[:, 2].sum() for d, limit, n in line} for line in lines]


def expected(policy, unit=1):
    found = {}
    for row in pd.DataFrame(policy.columns()).itertuples(index=False):
        limit = TOP if row.intake_cap == UNLIMITED else row.intake_cap * unit
        found.setdefault(row[:6], {})[row.draw * unit, limit] = row.probability
    return found


def test_every_state_of_a_solved_policy_matches(solved, tmp_path):
    program, wanted = compiled(solved, tmp_path), expected(solved.policy)
    assert any(len(choices) > 1 for choices in wanted.values())
    for choices, found in zip(wanted.values(), decisions(program, wanted, 1), strict=True):
        assert found == pytest.approx(choices, abs=2**-16)

    others = [state for state in np.ndindex(2, 2, 9, 9, 9, 2) if state not in wanted]
    served = [{(min(state[2], state[3], 1), TOP): 1} for state in others]
    assert decisions(program, others, 65535) == served

    wild = np.array(list(itertools.product([-TOP - 1, 1, TOP], repeat=6)))
    tame = np.clip(wild, 0, [1, 1, 8, 8, 8, 1])
    assert decisions(program, wild, 4369) == decisions(program, tame, 4369)


@pytest.mark.parametrize("controller", ["policy", "cap"])
def test_a_design_s_header_keeps_to_its_limits_on_any_reading(measured, controller, tmp_path):
    program, limits = compiled(measured, tmp_path, controller=controller), measured.firmware.limits
    assert "Energy is in mWh" in (tmp_path / "policy.h").read_text()
    wild = np.array(list(itertools.product([-TOP - 1, 0, TOP], repeat=5)))
    tame = np.clip(wild, 0, [86_399, 1000, TOP, TOP, TOP])
    assert decisions(program, wild, 65535) == decisions(program, tame, 65535)

    inputs = np.random.default_rng(0).integers([86_400, 1001, 24_000, 30_000, 6000], size=(5000, 5))
    draws = np.array([max(found)[0] for found in decisions(program, inputs, 65535)])
    above_reserve = np.maximum(inputs[:, 1] - 100, 0) * 48
    can = np.minimum(np.minimum(inputs[:, 2], above_reserve), limits["most_draw"])
    assert (draws <= can).all()
    overflowing = inputs[:, 2] > limits["queue"]
    assert (draws >= np.minimum(inputs[:, 2] - limits["queue"], can))[overflowing].all()
    assert overflowing.any()


def test_a_lost_date_gets_the_highest_ceiling(seasonal, tmp_path):
    body = """
        int32_t month;
        for (month = -1; month < 14; month++) {
            printf("%ld ", (long)node_ceiling_percent(month, 15));
            printf("%ld ", (long)node_ceiling_millivolts(month, 15));
        }
    """
    found = np.array(compiled(seasonal, tmp_path, body, "schedule")().split(), int).reshape(-1, 2)
    wanted = np.array([seasonal.schedule.ceiling_percent, seasonal.schedule.resting_volts]).T
    lost = wanted.max(axis=0)
    assert found == pytest.approx(np.vstack([lost, lost, wanted, lost]) * [1, 1000])


def test_the_running_average_and_the_size_are_as_stated(measured, tmp_path):
    tables = re.findall(
        r"static const \w+ (\w+)", export(measured, "c", prefix="node", controller="policy").text
    )
    body = f"""
        int32_t recent = 0, slot;
        printf("%ld ", (long)({" + ".join(f"sizeof {name}" for name in tables)}));
        printf("%ld ", (long)node_remember(INT32_MAX, INT32_MAX, NODE_HARVEST_MEMORY));
        for (slot = 0; slot < 50; slot++) {{
            printf("%ld ", (long)recent);
            recent = node_remember(recent, slot % 6 * 3000, NODE_HARVEST_MEMORY);
        }}
    """
    size, highest, *recent = map(int, compiled(measured, tmp_path, body)().split())
    assert (size, highest) == (export(measured, "c", controller="policy").table_bytes, TOP)
    exact = recent_energy(np.arange(50) % 6 * 3000.0, measured.sensing.harvest.memory)
    assert recent == pytest.approx(exact, abs=1.5)
