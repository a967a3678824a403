"""The lowest of several local minima, from the signs of a slope along a grid."""

import numpy as np

from invsolve.arrays import Array, Values, take
from invsolve.search.roots import Function, Point, find_root


def lowest(slope: Function, cost: Function, grid: Array, values: Values, tolerance: float) -> Point:
    """Refine every place where ``slope`` rises through zero, ends included, and keep the cheapest.

    ``grid`` has a row of rising points for each item. Of equal costs, the first is kept.
    """
    count, points = grid.shape
    each = take(values, np.repeat(np.arange(count), points))
    signs = slope(grid.reshape(-1), each).reshape(count, points)
    # A wall at each end makes an end a minimum like any other.
    wall = np.ones((count, 1), bool)
    items, cells = np.nonzero(np.hstack([wall, signs < 0]) & np.hstack([signs >= 0, wall]))
    low, high = grid[items, np.maximum(cells - 1, 0)], grid[items, np.minimum(cells, points - 1)]
    candidates = take(values, items)
    roots = find_root(slope, low, high, candidates, tolerance)
    order = np.arange(len(items))
    if (items[1:] == items[:-1]).any():
        order = np.lexsort((cost(roots.x, candidates), items))
        order = order[np.diff(items, prepend=-1) > 0]
    best = Point(np.full(count, np.nan), np.zeros(count, np.intp), np.zeros(count, bool))
    for whole, part in zip(best, roots, strict=True):
        np.put(whole, items[order], np.take(part, order))
    return best
