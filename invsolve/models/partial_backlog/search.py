"""The best policy: over n up to a proven bound, over k by a scan, and over L exactly.

The cap on lost sales, Lost(k) L^q <= M, splits the range of k in two. Up to some k the longest lead
time allowed is within the cap. Beyond it the cap shortens the lead time, or, where L is fixed or
does not move demand, leaves no feasible policy. The cost has a corner there, so each side is
scanned by itself.
"""

from dataclasses import dataclass

import numpy as np

from invsolve import limits
from invsolve.arrays import Array, Values, take
from invsolve.model import Flag, Found
from invsolve.models.partial_backlog.cycle import (
    cycle_costs,
    cycle_terms,
    lost_sales,
    lost_sales_slope,
    ordering_cost,
)
from invsolve.models.partial_backlog.lead_time import best_log_lead_time
from invsolve.models.partial_backlog.scan import lowest_minimum
from invsolve.numerics import exp_integral
from invsolve.search.counts import BestCount, best_count, too_many_cycles
from invsolve.search.roots import find_root


@dataclass(frozen=True)
class Planner:
    """A search of the decisions that are free.

    Its items are `item_terms` with ``most_k``, ``most_k1`` and ``most_lead_time``: upper limits,
    of which the first two are the decisions themselves where those are fixed.
    """

    k_is_free: bool
    k1_is_free: bool
    cap_slack: float
    """The share by which a fixed k may overshoot the cap when L cannot make up for it."""

    def best(self, item: Values, n: Array | None) -> BestCount:
        """The cheapest policy, for a fixed ``n`` or over all counts."""
        if n is None:
            return best_count(self.at_count, self.bound, item)
        policy = {**self.at_count(n, item), "count": n}
        return BestCount(policy, np.ones(len(n), np.intp), np.ones(len(n), bool))

    def at_count(self, n: Array, item: Values) -> dict[str, Array]:
        """The best ``k`` and ``k1`` for n cycles, and their ``cost``: inf if none is feasible."""
        terms = cycle_terms(n, item)
        most_k1 = np.minimum(item["most_k1"], item["most_lead_time"] / terms["length"])
        terms["longest"] = np.log(most_k1 * terms["length"])
        cap = terms["max_lost_sales"]
        terms["allowed"] = cap * np.exp(-terms["q"] * terms["longest"])
        elastic = (terms["q"] > 0) & (cap > 0) & self.k1_is_free
        k, converged = np.array(item["most_k"]), np.ones(len(n), bool)
        most_lost = lost_sales(k, terms)
        capped = most_lost > terms["allowed"]
        terms["capped"] = 1.0 * (capped & elastic)
        if self.k_is_free:
            self._scan(k, converged, capped, terms)
        cost, _, log_lead_time = self._profile(k, terms)
        if not self.k_is_free:
            cost[~elastic & (most_lost > terms["allowed"] * (1 + self.cap_slack))] = np.inf
        k1 = most_k1 * np.exp(log_lead_time - terms["longest"])
        return {"cost": cost, "k": k, "k1": k1, "converged": 1.0 * converged}

    def _scan(self, k, converged, capped, terms):  # type: ignore
        rows = np.flatnonzero(capped)
        edge = k.copy()
        edge[rows] = find_root(_excess_lost, 0 * k[rows], k[rows], take(terms, rows)).x
        below, above = np.flatnonzero(edge > 0), np.flatnonzero(terms["capped"])
        sides = take(terms, np.concatenate([below, above]))
        sides["capped"] = np.repeat([0.0, 1.0], [len(below), len(above)])
        low = np.concatenate([np.zeros(len(below)), edge[above]])
        high = np.concatenate([edge[below], k[above]])
        best = lowest_minimum(lambda k, terms: self._profile(k, terms)[:2], low, high, sides)
        cost = np.full(len(k), np.inf)
        k[:] = 0
        cut = len(below)
        k[below], cost[below], converged[below] = best.x[:cut], best.cost[:cut], best.converged[:cut]
        better = best.cost[cut:] < cost[above]
        k[above[better]] = best.x[cut:][better]
        converged[above] &= best.converged[cut:]
        terms["capped"] = np.zeros(len(k))
        terms["capped"][above[better]] = 1

    def _profile(self, k: Array, terms: Values) -> tuple[Array, Array, Array]:
        """The cost at the best lead time, its slope in k, and the logarithm of that lead time."""
        p, q, power = terms["p"], terms["q"], terms["lead_time_exponent"]
        cycle = cycle_costs(k, terms)
        carrying = cycle.holding + cycle.shortage
        x = longest = terms["longest"]
        capped = terms["capped"] > 0
        if capped.any():
            lost = lost_sales(k, terms)
            at_cap = np.log(terms["max_lost_sales"] / lost) / q
            longest = np.where(capped, np.fmin(at_cap, longest), longest)
        if self.k1_is_free:
            x = best_log_lead_time(cycle.purchase, carrying, longest, terms)
        cheaper, busier = np.exp(-p * x), np.exp(q * x)
        saved = terms["saving"] * np.exp(power * x)
        purchase, carrying = cycle.purchase * cheaper, carrying * busier
        cost = terms["ordering"] - saved + purchase + carrying
        slope = cycle.purchase_slope * cheaper + cycle.carrying_slope * busier
        if capped.any():
            by_x = q * carrying - p * purchase - power * saved
            along_cap = by_x * lost_sales_slope(k, terms) / (q * lost)
            slope -= np.where(capped & (x == longest), along_cap, 0.0)
        # Only decay over a long stock period overflows, and a larger k shortens that period.
        finite = np.isfinite(cost) & ~np.isnan(slope)
        return np.where(finite, cost, np.inf), np.where(finite, slope, -np.inf), x

    def bound(self, n: Array, item: Values) -> Array:
        """A lower bound on the cost of n or more cycles: inf if none of them can meet the cap."""
        horizon, growth, net_rate = item["horizon"], item["growth"], item["net_rate"]
        length = horizon / n
        longest = np.minimum(item["most_k1"] * length, item["most_lead_time"])
        unsaved = 1 - item["lead_time_saving"] * longest ** item["lead_time_exponent"]
        ordering = np.where(unsaved > 0, ordering_cost(n, item) * unsaved, -np.inf)

        k = item["most_k"]
        unevenness = np.exp(np.abs(growth) * length)
        short = np.minimum(1, k * unevenness)
        waiting = item["backlog_fraction"] * np.exp(-item["impatience"] * k * length)
        demand = item["demand"] * exp_integral(growth - net_rate, horizon)
        demand *= np.minimum(1, np.exp(net_rate * length))
        served = demand * (1 - short * (1 - waiting))
        purchase = item["unit_cost"] * served * longest ** -item["p"]
        if self.k_is_free:
            return ordering + purchase

        shortest = 0.0 if self.k1_is_free else item["most_k1"] * horizon / limits.CYCLES
        lost = item["demand"] * shortest ** item["q"] * exp_integral(growth, horizon)
        lost *= k / unevenness * (1 - item["backlog_credit"] * item["backlog_fraction"])
        hopeless = lost > item["max_lost_sales"] * (1 + self.cap_slack)
        return np.where(hopeless, np.inf, ordering + purchase)


def _excess_lost(k: Array, terms: Values) -> Array:
    return lost_sales(k, terms) - terms["allowed"]
