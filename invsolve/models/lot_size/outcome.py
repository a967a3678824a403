"""What a policy comes to: results, the cost breakdown, warnings and the schedule."""

from collections.abc import Iterator, Mapping

import numpy as np

from invsolve.arrays import Array, Values, everywhere, size, take
from invsolve.model import Flag, Priced
from invsolve.models.lot_size.cycle import Cycle, backlog_limit
from invsolve.models.lot_size.integrals import span
from invsolve.models.lot_size.item import OFF, Item, endless, merged, optional
from invsolve.models.lot_size.plan import Plan
from invsolve.models.lot_size.terms import ROUNDING, Terms

_COSTS = ("ordering", "purchase", "running", "holding", "backorder", "penalty")


def evaluate(p: Values, policy: Values) -> Priced:
    """Price the policy of a search."""
    count, open_ended = size(p), endless(p["horizon"])
    if open_ended.all() or not open_ended.any():
        found = (_endless if open_ended[0] else _finite)(p, policy)
    else:
        groups = ((_endless, np.flatnonzero(open_ended)), (_finite, np.flatnonzero(~open_ended)))
        found = merged(count, [(i, price(take(p, i), take(policy, i))) for price, i in groups])
    nothing = np.broadcast_to(0.0, count)
    found = {name: nothing if value is OFF else value for name, value in found.items()}
    costs = {name: found.pop(name) for name in _COSTS}
    if "production_rate" not in p:
        del costs["running"]
    return Priced(found, costs, list(_warnings(p, policy, found)))


def schedule(known: Mapping[str, float]) -> Values | None:
    """When to order and how much, for each cycle of a horizon."""
    if known["horizon"] == np.inf:
        return None
    before = np.arange(known["cycles"])
    p = {name: np.full(len(before), value) for name, value in known.items()}
    item, start = Item.of(p), before * known["cycle_time"]
    cycle = Cycle.of_length(item, item.D + item.b * start, p["cycle_time"], p["max_backorder"])
    run = {"production_time": item.each(cycle.tp)} if "production_rate" in p else {}
    start_time = {"start_time": start} if known["lead_time"] else {}
    return {
        "cycle": before + 1,
        "order_time": start - known["lead_time"],
        **start_time,
        "order_quantity": cycle.lot,
        **run,
        "max_inventory": _peak(cycle),
    }


def _endless(p: Values, policy: Values) -> dict[str, Array]:
    cycle = Cycle.of_lot(Item.of(p), policy["cleared"], policy["built"])
    per_time = 1 / cycle.annuity
    costs = {name: cost * per_time for name, cost in cycle.costs().items()}
    found = _results(p, cycle, cycle.peak(), costs)
    r = cycle.item.r
    forever = np.broadcast_to(np.inf, len(per_time))
    found["present_value"] = (
        forever if r is OFF else np.where(r > 0, found["cost_rate"] / r, np.inf)
    )
    if not (terms := Terms.of(p)).absent:
        # Adding up the parts of a lot may miss the allowed size by a rounding error.
        for allowed in terms.around(cycle.lot):
            close = np.abs(allowed - cycle.lot) <= 1e-14 * cycle.lot
            found["order_quantity"] = np.where(close, allowed, found["order_quantity"])
    return found


def _finite(p: Values, policy: Values) -> dict[str, Array]:
    item, backlog = Item.of(p), policy["backlog"]
    plan = Plan(item, item.H / policy["cycles"])
    rates = plan.rates(backlog, lambda cycle: list(cycle.costs().values()))
    first = plan.first(backlog)
    found = _results(p, first, _peak(first), dict(zip(_COSTS, rates, strict=True)))
    found["present_value"] = found["cost_rate"] * span(-item.r, item.H)
    return {**found, "backlog_limit": plan.limit()}


def _peak(cycle: Cycle) -> Array:
    """The most stock on hand, with no rounding error left in a cycle that stocks nothing."""
    stocked = cycle.S < backlog_limit(cycle.item, cycle.d, cycle.T) * (1 - 1e-15)
    return np.where(stocked, cycle.peak(), 0.0)


def _results(p: Values, cycle: Cycle, peak: Array, costs: Values) -> dict[str, Array]:
    return {
        "order_quantity": cycle.lot,
        "cycle_time": cycle.T,
        "max_backorder": cycle.S,
        "max_inventory": peak,
        "production_time": cycle.tp,
        "cost_rate": sum(costs.values(), OFF),
        **_reorder_points(cycle, optional(p["lead_time"])),
        **costs,
    }


def _reorder_points(cycle: Cycle, lead_time: Array) -> dict[str, Array]:
    """Net stock one lead time before a cycle opens, without and with what is still to come."""
    item = cycle.item
    D, q, theta = item.D, item.q, item.theta
    on_hand = position = 0 - cycle.S
    if lead_time is not OFF:
        in_transit = np.floor(lead_time / cycle.T * (1 + 1e-14))
        before = np.maximum(lead_time - in_transit * cycle.T, 0)
        cover = before - cycle.y
        on_hand = D * np.where(cover > 0, span(theta, cover), cover)
        position = on_hand + in_transit * cycle.lot
        if q is not OFF:
            unmade = np.where(q > 0, np.maximum(cover - cycle.x, 0) / q, 0.0)
            building = cycle.T - before - cycle.t1
            rising = cycle.spare / q * np.where(building > 0, span(-theta, building), building)
            on_hand = np.where(unmade > 0, rising, on_hand)
            position = on_hand + unmade + in_transit * cycle.lot
    points = {"reorder_point": position, "reorder_point_on_hand": on_hand}
    if item.b is OFF:
        return points
    return {name: np.where(item.b == 0, point, np.nan) for name, point in points.items()}


def _warnings(p: Values, policy: Values, found: Values) -> Iterator[Flag]:
    backlog = found["max_backorder"]
    if not everywhere(p["backorder_cost"], np.inf):
        if not found["max_inventory"].all() or "backlog_limit" in found:
            full = backlog >= found.get("backlog_limit", np.inf) * (1 - ROUNDING)
            yield Flag(
                ((found["max_inventory"] == 0) | full) & (p["demand_slope"] == 0),
                "The cycle stocks nothing: all demand is backordered. Check backorder_cost, which "
                "is per unit and unit of time, and max_backorder if you fixed it.",
            )
            yield Flag(
                full & (p["demand_slope"] != 0),
                "max_backorder sits on its bound: all cycles share one backlog, and the first or "
                "last stocks nothing. Shorter horizons, planned in turn, may cost less.",
            )
        if policy["backlog_is_free"][0] and not backlog.all():
            yield Flag(
                (backlog == 0) & (p["backorder_cost"] < np.inf),
                "max_backorder sits on its bound, 0: backorders are allowed but do not pay, so "
                "backorder_cost has no effect on this cost.",
            )
    if policy["length_is_free"][0] and "cycles" in policy:
        yield Flag(
            policy["cycles"] == 1,
            "cycles sits on its bound: one order covers the whole horizon. Check horizon, and "
            "whether inflation outweighs the cost of holding stock.",
        )
    if not (terms := Terms.of(p)).absent:
        yield from _terms_warnings(terms, policy, found["order_quantity"])
    if not everywhere(p["lead_time"], 0):
        yield Flag(
            p["lead_time"] > p["horizon"],
            "lead_time ({lead_time:g}) is longer than horizon ({horizon:g}). "
            "Check that both use one unit of time.",
            "lead_time",
        )
        elapsed = -p["lead_time"] % found["cycle_time"]
        yield Flag(
            (elapsed > ROUNDING * found["cycle_time"])
            & (elapsed < found["production_time"])
            & (p["demand_slope"] == 0),
            "Each order falls due during a run, so net stock passes reorder_point_on_hand on its "
            "way up. Order by reorder_point, which counts what is still to come.",
            "lead_time",
        )


def _terms_warnings(terms: Terms, policy: Values, lot: Array) -> Iterator[Flag]:
    if not policy["length_is_free"][0]:
        yield Flag(
            terms.exclude(lot) | terms.split_packs(lot),
            "The policy's lot of {order_quantity:.7g} breaks the supplier's terms (order_multiple, "
            "min_order, max_order). It is priced as given.",
            "order_quantity",
        )
    elif "wanted" in policy:
        for name, beyond, word in (
            ("min_order", policy["wanted"] < terms.least, "smaller"),
            ("max_order", policy["wanted"] > terms.most, "larger"),
        ):
            yield Flag(
                beyond,
                f"order_quantity sits on the bound that {name} ({{{name}:g}}) sets. "
                f"A {word} lot would cost less.",
                name,
            )
