"""The searches of chapter 5.

The truncated formulas can have several minima once theta T is large. So ``auto`` scans the slope
in T over ten orders of magnitude, with a scan in S at each T, and refines every minimum it sees.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from invsolve.arrays import Array, Values, size, take
from invsolve.model import Flag, Found, Settings
from invsolve.papers.oganezov import decay
from invsolve.papers.oganezov.cycle import (
    check_cycle,
    first_guess,
    most_backlog,
    shortest_cycle,
    with_policy,
)
from invsolve.papers.oganezov.parts import only_where
from invsolve.papers.oganezov.scan import lowest
from invsolve.papers.oganezov.terms import MONTHS, SLACK
from invsolve.papers.oganezov.walk import walk
from invsolve.search.golden import Minimum, golden_nested, golden_section
from invsolve.search.roots import Function, Point, bracket_root

_LENGTHS = np.concatenate([[1 / 16], 2.0 ** np.arange(-1, 10), 4.0 ** np.arange(5, 10), [1e7, 1e9]])
"""Where the slope in T is read, in multiples of `first_guess`."""
_SHARES = np.array([0, 1e-4, 0.003, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 0.9, 0.97, 0.997, 1])
"""Where the slope in S is read, in shares of its limit."""


def check(p: Values, fixed: Values) -> Iterator[Flag]:
    """The shared rules, and a fixed cycle that is too long for eq. (5.8)."""
    yield from check_cycle(p, fixed)
    v = with_policy(p, {})
    longest = np.where(p["p"] > p["D"], decay.longest_cycle(v), np.nan)
    limits = {"T_months": MONTHS * longest, "Q": decay.lot(v, longest, np.zeros(size(v)))}
    for name in limits.keys() & fixed.keys():
        yield Flag(
            fixed[name] > limits[name] * SLACK,
            f"{name} is {{{name}:.10g}}. At theta = {{theta:g}}, eq. (5.8) gives a production time "
            f"only while {name} is at most {{most:.10g}}. Lower it, or use epq.",
            name,
            {"most": limits[name]},
        )


def minimise(p: Values, fixed: Values, settings: Settings) -> Found:
    """The global minimum."""
    return _search(p, fixed, _minimise)


def golden(p: Values, fixed: Values, settings: Settings) -> Found:
    """Golden section on T; with shortages, another on S at each T."""
    found = _search(p, fixed, partial(_where_bounded, partial(_golden, settings)))
    habit = {"displayed": np.ones(size(p))} if settings["pv_from_display"] else {}
    return found._replace(policy={**found.policy, **habit})


def simplex(p: Values, fixed: Values, settings: Settings) -> Found:
    """EVOP and the univariate walk."""
    method = partial(walk, decay.cost, _place, settings=settings)
    return _search(p, fixed, partial(_where_bounded, method))


def _search(p: Values, fixed: Values, method: Callable[[Values], Found]) -> Found:
    v = with_policy(p, fixed)
    v["longest"] = decay.longest_cycle(v) * np.where(_cycle_is_fixed(v), SLACK**2, 1)
    if _cycle_is_fixed(v) and ("S" in v or not v["short"].any()):
        T, S = _place(v["A"], np.zeros(size(v)), v)
        return Found({"T": T, "S": S})
    return method(v)


def _cycle_is_fixed(v: Values) -> bool:
    return "T" in v or "Q" in v


def _place(T: Array, share: Array, v: Values) -> tuple[Array, Array]:
    T = v["Q"] / v["D"] if "Q" in v else v.get("T", T)
    S = v["S"] if "S" in v else share * v["short"] * most_backlog(v, T)
    return (decay.cycle_for_lot(v, v["Q"], S) if "Q" in v else T), S


def _share_cost(share: Array, v: Values) -> Array:
    return decay.cost(*_place(v["trial"], share, v), v)


def _share_slope(share: Array, v: Values) -> Array:
    T, S = _place(v["trial"], share, v)
    return decay.slope_at_fixed_lot(S, v) if "Q" in v else decay.slope_in_backlog(T, S, v)


def _best_share(T: Array, v: Values) -> Point:
    count = size(v)
    best = Point(np.zeros(count), np.zeros(count, np.intp), np.ones(count, bool))
    if "S" not in v and len(rows := np.flatnonzero(v["short"])):
        grid, items = np.tile(_SHARES, (len(rows), 1)), take({**v, "trial": T}, rows)
        found = lowest(_share_slope, _share_cost, grid, items)
        best.x[rows], best.iterations[rows], best.converged[rows] = found
    return best


def _length_cost(T: Array, v: Values) -> Array:
    return decay.cost(*_place(T, _best_share(T, v).x, v), v)


def _length_slope(T: Array, v: Values) -> Array:
    return decay.slope_in_length(*_place(T, _best_share(T, v).x, v), v)


def _length_grid(v: Values) -> Array:
    """From the shortest cycle worth trying to the longest."""
    shortest, longest = shortest_cycle(v)[:, None], v["longest"][:, None]
    unit = np.maximum(first_guess(v)[:, None] - shortest, shortest / 64)
    grid = shortest + np.minimum(unit, longest) * _LENGTHS
    grid[:, :1] = np.where(shortest > 0, shortest, grid[:, :1])
    # Points that would lie past the end of eq. (5.8) close in on it instead.
    past = np.cumsum(grid >= longest, axis=1)
    gap = longest - np.where(past > 0, 0, grid).max(axis=1, keepdims=True)
    left = np.where(past < past[:, -1:], 0.5**past, 0.0)
    return np.where(past > 0, longest - left * gap, grid)


def _minimise(v: Values) -> Found:
    guess = first_guess(v)
    if _cycle_is_fixed(v):
        share = _best_share(guess, v)
        T, S = _place(guess, share.x, v)
        return Found({"T": T, "S": S}, share.iterations, share.converged)
    grid = _length_grid(v)
    root = lowest(_length_slope, _length_cost, grid, v)
    share = _best_share(root.x, v)
    T, S = _place(root.x, share.x, v)
    falling = (grid[:, -1] == T) & (v["longest"] > T)
    endless = Flag(
        falling & (v["r"] == 0),
        "r is 0, and the paper's cost per year keeps falling as the cycle lengthens, so no cycle "
        "is best. Check A, F, K and theta, give r, or fix T_months in the policy.",
        "r",
    )
    converged = root.converged & share.converged & ~falling
    return Found({"T": T, "S": S}, root.iterations, converged, [endless])


def _where_bounded(method: Callable[[Values], Found], v: Values) -> Found:
    """``method``, except on items that have no optimum for it to find."""
    at_risk = (v["r"] == 0) & (v["longest"] == np.inf)
    if _cycle_is_fixed(v) or not at_risk.any():
        return method(v)
    (endless,) = only_where(at_risk, _minimise, v).no_optimum
    return only_where(~endless.where, method, v)._replace(no_optimum=[endless])


def _golden(settings: Settings, v: Values) -> Found:
    ratio, width = settings["ratio"], settings["width"]

    def over_length(cost: Function, items: Values) -> Minimum:
        if _cycle_is_fixed(items):
            return golden_section(lambda T, _: T, items["A"], items["A"], items)
        return golden_section(cost, shortest_cycle(items), top, items, width, ratio)

    def over_share(cost: Function, items: Values) -> Minimum:
        most = items["short"] * ("S" not in items)
        return golden_section(cost, np.zeros(len(most)), most, items, ratio=ratio)

    def cost(T: Array, share: Array, items: Values) -> Array:
        return decay.cost(*_place(T, share, items), items)

    top = np.minimum(v["longest"], settings["T_max"])
    if settings["T_max"] == np.inf and not _cycle_is_fixed(v):
        top = np.minimum(top, 2 * bracket_root(_rising, first_guess(v), v).high)
    length, share = golden_nested(cost, over_length, over_share, v)
    T, S = _place(length.x, share.x, v)
    cut_off = Flag(
        length.at_high & (top == settings["T_max"]) & (not _cycle_is_fixed(v)),
        "The search golden ended at T_max = {top:g} years, so the minimum may lie beyond it. "
        "Raise T_max, or leave it out.",
        "T_max",
        {"top": top},
    )
    converged = length.converged & share.converged
    return Found(
        {"T": T, "S": S}, length.iterations + share.iterations, converged, gave_up=[cut_off]
    )


def _rising(T: Array, v: Values) -> Array:
    """The slope in T, with a wall at each end of the feasible range."""
    inside = np.where(v["longest"] > T, _length_slope(T, v), 1.0)
    return np.where(shortest_cycle(v) > T, -1.0, inside)
