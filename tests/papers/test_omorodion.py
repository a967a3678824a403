"""The paper prints no table. Quadrature, textbook limits and reference cases stand in for one."""

from functools import partial

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

from tests import properties
from tests.models import periodic_review_oracles as oracles
from tests.models.periodic_review_oracles import CASE_1, CASE_2, CASE_3, POLICY_1, policy_of

MODEL = "omorodion"
solve = partial(oracles.solve, MODEL)
approx = pytest.approx


def loss(order, x, t):
    """E[(Y - x)^order; Y > x]/order!, for the demand Y of case 1 over a time t."""
    density = norm(1000 * t, 60 * np.sqrt(t)).pdf
    return quad(lambda y: (y - x) ** order / order * density(y), x, max(x, 1000 * t) + 400)[0]


class TestCost:
    @pytest.mark.parametrize("case", oracles.ORDINARY)
    def test_is_the_papers_triple_integral(self, case):
        oracles.assert_matches_quadrature(MODEL, *oracles.ORDINARY[case])

    def test_holds_over_many_orders_of_magnitude(self):
        oracles.assert_matches_high_precision(MODEL, *oracles.extreme_cases(2, 80))

    def test_holds_from_no_growth_to_fast_growth(self):
        growth = np.array([0, 1e-12, 1e-9, 1e-6, 1e-4, 1e-2, 1, 100, 1000])
        oracles.assert_matches_high_precision(MODEL, {**CASE_1, "b2": growth}, POLICY_1)

    def test_holds_where_exp_2Dx_over_sigma_squared_overflows(self):
        sigma = np.array([20, 5, 0.1, 1e-4])
        oracles.assert_matches_high_precision(MODEL, {**CASE_1, "sigma": sigma}, POLICY_1)

    def test_stays_finite_below_zero_however_fast_the_growth(self):
        oracles.assert_matches_quadrature(MODEL, {**CASE_1, "b2": 200}, {**POLICY_1, "R": -5})

    @pytest.mark.parametrize(
        ("case", "costs"),
        [
            ("case 1", [100, 333.333333, 361.682470, 70.822348]),
            ("case 2", [12.5, 500, 929.787021, 91.056347]),
            ("L = 0 and R < 0", [10, 480, 471.792000, 66.402305]),
        ],
    )
    def test_reference_cases(self, case, costs):
        assert list(solve(*oracles.ORDINARY[case]).costs.values()) == approx(costs, abs=1e-6)

    def test_no_penalty_leaves_the_other_costs(self):
        assert solve({**CASE_1, "b1": 0}, POLICY_1).cost == approx(100 + 333.333333 + 361.682470)


class TestHadleyWhitinLimits:
    @pytest.mark.parametrize("T", [0, 1e-10])
    def test_continuous_review_is_their_r_q_model(self, T):
        result = solve({**CASE_1, "J": 0, "b2": 0}, {"Q": 150, "R": 120, "T": T})
        short, backlog = ((loss(n, 120, 0.1) - loss(n, 270, 0.1)) / 150 for n in (1, 2))
        assert result.costs["ordering"] == approx(50 * 1000 / 150)
        assert result.costs["backorder"] == approx(1000 * 2 * short)
        assert result["mean_backlog"] == approx(backlog)

    def test_slow_growth_is_their_fixed_and_linear_costs(self):
        flat, growing = (solve({**CASE_1, "b2": b2}, POLICY_1) for b2 in (0, 1e-3))
        assert flat.costs["backorder"] == approx(61.2844, abs=1e-4)
        assert growing.cost - flat.cost == approx(2 * 1e-3 * flat["mean_backlog"], rel=1e-4)

    def test_chance_of_an_order(self):
        chance = solve(CASE_1, {"Q": np.array([0, 6, 12]), "R": 140, "T": 0.004})
        expected = [norm.sf(0, 4, 60 * 0.004**0.5), (loss(1, 0, 0.004) - loss(1, 6, 0.004)) / 6]
        # Past Q = 2 D T their formula would give more orders than batches.
        assert chance["order_probability"] == approx([*expected, 4 / 12])


class TestOptimum:
    @pytest.mark.parametrize(
        ("item", "policy", "total"),
        [
            (CASE_1, (0, 288.678, 0.171366), 806.705400),
            (CASE_2, (246.770, 175.617, 0.027737), 1470.526707),
            (CASE_3, (282.147, -115.164, 0.027419), 910.482611),
        ],
    )
    def test_reference_cases(self, item, policy, total):
        result = solve(item)
        assert result["total"] == approx(total, abs=1e-6)
        assert tuple(policy_of(result).values()) == approx(policy, rel=2e-5, abs=0)

    def test_the_losing_order_up_to_minimum_of_case_3(self):
        assert solve(CASE_3, {"Q": 0}).cost == approx(923.402, abs=1e-3)

    @pytest.mark.parametrize("item", [CASE_1, CASE_2, CASE_3])
    def test_its_policy_is_nearly_the_exact_optimum(self, item):
        true = oracles.solve("periodic-review", item, policy_of(solve(item))).cost
        assert 0 < true / oracles.solve("periodic-review", item).cost - 1 < 3e-4

    @pytest.mark.parametrize("held", ["", "Q", "R", "T", "QR", "QT", "RT"])
    def test_no_policy_on_a_grid_is_cheaper(self, held):
        item, policy = oracles.random_items(20 + len(held), 20)
        oracles.assert_nothing_is_cheaper(MODEL, item, {k: policy[k] for k in held})

    @pytest.mark.parametrize(("changes", "fix"), [({"b1": 0}, "Give b1."), ({"b2": 0}, "give b2.")])
    def test_never_stocking_is_no_optimum(self, changes, fix):
        result = solve({**CASE_3, **changes})
        assert result.status == "no-optimum"
        assert result.message.endswith(fix)


def test_arrays_equal_single_calls():
    item, _ = oracles.random_items(6, 10)
    item["sigma"][2] = np.nan
    properties.assert_batch_equals_singles(MODEL, item)
    properties.assert_costs_sum(solve(item))
    properties.assert_every_parameter_matters(MODEL, item)


def test_continuous_review_needs_free_reviews():
    result = solve(CASE_1, {"T": 0})
    assert result.status == "invalid"
    assert "set J to 0" in result.message


def test_the_template_runs_and_says_what_it_computes(cli):
    run = cli("solve", "-", "--format", "json", stdin=cli("init", MODEL).out)
    (caveat,) = run.json["warnings"]
    assert run.code == 0
    assert "not its eq. 25" in caveat
    assert "periodic-review" in caveat
