import pandas as pd
import pytest

from slowfade import InputError, solve
from slowfade.common.bundled import root
from slowfade.common.yaml_file import read_yaml
from slowfade.replication.readings import (
    gather_readings,
    judge_readings,
    simulate_swaps,
    solve_readings,
)
from slowfade.replication.search import search_variants
from slowfade.replication.study import Study

STUDY = Study.parse(read_yaml(root() / "config/config.yaml"))
READINGS = STUDY.sensitivity.readings
FEW = STUDY.monte_carlo.changed({"trace_runs": 5000})


def heavy_loads(*names):
    readings = {name: READINGS[name] for name in names}
    return solve_readings(STUDY.scenario, FEW, STUDY.reported, readings, trace_runs=100)


def judged(name, rate_sweep, burst_sweep):
    heavy = heavy_loads(name)
    return judge_readings(
        scenario=STUDY.scenario,
        rate_sweep=rate_sweep,
        burst_sweep=burst_sweep,
        reported=STUDY.reported,
        heavy=heavy["table"],
        heavy_ties=heavy["ties"],
        saturation=heavy["saturation"],
        readings={name: READINGS[name]},
    )["table"]


@pytest.mark.parametrize(
    ("reading", "ratios", "verdict"),
    [
        ("default", "0.33 unaware, 0.59 aware", "holds"),
        ("shorter_rate_sweep", "1.23 unaware, 1.29 aware", "fails"),
    ],
)
def test_the_delays_sensitivity_turns_on_where_the_rate_sweep_ends(reading, ratios, verdict):
    """The ratios are an independent program's."""
    claims = judged(reading, STUDY.rate_sweep, STUDY.burst_sweep).set_index("name")
    assert claims.ours["delay_sensitivity"].endswith(ratios)
    assert claims.verdict["delay_sensitivity"] == verdict


def test_without_dumping_the_aware_life_has_its_reference_value():
    aware = heavy_loads("no_dumping")["table"].set_index("policy").loc["aware"]
    assert (aware.status, aware.life_years) == ("relaxed", pytest.approx(2.934, abs=5e-4))
    assert "mean_charge to 4.7" in aware.note


def test_exchanged_rates_put_both_figures_inside_the_central_runs():
    swaps = {name: READINGS[name] for name in ("swapped_rates", "swapped_rates_and_bursts")}
    nothing = pd.DataFrame()
    table = simulate_swaps(STUDY.scenario, FEW, STUDY.reported, nothing, nothing, swaps)["table"]
    assert len(table) == 4
    assert table.reported.between(table["median"], table.high).all()


def test_exchanged_rates_have_their_reference_values():
    swapped = STUDY.scenario.changed(READINGS["swapped_rates"])
    free = solve(swapped.changed({"bounds": {}}))
    bound = solve(swapped.changed(READINGS["cautionary_bounds"]))
    assert (free.objective, bound.objective) == pytest.approx((27.1327, 35.4874), abs=5e-5)
    saturations = [found.averages["saturation"] for found in (free, bound)]
    assert saturations == pytest.approx([0.196, 0.251], abs=5e-4)


def test_the_cautionary_bounds_drop_load_until_the_cycle_bound_is_left_out():
    names = ("cautionary_bounds", "cautionary_no_cycle_bound", "swapped_rates")
    found = heavy_loads(*names)
    aware = found["table"].query("policy == 'aware'").set_index("reading")
    assert aware.dropped_share["cautionary_bounds"] == pytest.approx(0.064, abs=5e-4)
    assert aware.dropped_share["cautionary_no_cycle_bound"] < 0.01
    assert aware.changes["swapped_rates"] == "harvest.rate 0.8, load.rate 0.9"
    assert aware.as_printed.tolist() == [True, True, False]
    assert found["undumped"].longest_life_years[0] == pytest.approx(3.2, abs=0.05)


@pytest.mark.parametrize(
    ("bursts", "points"), [([4, 9, 12], 5), ([4, 5, 12], 5), ([9, 10, 11, 12], 6)]
)
def test_a_reading_skips_sweep_points_that_make_no_chain(bursts, points):
    """A load rate of 0.9 needs bursts of at least 9 slots."""
    rates = STUDY.rate_sweep.changed({"values": [0.5, 0.8]})
    table = judged("swapped_rates", rates, STUDY.burst_sweep.changed({"values": bursts}))
    assert set(table.points) == {points}
    assert "untested" not in set(table.verdict)


def test_the_gain_needs_no_dumping_with_the_rates_exchanged_and_reverses_with_overdraw():
    names = ("no_dumping_swapped", "overdraw")
    table = heavy_loads(*names)["table"]
    thrifty, overdrawn = (table[table.reading == name].set_index("policy") for name in names)
    assert thrifty.life_years.tolist() == pytest.approx([3.74, 16.85], abs=5e-3)
    assert (thrifty.dumped.max(), set(thrifty.status)) == (0, {"optimal"})
    assert overdrawn.life_years.tolist() == pytest.approx([33.7, 12.1], abs=0.05)
    assert overdrawn.least_life_years.unaware < overdrawn.life_years.aware


def test_only_a_decided_verdict_that_never_changes_survives():
    verdicts = {
        "kept": ("fails", "fails", "fails"),
        "not tested again": ("holds", "untested", "holds"),
        "flipped": ("holds", "partly", "holds"),
        "opened": ("holds", "undetermined", "holds"),
        "always open": ("undetermined", "undetermined", "undetermined"),
        "flipped by other parameters": ("holds", "holds", "fails"),
    }
    readings = {"first": True, "second": True, "swapped": False}
    unused = dict.fromkeys(("section", "rule", "kind", "rests_on"), "")
    tables = [
        pd.DataFrame({"name": list(verdicts), "verdict": column, **unused}).assign(
            reading=reading, as_printed=readings[reading]
        )
        for reading, column in zip(readings, zip(*verdicts.values(), strict=True), strict=True)
    ]
    matrix = gather_readings(tables[::-1], order=list(readings))["table"]
    survivors = {"kept", "not tested again", "flipped by other parameters"}
    assert set(matrix.name[matrix.survives]) == survivors
    assert set(matrix.name[matrix.differs]) == {"flipped", "opened", "flipped by other parameters"}


def test_the_search_lists_every_variant_and_matches_only_where_both_figures_fit():
    sources = {name: STUDY.search.sources[name] for name in ("as_printed", "swapped_rates")}
    models = {"as_read": {}, "short_bursts": {"load.burst": 4}}  # too short for a rate of 0.9
    search = STUDY.search.changed({"trace_runs": 1000, "sources": sources, "models": models})
    table = search_variants(STUDY.scenario, search, FEW, STUDY.reported)["table"]
    variants = table.groupby(["sources", "model"]).first()
    assert len(variants) == 4
    assert variants.index[variants.matches].tolist() == [("swapped_rates", "as_read")]
    assert variants.status["swapped_rates", "short_bursts"] == "impossible"

    one_figure = STUDY.reported.changed({"aware": 0.9})
    table = search_variants(STUDY.scenario, search, FEW, one_figure)["table"]
    assert table.inside.any()
    assert not table.matches.any()


def test_a_misspelt_variant_is_refused_up_front():
    with pytest.raises(InputError, match=r"search\.models\.typo: actions\.dumpin: unknown key"):
        STUDY.changed({"search.models.typo": {"actions.dumpin": False}})
