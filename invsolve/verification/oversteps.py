"""Limits that a model's search keeps to, but that a fixed policy may pass.

Models price a policy just outside a limit, so that a printed one can be typed in. A neighbour
must not win by that allowance.
"""

from collections.abc import Callable, Mapping

import numpy as np

from invsolve.result import Result
from invsolve.verification.costing import Item


def overstep(result: Result) -> float:
    """The largest share by which the policy passes such a limit; 0 or less if it passes none."""
    rule = _RULES.get(result.model.name) if result.model.kind != "plugin" else None
    return rule(result.all_parameters | result.search["settings"], result) if rule else 0.0


def _over(value: float, cap: float) -> float:
    return (value - cap) / value if value > cap else 0.0


def _partial_backlog(p: Item, result: Result) -> float:
    return _over(result["lost_sales"], p["max_lost_sales"])


def _mahapatra(p: Item, result: Result) -> float:
    saving = p["mu"] * float(np.float64(result["L"]) ** p["epsilon"]) if p["epsilon"] else 0.0
    too_long = min(_over(result["k1"], 1), _over(saving, p["max_saving"]))
    return max(_over(result["LQ"], p["M_LS"]), too_long)


def _dash(p: Item, result: Result) -> float:
    length, late = result["T"], result["t1"] - p["M"]
    off_case = {1: -late, 2: abs(late), 3: late}[int(p["case"])]
    return float(max(off_case, -result["t1"], p["M"] - length, length - p["H"] / 2) / length)


_RULES: Mapping[str, Callable[[Item, Result], float]] = {
    "partial-backlog": _partial_backlog,
    "mahapatra": _mahapatra,
    "dash": _dash,
}
