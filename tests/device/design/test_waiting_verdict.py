from types import SimpleNamespace

import pytest
from device.small_site import scenario

from slowfade.aging import cells
from slowfade.device.controllers.goal import Goal
from slowfade.device.controllers.policy.comparison import Comparison
from slowfade.device.design.waiting import WaitingDesign
from slowfade.device.design.waiting_verdict import waiting_verdict
from slowfade.device.scenario.loading import load_design
from slowfade.device.simulation.outcome import Outcome
from slowfade.device.sizing.supply import Supply


def outcome(life, delay, dropped=0.005, charge=0.5):
    score = {f"{law}_life_years": 8 for law in ("xu", *cells.NAMES)}
    score |= {"life_years": life, "mean_wait_hours": 1.5, "mean_squared_backlog": delay}
    return Outcome(score | {"dropped_share": dropped, "mean_state_of_charge": charge})


def judge(life=11, cap=10.5, plain=3, saved=0.2, least=0.1, extra=0, target=10, **policy):
    outcomes = {
        "policy": outcome(life, 4, **policy),
        "charge_cap": outcome(cap, 5),
        "serve_at_once": outcome(plain, 2),
        "schedule": outcome(cap, 5),
    }
    comparison = Comparison(
        {"delay_saved_at_equal_life": saved, "extra_dropped_at_equal_life": extra},
        {"delay_saved_at_equal_life": (least, 0.5)},
        [],
    )
    goal, supply = Goal(target, 0.01, 0.15), Supply(True, 0.05, 0, 2, 1, 12, 1.5, 0, "scale")
    site = SimpleNamespace(settings=load_design(scenario())[0])
    design = WaitingDesign(site, notes=[], warnings=[])
    vars(design).update(
        device=SimpleNamespace(law_titles={"millner": "a law"}, life_laws={"millner": None}),
        goal=goal,
        supply=supply,
        controllers=outcomes,
        comparison=comparison,
        replayed_text="a year",
        fixed_ceilings=SimpleNamespace(percent=[50] * 12),
        schedule=SimpleNamespace(ceiling_percent=[50] * 12),
    )
    return waiting_verdict(design, comparison)


@pytest.mark.parametrize(
    ("case", "recommended", "words"),
    [
        ({}, "policy", "20% less delay"),
        ({"extra": 0.02}, "charge_cap", "but drops 2% more"),
        ({"least": -0.1}, "charge_cap", "could be chance"),
        ({"saved": -0.1, "least": -0.2}, "charge_cap", "10% more delay"),
        ({"life": 9}, "charge_cap", "Stop charging at 50%"),
        ({"dropped": 0.02}, "charge_cap", "Stop charging at 50%"),
        ({"charge": 0.05}, "charge_cap", "Stop charging at 50%"),
        ({"plain": 10}, "serve_at_once", "No control is needed"),
    ],
)
def test_the_simplest_controller_that_will_do_is_recommended(case, recommended, words):
    found = judge(**case)
    assert (found.recommended, found.rule_is_as_good) == (recommended, recommended != "policy")
    assert words in found.advice
    assert {"policy": "11.0", "charge_cap": "10.5"}.get(recommended, "10.0") in found.headline


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"life": 9, "cap": 8}, "target is missed: the battery lasts 9.0 years"),
        ({"life": 9.99, "cap": 8}, "just under 10"),
    ],
)
def test_a_miss_is_the_headline(case, words):
    found = judge(**case)
    assert not found.target_met
    assert words in found.headline


def test_a_long_life_is_not_promised():
    found = judge(life=46, cap=45, target=30)
    assert found.headline.endswith("only on paper: the battery lasts over 20 years.")
    assert "set battery.cell" in found.second_opinion
