"""The best policy: over n up to a proven bound, over k by a scan, and over L exactly.

The cap on lost sales, Lost(k) L^q <= M, splits the range of k in two. Up to an edge, the longest
lead time allowed is within the cap. Beyond it the cap shortens the lead time, or, where L is fixed
or does not move demand, leaves no feasible policy. The cost may have a corner at the edge, so each
side is scanned by itself.
"""

from dataclasses import dataclass

import numpy as np

from invsolve.arrays import Array, Mask, Values, take
from invsolve.models.partial_backlog.bound import cost_floor, lost_sales_floor
from invsolve.models.partial_backlog.cycle import (
    cycle_costs,
    cycle_terms,
    lost_sales,
    lost_sales_slope,
)
from invsolve.models.partial_backlog.lead_time import best_log_lead_time
from invsolve.models.partial_backlog.scan import lowest_minimum
from invsolve.search.counts import BestCount, best_count
from invsolve.search.roots import bracket_root, find_root

TINY = float(np.finfo(np.float64).tiny)


@dataclass(frozen=True)
class Planner:
    """A search of the decisions that are free.

    Its items are `item_terms` with three upper limits. ``most_k`` and ``most_k1`` are the decisions
    themselves where those are fixed. A lead time up to ``reach`` is allowed whatever ``most_k1``.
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

    def bound(self, n: Array, item: Values) -> Array:
        """A lower bound on the cost of n or more cycles: inf if none of them can meet the cap."""
        floor = cost_floor(n, _longest(n, item), item)
        if self.k_is_free:
            return floor
        lost = lost_sales_floor(n, TINY if self.k1_is_free else item["most_k1"], item)
        return np.where(lost > item["max_lost_sales"] * (1 + self.cap_slack), np.inf, floor)

    def at_count(self, n: Array, item: Values) -> dict[str, Array]:
        """The best ``k`` and ``log_k1`` for n cycles, and their ``cost``: inf if infeasible."""
        terms = cycle_terms(n, item)
        cap, q = terms["max_lost_sales"], terms["q"]
        terms["longest"] = np.log(_longest(n, item))
        terms["allowed"] = cap * np.exp(-q * terms["longest"])
        elastic = (q > 0) & (cap > 0) & self.k1_is_free
        k, converged = item["most_k"], np.ones(len(n), bool)
        most_lost = np.zeros(len(n)) if np.isinf(cap).all() else lost_sales(k, terms)
        over = most_lost > terms["allowed"]
        capped = over & elastic
        if self.k_is_free:
            k, capped, converged = self._best_shortage(k, over, capped, terms)
        cost, _, log_lead_time = self._profile(k, {**terms, "capped": 1.0 * capped})
        if not self.k_is_free:
            cost[~elastic & (most_lost > terms["allowed"] * (1 + self.cap_slack))] = np.inf
        return {
            "cost": cost,
            "k": k,
            "log_k1": log_lead_time - np.log(terms["length"]),
            "at_longest": 1.0 * (log_lead_time == terms["longest"]),
            "converged": 1.0 * converged,
        }

    def _best_shortage(
        self, most: Array, over: Mask, capped: Mask, terms: Values
    ) -> tuple[Array, Mask, Mask]:
        """The best k, whether it is past the cap's edge, and whether the search converged."""
        edge = np.array(most)
        if over.any():
            edge[over] = np.minimum(_cap_edge(take(terms, over)), most[over])
        before, past = np.flatnonzero(edge > 0), np.flatnonzero(capped)
        sides = take(terms, np.concatenate([before, past]))
        sides["capped"] = np.repeat([0.0, 1.0], [len(before), len(past)])
        low = np.concatenate([np.zeros(len(before)), edge[past]])
        high = np.concatenate([edge[before], most[past]])
        best = lowest_minimum(lambda k, terms: self._profile(k, terms)[:2], low, high, sides)

        k, cost = np.zeros((2, len(most))), np.full((2, len(most)), np.inf)
        converged = np.ones((2, len(most)), bool)
        place = np.concatenate([before, past + len(most)])
        k.flat[place], cost.flat[place], converged.flat[place] = best
        is_past = cost[1] < cost[0]
        return np.where(is_past, k[1], k[0]), is_past, converged[0] & converged[1]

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
        finite = np.isfinite(cost) & ~np.isnan(slope)
        if finite.all():
            return cost, slope, x
        # A long decay overflows when k is too small, and the price along the cap when too large.
        away = np.where(np.isfinite(cycle.purchase + cycle.holding) & capped, np.inf, -np.inf)
        return np.where(finite, cost, np.inf), np.where(finite, slope, away), x


def _longest(n: Array, item: Values) -> Array:
    return np.maximum(item["most_k1"] * (item["horizon"] / n), item["reach"])


def _cap_edge(terms: Values) -> Array:
    """The k at which Lost(k) rises through what is ``allowed``, starting from its Taylor series."""
    linear, square = 1 - terms["credit"], terms["credit"] * terms["impatience"] / 2
    target = terms["allowed"] / terms["per_lost"]
    root = np.sqrt(linear * linear + 4 * square * target)
    short = np.where(linear > 0, 2 * target / (linear + root), (root - linear) / (2 * square))
    edge: Array = np.fmin(short / terms["length"], 1)
    rows = np.flatnonzero(edge > 0)
    terms = take(terms, rows)
    low, high, _ = bracket_root(_excess_lost, edge[rows], terms)
    edge[rows] = find_root(_excess_lost, low, high, terms).x
    return edge


def _excess_lost(k: Array, terms: Values) -> Array:
    return lost_sales(k, terms) - terms["allowed"]
