"""Choosing the prices: the least delay on the training days, within the life and drop targets.

The delay objective does not see dropped load, so dropping looks like a cure for delay. The search
starts at a drop price so high that no task is dropped on purpose, and lowers it while the limit
on drops allows. At each drop price it finds the lowest wear price that gives the life.
"""

import math
from dataclasses import dataclass

import numpy as np

from slowfade.designing.cap import longest_lived
from slowfade.designing.pricing import WEAR_PRICES, Market, Trial
from slowfade.designing.scores import LIFE, Score
from slowfade.errors import InfeasibleError

_LOWER_DROP_PRICES = (1, 1 / 4, 1 / 32)  # in units of the cost of a full backlog
_FIRST_DROP_PRICE, _HIGH_DROP_PRICE = 4, 32
_CLOSE = 0.03  # life this far above the target is on it
_USUAL_SLOPE, _LEAST_SLOPE = 0.35, 0.03  # of log(life) against log(wear price)
_LONGEST_STEP = math.log(30)
_MOST_STEPS = 7


@dataclass(frozen=True)
class Goal:
    life_years: float
    dropped_share: float

    def lasts(self, score: Score) -> bool:
        return score[LIFE] >= self.life_years

    def keeps(self, score: Score) -> bool:
        return score["dropped_share"] <= self.dropped_share + 1e-12

    def met_by(self, score: Score) -> bool:
        return self.lasts(score) and self.keeps(score)


def _next_price(tried: list[tuple[float, float]]) -> float:
    """From (log price, log of life over aim): false position if bracketed, else a secant step."""
    short = max((point for point in tried if point[1] < 0), default=None)
    long = min((point for point in tried if point[1] >= 0), default=None)
    if short and long:
        share = np.clip(short[1] / (short[1] - long[1]), 0.1, 0.9)
        return float(short[0] + share * (long[0] - short[0]))
    (price, miss), slope = tried[-1], _USUAL_SLOPE
    if len(tried) > 1:
        slope = max((miss - tried[-2][1]) / (price - tried[-2][0]), _LEAST_SLOPE)
    return price - float(np.clip(miss / slope, -_LONGEST_STEP, _LONGEST_STEP))


def _reach_life(market: Market, goal: Goal, wear_price: float, drop_price: float) -> Trial:
    """The trial that lasts with the least to spare, or else the last."""
    trials, tried = [], []
    wear_price = float(np.clip(wear_price, *WEAR_PRICES))
    for _ in range(_MOST_STEPS):
        trials.append(market.attempt(wear_price, drop_price))
        miss = math.log(trials[-1].score[LIFE] / goal.life_years) - _CLOSE / 2
        tried.append((math.log(wear_price), miss))
        following = float(np.clip(math.exp(_next_price(tried)), *WEAR_PRICES))
        if abs(miss) <= _CLOSE / 2 or math.isclose(following, wear_price, rel_tol=_CLOSE):
            break
        wear_price = following
    lasting = [trial for trial in trials if goal.lasts(trial.score)]
    return min(lasting, key=lambda trial: trial.score[LIFE], default=trials[-1])


def tune(market: Market, goal: Goal, first_wear_price: float) -> Trial:
    """The best trial that meets the goal; if none does, the one that comes nearest."""
    full = market.model.scenario.backlog.capacity**2
    trial = _reach_life(market, goal, first_wear_price, _FIRST_DROP_PRICE * full)
    if goal.met_by(trial.score):
        for drop_price in _LOWER_DROP_PRICES:
            trial = _reach_life(market, goal, trial.wear_price, drop_price * full)
            if not goal.met_by(trial.score):
                break
    elif goal.lasts(trial.score):
        _reach_life(market, goal, trial.wear_price * 4, _HIGH_DROP_PRICE * full)

    def rank(trial: Trial) -> tuple[float, ...]:
        return (
            max(goal.life_years - trial.score[LIFE], 0),
            0 if goal.keeps(trial.score) else trial.score["dropped_share"],
            trial.score["mean_squared_backlog"],
            trial.score[LIFE],  # life to spare is charge that a worse week would have needed
        )

    return min(market.trials, key=rank)


def out_of_reach(market: Market, goal: Goal, curve: list[Score], margin: float) -> InfeasibleError:
    """The error for a goal that neither a policy nor the cap rule met on the training days."""
    limit, asked = f"{goal.dropped_share * 100:.3g}%", goal.life_years / margin
    if not any(map(goal.keeps, curve)):
        least = min(point["dropped_share"] for point in curve)
        return InfeasibleError(
            f"No controller can drop at most {limit} of the load: serving at once with no cap "
            f"drops {least * 100:.3g}% on the training days. Raise target.max_dropped_percent, or "
            "use a larger harvester, battery or model.backlog_wh.",
            longest_life_years=None,
            least_dropped_share=least,
        )
    last = market.trials[-1]
    low, high = WEAR_PRICES[0], last.wear_price
    for _ in range(0 if goal.keeps(last.score) else _MOST_STEPS):
        middle = math.sqrt(low * high)
        kept = goal.keeps(market.attempt(middle, last.drop_price).score)
        low, high = (middle, high) if kept else (low, middle)
    scores = [*curve, *(trial.score for trial in market.trials)]
    best = longest_lived(list(filter(goal.keeps, scores)))
    years = math.floor(best[LIFE] / margin * 100) / 100
    return InfeasibleError(
        f"A life of {asked:g} years is out of reach with at most {limit} of the load dropped. The "
        f"longest life found on the training days, less the margin, is {years:g} years. Lower "
        "target.life_years, raise target.max_dropped_percent, or use a larger or cooler battery.",
        longest_life_years=years,
    )
