"""What a controller must achieve, and the choice of the simplest one that does."""

from collections.abc import Mapping
from dataclasses import dataclass

from slowfade.aging.caveats import TRUSTED_YEARS
from slowfade.device.scenario.schema import DesignScenario
from slowfade.device.simulation.device import Device
from slowfade.device.simulation.scores import (
    DROPPED,
    LIFE,
    ROUNDING,
    SAVING_SHARE,
    Score,
    gains,
    typical,
)

NEXT_TO_NOTHING = 0.0003  # of the load: under three hours a year
AS_GOOD = 0.97  # a simpler controller with this share of the life is preferred
_FOR_A_LIFE = 0.02  # of a load that can wait: what a life target may cost, if no limit is given
_MOST = 0.25  # a device that loses more does not work, whatever limit was given
_TOLERATED_WAITING = 0.05  # of the load, with no limit given and no cap
_TOLERATED_ALWAYS_ON = 0.01
_ALLOWED_WAITING = 0.001  # a queue drops a little in any weather
_EMPTY = 0.15  # above the reserve: work that waits for the sun at a lower mean leaves it empty

WORTH_HAVING = 1.1  # times the life: less is lost in the laws' own errors


def given_limit(settings: DesignScenario) -> float | None:
    """The share of the load that the user allows to be lost, if any was given."""
    percent = settings.target.max_dropped_percent
    return None if percent is None else min(percent / 100, _MOST)


def saving_limit(settings: DesignScenario) -> float:
    return settings.target.max_saving_percent / 100


def tolerated(settings: DesignScenario) -> float:
    """The share of its load that a device may lose with no cap, and still be said to carry it."""
    limit = given_limit(settings)
    if limit is not None:
        return limit
    return _TOLERATED_WAITING if settings.load.can_wait else _TOLERATED_ALWAYS_ON


def carries(settings: DesignScenario, dropped_share: float) -> bool:
    return dropped_share <= tolerated(settings) + ROUNDING


def allowed_loss(settings: DesignScenario) -> float:
    """The share of its load that a device may lose, and still be enough."""
    limit = given_limit(settings)
    if limit is not None:
        return limit
    return _ALLOWED_WAITING if settings.load.can_wait else 0.0


def is_enough(settings: DesignScenario, score: Score) -> bool:
    """Whether a device gets through: it never stops, or loses no more than its owner allows."""
    stays_on = score[DROPPED] <= allowed_loss(settings) + ROUNDING
    return stays_on and score[SAVING_SHARE] <= saving_limit(settings)


def dropped_limit(settings: DesignScenario, uncapped_share: float) -> float:
    """The share of the load that a controller may lose, where no cap loses `uncapped_share`."""
    limit = given_limit(settings)
    if limit is not None:
        return limit
    trades_for_life = settings.target.life_years and settings.load.can_wait
    return uncapped_share + (_FOR_A_LIFE if trades_for_life else NEXT_TO_NOTHING)


def allowance_over(settings: DesignScenario, uncapped_share: float) -> float:
    """How much more of the load a ceiling may lose than no cap does."""
    return dropped_limit(settings, uncapped_share) - uncapped_share


@dataclass(frozen=True)
class Goal:
    """The least life and mean charge, and the most lost load and saving, that will do.

    With no `life_years`, the longest life is sought.
    """

    life_years: float | None
    dropped_share: float
    least_charge: float = 0.0
    saving_share: float = 1.0

    @classmethod
    def of(cls, settings: DesignScenario, uncapped: Score) -> "Goal":
        """`uncapped` is the score with no cap, on the record that the goal is for."""
        empty = settings.battery.reserve_percent / 100 + _EMPTY if settings.load.can_wait else 0.0
        return cls(
            life_years=settings.target.life_years,
            dropped_share=dropped_limit(settings, uncapped[DROPPED]),
            least_charge=min(empty, uncapped["mean_state_of_charge"]),
            saving_share=saving_limit(settings),
        )

    def lasts(self, score: Score) -> bool:
        return self.life_years is None or score[LIFE] >= self.life_years

    def keeps(self, score: Score) -> bool:
        """Whether the device does its job."""
        return (
            score[DROPPED] <= self.dropped_share + ROUNDING
            and score.get(SAVING_SHARE, 0) <= self.saving_share
            and score["mean_state_of_charge"] >= self.least_charge
        )

    def met_by(self, score: Score) -> bool:
        return self.lasts(score) and self.keeps(score)

    def simplest(self, scores: Mapping[str, Score]) -> str:
        """The first that meets a life target; failing that, the first that is as good as any.

        `scores` run from the simplest, which serves if none does its job.
        """
        names = list(scores)
        working = [name for name in names if self.keeps(scores[name])]
        if not working:
            return names[0]
        longest = max(scores[name][LIFE] for name in working)
        enough = AS_GOOD * longest
        if self.life_years and longest >= self.life_years:
            enough = self.life_years
        lasting = [name for name in working if scores[name][LIFE] >= enough]
        return lasting[0]


def gain_for_all(device: Device, score: Score, uncapped: Score) -> float:
    """The typical gain in life over no cap; or 0 if it does not help every cell of a range."""
    ratios = gains(device, score, uncapped)
    return typical(ratios) if (ratios >= 1).all() else 0.0


def recommend(device: Device, goal: Goal, scores: Mapping[str, Score]) -> str:
    """The simplest that meets a life target; or else that buys as much life as any, if any does.

    `scores` run from the simplest, which keeps no ceiling.
    """
    names = list(scores)
    uncapped = scores[names[0]]
    working = [
        name
        for name in names
        if goal.keeps(scores[name]) and gain_for_all(device, scores[name], uncapped)
    ]
    lasting = [name for name in working if goal.lasts(scores[name])]
    if goal.life_years and lasting:
        return lasting[0]

    most_years = max(TRUSTED_YEARS, goal.life_years or 0)
    gain = {name: typical(gains(device, scores[name], uncapped, most_years)) for name in working}
    best_gain = max(gain.values(), default=1)
    if best_gain < WORTH_HAVING:
        return names[0]
    as_good = [name for name in working if gain[name] >= AS_GOOD * best_gain]
    return as_good[0]
