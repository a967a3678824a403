"""The stock path of any built-in model's answer."""

import math
from dataclasses import replace

import numpy as np

from invsolve.result import Result
from invsolve.verification.restated import PAPERS, Restated, restate
from invsolve.verification.routes import ROUTES, trade_credit
from invsolve.verification.stock import Stage, StockPath, cycles_to_draw, traced


def stock_path(result: Result, seed: int = 0) -> StockPath | None:
    """What the policy of an ``ok`` result does to the stock; ``None`` for a plugin model.

    A paper's policy is run under the exact model's assumptions.
    """
    model = result.model
    with np.errstate(all="ignore"):
        if model.kind == "exact" and model.name in ROUTES:
            return ROUTES[model.name].path(result.all_parameters, result.results, seed)
        if model.kind != "paper" or model.name not in PAPERS:
            return None
        problem = restate(result)
        if problem.model == "trade-credit":
            return _as_bought(problem)
        return ROUTES[problem.model].path(problem.parameters, problem.policy, seed)


def _as_bought(problem: Restated) -> StockPath:
    """A lot that may run out before backorders are taken, in a horizon that may cut a cycle."""
    p, policy = problem.parameters, problem.policy
    length, stockout = p["horizon"] / policy["cycles"], max(policy["stockout_time"], 0.0)
    numbers, note = cycles_to_draw(math.ceil(policy["cycles"] * (1 - 1e-9)))
    start = numbers * length
    opening = policy["order_quantity"] - policy["max_backorder"]
    lasts = min(trade_credit.time_to_run_out(p, opening), stockout)
    selling, waiting = trade_credit.stages(p, start, length, stockout)
    selling = replace(selling, anchor=start, reach=np.full_like(start, lasts), known=opening)
    empty = Stage(start + lasts, np.full_like(start, stockout - lasts), np.zeros_like)
    time, level, *_ = traced((selling, empty, waiting))
    end = min(p["horizon"], float(time[-1]))
    inside = time < end
    unmet = [(t + lasts, min(t + stockout, end)) for t in start.tolist() if t + lasts < end]
    return StockPath(
        np.append(time[inside], end),
        np.append(level[inside], np.interp(end, time, level)),
        note,
        unmet=unmet if problem.unmet else (),
    )
