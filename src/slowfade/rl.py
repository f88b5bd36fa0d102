"""`make_env`. Importing this module registers the environment, if Gymnasium is installed."""

from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING

from slowfade.errors import InputError

if TYPE_CHECKING:
    from slowfade.control.environment import Environment
    from slowfade.control.process import CMDP
    from slowfade.model.scenario import ScenarioLike

ENV_ID = "Slowfade-v0"


def make_env(
    model: "CMDP | ScenarioLike | None" = None,
    *,
    objective: str | None = None,
    max_slots: int = 1000,
    render_mode: None = None,
) -> "Environment":
    """Make a Gymnasium environment of a model or a `CMDP`. It needs the extra `rl`.

    An observation is the state's row of `model.states`, and an action is a place in
    `model.actions`. In the paper's model, action 0 idles and action 1 is the least draw. The reward
    is minus the objective's cost. An episode begins in state 0, never terminates, and is truncated
    after `max_slots`.

    `reset` and `step` both give `info["action_mask"]`, which has a 1 for each action that the new
    state allows. A masked action is replaced by the first allowed one, which in the paper's model
    idles, and `step` then sets `info["masked"]`. `info["costs"]` has the slot's expected cost under
    each name.

    `gymnasium.make("slowfade.rl:Slowfade-v0")` takes the same arguments by name.

    Args:
        model: A `CMDP`, a model from `build_model`, or whatever `build_model` takes.
        objective: The name of the cost behind the reward, as in `CMDP.solve`.
        max_slots: The length of an episode.
        render_mode: It must be None, since the environment draws nothing.
    """
    if not find_spec("gymnasium"):
        raise InputError('make_env needs Gymnasium. Install it with: pip install "slowfade[rl]"')
    if render_mode is not None:
        raise InputError("The environment draws nothing, so leave out render_mode.")
    import gymnasium

    from slowfade.control.environment import Environment
    from slowfade.control.process import CMDP
    from slowfade.model.system import build_model

    process = model if isinstance(model, CMDP) else build_model(model)
    environment = Environment(process, objective, max_slots)
    arguments = {"model": process, "objective": objective, "max_slots": max_slots}
    environment.spec = replace(gymnasium.spec(ENV_ID), kwargs=arguments)
    return environment


if find_spec("gymnasium"):
    import gymnasium

    gymnasium.register(ENV_ID, entry_point=f"{__name__}:make_env")
