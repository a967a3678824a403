"""Where the search begins: one start in each basin that the cost can have.

An order goes out about every max(Q/D, T), so a ridge runs along Q = D T. On one side lies the
order-up-to minimum, with Q near 0 and T near the economic cycle. On the other lies the batch
minimum, with Q near the economic lot and a short T. Either can be the lower.
"""

from typing import NamedTuple

import numpy as np

from invsolve.arrays import Array, Mask, Values


class Start(NamedTuple):
    """A first policy for the items ``where``."""

    Q: Array
    T: Array
    where: Mask


def lot_scale(items: Values, fixed: Values) -> Array:
    """A quantity of the order of one cycle's demand, which is never zero."""
    D, sigma = items["D"], items["sigma"]
    lot = _economic_lot(items["A"] + items["J"], items)
    given = fixed.get("Q", 0.0) + D * fixed.get("T", 0.0) + np.abs(fixed.get("R", 0.0))
    other = given + sigma * np.sqrt(items["L"])
    return np.where(lot > 0, lot, np.where(other > 0, other, sigma * sigma / D))


def starts(items: Values, fixed: Values) -> list[Start]:
    """The starts of each item. A fixed decision overrides the start's value."""
    D, L, A, J = (items[name] for name in "DLAJ")
    everyone, zero = np.ones(len(D), bool), np.zeros(len(D))
    if "Q" in fixed and "T" in fixed:
        return [Start(zero, zero, everyone)]
    lot, cycle = _economic_lot(A, items), _economic_lot(A + J, items) / D
    review = 0.7 * _economic_lot(J, items) / D
    longest = np.full(len(D), np.inf)
    if "R" in fixed:
        # Q has to make up for a low R, and T may use up a high one.
        spare = fixed["R"] - D * L
        lot = lot + np.maximum(items["sigma"] * np.sqrt(L + fixed.get("T", 0.0)) - spare, 0)
        lasts = np.maximum(spare, 0) / D
        longest = (items["alpha"] * D * lasts + 2) / items["k"]
        cycle = np.maximum(cycle, lasts)
    if "T" in fixed:
        lot = np.maximum(lot, 1.5 * D * fixed["T"])
    if "Q" in fixed:
        lot = fixed["Q"]
        cycle = np.maximum(cycle, 1.5 * lot / D)
    found = [
        Start(zero, np.minimum(cycle, longest), everyone),
        Start(lot, np.minimum(np.minimum(review, 0.4 * lot / D), longest), lot > 0),
    ]
    if "T" not in fixed:
        # Where R cannot go lower, a longer review period is another way to hold less stock.
        held = everyone if "R" in fixed else np.isinf(items["eta"])
        found.append(Start(lot, np.minimum(0.7 * lot / D, longest), held & (lot > 0)))
    return found


def _economic_lot(cost: Array, items: Values) -> Array:
    """The textbook lot with backorders, with the penalty spread over one cycle."""
    D, h = items["D"], items["h"]
    cycle = np.sqrt(2 * (items["A"] + items["J"]) / (h * D))
    waiting = items["pi"] + items["b1"] * (items["b2"] + 2 / cycle)
    lot = np.sqrt(2 * cost * D * (1 / h + np.where(waiting > 0, 1 / waiting, 0)))
    return lot
