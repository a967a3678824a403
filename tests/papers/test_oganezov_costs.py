"""Oganezov's costs, against quadrature and the printed equations in high precision."""

import mpmath as mp
import numpy as np
import pytest

import invsolve

PRICES = {"p": 2100, "A": 85, "F": 0.22, "c1": 2.4, "c2": 1.1}
SHORT = {"K": 1.7, "K0": 0.06}
RATES = [0, 1e-12, 1e-7, 1e-3, 0.3, 25]


def worth(level, r, *times):
    return mp.quad(lambda t: level(t) * mp.exp(-r * t), times, method="gauss-legendre")


def one_cycle(p, opens, T, S, a, b):
    """Components, from the stock path of a cycle with demand a + b t."""

    def sold(t):
        return a * (t - opens) + b * (t**2 - opens**2) / 2

    r, closes = p["r"], opens + T
    Q = sold(closes)
    stops = opens + Q / p["p"]

    def level(t):
        return p["p"] * (min(t, stops) - opens) - sold(t) - S

    t1 = mp.findroot(level, (opens, stops), solver="anderson") if S else opens
    t2 = mp.findroot(level, (stops, closes), solver="anderson") if S else closes
    at_start = mp.exp(-r * opens)
    backlog = -worth(level, r, opens, t1) - worth(level, r, t2, closes)
    return np.array(
        [
            p["A"] * at_start,
            p["c1"] * Q * at_start + p["c2"] * worth(lambda t: p["p"], r, opens, stops),
            p["F"] * (p["c1"] + p["c2"]) * worth(level, r, t1, stops, t2),
            p["K0"] * S * at_start + p["K"] * backlog,
        ]
    )


def assert_components(result, expected):
    assert list(result.costs.values()) == pytest.approx([float(x) for x in expected], rel=1e-11)


@pytest.mark.parametrize("S", [0, 70])
@pytest.mark.parametrize("r", RATES)
def test_chapter_3_equals_quadrature(r, S):
    p, T = {**PRICES, **SHORT, "D": 900, "r": r}, mp.mpf(400) / 900
    result = invsolve.solve("oganezov-3", p, {"Q": 400, "S": S})
    cycle = one_cycle(p, mp.mpf(0), T, S, 900, 0)
    assert_components(result, cycle / (-mp.expm1(-r * T) if r else T))
    # Two cycles of 4/9 year, and a quarter of the third.
    year = sum(cycle) * (1 + mp.exp(-r * T) + mp.exp(-2 * r * T) / 4)
    assert result["PV_year1"] == pytest.approx(float(year), rel=1e-11)
    assert (result["P_t"] == np.inf) == (r == 0)


@pytest.mark.parametrize(
    ("a", "b", "S"), [(600, 400, 90), (900, -450, 35), (0, 700, 0), (800, 1e-9, 60)]
)
@pytest.mark.parametrize("r", [*RATES, -1e-9, -3])
def test_chapter_4_equals_quadrature(r, a, b, S):
    p, T = {**PRICES, **SHORT, "a": a, "b": b, "H": 2, "r": r}, mp.mpf(2) / 3
    result = invsolve.solve("oganezov-4", p, {"m": 3, "S": S})
    assert_components(result, sum(one_cycle(p, j * T, T, S, a, b) for j in range(3)))


def test_chapter_4_schedule_meets_demand():
    p = {**PRICES, **SHORT, "a": 600, "b": 400, "H": 2, "r": 0.1}
    first, second = invsolve.solve("oganezov-4", p, {"m": 2, "S": 50}).schedule
    assert [first["Q"], second["Q"], second["start_months"]] == pytest.approx([800, 1200, 12])
    run = 800 / 2100
    assert first["I_max"] == pytest.approx(800 - 600 * run - 200 * run**2 - 50)


def symbols(given):
    """Zero is approached, since the printed equations divide by r and theta."""
    names = ("p", "D", "A", "F", "c1", "c2")
    rates = (mp.mpf(given[name] or "1e-25") for name in ("r", "theta"))
    return (*(mp.mpf(given[name]) for name in names), *rates)


def eq_5_14(given, T, S):
    p, D, A, F, c1, c2, r, theta = symbols(given)
    e, k = mp.exp, r + theta
    tp = D * T / p + 1 / theta - mp.sqrt(D * T**2 / p * (D / p - 1) + 1 / theta**2)
    stock = (p - D - p * e(-r * tp) + D * e(-r * T)) / (r * theta)
    stock += (e(-k * T) * (p - D - p * e(theta * tp)) + p * e(-r * tp) - p + D) / (theta * k)
    cycle = A + c1 * p * tp + c2 * p / r * (1 - e(-r * tp)) + F * (c1 + c2) * stock
    return cycle / (1 - e(-r * T)), p * tp


def eq_5_17(given, T, S):
    p, D, A, F, c1, c2, _, theta = symbols(given)
    c = c1 + c2
    lump = c * p / theta * (1 - F / theta)
    total = (A + lump) / T + T * F * c * D * (1 - D / p) + c * D + F * c * (p - D) / theta
    total -= lump * mp.sqrt(1 / T**2 - D * theta**2 * (p - D) / p**2)
    total -= F * c * mp.sqrt((p - D) ** 2 / theta**2 - D * (p - D) ** 3 / p**2 * T**2)
    return total, eq_5_14(given, T, S)[1]


def eq_5_23(given, T, S):
    """With e^(-theta t1), which the tables use, where e^(-r t1) is typeset."""
    p, D, A, F, c1, c2, r, theta = symbols(given)
    e, k, K, t1, t2 = mp.exp, r + theta, given["K"], S / (p - D), T - S / D
    square = 1 / theta**2 - 2 * D / (p * theta) * (t1 - t2) - D / p * (t1**2 - t2**2)
    tp = mp.sqrt(square + 2 * t1 / theta + t1**2) - 1 / theta
    stock = (p - D) / theta * (1 / r - e(-theta * t1) / k * (1 - e(-k * tp)))
    stock += (p * e(theta * tp) - (p - D) * e(theta * t1)) * (e(-k * tp) - e(-k * t2)) / (theta * k)
    stock += (D * e(-r * t2) - p * e(-r * tp)) / (r * theta)
    waiting = (p - D) / r * (t1 + (e(-r * t1) - 1) / r)
    waiting += D / r * (e(-r * T) * (t2 - 1 / r - T) + e(-r * t2) / r)
    cycle = A + c1 * p * tp + c2 * p / r * (1 - e(-r * tp)) + F * (c1 + c2) * stock
    cycle += K * waiting + given["K0"] * S
    return cycle / (1 - e(-r * T)) * (1 if given["r"] else r), p * tp


def printed_equation(p):
    return eq_5_23 if "K" in p else eq_5_14 if p["r"] else eq_5_17


@pytest.mark.parametrize("shortage", [{}, SHORT])
@pytest.mark.parametrize("theta", [0, 1e-12, 1e-5, 0.4, 3])
@pytest.mark.parametrize("r", RATES)
def test_chapter_5_equals_the_printed_equations(r, theta, shortage):
    p, S = {**PRICES, **shortage, "D": 900, "r": r, "theta": theta}, 70 if shortage else 0
    with mp.workdps(110):
        cost, Q = map(float, printed_equation(p)(p, mp.mpf(0.5), S))
    by_length = invsolve.solve("oganezov-5", p, {"T_months": 6, "S": S})
    by_lot = invsolve.solve("oganezov-5", p, {"Q": Q, "S": S})
    assert [by_length.cost, by_length["Q"]] == pytest.approx([cost, Q], rel=1e-12)
    assert [by_lot.cost, by_lot["T_months"]] == pytest.approx([cost, 6], rel=1e-12)


@pytest.mark.parametrize("shortage", [{}, {"K": 1.7, "K0": 0.001}])
@pytest.mark.parametrize("theta", [0, 1e-12, 0.4, 3])
@pytest.mark.parametrize("r", [0, 1e-12, 0.3, 6])
def test_chapter_5_optimum_levels_the_printed_equations(r, theta, shortage):
    p = {**PRICES, **shortage, "D": 900, "r": r, "theta": theta}
    result = invsolve.solve("oganezov-5", p)
    point = result["T_months"] / 12, result["S"]
    with mp.workdps(130):
        for axis in range(2 if shortage else 1):
            first, second = (
                mp.diff(lambda T, S: printed_equation(p)(p, T, S)[0], point, orders)
                for orders in ([(1, 0), (2, 0)], [(0, 1), (0, 2)])[axis]
            )
            assert abs(first / second) < 1e-10 * point[axis] if point[axis] else first > 0


def test_chapter_5_jumps_at_r_0_only_without_shortages_and_says_so():
    p = {**PRICES, "D": 900, "theta": 0.3, "r": [0, 1e-12]}
    without, short = (invsolve.solve("oganezov-5", {**p, **more}) for more in ({}, SHORT))
    assert abs(np.diff(without["PV_year1"])) > 1
    assert list(without.item_warnings) == [0]
    assert "not the limit" in without.item_warnings[0][0]
    assert abs(np.diff(short["PV_year1"])) < 1e-6
    assert not short.item_warnings


def test_chapter_5_overcharges_holding_by_the_stock_it_counts_during_the_backlog():
    p, policy = {**PRICES, **SHORT, "D": 900, "r": 0}, {"Q": 450, "S": 60}
    wrong = invsolve.solve("oganezov-5", {**p, "theta": 0}, policy)
    right = invsolve.solve("oganezov-3", p, policy)
    t1, tp = 60 / 1200, 450 / 2100
    excess = 1200 * ((tp + t1) ** 2 - t1**2 - (tp - t1) ** 2) / 2
    assert wrong.cost - right.cost == pytest.approx(0.22 * 3.5 * excess / 0.5)
    assert "holding cost is wrong" in wrong.warnings[0]
