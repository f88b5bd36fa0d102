import subprocess
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from slowfade import CMDP, InputError, build_model, make_env

LAMP = CMDP.from_step(
    "dark",
    lambda state: ["wait", "light"] if state == "dark" else ["wait"],
    lambda state, action: [(1, "lit" if action == "light" else "dark", {"gloom": state == "dark"})],
)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("model", [None, LAMP, {"actions": {"max": 2, "intake_limits": [0]}}])
def test_it_passes_gymnasium_s_checks(model):
    env = make_env(model)
    check_env(env)
    assert env.reset()[1]["action_mask"].shape == (env.action_space.n,)


def test_a_rule_earns_its_exact_average_and_an_episode_is_only_truncated(paper):
    env = make_env(paper, max_slots=40_000)
    draws = ((paper.states.charge > 0) & (paper.states.backlog > 0)).to_numpy(int)
    state, _ = env.reset(seed=0)
    steps = []
    for _ in range(40_000):
        state, reward, terminated, truncated, info = env.step(draws[state])
        steps.append(
            (
                -reward,
                info["costs"]["objective"],
                info["costs"]["mean_charge"],
                terminated,
                truncated,
                info["masked"],
            )
        )
    loss, delay, charge, terminated, truncated, masked = np.transpose(steps)
    assert (loss == delay).all()
    assert charge.mean() == pytest.approx(6.20316, rel=0.03)
    assert not terminated.any() and not masked.any()
    assert list(np.flatnonzero(truncated)) == [39_999]


def test_action_one_is_the_least_draw_and_a_masked_action_idles():
    model = build_model({"actions": {"min": 2, "max": 3}})
    assert model.actions == [0, 2, 3]
    env = make_env(model)
    assert list(env.reset(seed=0)[1]["action_mask"]) == [1, 0, 0]
    idled = env.step(0)
    env.reset(seed=0)
    masked = env.step(1)
    assert (masked[0], masked[4]["costs"]) == (idled[0], idled[4]["costs"])
    assert masked[4]["masked"]
    with pytest.raises(InputError, match="0 to 2"):
        env.step(3)


def test_it_is_registered_and_can_be_vectorised():
    envs = gymnasium.make_vec("slowfade.rl:Slowfade-v0", 2, model=LAMP)
    envs.reset(seed=0)
    states, rewards, *_ = envs.step(np.array([LAMP.actions.index("light"), 1]))
    assert (list(states), list(rewards)) == ([1, 0], [-1, -1])


@pytest.mark.parametrize(
    ("code", "printed"),
    [
        ("import gymnasium, slowfade; print(gymnasium.make('Slowfade-v0').action_space)", "(2)"),
        ("import sys; sys.modules['gymnasium'] = None; import slowfade as s; s.make_env()", "[rl]"),
    ],
)
def test_a_fresh_program_finds_it_or_is_told_what_to_install(code, printed):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert printed in done.stdout + done.stderr
