"""EVOP and the univariate walk, on costs whose minima are known."""

from itertools import combinations

import numpy as np
import pytest

from invsolve.search.evop import Lengths, evop, regular_simplex, roll_simplex, univariate_walk


def valley(x, values):
    """Tilted against the axes, with its floor at (best, best, ...)."""
    offset = x - values["best"][:, None]
    return (offset**2).sum(axis=1) + 2 * offset.sum(axis=1) ** 2


@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_the_simplex_is_regular_and_centred(k):
    vertices = regular_simplex(k)
    edges = [np.linalg.norm(a - b) for a, b in combinations(vertices, 2)]
    assert edges == pytest.approx([1] * (k * (k + 1) // 2))
    np.testing.assert_allclose(vertices.sum(axis=0), 0, atol=1e-15)


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("search", [evop, roll_simplex, univariate_walk])
def test_each_phase_finds_the_floor(search, k):
    best = np.array([-1.3, 0.0, np.e])
    found = search(valley, np.zeros((3, k)), {"best": best}, Lengths())
    np.testing.assert_allclose(found.x, np.tile(best[:, None], k), atol=1e-5)
    assert found.converged.all()


def test_the_walk_takes_the_steps_worked_out_on_paper():
    # Up to 1 and 2; 3 and 1 fail. With half the step: 2.5 fails, 1.5 wins, 1 and 2 fail.
    found = univariate_walk(valley, np.zeros((1, 1)), {"best": np.array([1.6])}, Lengths(1, 2, 0.5))
    assert (found.x[0, 0], found.iterations[0]) == (1.5, 8)


def test_a_minimum_on_the_edge_is_reached_from_inside():
    def cost(x, _):
        return np.where(x[:, 1] < 0, np.nan, (x[:, 0] - 1) ** 2 + x[:, 1])

    found = evop(cost, np.array([[0.0, 0.3]]), {}, Lengths())
    assert found.x[0] == pytest.approx([1, 0], abs=1e-6)
    assert found.x[0, 1] >= 0


def test_an_item_does_not_depend_on_its_neighbours():
    best = np.array([0.1, 7.0])
    together = evop(valley, np.zeros((2, 2)), {"best": best}, Lengths())
    for i in range(2):
        alone = evop(valley, np.zeros((1, 2)), {"best": best[i : i + 1]}, Lengths())
        assert alone.x[0].tolist() == together.x[i].tolist()
        assert alone.iterations[0] == together.iterations[i]


def test_a_cost_that_falls_for_ever_stops_at_the_cap():
    found = evop(lambda x, _: -x[:, 0], np.zeros((1, 2)), {}, Lengths(), max_iterations=50)
    assert (found.converged[0], found.iterations[0]) == (False, 100)


def test_nothing_feasible_is_not_convergence():
    assert not evop(valley, np.zeros((1, 2)), {"best": np.array([np.nan])}, Lengths()).converged[0]
