"""The closed forms for constant demand with no decay and no discounting.

With either, they are exact to first order in the rates once decay and interest are charged as
holding costs, and are where the searches start.
"""

import numpy as np

from invsolve.arrays import Array, Mask
from invsolve.models.lot_size.item import OFF, Item


def applies(item: Item) -> Mask:
    """The items for which the closed forms are exact."""
    return np.asarray(item.each((item.r == 0) & (item.theta == 0) & (item.b == 0)))


def best_length(item: Item) -> Array:
    """T. It is 0 or infinite where the cost falls all the way there."""
    spare = 1 - item.q * item.D
    h, K = _holding(item), item.K
    interest = item.r * (item.c1 / spare + item.c2)
    fixed = 2 * item.A / (item.D * spare)
    stocked = fixed / (h + interest)
    if item.K0 is OFF and item.may_short.all():
        return np.sqrt(fixed / (interest + h * K / (h + K)))
    short = (fixed - item.K0 * item.K0 / (h + K)) / (interest + h * K / (h + K))
    pays = item.may_short & (h * h * stocked > item.K0 * item.K0)
    return np.sqrt(np.where(pays, short, stocked))


def split(item: Item, whole: Array, length: Array) -> tuple[Array, Array]:
    """The parts of ``whole`` that are short and stocked, in a cycle of this length at its best."""
    h, penalty = _holding(item), item.K0 / length
    scale = whole / (h + item.K)
    short, stocked = (h - penalty) * scale, item.each((item.K + penalty) * scale)
    pays = item.may_short & (h > penalty)
    if pays.all():
        return short, stocked
    return np.where(pays, short, 0.0), np.where(pays, stocked, whole)


def _holding(item: Item) -> Array:
    return np.asarray(item.each(item.h + item.theta * (item.c1 + item.c2)))
