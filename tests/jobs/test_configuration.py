"""A user's settings over ours, and what becomes of the parts of the study that they do not suit."""

import pytest

from slowfade import InputError
from slowfade.common.bundled import root
from slowfade.common.yaml_file import read_yaml
from slowfade.jobs.configuration import Change, load_configuration
from slowfade.replication.computations.extensions import map_policies
from slowfade.replication.computations.mixture import solve_mixture
from slowfade.replication.computations.parameters import describe_system
from slowfade.replication.computations.sweeps import cross_check, solve_heavy_load, solve_sweep
from slowfade.replication.figures.diagrams import draw_machines
from slowfade.replication.figures.policies import draw_mixture, draw_policies
from slowfade.replication.figures.sweeps import draw_degradation, draw_objective

CHAIN = {"transitions": [[0.9, 0.1], [0.1, 0.9]], "emissions": [[1], [0, 1]]}


def words_in(drawing):
    return " ".join(
        " ".join(text.get_text().split()) for axes in drawing.figure.axes for text in axes.texts
    )


@pytest.mark.parametrize(
    "given",
    [
        {},
        read_yaml(root() / "config/config.yaml"),  # in which every number is text
        {"scenario": {"battery": {"capacity": 8}}, "calibration": {}},
        {"scenario": {"actions": {"dumping": "yes"}, "slot_seconds": None}},
        {"grid": {"vary": {"load.rate": [0.5]}}},
    ],
)
def test_our_own_values_change_nothing_however_they_are_given(given):
    assert load_configuration(given).changes() == []


def test_each_change_is_listed_with_our_value():
    given = {"scenario": {"aging": {"temperature_celsius": "35"}}, "walk": {"seed": 4}}
    assert load_configuration(given).changes() == [
        Change("scenario.aging.temperature_celsius", ours="25", yours="35"),
        Change("walk.seed", ours="3", yours="4"),
    ]


def test_a_chain_replaces_our_source_and_the_readings_that_would_undo_it():
    study = load_configuration({"scenario": {"harvest": CHAIN}})
    assert (study.scenario.harvest.rate, study.scenario.load.rate) == (None, 0.8)
    assert "swapped_rates" not in study.sensitivity.readings
    assert "no_dumping" in study.sensitivity.readings
    assert list(study.search.sources) == ["as_printed", "load_burst_of_the_sweep"]
    words = words_in(draw_machines(**describe_system(study.scenario)))
    assert "$E$ by state" in words
    assert "$U$ = 1 if on" in words


def test_a_reading_that_the_user_names_stays_and_must_suit_the_scenario():
    mine = {"sensitivity": {"readings": {"looser_bounds": {"bounds.mean_charge": 4}}}}
    study = load_configuration({"scenario": {"bounds": {"mean_charge": 3}}, **mine})
    assert study.sensitivity.readings["looser_bounds"]["bounds.mean_charge"] == 4
    unsuited = {"sensitivity": {"readings": {"mine": {"harvest.rate": 0.5}}}}
    with pytest.raises(InputError, match=r"sensitivity\.readings\.mine: harvest"):
        load_configuration({"scenario": {"harvest": CHAIN}, **unsuited})


@pytest.mark.parametrize("given", [[1], {"scenario": 3}, {"sensitivity": None}, {"search": "no"}])
def test_settings_of_the_wrong_shape_get_a_message(given):
    with pytest.raises(InputError, match="Cannot use"):
        load_configuration(given)


def test_a_load_that_is_a_chain_has_no_sweep_and_its_figures_say_so():
    study = load_configuration({"scenario": {"load": CHAIN}})
    table = solve_sweep(study.scenario, study.rate_sweep)["table"]
    assert (
        cross_check(study.scenario, study.rate_sweep, table)["check"].fade_difference.isna().all()
    )
    for draw in (draw_degradation, draw_objective):
        assert words_in(draw(table)) == "The load is given as a chain, so it has no rate to sweep."


def test_a_side_figure_whose_bounds_no_longer_fit_says_so():
    study = load_configuration({"scenario": {"harvest": {"rate": 0.95, "burst": 30}}})
    words = words_in(draw_mixture(**solve_mixture(study.scenario, study.mixture)))
    assert words.startswith("mixture.bounds do not suit this scenario.")


def test_our_bounds_are_relaxed_for_a_system_that_cannot_meet_them():
    study = load_configuration({"scenario": {"actions": {"dumping": False}}})
    heavy = solve_heavy_load(study.scenario, relax=True)
    assert "relaxed mean_charge to 4.7" in heavy["table"].note[1]
    maps = map_policies(study.frontier, heavy["unaware"], heavy["aware"])["table"]
    assert words_in(draw_policies(maps)) == "No policy was found for a life of 10 years."
