"""Which policies are feasible, and the cheapest of them."""

from collections.abc import Iterator

import numpy as np

from invsolve import limits
from invsolve.arrays import Array, Mask, Values, size
from invsolve.model import Flag, Found, Settings
from invsolve.models.trade_credit.kernel import policy_cost, price_index
from invsolve.models.trade_credit.stockout import best_stockout
from invsolve.search.counts import best_count, too_many_cycles

_ROUNDING = 1e-9
"""The share of a cycle by which a fixed stockout time may miss its end and still mean that end."""


def check(p: Values, fixed: Values) -> Iterator[Flag]:
    """Prices that do not stay positive, and stockout times that fit no cycle."""
    horizon = p["horizon"]
    yield Flag(
        p["inflation_rate"] * horizon <= -1,
        "inflation_rate is {inflation_rate:g}, so prices fall to zero within the horizon. "
        "It must be above -1/horizon = {least:g}.",
        "inflation_rate",
        {"least": -1 / horizon},
    )
    if "stockout_time" not in fixed:
        return
    stockout = fixed["stockout_time"]
    longest = horizon / fixed.get("cycles", 1)
    yield Flag(
        _overruns(stockout, longest),
        "stockout_time is {stockout_time:.10g}. It must be at most "
        + ("the cycle time, horizon/cycles = " if "cycles" in fixed else "the horizon, ")
        + "{longest:.10g}.",
        "stockout_time",
        {"longest": longest},
    )
    nearest = horizon / fixed.get("cycles", _cycles_without_shortage(p, stockout))
    yield Flag(
        (p["backorder_rate"] == np.inf)
        & ~_overruns(stockout, longest)
        & (np.abs(stockout - nearest) > _ROUNDING * nearest),
        "stockout_time is {stockout_time:.10g}, but without backorder_rate the stock must last for "
        "a whole cycle. Make it horizon/cycles, such as {nearest:.10g}, or give backorder_rate.",
        "stockout_time",
        {"nearest": nearest},
    )


def minimise(p: Values, fixed: Values, settings: Settings) -> Found:
    """The global minimum over the decisions that are not fixed."""
    free = {
        "cycles_are_free": np.full(size(p), float("cycles" not in fixed)),
        "stockout_is_free": np.full(size(p), float("stockout_time" not in fixed)),
    }
    values = {name: v for name, v in {**p, **fixed}.items() if not name.startswith("promotion")}
    if "cycles" in fixed:
        stockout, converged = _stockout(values, fixed["cycles"])
        return Found({"cycles": fixed["cycles"], "stockout_time": stockout, **free}, 1, converged)
    best = best_count(_cost_of_count, cost_floor, values)
    cycles = best.policy["count"]
    return Found(
        {"cycles": cycles, "stockout_time": best.policy["stockout_time"], **free},
        best.iterations,
        best.policy["converged"] == 1,
        gave_up=[too_many_cycles(~best.proven & (best.iterations >= limits.CYCLES))],
    )


def cost_floor(cycles: Array, p: Values) -> Array:
    """A lower bound on the cost, promotion aside, of this count and every larger one.

    Take decay as a carrying rate, both interest rates as the lower one, and credit on all demand.
    Then the cost of m cycles is at least g (m A0 + C0 D H (1 - i_e M + r H/(2m))), where 1/r is the
    sum of the reciprocal rates of holding and of backorders; and g is monotonic in m.
    """
    H, drift = p["horizon"], p["inflation_rate"] * p["horizon"]
    interest = np.minimum(p["interest_charged"], p["interest_earned"])
    holding = p["carrying_rate"] + p["decay_rate"] + interest
    rate = 1 / (1 / holding + 1 / (p["backorder_rate"] * np.minimum(1, 1 + drift)))
    spend = p["unit_cost"] * p["demand_rate"] * H
    waiting = spend * rate * H / 2
    m = np.maximum(cycles, np.sqrt(waiting / p["order_cost"]))
    level = m * p["order_cost"] + waiting / m
    level += spend * (1 - p["interest_earned"] * p["credit_period"])
    floor = np.minimum(level * price_index(p, H / cycles), level * (1 + drift / 2))
    if "stockout_time" in p:
        return np.where(_overruns(p["stockout_time"], H / cycles), np.inf, floor)
    return floor


def _cost_of_count(cycles: Array, p: Values) -> Values:
    stockout, converged = _stockout(p, cycles)
    cost = policy_cost(p, cycles, stockout)
    if "stockout_time" in p:
        cost[_overruns(stockout, p["horizon"] / cycles)] = np.inf
    return {"cost": cost, "stockout_time": stockout, "converged": converged.astype(float)}


def _stockout(p: Values, cycles: Array) -> tuple[Array, Mask]:
    """The fixed stockout time if ``p`` holds one, else the best."""
    if "stockout_time" not in p:
        return best_stockout(p, cycles)
    given, cycle_time = p["stockout_time"], p["horizon"] / cycles
    at_end = np.abs(given - cycle_time) <= _ROUNDING * cycle_time
    return np.where(at_end, cycle_time, given), np.ones(len(cycles), bool)


def _overruns(stockout: Array, cycle_time: Array) -> Mask:
    return stockout - cycle_time > _ROUNDING * cycle_time


def _cycles_without_shortage(p: Values, stockout: Array) -> Array:
    return np.clip(np.rint(p["horizon"] / stockout), 1, limits.CYCLES)
