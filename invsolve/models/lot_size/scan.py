"""Every local minimum along a line, for the cases in which there may be more than one."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from invsolve.arrays import Array, Index, Mask, Values
from invsolve.search.roots import find_root

Slope: TypeAlias = Callable[[Array, Index], Array]
"""At some points, each of which belongs to the item with that row."""

_POINTS_PER_CALL = 1 << 14
_SHIFT = 128.0
"""Moves a grid away from zero, so that a relative tolerance acts as an absolute one."""

_HALF = np.array([0.5, 1, 1.5, 2.25, 3, 4, 5.5, 7, 10, 14, 20, 30, 50, 110])
ODDS = np.concatenate([-_HALF[::-1], [0], _HALF])
"""A grid for a share, as log odds: fine in the middle and geometric towards both ends."""


class Minima(NamedTuple):
    """Candidates, at least one for each item, in the order of the items."""

    owner: Index
    x: Array
    converged: Mask


def shares(odds: Array) -> tuple[Array, Array]:
    """A share and the rest, each to full precision. The ends of `ODDS` are exactly 0 and 1."""
    share, rest = 1 / (1 + np.exp(-odds)), 1 / (1 + np.exp(odds))
    return np.where(odds <= ODDS[0], 0.0, share), np.where(odds >= ODDS[-1], 0.0, rest)


def local_minima(slope: Slope, grid: Array, count: int, noise: float = 0.0) -> Minima:
    """Each place where the slope rises through zero, and each end that it falls towards.

    A slope up to ``noise`` counts as level, and one that overflows as rising.
    """
    points = len(grid)
    rising = np.ones((count, points + 2), bool)
    rising[:, 0] = False
    level_start = np.zeros(count, bool)
    step = max(1, _POINTS_PER_CALL // points)
    for start in range(0, count, step):
        rows = np.arange(start, min(start + step, count))
        slopes = slope(np.tile(grid, len(rows)), np.repeat(rows, points)).reshape(-1, points)
        rising[rows, 1:-1] = ~(slopes <= noise)
        level_start[rows] = slopes[:, 0] == 0
    turns = ~rising[:, :-1] & rising[:, 1:]
    turns[:, 0] |= level_start
    owner, cell = np.nonzero(turns)

    def shifted(x: Array, values: Values) -> Array:
        return np.nan_to_num(slope(x - _SHIFT, values["row"].astype(np.intp)), nan=1.0)

    ends = np.concatenate([grid[:1], grid, grid[-1:]])
    x, converged = ends[cell], np.ones(len(owner), bool)
    inside = np.flatnonzero((cell > 0) & (cell < points))
    if len(inside):
        low, high = x[inside] + _SHIFT, ends[cell[inside] + 1] + _SHIFT
        root = find_root(shifted, low, high, {"row": owner[inside].astype(float)}, 1e-15)
        x[inside], converged[inside] = root.x - _SHIFT, root.converged
    return Minima(owner, x, converged)


def cheapest(owner: Index, cost: Array) -> Index:
    """The position of each item's cheapest candidate; of equals, the first."""
    order = np.lexsort((cost, owner))
    return order[np.diff(owner[order], prepend=-1) > 0]
