import numpy as np
import pytest
from random_models import process, random_process
from scipy import sparse

from slowfade.cmdp import chain, resolvent
from slowfade.cmdp.chain import evaluate
from slowfade.cmdp.fast.solver import FastSolver
from slowfade.cmdp.graph import closed_classes, end_components, row_phases
from slowfade.cmdp.problem import Bound
from slowfade.cmdp.repair.runnable import make_runnable
from slowfade.cmdp.resolvent import Iterated
from slowfade.model.scenario import load_scenario
from slowfade.model.system import build_model

GOAL = {"objective": 1.0}


@pytest.mark.parametrize(("up", "down"), [(0.3, 0.1), (1e-5, 1e-4), (1, 1)])
def test_two_states_settle_in_their_relaxation_time(up, down):
    found = evaluate(process([0, 1], [[1 - up, up], [down, 1 - down]], cost=[0, 7]), np.ones(2))
    assert found.averages["cost"] == pytest.approx(7 * up / (up + down))
    assert found.settling_steps == pytest.approx(1 / (up + down))


def test_several_classes_are_counted_and_weighted_from_the_start():
    laws = [[0, 0.25, 0.75], [0, 1, 0], [0, 0, 1]]
    found = evaluate(process([0, 1, 2], laws, cost=[9, 0, 4]), np.ones(3))
    assert (found.recurrent_classes, found.settling_steps) == (2, np.inf)
    assert found.averages["cost"] == pytest.approx(3)


@pytest.mark.parametrize("kind", ["plain", "periodic", "multichain", "degenerate"])
def test_evaluation_matches_dense_matrix_powers(kind):
    rng = np.random.default_rng(4)
    problem = random_process(rng, kind)
    policy = rng.random(problem.pairs)
    policy /= problem.by_state(policy)[problem.state]
    matrix = np.zeros((problem.states, problem.states))
    np.add.at(matrix, problem.state, policy[:, None] * problem.successors.toarray())
    limit = np.linalg.matrix_power((matrix + np.eye(problem.states)) / 2, 2**16)[0]
    assert evaluate(problem, policy).mass == pytest.approx(limit, abs=1e-8)


def test_pairs_that_cannot_recur_are_found():
    repeatable, component = end_components(process([0, 0, 1], [[1, 0], [0.5, 0.5], [0, 1]]))
    assert repeatable.tolist() == [True, False, True]
    assert component[0] != component[1]


@pytest.mark.parametrize("period", [1, 6])
def test_iteration_matches_factorisation(period, monkeypatch):
    rng = np.random.default_rng(period)
    clock = np.kron(np.roll(np.eye(period), 1, axis=1), [[0.8, 0.2], [0.3, 0.7]])
    source = {
        "transitions": clock.tolist(),
        "emissions": rng.dirichlet([1] * 3, 2 * period).tolist(),
    }
    settings = {"harvest": source, "load": source, "actions": {"max": 2}}
    model = build_model(load_scenario(settings | {"reading": {"state": "physical"}}))
    assert len(np.unique(row_phases(model.problem))) == period

    def results():
        solver, bounds = FastSolver(model.problem), [Bound.on("mean_charge", 3)]
        optimum = solver.minimize(GOAL, bounds)
        runnable = make_runnable(solver, GOAL, bounds, optimum, 1e4).evaluation
        rule = model.serve_at_once().evaluate()
        return [runnable.averages["objective"], rule.settling_steps, *rule.averages.values()]

    monkeypatch.setattr(chain, "_ALWAYS_FACTORED", 10**9)
    factored = results()
    monkeypatch.setattr(chain, "_ALWAYS_FACTORED", 0)
    monkeypatch.setattr(resolvent, "_PERSIST_FROM", 0)
    monkeypatch.setattr(Iterated, "_factored", None)
    assert results() == pytest.approx(factored, rel=1e-6, abs=1e-9, nan_ok=True)


def test_where_iteration_fails_it_is_tried_once(monkeypatch):
    tries = []
    monkeypatch.setattr(resolvent, "bicgstab", lambda _, b, *a, **k: tries.append(1) or (0 * b, 1))
    monkeypatch.setattr(resolvent, "gmres", None)
    halves = Iterated(sparse.csr_array(np.full((2, 2), 0.25)), [2], ends=True)
    assert halves.totals(np.ones((2, 3))) == pytest.approx(np.full((2, 3), 2))
    assert len(tries) == 1


@pytest.mark.parametrize("kind", ["plain", "periodic", "multichain", "degenerate"])
def test_the_classes_of_a_chain_are_those_of_its_graph(kind):
    rng = np.random.default_rng(9)
    for _ in range(20):
        problem = random_process(rng, kind)
        policy = np.zeros(problem.pairs)
        policy[problem.cheapest(rng.random(problem.pairs))] = 1
        found, known = evaluate(problem, policy).classes, closed_classes(problem, policy > 0)
        assert ((found < 0) == (known < 0)).all()
        assert ((found[:, None] == found) == (known[:, None] == known)).all()
        steps = problem.successors[problem.row[policy > 0]].toarray() > 0
        reach = np.linalg.matrix_power(steps | np.eye(problem.states, dtype=bool), problem.states)
        recurrent = (reach <= reach.T).all(axis=1)
        assert ((found >= 0) == recurrent).all()
        assert ((found[:, None] == found) == reach)[recurrent].all()


@pytest.mark.parametrize("ordered", [True, False])
@pytest.mark.parametrize("sizes", [(1, 30, 2, 1), (30, 3, 1), (2, 1, 30), (9, 12, 9), (1,) * 9])
def test_the_block_lu_matches_a_dense_solve(sizes, ordered, monkeypatch):
    monkeypatch.setattr(resolvent, "_SPLIT_FROM", 0)
    monkeypatch.setattr(resolvent, "_SMALL_COMPONENT", 4)
    if not ordered:  # as if SciPy numbered the components in some other order
        labels = resolvent.csgraph.connected_components
        monkeypatch.setattr(
            resolvent.csgraph,
            "connected_components",
            lambda *args, **options: (None, len(sizes) - 1 - labels(*args, **options)[1]),
        )
    rng = np.random.default_rng(len(sizes))
    component = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    flows = rng.random((len(component),) * 2) * (component[:, None] >= component)
    matrix = np.eye(len(flows)) - 0.99 * flows / flows.sum(axis=1, keepdims=True)
    lu, known = resolvent.BlockLU(sparse.csr_array(matrix)), rng.random((len(flows), 3))
    assert lu.solve(known) == pytest.approx(np.linalg.solve(matrix, known))
    assert lu.solve_transposed(known[:, 0]) == pytest.approx(np.linalg.solve(matrix.T, known[:, 0]))
