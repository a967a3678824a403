"""Items to test `eoq` and `epq` on."""

import numpy as np

OGANEZOV = {
    "demand_rate": 1500,
    "production_rate": 4500,
    "order_cost": 50,
    "unit_cost": 2,
    "carrying_rate": 0.15,
    "discount_rate": 0.08,
}
EROGLU = {
    "demand_rate": 500,
    "order_cost": 1000,
    "unit_cost": 5,
    "holding_cost": 10,
    "backorder_cost": 50,
}
PLANS = ("endless", "horizon", "slope")


def random_items(plan, count, seed=0):
    """Items for `epq`, each feature on or off at random, with rates from 0 through 1e-12 to 10."""
    rng = np.random.default_rng([seed, PLANS.index(plan)])

    def power(low, high):
        return 10 ** rng.uniform(low, high, count)

    def sometimes(share, value, otherwise):
        return np.where(rng.random(count) < share, value, otherwise)

    def rate():
        return sometimes(0.2, 0, sometimes(0.2, power(-12, -2), power(-2, 1)))

    peak = demand = power(1, 4)
    items = {
        "demand_rate": demand,
        "order_cost": power(1, 3.5),
        "unit_cost": sometimes(0.4, 0, power(-1, 1.5)),
        "running_cost": sometimes(0.4, 0, power(-1, 1.5)),
        "holding_cost": sometimes(0.1, 0, power(-1, 1)),
        "backorder_cost": sometimes(0.2, np.inf, sometimes(0.1, 0, power(-2, 2))),
        "decay_rate": rate(),
        "discount_rate": rate(),
        "lead_time": sometimes(0.5, 0, power(-2, 0.5)),
    }
    may_short = items["backorder_cost"] < np.inf
    items["backorder_penalty"] = sometimes(0.5, 0, power(-2, 1)) * may_short
    if plan != "endless":
        items["horizon"], items["inflation_rate"] = power(-0.5, 0.7), rate() / 3
    if plan == "slope":
        last = sometimes(0.25, 0, demand * power(-1, 1))
        first = items["demand_rate"] = np.where(last > 0, sometimes(0.3, 0, demand), demand)
        items["demand_slope"], peak = (last - first) / items["horizon"], np.maximum(first, last)
    items["production_rate"] = sometimes(0.25, np.inf, peak * (1 + power(-1.5, 1.5)))
    return items
