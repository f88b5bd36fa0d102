import numpy as np
import pytest

from slowfade.device.controllers.policy.fit import (
    autocorrelation,
    characterise,
    dark_spells,
    misfits,
)
from slowfade.device.controllers.policy.sensing import Observer, recent_energy
from slowfade.device.controllers.policy.system import fit_process, rate_and_burst
from slowfade.device.controllers.policy.units import quantise, rounding_error


def on_off_series(rate, burst, slots, seed=0):
    stop, start = 1 / burst, rate / (burst * (1 - rate))
    series = [0]
    for chance in np.random.default_rng(seed).random(slots - 1):
        series.append(int(chance >= stop if series[-1] else chance < start))
    return np.array(series)


def days_of_sun(days=200, seed=0):
    clearness = np.random.default_rng(seed).uniform(0.1, 1, days)
    return np.outer(clearness, [0, 1, 4, 6, 3, 0]).ravel()


def test_quantising_is_never_ahead_and_less_than_a_unit_behind():
    energy = np.random.default_rng(0).exponential(0.4, 5000)
    behind = np.cumsum(energy - 0.7 * quantise(energy, 0.7))
    assert behind.min() > -1e-6
    assert behind.max() < 0.7


def test_a_load_of_exactly_one_unit_never_flickers():
    assert set(quantise(np.full(100_000, 0.1), 0.1)) == {1}


def test_rounding_error_of_a_fifth_of_a_unit():
    # One slot in five is off by 0.8 and four by 0.2: a root mean square of 0.4, twice the value.
    assert rounding_error(np.full(1000, 0.2), 1) == pytest.approx(2)


@pytest.mark.parametrize("memory", [0, 0.5, 0.9])
def test_recent_energy_is_the_device_s_running_average(memory):
    energy, recent, expected = days_of_sun(5), 0, []
    for value in np.tile(energy, 20):
        expected.append(recent)
        recent = memory * recent + (1 - memory) * value
    assert recent_energy(energy, memory) == pytest.approx(expected[:30])
    assert recent_energy(energy, memory, ring=True) == pytest.approx(expected[-30:])


def test_a_state_depends_on_no_present_or_later_slot():
    energy = days_of_sun()
    observer = Observer.by_quantiles(energy, 6, 4, 0.6, rare_high=False)
    changed = np.where(np.arange(len(energy)) < 602, energy, 50)
    before, after = observer.states(energy), observer.states(changed)
    assert (before[:603] == after[:603]).all()
    assert (before[603:] != after[603:]).any()


@pytest.mark.parametrize(("rare_high", "shares"), [(False, [1, 3, 5, 7]), (True, [7, 5, 3, 1])])
def test_the_risky_levels_are_the_rare_ones(rare_high, shares):
    energy = np.random.default_rng(0).random(1600)
    observer = Observer.by_quantiles(energy, 1, 4, 0, rare_high=rare_high)
    assert np.bincount(observer.states(energy, ring=True)).tolist() == [100 * s for s in shares]


def test_a_steady_load_has_one_level():
    observer = Observer.by_quantiles(np.full(600, 0.1), 6, 4, 0.9, rare_high=True)
    assert observer.thresholds == ((),) * 6


def test_the_paper_s_source_is_recovered():
    series = on_off_series(0.8, 12, 200_000)
    process = fit_process(Observer.on_off(series), series, series)
    assert rate_and_burst(process) == pytest.approx((0.8, 12), rel=0.03)
    # The state is the slot before, so what it emits is the step to the next state.
    assert process.emissions == pytest.approx(process.transitions, abs=1e-5)


def test_the_chain_keeps_the_clock_and_the_energy_of_each_period():
    energy = days_of_sun()
    observer, units = Observer.by_quantiles(energy, 6, 3, 0.5, rare_high=False), quantise(energy, 1)
    process, period = fit_process(observer, energy, units), observer.period_of_state
    origin, target = np.nonzero(process.transitions)
    assert ((period[origin] + 1) % 6 == period[target]).all()
    mass = np.linalg.matrix_power(process.transitions, 600)[observer.first_state[:-1]]
    means = mass @ process.emissions @ np.arange(process.emissions.shape[1])
    assert means == pytest.approx(units.reshape(-1, 6).mean(axis=0), rel=2e-3)


def test_autocorrelation_of_an_on_off_source_is_geometric():
    series = on_off_series(0.5, 10, 200_000)
    assert autocorrelation(series - series.mean(), 5) == pytest.approx(
        0.8 ** np.arange(6), abs=0.01
    )


def test_dark_spells_are_counted_at_both_ends():
    series = np.array([0, 0, 4, 4, 0, 4, 4, 4, 0, 0, 0, 4])
    assert dark_spells(series[:-1], 1).tolist() == [2, 1, 3]
    found = characterise(series, 1, 1)
    assert found.dark_spells == pytest.approx([6 / 12, 5 / 12, 3 / 12])
    assert found.long_dark_spell == 3


def test_a_model_without_the_data_s_memory_or_clock_is_called_poor():
    bursty, again, even = (
        characterise(on_off_series(0.5, burst, 48_000, seed), 24, 1)
        for burst, seed in ((30, 0), (30, 1), (2, 2))
    )
    assert misfits(bursty, again, 1) == []
    assert len(misfits(bursty, even, 1)) == 2
    daily = characterise(np.tile(np.arange(24) // 12, 100), 24, 24)
    assert "daily profile" in misfits(daily, even, 1)[0]
