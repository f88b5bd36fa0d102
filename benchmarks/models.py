"""The models that every solver is given."""

from slowfade.cmdp.problem import Bound, Problem
from slowfade.model.scenario import Scenario, load_scenario
from slowfade.model.system import build_model


def scenario(family: str, size: int) -> Scenario:
    """`paper` scales the paper's capacities. `levels` has three actions, multi-level arrivals
    and a slow smoothing, so that little of it lumps."""
    sizes = {"battery": {"capacity": size}, "backlog": {"capacity": size}}
    if family == "paper":
        limits = {"throughput": 1.7, "step": 0.15, "persistence": 0.87}
        return load_scenario(sizes | {"bounds": {"mean_charge": 3 * size / 8, **limits}})
    general = {
        "harvest": {
            "transitions": [[0.9, 0.1, 0], [0.1, 0.8, 0.1], [0, 0.1, 0.9]],
            "emissions": [[1], [0.2, 0.6, 0.2], [0, 0.2, 0.5, 0.3]],
        },
        "load": {
            "transitions": [[0.8, 0.2], [0.2, 0.8]],
            "emissions": [[0.8, 0.2], [0.1, 0.5, 0.4]],
        },
        "actions": {"max": 2},
        "bounds": {"mean_charge": 3 * size / 8, "step": 0.5, "persistence": 0.7},
    }
    smoothing = {"backlog.smoothing": 0.5, "reading.smoothing_grid": "nearest"}
    return load_scenario(sizes | general).changed(smoothing)


def program(family: str, size: int) -> tuple[Problem, list[Bound]]:
    settings = scenario(family, size)
    return build_model(settings).problem, [Bound.on(*b) for b in settings.bounds.given().items()]
