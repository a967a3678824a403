"""The lowest of several local minima, from the signs of a slope along a grid."""

from functools import partial

import numpy as np

from invsolve.arrays import Array, Values, take
from invsolve.search.newton import newton_root
from invsolve.search.roots import Function, Point

_NUDGE = 1e-6
"""The step of a difference quotient, as a share of its grid cell."""
_LAST_STEP = 1e-8
"""The error left by a Newton step of this relative size is about a millionth of it."""


def lowest(slope: Function, cost: Function, grid: Array, values: Values) -> Point:
    """Refine every place where ``slope`` rises through zero, ends included, and keep the cheapest.

    ``grid`` has a row of rising points for each item. Of equal costs, the first is kept.
    """
    count, points = grid.shape
    each = take(values, np.repeat(np.arange(count), points))
    slopes = slope(grid.reshape(-1), each).reshape(count, points)
    # A wall at each end makes an end a minimum like any other.
    wall = np.ones((count, 1), bool)
    items, cells = np.nonzero(np.hstack([wall, slopes < 0]) & np.hstack([slopes >= 0, wall]))
    left, right = (items, np.maximum(cells - 1, 0)), (items, np.minimum(cells, points - 1))
    low, high = grid[left], grid[right]
    crossing = np.fmin(slopes[left] / (slopes[left] - slopes[right]), 1)
    start = high - (1 - np.fmax(crossing, 0)) * (high - low)
    candidates = {**take(values, items), "cell_low": low, "cell_high": high}
    roots = newton_root(partial(_with_derivative, slope), start, low, high, candidates, _LAST_STEP)

    chosen = np.arange(len(items))
    if (items[1:] == items[:-1]).any():
        chosen = np.lexsort((cost(roots.x, candidates), items))[np.diff(items, prepend=-1) > 0]
    best = Point(np.full(count, np.nan), np.zeros(count, np.intp), np.zeros(count, bool))
    rows = items[chosen]
    best.x[rows], best.iterations[rows], best.converged[rows] = (part[chosen] for part in roots)
    return best


def _with_derivative(slope: Function, x: Array, values: Values) -> tuple[Array, Array]:
    low, high = values["cell_low"], values["cell_high"]
    nudge = _NUDGE * np.where(x - low < high - x, high - low, low - high)
    twice = take(values, np.tile(np.arange(len(x)), 2))
    here, beside = slope(np.concatenate([x, x + nudge]), twice).reshape(2, -1)
    return here, (beside - here) / nudge
