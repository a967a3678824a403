"""The primitives of `invsolve.numerics`, taking `OFF` for an exponent and quick for small ones."""

from bisect import bisect_left
from math import factorial

import numpy as np

from invsolve import numerics
from invsolve.arrays import Array
from invsolve.models.lot_size.item import OFF

_SERIES_RADIUS = 1.0
_INVERSE_FACTORIALS = [1 / factorial(n) for n in range(32)]
_REACH = [(2e-16 * factorial(n + 1)) ** (1 / (n + 1)) for n in range(20)]
"""By degree, the largest node for which the series is good to rounding."""


def grown(amount: Array, exponent: Array) -> Array:
    """amount e^exponent."""
    return amount if exponent is OFF or amount is OFF else amount * np.exp(exponent)


def span(rate: Array, length: Array) -> Array:
    """The integral of e^(rate t) from 0 to ``length``."""
    return length if rate is OFF or length is OFF else numerics.exp_integral(rate, length)


def time_for(rate: Array, integral: Array) -> Array:
    """The length at which `span` reaches ``integral``."""
    exponent = rate * integral
    return integral if exponent is OFF else integral * numerics.logrel(exponent)


def divided(*nodes: Array) -> Array:
    """exp[0, nodes...], the divided difference of exp."""
    live = [node for node in nodes if node is not OFF]
    if not live:
        return np.array(_INVERSE_FACTORIALS[len(nodes)])
    radius = max(max(node.max(initial=0), -node.min(initial=0)) for node in live)
    if radius <= _SERIES_RADIUS:
        return _series(live, len(nodes), radius)
    value = _series(live, len(nodes), _SERIES_RADIUS)
    far = np.flatnonzero(np.abs(live).max(axis=0) > _SERIES_RADIUS)
    value[far] = numerics.exp_divided(0.0, *(node[far] for node in nodes))
    return value


def _series(nodes: list[Array], order: int, radius: float) -> Array:
    """Horner's rule on the series of exp, once for each node: repeated synthetic division."""
    degree = max(1, bisect_left(_REACH, radius))
    top, *rest = _INVERSE_FACTORIALS[order + degree : order - 1 : -1]
    sums = [node * top for node in nodes]
    for step, coefficient in enumerate(rest):
        carried: Array | float = coefficient
        for total, node in zip(sums, nodes, strict=True):
            if step:
                total *= node
            total += carried
            carried = total
    return sums[-1]
