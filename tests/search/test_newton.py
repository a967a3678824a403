"""Newton-Raphson, on functions whose zeros are known."""

import numpy as np
import pytest

from invsolve.search.newton import newton_root


def solve(function, start, low=0.0, high=np.inf, values=None, **settings):
    start, low, high = np.broadcast_arrays(*np.atleast_1d(np.array(start, float), low, high))
    with np.errstate(all="ignore"):
        return newton_root(function, start, low, high, values or {}, **settings)


def square(x, values):
    return x**2 - values["target"], 2 * x


def test_square_roots_take_few_steps_from_a_near_start():
    target = np.array([0.5, 2, 3])
    root = solve(square, np.ones(3), values={"target": target})
    np.testing.assert_allclose(root.x, np.sqrt(target), rtol=1e-15)
    assert root.converged.all()
    assert root.iterations.max() <= 6


def test_an_item_does_not_depend_on_its_neighbours():
    target = np.array([1e-12, 1, 7, 1e20])
    together = solve(square, np.ones(4), values={"target": target})
    np.testing.assert_allclose(together.x, np.sqrt(target), rtol=1e-14)
    for i in range(4):
        alone = solve(square, 1, values={"target": target[i : i + 1]})
        assert (alone.x[0], alone.iterations[0]) == (together.x[i], together.iterations[i])


@pytest.mark.parametrize(
    ("function", "start", "low", "high", "zero"),
    [
        pytest.param(
            lambda x, _: (np.arctan(x - 5), 1 / (1 + (x - 5) ** 2)), 9, 0, 1e3, 5, id="diverges"
        ),
        pytest.param(
            lambda x, _: (x**3 - 2 * x + 2, 3 * x**2 - 2), 0, -3, 3, -1.7692923542386, id="cycles"
        ),
        pytest.param(lambda x, _: (np.exp(x) - 2, np.exp(x)), 700, 0, 700, np.log(2), id="crawls"),
        pytest.param(lambda x, _: (x - 90, 0 * x), 1, 0, np.inf, 90, id="no-derivative"),
        pytest.param(lambda x, _: (x - 3, np.inf + x), 1, 0, 8, 3, id="infinite-derivative"),
    ],
)
def test_it_converges_where_plain_newton_fails(function, start, low, high, zero):
    root = solve(function, start, float(low), float(high))
    assert root.converged.all()
    assert root.x == pytest.approx(zero, rel=1e-11)


def test_an_end_is_returned_when_the_zero_lies_beyond_it():
    root = solve(square, [3, 3], 2.0, 5.0, {"target": np.array([1.0, 100.0])})
    assert root.x.tolist() == [2, 5]
    assert root.converged.all()


def test_a_function_without_a_zero_stops_at_the_cap():
    root = solve(lambda x, _: (-1 / x, 1 / x**2), 1, max_iterations=30)
    assert (root.converged[0], root.iterations[0]) == (False, 30)


def test_nan_fails_only_its_own_item():
    root = solve(square, [1, 1], values={"target": np.array([np.nan, 4])})
    assert root.converged.tolist() == [False, True]
    assert root.iterations[0] == 1
