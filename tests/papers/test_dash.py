"""`dash` against printed rows, the paper's own equations and brute force."""

from pathlib import Path

import numpy as np
import pytest

import invsolve
from tests import properties

SCENARIOS = Path(__file__).parents[2] / "scenarios"
BASE = {
    "A0": 7.5,
    "C0": 2.5,
    "M": 0.3,
    "i_c": 0.11,
    "i_e": 0.09,
    "D": 500,
    "h": 0.18,
    "H": 1,
    "K": 0.5,
    "theta": 0.004,
    "S0": 0.5,
    "K1": 2,
}
COLUMNS = ("S", "m", "T", "t1", "Q", "PE", "TC")
PRINTED_ROWS = {
    "A1 row 2": (1, {"A0": 7.4}, (0, 2, 0.5, 0.5, 150.1804, 0, 808.2952)),
    "A1 row 8": (1, {"M": 0.21}, (0, 2, 0.5, 0.5, 105.0883, 0, 566.0160)),
    "A2 row 8": (2, {"M": 0.22}, (7.979468, 4.238026, 0.2359589, 0.22, 118.0764, 0, 1430.872)),
    "A2 row 27": (2, {"K": 0.52}, (87.51674, 2.105115, 0.4750335, 0.3, 237.6972, 0, 1409.203)),
    "A3 row 21": (3, {"h": 0.19}, (74.50468, 2.227125, 0.4490094, 0.3, 224.6851, 0, 1403.837)),
    "B1 row 22": (1, {"rho": 3, "H": 1.1}, (0, 2, 0.55, 0.55, 150.1804, 4000, 4817.504)),
    "B2 row 38": (
        2,
        {"rho": 2, "alpha1": 1.2},
        (68.66241, 2.286630, 0.4373248, 0.3, 218.8428, 3465.724, 4868.113),
    ),
}


def solve(case, change=None, **policy):
    return invsolve.solve("dash", {**BASE, "case": case, **(change or {})}, policy)


def random_items(count, seed, spread=1.0):
    rng = np.random.default_rng(seed)

    def around(centre, decades, zeros=0.0):
        values = centre * 10 ** rng.uniform(-decades * spread, decades * spread, count)
        return np.where(rng.random(count) < zeros, 0.0, values)

    H = around(1.5, 0.6)
    M = H * rng.uniform(0.01, 0.5, count)
    drift = np.where(rng.random(count) < 0.3, rng.uniform(-0.95, 0, count), around(0.3, 1.5, 0.1))
    return {
        "case": rng.integers(1, 4, count),
        "A0": around(30, 1.5),
        "C0": around(4, 1),
        "M": M,
        "i_c": around(0.1, 0.5),
        "i_e": rng.uniform(0, 1, count) ** 4 / M,
        "D": around(500, 1),
        "h": around(0.2, 1, 0.1),
        "H": H,
        "K": drift / H,
        "theta": rng.uniform(0, 1, count) ** 3 / (4 * M),
        "S0": around(1, 1.5, 0.1),
        "K1": 0.01,
        "alpha1": 1.1,
        "rho": 1.5,
    }


def grid(item, points=41):
    """The cost of each T (rows) and t1 (columns) that the item's case allows."""
    M, share = item["M"], np.linspace(0, 1, points)
    T = np.linspace(M, item["H"] / 2, points)[:, None]
    t1 = {1: M + share * (T - M), 2: M + 0 * share, 3: M * share}[item["case"]]
    result = invsolve.solve("dash", item, {"T": T, "S": np.maximum(item["D"] * (T - t1), 0)})
    assert result.ok.all()
    return result


@pytest.mark.parametrize("row", PRINTED_ROWS)
def test_printed_rows(row):
    case, change, printed = PRINTED_ROWS[row]
    result = solve(case, change)
    assert [result[name] for name in COLUMNS] == pytest.approx(printed, rel=5e-7)


def test_interest_charged_is_equation_13_as_printed():
    result = solve(1, {"theta": 0.7})
    x, D, M = result["Q"] - result["S"], 500, 0.3
    bracket = (x - M * D) / D - 0.7 * (2 * x * (x + M * D) / (3 * D**2) - M**2 / 3)
    printed = 0.11 * 2 * 2.5 / 2 * (x - M * D) * bracket * (1 + 0.5 * 0.5 / 2)
    assert result.costs["interest_paid"] == pytest.approx(printed, rel=1e-10)


def test_case_1_says_how_much_demand_is_unmet():
    result = solve(1)
    assert result["unmet"] == pytest.approx(1 - 150.1804 / 250, abs=1e-3)
    assert "leaves 40% of demand unmet" in " ".join(result.warnings)


@pytest.mark.parametrize("case", [2, 3])
def test_the_other_cases_meet_demand_and_give_only_the_caveat(case):
    result = solve(case)
    assert result["unmet"] == 0
    assert result.warnings == [result.model.caveat]


def test_no_policy_on_a_grid_beats_the_optimum():
    items = random_items(150, seed=1)
    best = invsolve.solve("dash", items)
    assert best.ok.all()
    for i, cost in enumerate(best.cost):
        rival = grid(properties.one_item(items, i)).cost.min()
        assert cost <= rival + 1e-11 * abs(rival)


@pytest.mark.parametrize("held", ["T", "S"])
def test_either_decision_may_be_fixed(held):
    items = random_items(45, seed=2)
    for i in range(45):
        item = properties.one_item(items, i)
        policies = grid(item, 15)
        best = invsolve.solve("dash", item, {held: policies[held]})
        assert (best.cost <= policies.cost + 1e-11 * abs(policies.cost)).all()
        again = invsolve.solve("dash", item, {"T": best["T"], "S": best["S"]})
        np.testing.assert_allclose(again.cost, best.cost, rtol=1e-12)


def test_a_rounded_printed_policy_can_be_priced():
    assert solve(2, T=0.4373248, S=68.66241).cost == pytest.approx(1402.389, abs=5e-4)


def test_with_no_credit_or_inflation_case_2_is_a_lot_of_backorders():
    result = solve(2, {"M": 0, "K": 0})
    assert result["Q"] == pytest.approx((2 * 7.5 * 500 / (2.5 * 0.5)) ** 0.5, rel=1e-12)


def test_shared_properties():
    items = random_items(30, seed=3)
    properties.assert_batch_equals_singles("dash", items)
    properties.assert_costs_sum(invsolve.solve("dash", items))
    required = {name: BASE[name] for name in BASE if name not in ("K", "theta", "K1")}
    properties.assert_neutral_equals_left_out("dash", {**required, "case": 2})


@pytest.mark.parametrize(
    ("case", "change", "policy", "words"),
    [
        (4, {}, {}, "case is 4"),
        (2, {"H": 0.102}, {}, "at most H/2"),
        (2, {"theta": 0.9}, {}, "4 theta M"),
        (2, {"i_e": 9}, {}, "i_e M must be below 1"),
        (2, {"K": -1}, {}, "prices fall to zero"),
        (2, {}, {"T": 0.6}, "to H/2 = 0.5"),
        (1, {}, {"T": 0.4, "S": 60}, "at most 50"),
        (2, {}, {"T": 0.4, "S": 60}, "must be 50"),
        (3, {}, {"T": 0.4, "S": 10}, "from 50 to 200"),
    ],
)
def test_refusals(case, change, policy, words):
    result = solve(case, change, **policy)
    assert result.status == "invalid"
    assert words in result.message


@pytest.mark.parametrize(
    ("name", "cost"), [("case-1", 808.5202), ("case-2", 1402.389), ("promotion", 2402.389)]
)
def test_scenarios_are_the_base_cases(cli, name, cost):
    run = cli("solve", SCENARIOS / f"dash-{name}.yaml", "--format", "json")
    assert run.code == 0
    assert run.json["results"]["TC"] == pytest.approx(cost, rel=3e-7)
    assert ("40% of demand unmet" in run.err) == (name == "case-1")
