"""Each hint, applied, removes its own complaint."""

import re

import pytest
import yaml
from device.small_site import node, scenario, sunshine, weather

from slowfade.device.api import design
from slowfade.device.export.export import export
from slowfade.errors import InfeasibleError, InputError

SECTIONS = {"panel_watts": "harvest", "scale": "harvest", "capacity_wh": "battery"}


def applied(settings, text):
    """The settings with each hint of a text, one at a time."""
    hints = re.findall(r"`(\w+): ([^`]+)`(?: under (\w+))?", text)
    assert hints
    for key, value, section in hints:
        yield scenario(settings, **{f"{section or SECTIONS[key]}__{key}": yaml.safe_load(value)})


@pytest.mark.parametrize(
    ("settings", "harvest", "words"),
    [
        (node(harvest__panel_watts=0.2), weather(1), "the panel gives too little"),
        (node(battery__capacity_wh=0.5), weather(1), "the battery is too small"),
        (node(), weather(1, mean_celsius=3), "too cold to charge"),
        (scenario(harvest__scale=0.15), sunshine(56), "The harvester is too small"),
    ],
)
def test_an_undersized_device_is_no_success_and_the_size_named_will_do(settings, harvest, words):
    result = design(settings, harvest=harvest)
    verdict = result.verdict
    assert not verdict.target_met
    assert not any(bound.met for bound in export(result, "c").check.bounds.values())
    assert words in verdict.headline
    assert "No control is needed" not in verdict.advice
    if result.settings.load.can_wait:
        remedies = list(applied(settings, verdict.advice))
    else:
        needed = {
            "harvest__panel_watts": result.supply.panel_needed,
            "battery__capacity_wh": result.supply.battery_needed_wh,
        }
        remedies = [scenario(settings, **{key: size}) for key, size in needed.items() if size]
    assert remedies
    for larger in remedies:
        assert design(larger, harvest=harvest).survives != "no"


def test_a_life_out_of_reach_names_one_that_leaves_charge_in_the_cell():
    settings = scenario(target={"life_years": 60, "max_dropped_percent": 20})
    with pytest.raises(InfeasibleError, match="keeping the cell empty") as caught:
        design(settings, harvest=sunshine())
    result = design(next(applied(settings, str(caught.value))), harvest=sunshine())
    assert result.goal.life_years == caught.value.details["longest_life_years"]
    assert result.controllers[result.verdict.recommended].replayed["mean_state_of_charge"] >= 0.15


def test_a_missed_target_names_a_margin_that_meets_it():
    light = sunshine()
    light *= 0.8 + 1.5 * ((light.index - light.index[0]).days // 7 % 2)
    settings = scenario(target={"life_years": 8, "margin_percent": 0})
    verdict = design(settings, harvest=light).verdict
    assert "target is missed" in verdict.headline
    assert design(next(applied(settings, verdict.advice)), harvest=light).verdict.target_met


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        (node(battery__capacity_wh=60), "leakage matters"),
        (
            node(battery__capacity_wh=12, harvest__panel_watts=30, target__max_dropped_percent=1),
            "room for the gauge",
        ),
    ],
)
def test_a_warning_goes_once_it_is_heeded(settings, complaint):
    def warned(given):
        return [text for text in design(given, harvest=weather(1)).warnings if complaint in text]

    assert not warned(next(applied(settings, warned(settings)[0])))


def test_a_load_too_large_to_wait_works_as_always_on():
    settings, light = scenario(battery__capacity_wh=3), sunshine(14) * 0 + 2
    with pytest.raises(InputError) as caught:
        design(settings, harvest=light)
    assert design(next(applied(settings, str(caught.value))), harvest=light).supply.carries
