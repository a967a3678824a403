"""The papers' base cases, in their own symbols and in the exact models' words."""

import math

EROGLU = {"D": 500, "A": 1000, "C": 5, "h": 10, "pi": 50, "L": 1}
OGANEZOV = {"p": 4500, "A": 50, "F": 0.15, "r": 0.08, "c": 2}
TABLE_5_8 = OGANEZOV | {"D": 1500, "theta": 0.05, "K": 1}
MAHAPATRA = {
    "A0": 3500, "lambda0": 1100, "r": 0.12, "c0": 15, "c10": 3, "c20": 8, "H": 18, "alpha": 0.05,
    "theta": 0.05, "gamma": 0.8, "gamma1": 0.9, "td": 0.25, "a": 0.06, "rho": 0.95, "b": 0.5,
    "mu": 0.01, "epsilon": 0.5, "M_LS": 1800,
}  # fmt: skip
DASH = {
    "A0": 7.5, "C0": 2.5, "M": 0.3, "i_c": 0.11, "i_e": 0.09, "D": 500, "h": 0.18, "H": 1,
    "K": 0.5, "theta": 0.004, "S0": 0.5, "K1": 2,
}  # fmt: skip
OMORODION = {"D": 1000, "sigma": 60, "L": 0.1, "A": 50, "J": 5, "h": 4, "b1": 2, "b2": 10}

EOQ = {"demand_rate": 500, "order_cost": 1000, "unit_cost": 5, "holding_cost": 10}
EPQ = {
    "production_rate": 4500, "demand_rate": 1500, "order_cost": 50, "unit_cost": 2,
    "carrying_rate": 0.15, "discount_rate": 0.08, "backorder_cost": 1,
}  # fmt: skip
PARTIAL_BACKLOG = {
    "order_cost": 3500, "demand_scale": 1100, "discount_rate": 0.12, "unit_cost": 15,
    "holding_cost": 3, "backorder_cost": 8, "horizon": 18, "inflation_rate": 0.05,
    "decay_rate": 0.05, "price_elasticity": 0.8, "lead_time_elasticity": 0.9, "fresh_time": 0.25,
    "impatience": 0.06, "backlog_fraction": 0.95, "learning_coefficient": 0.5,
    "lead_time_saving": 0.01, "lead_time_exponent": 0.5, "max_lost_sales": 1800,
}  # fmt: skip
TRADE_CREDIT = {
    "order_cost": 7.5, "unit_cost": 2.5, "credit_period": 0.3, "interest_charged": 0.11,
    "interest_earned": 0.09, "demand_rate": 500, "carrying_rate": 0.18, "horizon": 1,
    "inflation_rate": 0.5, "decay_rate": 0.004, "backorder_rate": 0.5,
}  # fmt: skip
PERIODIC_REVIEW = {
    "demand_rate": 1000, "demand_sd": 60, "lead_time": 0.1, "order_cost": 50, "review_cost": 5,
    "holding_cost": 4, "backorder_penalty": 2, "backorder_growth": 10,
}  # fmt: skip

EXACT = {
    "eoq": EOQ | {"backorder_cost": 50, "decay_rate": 0.2, "discount_rate": 0.1},
    "epq": EPQ | {"decay_rate": 0.05},
    "partial-backlog": PARTIAL_BACKLOG,
    "trade-credit": TRADE_CREDIT | {"inflation_rate": 0.02},
    "periodic-review": PERIODIC_REVIEW,
}
PAPERS = {
    "eroglu": EROGLU | {"R": 0.5},
    "oganezov-3": OGANEZOV | {"D": 1500, "K": 1},
    "oganezov-4": OGANEZOV | {"a": 1500, "b": 300, "H": 5, "K": 1},
    "oganezov-5": TABLE_5_8,
    "mahapatra": MAHAPATRA,
    "dash": DASH | {"case": 1},
    "omorodion": OMORODION,
}


def scenario(model, parameters, **policy):
    """The text of a scenario file."""
    lines = [f"model: {model}"]
    for block, values in (("parameters", parameters), ("policy", policy)):
        typed = (f"  {name}: {'inf' if v == math.inf else v}" for name, v in values.items())
        lines += [f"{block}:", *typed] if values else []
    return "\n".join(lines) + "\n"
