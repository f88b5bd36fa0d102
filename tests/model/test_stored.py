import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from random_models import random_scenario

from slowfade import InputError, load_policy, solve
from slowfade.common.files import atomic, write_csv

VERSION_1 = Path(__file__).parents[1] / "release/efd0cc2/solve"


@pytest.mark.parametrize("seed", range(4))
def test_a_saved_solution_opens_whole(folder, seed):
    solution = solve(random_scenario(seed))
    solution.save(folder)
    policy = load_policy(folder)
    assert policy.model.scenario == solution.policy.model.scenario
    assert np.array_equal(policy.probabilities, solution.policy.probabilities)
    assert solve(folder / "scenario.resolved.yaml").objective == solution.objective


def test_missing_damaged_and_newer_files_get_a_message(folder):
    with pytest.raises(InputError, match="--out folder"):
        load_policy(folder)
    (folder / "policy.npz").write_bytes((VERSION_1 / "policy.npz").read_bytes()[:500])
    with pytest.raises(InputError, match="damaged"):
        load_policy(folder)
    np.savez(folder / "policy.npz", header=json.dumps({"version": 2}))
    with pytest.raises(InputError, match="Upgrade"):
        load_policy(folder)


def test_a_flipped_byte_is_refused_or_changes_nothing(folder):
    solution = solve({"battery": {"capacity": 1}, "backlog": {"capacity": 1}})
    solution.save(folder)
    whole = (folder / "policy.npz").read_bytes()
    refused = 0
    for place in range(0, len(whole), 5):
        flipped = bytearray(whole)
        flipped[place] ^= 1 << place % 8
        (folder / "policy.npz").write_bytes(flipped)
        try:
            assert np.array_equal(load_policy(folder).probabilities, solution.policy.probabilities)
        except InputError as error:
            assert "damaged" in str(error)
            refused += 1
    assert refused > len(whole) / 10


def test_an_interrupted_write_keeps_the_old_file(folder):
    (folder / "kept.txt").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic(folder / "kept.txt") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"kept.txt": "old"}


def test_text_stays_text_in_csv(folder):
    write_csv(folder / "t.csv", pd.DataFrame({"name": ["=1+1", "a"], "value": [-1.0, 2]}))
    assert (folder / "t.csv").read_text() == "name,value\n'=1+1,-1\na,2\n"
