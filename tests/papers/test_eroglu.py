"""Eroğlu (2001), against quadrature, the printed eq. (1) in high precision, and the tables."""

from pathlib import Path

import mpmath as mp
import numpy as np
import pytest

import invsolve
from tests import properties

SCENARIOS = Path(__file__).parents[2] / "scenarios"
BASE = {"D": 500, "A": 1000, "C": 5, "h": 10, "pi": 50, "R": 0.1, "L": 1}
OTHER = {"D": 730, "A": 85, "C": 3.5, "h": 19, "pi": 7, "L": 2.6}
RATES = [0, 1e-12, -1e-12, 1e-7, -1e-4, 0.03, -0.6, 4, -40]


def eq_1(p, Q, b):
    D, A, C, h, pi, R, L = (mp.mpf(p[name]) for name in BASE)
    R = R or mp.mpf("1e-25")
    cycle = -h / R * (Q - b + D / R) + (h + pi) * D / R**2 * mp.exp(R * (Q - b) / D)
    cycle += pi / R * (b - D / R) * mp.exp(R * Q / D) + A + C * Q
    return cycle * mp.expm1(R * L) / mp.expm1(R * Q / D)


def derivative(p, Q, b, orders):
    with mp.workdps(90):
        return float(mp.diff(lambda Q, b: eq_1(p, Q, b), (Q, b), orders))


def random_items(count):
    rng = np.random.default_rng(5)
    p = {name: value * 10 ** rng.uniform(-2, 2, count) for name, value in BASE.items()}
    p["R"] = np.minimum(p["R"] * rng.choice([-1, 0, 1], count), 0.95 * p["h"] / p["C"])
    return {**p, "L": rng.uniform(0.5, 5, count)}


@pytest.mark.parametrize("R", RATES)
def test_costs_equal_quadrature_of_the_stock_path(R):
    p, Q, b = {**OTHER, "R": R}, 410, 150
    T, t1 = mp.mpf(Q) / p["D"], mp.mpf(Q - b) / p["D"]

    def worth(level, start, end):
        return mp.quad(lambda t: level(t) * mp.exp(R * t), mp.linspace(start, end, 4))

    cycles = worth(lambda t: 1, 0, p["L"]) / worth(lambda t: 1, 0, T)
    expected = {
        "ordering": p["A"],
        "purchase": p["C"] * Q,
        "holding": p["h"] * worth(lambda t: Q - b - p["D"] * t, 0, t1),
        "shortage": p["pi"] * worth(lambda t: p["D"] * t - Q + b, t1, T),
    }
    costs = invsolve.solve("eroglu", p, {"Q": Q, "b": b}).costs
    assert costs == pytest.approx({k: float(cycles * v) for k, v in expected.items()}, rel=1e-12)


@pytest.mark.parametrize("R", RATES)
def test_minors_are_those_of_eq_1_away_from_the_optimum(R):
    p = {**OTHER, "R": R}
    QQ, Qb, bb = (derivative(p, 160, 45, orders) for orders in ((2, 0), (1, 1), (0, 2)))
    result = invsolve.solve("eroglu", p, {"Q": 160, "b": 45})
    assert result["delta1"] == pytest.approx(QQ, rel=1e-10)
    assert result["delta2"] == pytest.approx(QQ * bb - Qb**2, rel=1e-9)


@pytest.mark.parametrize("search", ["auto", "newton"])
@pytest.mark.parametrize("policy", [{}, {"Q": 300}, {"b": 40}])
@pytest.mark.parametrize("R", [0, 1e-12, 0.7, 4, -3])
def test_eq_1_is_level_in_each_free_decision(R, policy, search):
    p = {**OTHER, "R": R}
    result = invsolve.solve("eroglu", p, policy, search)
    Q, b = result["Q"], result["b"]
    for name, first, second in (("Q", (1, 0), (2, 0)), ("b", (0, 1), (0, 2))):
        if name not in policy:
            step = derivative(p, Q, b, first) / derivative(p, Q, b, second)
            assert abs(step) < 1e-10 * result[name]


@pytest.mark.parametrize("search", ["auto", "newton"])
def test_a_fixed_backlog_can_hold_the_lot_at_its_bound(search):
    p = {**OTHER, "R": -40}
    assert invsolve.solve("eroglu", p, {"b": 40}, search)["Q"] == 40
    assert derivative(p, 40, 40, (1, 0)) > 0


def test_no_grid_point_beats_auto():
    p = random_items(60)
    best = invsolve.solve("eroglu", p)
    Q = best["Q"] * np.geomspace(1e-3, 1e3, 61)[:, None, None]
    grid = invsolve.solve("eroglu", p, {"Q": Q, "b": Q * np.linspace(0, 1, 21)[:, None]})
    assert (best.cost <= grid.cost * (1 + 1e-12)).all()


def test_at_zero_it_is_the_textbook_lot_with_backorders():
    result = invsolve.solve("eroglu", {**BASE, "R": 0})
    Q = (2 * 1000 * 500 / 10 * 60 / 50) ** 0.5
    assert [result["Q"], result["b"]] == pytest.approx([Q, Q * 10 / 60], rel=1e-12)
    assert result.cost == pytest.approx(5 * 500 + 2 * 1000 * 500 / Q, rel=1e-12)


@pytest.mark.parametrize("search", ["auto", "newton"])
def test_both_sides_of_the_threshold(search):
    result = invsolve.solve("eroglu", {**BASE, "R": [1.9999, 2, 3]}, search=search)
    assert result.status.tolist() == ["ok", "no-optimum", "no-optimum"]
    assert "h/C = 2" in result.message[1]
    assert np.isnan(result["Q"][1:]).all()
    # Where e^(RT) overflows, eq. (5) is linear in Q, and b is D ln(1 + h/pi)/R.
    R, b = 1.9999, 500 * np.log(1.2) / 1.9999
    assert result["Q"][0] == pytest.approx((1000 * R + 60 * b - 2500) / (10 - 5 * R), rel=1e-9)


def test_a_fixed_lot_is_priced_past_the_threshold():
    p = {**BASE, "R": 3}
    result = invsolve.solve("eroglu", p, {"Q": 800})
    assert result.cost == pytest.approx(float(eq_1(p, 800, result["b"])))
    assert "longer than the horizon" in result.warnings[-1]


def test_free_stock_has_no_optimum():
    result = invsolve.solve("eroglu", {**BASE, "h": 0, "C": 0, "R": -0.1})
    assert (result.status, result.problems[0].about) == ("no-optimum", "h")


def test_newton_reports_its_steps_and_its_cap():
    assert 2 <= invsolve.solve("eroglu", BASE, search="newton").search["iterations"] <= 6
    capped = invsolve.solve("eroglu", BASE, search={"name": "newton", "max_iterations": 1})
    assert capped.status == "not-converged"


def test_a_rounded_lot_stays_feasible():
    search = {"name": "newton", "round_Q": True}
    assert invsolve.solve("eroglu", {**BASE, "A": 1e-6}, search=search)["Q"] == 1
    costly = {**BASE, "A": 1e-6, "pi": 1e-6}
    assert invsolve.solve("eroglu", costly, {"b": 5.2}, search)["Q"] == 6


@pytest.mark.parametrize(
    ("change", "policy", "blamed"),
    [
        ({"L": np.inf}, {}, "L"),
        ({"L": np.inf, "R": 0}, {}, "L"),
        ({"D": 0}, {}, "D"),
        ({}, {"Q": 10, "b": 11}, "b"),
    ],
)
def test_bad_input_is_refused(change, policy, blamed):
    result = invsolve.solve("eroglu", {**BASE, **change}, policy)
    assert (result.status, result.problems[0].about) == ("invalid", blamed)


@pytest.mark.parametrize("search", ["auto", "newton"])
def test_shared_properties(search):
    p = random_items(12)
    p["R"][3], p["D"][5] = 1e6, -1
    properties.assert_batch_equals_singles("eroglu", p, search=search)
    properties.assert_costs_sum(invsolve.solve("eroglu", p, search=search))
    properties.assert_every_parameter_matters("eroglu", BASE)


@pytest.mark.parametrize(
    ("name", "Q", "b", "TC"),
    [
        ("inflation", 360, 58.23, 5509.3),
        ("discounting", 334, 57.24, 5266.2),
        ("endless", 334, 57.24, 55338.4),
    ],
)
def test_scenarios_give_the_printed_rows(cli, name, Q, b, TC):
    results = cli("solve", SCENARIOS / f"eroglu-{name}.yaml", "--format", "json").json["results"]
    assert (results["Q"], round(results["b"], 2)) == (Q, b)
    assert results["TC"] == pytest.approx(TC, abs=0.06)
