"""The best whole number of cycles in a horizon.

The cost need not have one minimum in the count: inflation can make a single purchase the rival of
frequent ones. So a ladder of counts is priced, up to a bound that rules out all larger ones, and a
search descends from every dip in it.
"""

from typing import NamedTuple

import numpy as np

from invsolve import limits
from invsolve.arrays import Array, Index, Mask
from invsolve.models.lot_size import textbook
from invsolve.models.lot_size.integrals import divided, span
from invsolve.models.lot_size.item import Item
from invsolve.models.lot_size.plan import Plan, best_backlog
from invsolve.models.lot_size.scan import cheapest
from invsolve.models.lot_size.terms import ROUNDING

_LADDER = np.unique(np.rint(np.geomspace(1, limits.CYCLES, 52)))
"""Every count up to 6, then steps of a quarter."""
_RUNGS_PER_ROUND = 3
_MAX_ROUNDS = 200


class Count(NamedTuple):
    """A number of cycles with its backlog. A count that is not feasible costs infinity."""

    cycles: Array
    backlog: Array
    cost: Array
    converged: Mask


class _Pricer:
    """Prices counts, each at its best backlog unless that is fixed, and keeps a tally."""

    def __init__(self, item: Item, backlog: Array | None) -> None:
        self.item, self.backlog = item, backlog
        self.tally = np.zeros(item.size, np.intp)

    def __call__(self, rows: Index, cycles: Array) -> Count:
        self.tally += np.bincount(rows, minlength=self.item.size)
        item = self.item.at(rows)
        plan = Plan(item, item.H / cycles)
        if self.backlog is None:
            backlog, converged = best_backlog(plan)
            cost = plan.cost(backlog)
        else:
            wanted, limit = self.backlog[rows], plan.limit()
            backlog, converged = np.minimum(wanted, limit), np.ones(len(rows), bool)
            cost = np.where(wanted > limit * (1 + ROUNDING), np.inf, plan.cost(backlog))
        return Count(cycles, backlog, np.where(np.isnan(cost), np.inf, cost), converged)


class _Dips(NamedTuple):
    """Where to descend from: a count, and one on each side that is known to be no better."""

    owner: Index
    best: Count
    low: Array
    high: Array


def best_count(item: Item, backlog: Array | None) -> tuple[Count, Index]:
    """The cheapest count, and how many were priced."""
    price = _Pricer(item, backlog)
    direct = _has_one_minimum(item) & (backlog is None)
    owners, counts = [], []
    for start, chosen in ((_from_textbook, direct), (_from_ladder, ~direct)):
        if len(rows := np.flatnonzero(chosen)):
            dips = start(price, rows)
            owners.append(dips.owner)
            counts.append(_descend(price, dips))
    found = Count(*map(np.concatenate, zip(*counts, strict=True)))
    best = cheapest(np.concatenate(owners), found.cost)
    return Count(*(field[best] for field in found)), price.tally  # type: ignore[arg-type]


def _has_one_minimum(item: Item) -> Mask:
    several = (item.q > 0) & (item.theta > 0) & (item.r > 0) & item.may_short
    return ~(several | (item.r < 0) | (item.b != 0))


def _from_textbook(price: _Pricer, rows: Index) -> _Dips:
    item = price.item.at(rows)
    length = textbook.best_length(item._replace(D=item.D + item.b * item.H / 2))
    guess = np.clip(np.nan_to_num(np.rint(item.H / length), nan=1), 1, limits.CYCLES)
    return _Dips(rows, price(rows, guess), guess * 0, guess * 0 + limits.CYCLES + 1)


def _from_ladder(price: _Pricer, rows: Index) -> _Dips:
    shape = (len(rows), len(_LADDER))
    table = Count(
        np.tile(_LADDER, (len(rows), 1)),
        np.zeros(shape),
        np.full(shape, np.inf),
        np.ones(shape, bool),
    )
    going = np.arange(len(rows))
    for first in range(0, len(_LADDER), _RUNGS_PER_ROUND):
        rungs = slice(first, first + _RUNGS_PER_ROUND)
        counts = _LADDER[rungs]
        priced = price(np.repeat(rows[going], len(counts)), np.tile(counts, len(going)))
        for column, values in zip(table, priced, strict=True):
            column[going, rungs] = values.reshape(len(going), -1)
        floor = _cost_floor(price.item.at(rows[going]), counts[-1], price.backlog, rows[going])
        going = going[floor < table.cost[going].min(axis=1)]
        if not len(going):
            break
    cost = np.pad(table.cost, ((0, 0), (1, 1)), constant_values=np.inf)
    dip = (table.cost < cost[:, :-2]) & (table.cost <= cost[:, 2:])
    dip[:, 0] |= ~dip.any(axis=1)
    among, rung = np.nonzero(dip)
    sides = np.concatenate([[0], _LADDER, [limits.CYCLES + 1]])
    best = Count(*(column[among, rung] for column in table))  # type: ignore[arg-type]
    return _Dips(rows[among], best, sides[rung], sides[rung + 2])


def _cost_floor(item: Item, cycles: float, backlog: Array | None, rows: Index) -> Array:
    """A lower bound on `Plan.cost` for this count and all larger ones.

    Orders cost at least what they do now, and no unit is paid for more than a cycle before its
    demand, which bounds what inflation can save.
    """
    r, H, T = item.r, item.H, item.H / cycles
    demand = item.D + item.b * H * H * divided(-r * H, -r * H) / span(-r, H)
    goods = (item.c1 + item.c2) * demand
    saved = np.expm1(np.minimum(r, 0) * T) + (r * H < -1)
    floor = item.A / span(-r, T) + goods * saved
    if backlog is None:
        return np.asarray(floor)
    return np.where(backlog[rows] > Plan(item, T).limit() * (1 + ROUNDING), np.inf, floor)


def _descend(price: _Pricer, dips: _Dips) -> Count:
    """A pattern search on whole numbers, until both neighbours of the best are known."""
    best, low, high = dips.best, dips.low.copy(), dips.high.copy()
    best = Count(*(np.array(field) for field in best))  # type: ignore[arg-type]
    step = np.ones(len(low))
    for _ in range(_MAX_ROUNDS):
        if not len(rows := np.flatnonzero(high - low > 2)):
            break
        now = best.cycles[rows]
        above, below = high[rows] - now, now - low[rows]
        up = (above > 1) & ((step[rows] > 0) | (below == 1))
        reach = np.minimum(np.ceil(np.abs(step[rows])), np.where(up, above, below) // 2)
        stride = np.where(up, reach, -reach)
        probe = price(dips.owner[rows], now + stride)
        better = np.where(up, probe.cost < best.cost[rows], probe.cost <= best.cost[rows])
        better &= probe.cost < np.inf
        beaten = np.where(better, now, probe.cycles)
        low[rows] = np.where(up == better, beaten, low[rows])
        high[rows] = np.where(up != better, beaten, high[rows])
        step[rows] = stride * np.where(better, np.where(np.abs(step[rows]) == 1, 0.99, 2), -0.5)
        for field, values in zip(best, probe, strict=True):
            field[rows[better]] = values[better]
    best.converged[high - low > 2] = False
    return best
