"""Costs to 1e-9 and policies to 1e-6, against mpmath and against numerical integration."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import invsolve
from tests.models.lot_size.catalogue import OGANEZOV, PLANS, random_items
from tests.models.lot_size.reference import Reference
from tests.properties import one_item

RATES = [0, 1e-12, 1e-8, 1e-4, 0.08, 3]
EVERYTHING = OGANEZOV | {"running_cost": 0.5, "backorder_cost": 1, "backorder_penalty": 0.02}


def assert_exact(item, result):
    reference, T, S = Reference(item), result["cycle_time"], result["max_backorder"]
    for name, cost in reference.costs(T, S).items():
        assert result.costs[name] == pytest.approx(float(cost), rel=1e-9, abs=1e-12 * result.cost)
    lot = reference.cycle(reference.D, T, S)[1]
    assert result["order_quantity"] == pytest.approx(float(lot), rel=1e-9)
    free = ("" if "horizon" in item else "T") + ("S" if S else "")
    on_limit = any("stocks nothing" in warning for warning in result.warnings)
    if free and not on_limit and item["discount_rate"] * T < 30:
        assert max(map(abs, reference.newton_step(T, S, free))) < 1e-7


@pytest.mark.parametrize("discount_rate", RATES)
@pytest.mark.parametrize("decay_rate", RATES)
def test_every_size_of_rate(discount_rate, decay_rate):
    item = EVERYTHING | {"discount_rate": discount_rate, "decay_rate": decay_rate}
    assert_exact(item, invsolve.solve("epq", item))
    item |= {"horizon": 1, "demand_slope": -900}
    assert_exact(item, invsolve.solve("epq", item, {"cycles": 3}))


@pytest.mark.parametrize("inflation_rate", [0.08, 0.08 + 1e-12, 0.08 + 0.25, 4])
def test_inflation_that_cancels_discounting_or_decay(inflation_rate):
    more = {"inflation_rate": inflation_rate, "decay_rate": 0.25, "horizon": 2, "demand_slope": 90}
    assert_exact(EVERYTHING | more, invsolve.solve("epq", EVERYTHING | more))


@pytest.mark.parametrize("plan", PLANS)
def test_random_items(plan):
    items = random_items(plan, 80)
    result = invsolve.solve("epq", items)
    chosen = np.flatnonzero(result.ok & ((plan != "slope") | (result["cycles"] < 8)))
    assert len(chosen) > 40
    for index in chosen:
        assert_exact(one_item(items, index), result.item(index))


def test_a_run_so_long_that_its_stock_levels_off():
    item = EVERYTHING | {"decay_rate": 400, "horizon": 5, "demand_slope": 100}
    result = invsolve.solve("epq", item, {"cycles": 1, "max_backorder": 100})
    # The exponentials of the reference cancel to 870 digits here, so the limit is used instead.
    waiting, stopped = 0.05, np.log(4500 / 1995) / 400
    assert result["production_time"] == pytest.approx(5 - waiting - stopped, rel=2e-5)
    assert result["max_inventory"] == pytest.approx(3000 / 400, rel=3e-3)


def test_the_first_cycle_against_the_stock_equation():
    item = EVERYTHING | {"decay_rate": 6, "horizon": 2, "demand_slope": 1200}
    result = invsolve.solve("epq", item, {"cycles": 1, "max_backorder": 300})

    def slopes(t, state, output):
        stock, weight = state[0], np.exp(-0.08 * t)
        flow = output - 1500 - 1200 * t - 6 * max(stock, 0)
        return flow, weight * (0.5 * output + 0.375 * max(stock, 0) + max(-stock, 0))

    stop, options = result["production_time"], {"rtol": 1e-12, "atol": 1e-10, "method": "DOP853"}
    run = solve_ivp(slopes, (0, stop), [-300, 0], args=(4500,), dense_output=True, **options)
    rest = solve_ivp(slopes, (stop, 2), run.y[:, -1], args=(0,), **options)
    assert rest.y[0, -1] == pytest.approx(-300, rel=1e-8)
    opening = 50 + 2 * 4500 * stop + 0.02 * 300
    assert result["present_value"] == pytest.approx(opening + rest.y[1, -1], rel=1e-9)
    # Rising demand turns the stock down well before the run ends.
    peak = run.sol(np.linspace(0, stop, 20_001))[0].max()
    assert peak > 1.5 * run.y[0, -1]
    assert result["max_inventory"] == pytest.approx(peak, rel=1e-7)


def test_purchases_that_dwarf_the_rest_do_not_blur_the_policy():
    item = {"demand_rate": 1e9, "order_cost": 1e-3, "unit_cost": 1e6, "discount_rate": 1e-12}
    result = invsolve.solve("eoq", item)
    assert result["order_quantity"] == pytest.approx(np.sqrt(2 * 1e-3 * 1e9 / 1e-6), rel=1e-9)
