"""The lowest of several local minima on an interval, for a batch of problems.

The interval is cut into cells. A cell whose end values and slopes do not fit a monotone or convex
curve is halved until they do. Every cell in which the slope rises through zero is then solved, and
set against the ends of the interval.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from invsolve.arrays import Array, Index, Mask, Values, take
from invsolve.search.roots import find_root

Curve: TypeAlias = Callable[[Array, Values], tuple[Array, Array]]
"""Cost and slope at some points. The last axis of the points runs over the problems."""

_CELLS = 4
_MAX_HALVINGS = 16
_ROUNDING = 1e-12


class Lowest(NamedTuple):
    """The best point of each problem."""

    x: Array
    cost: Array
    converged: Mask


def lowest_minimum(curve: Curve, low: Array, high: Array, values: Values) -> Lowest:
    """The global minimum of ``curve`` on [low, high]."""
    grid = np.linspace(0, 1, _CELLS + 1)[:, np.newaxis]
    x = low * (1 - grid) + high * grid
    cost, slope = curve(x, values)
    nodes = np.stack([x, cost, slope])
    owner = np.tile(np.arange(len(low)), _CELLS)
    left, right = nodes[:, :-1].reshape(3, -1), nodes[:, 1:].reshape(3, -1)
    owner, start, end = _brackets(curve, owner, left, right, values)

    inside = take(values, owner)
    root = find_root(lambda x, values: curve(x, values)[1], start, end, inside, tolerance=1e-11)
    root_cost = curve(root.x, inside)[0]

    # An end counts only if the cost rises from it: a root beside it could lose by rounding.
    at_low = np.where(slope[0] >= 0, cost[0], np.inf)
    at_high = np.where(slope[-1] <= 0, cost[-1], np.inf)
    best = Lowest(
        np.where(at_high < at_low, high, low), np.minimum(at_low, at_high), np.ones(len(low), bool)
    )
    np.minimum.at(best.cost, owner, root_cost)
    won = root_cost == best.cost[owner]
    best.x[owner[won]] = root.x[won]
    best.converged[owner[~root.converged]] = False
    return best


def _brackets(
    curve: Curve, owner: Index, left: Array, right: Array, values: Values
) -> tuple[Index, Array, Array]:
    """The cells that hold a minimum. ``left`` and ``right`` have rows for x, cost and slope."""
    found = []
    for halvings_left in range(_MAX_HALVINGS, -1, -1):
        doubtful = _doubtful(left, right) & (halvings_left > 0)
        holds = (left[2] < 0) & (right[2] >= 0) & ~doubtful
        found.append((owner[holds], left[0, holds], right[0, holds]))
        if not doubtful.any():
            break
        owner, left, right = owner[doubtful], left[:, doubtful], right[:, doubtful]
        x = (left[0] + right[0]) / 2
        middle = np.stack([x, *curve(x, take(values, owner))])
        owner, left, right = (
            np.tile(owner, 2),
            np.hstack([left, middle]),
            np.hstack([middle, right]),
        )
    owners, starts, ends = zip(*found, strict=True)
    return np.concatenate(owners), np.concatenate(starts), np.concatenate(ends)


def _doubtful(left: Array, right: Array) -> Mask:
    """Cells that may hide a minimum which the signs of their end slopes do not show."""
    width, rise = right[0] - left[0], right[1] - left[1]
    first, last = left[2] * width, right[2] * width
    # Fritsch and Carlson: a cubic is monotone if neither end slope is over three times the chord's.
    steep = np.maximum(np.abs(first), np.abs(last)) - 3 * np.where(first < 0, -rise, rise)
    bent = np.maximum(np.minimum(first, last) - rise, rise - np.maximum(first, last))
    excess = np.where((first < 0) == (last < 0), steep, bent)
    return excess > _ROUNDING * np.abs(left[1])
