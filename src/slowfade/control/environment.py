"""A decision process as a Gymnasium environment. `make_env` documents its behaviour."""

from typing import Any

import gymnasium
import numpy as np
from gymnasium.spaces import Discrete

from slowfade.cmdp.sampling import Sampler
from slowfade.control import inputs
from slowfade.control.process import CMDP
from slowfade.errors import InputError


class Environment(gymnasium.Env):
    """Steps through `model`, with a reward of minus its `objective` cost."""

    def __init__(self, model: CMDP, objective: str | None, max_slots: int) -> None:
        self.model = model
        self.observation_space = Discrete(model.problem.states)
        self.action_space = Discrete(len(model.actions))
        self._objective = model.objective_name(objective)
        self._max_slots = inputs.whole("max_slots", max_slots, least=1)
        self._number = {action: number for number, action in enumerate(model.actions)}
        self._costs = model.costs
        self._successors = Sampler(model.transitions)
        self._pairs: dict[int, int] = {}  # of the present state, by the action's number
        self._slot = 0

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[int, dict[str, Any]]:
        super().reset(seed=seed)
        self._slot = 0
        return 0, self._enter(0)

    def step(self, action: int) -> tuple[int, float, bool, bool, dict[str, Any]]:
        if not self._pairs:
            raise gymnasium.error.ResetNeeded("Call reset before the first step.")
        if not self.action_space.contains(action):
            raise InputError(f"{action!r} is no action. Give 0 to {len(self._number) - 1}.")
        masked = int(action) not in self._pairs
        pair = self._pairs[min(self._pairs) if masked else int(action)]
        costs = {name: cost.item(pair) for name, cost in self._costs.items()}
        state = self._successors.draw(pair, self.np_random.random())
        self._slot += 1
        truncated = self._slot >= self._max_slots
        info = self._enter(state) | {"costs": costs, "masked": masked}
        return state, -costs[self._objective], False, truncated, info

    def _enter(self, state: int) -> dict[str, Any]:
        """Move to a state, and return what is told of it."""
        choices = self.model.choices(state)
        self._pairs = {self._number[action]: pair for action, pair in choices.items()}
        mask = np.zeros(len(self._number), dtype=np.int8)
        mask[list(self._pairs)] = 1
        return {"action_mask": mask}
