"""The (nQ, R, T) cost, in the parts that do not depend on how a backorder's wait is reckoned.

    cost rate = J/T + A n + h (R + Q/2 - D (L + T/2) + B) + pi B + D b1 K

n is the rate of orders, B the mean backlog, and K the mean of exp(b2 wait) over all demand, with 0
for a unit that does not wait. Batches here name their values by these symbols.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from invsolve.arrays import Array, Values, size, take
from invsolve.models.periodic_review.means import Integrands, mean_above_zero, mean_at
from invsolve.numerics import exprel

PARAMETERS = ("D", "sigma", "L", "A", "J", "h", "b1", "b2", "pi")
DECISIONS = ("Q", "R", "T")


class Formulation(NamedTuple):
    """One account of how long a backorder waits, and the names that its model declares."""

    names: Mapping[str, str]
    """By symbol, and for ``total``. A parameter that has no name is 0."""
    growth: Callable[[Values], Values]
    """From D, sigma and b2, the exponents ``alpha``, ``eta`` and ``k``.

    Deep in backlog the penalty goes as exp(k t - alpha x), and below zero as exp(k t - eta x).
    An infinite ``eta`` rules out a reorder point below zero.
    """
    integrands: Integrands
    returns: bool
    """Whether negative demand comes back as stock, instead of offsetting later demand.

    If so, a position below zero may still have stock, and the rate of orders is capped at D/Q.
    """

    def symbols(self, parameters: Values) -> dict[str, Array]:
        """A model's parameters by symbol, with the exponents of `growth`."""
        zero = np.zeros(size(parameters))
        items = {s: zero + parameters.get(self.names.get(s, ""), 0.0) for s in PARAMETERS}
        items["b2"] = np.where(items["b1"] == 0, 0.0, items["b2"])
        return {**items, **self.growth(items)}

    def decisions(self, policy: Values) -> dict[str, Array]:
        """The decisions that a policy holds, by symbol."""
        return {s: policy[self.names[s]] + 0.0 for s in DECISIONS if self.names[s] in policy}

    def order_rate(self, Q: Array, T: Array, items: Values) -> Array:
        """Orders per unit of time, before any cap."""
        zero = np.zeros(len(Q))
        batch = {**items, "alpha": zero, "lump": zero, "linear": zero + 1}
        chance = mean_at(self.integrands, zero, Q, T, batch)[1]
        return np.where(T == 0, np.inf if self.returns else items["D"] / Q, chance / T)

    def shortage(self, R: Array, batch: Values) -> Array:
        """Three rows: ``lump`` K + ``linear`` B, how fast it falls with R, and its curvature.

        ``batch`` holds the items, Q, T and the two weights.
        """
        Q = batch["Q"]
        below = np.clip(-R, 0, Q)
        rows = mean_above_zero(self.integrands, np.maximum(R, 0), Q - below, batch)
        if len(at := np.flatnonzero(R < 0)):
            part, width = take(batch, at), below[at]
            under = self._mean_below_zero(np.maximum(-R[at] - Q[at], 0), width, part)
            over, astride = rows[:, at], width < Q[at]
            mixed = (width * under + (Q[at] - width) * over) / Q[at]
            # At zero the cost has a corner, and a step if stock arrives at once.
            mixed[1] += np.where(part["L"] + part["T"] == 0, part["lump"] / Q[at], 0)
            mixed[2] += (under[3] - over[3]) / Q[at]
            rows[:, at] = np.where(astride, mixed, under)
        return rows[:3]

    def _mean_below_zero(self, depth: Array, width: Array, batch: Values) -> Array:
        """The rows of `mean_above_zero` from -``depth`` down; the last is at the upper end."""
        D, L, T, eta, k, linear = (batch[name] for name in ("D", "L", "T", "eta", "k", "linear"))
        nearest = batch["lump"] * np.exp(k * L + eta * depth) * exprel(k * T)
        penalty = nearest * exprel(eta * width)
        backlog = D * (L + T / 2) + depth + width / 2
        rows = np.array(
            [
                penalty + linear * backlog,
                eta * penalty + linear,
                eta * eta * penalty,
                eta * nearest + linear,
            ]
        )
        if self.returns:
            # Correct for demand that ends below the position: an upper tail, seen in a mirror.
            mirror = {**batch, "D": -D, "alpha": -batch["alpha"], "lump": -batch["lump"]}
            tail = mean_above_zero(self.integrands, depth, width, mirror)
            rows += tail * np.array([[1], [-1], [1], [-1]])
        return rows


def net_stock(R: Array, batch: Values) -> Array:
    """Mean stock on hand less mean backlog."""
    return R + batch["Q"] / 2 - batch["D"] * (batch["L"] + batch["T"] / 2)


def per_time(cost: Array, rate: Array) -> Array:
    """``cost`` times ``rate``, where what is free stays free however often it happens."""
    return np.where(cost == 0, 0.0, cost * rate)
