"""Independent routes to the cost and the stock path of a policy, one for each exact model."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from invsolve.verification.costing import Costing, Item
from invsolve.verification.routes import (
    lot_size,
    partial_backlog,
    periodic_review,
    review_path,
    trade_credit,
)
from invsolve.verification.stock import StockPath


class Route(NamedTuple):
    """Both functions take all of a model's parameters, a policy and a seed."""

    method: Literal["integration", "simulation"]
    cost: Callable[[Item, Item, int], Costing]
    path: Callable[[Item, Item, int], StockPath]


def _integrated(
    cost: Callable[[Item, Item], Costing], path: Callable[[Item, Item], StockPath]
) -> Route:
    return Route(
        "integration", lambda p, policy, _: cost(p, policy), lambda p, policy, _: path(p, policy)
    )


ROUTES = {
    "eoq": _integrated(lot_size.cost, lot_size.path),
    "epq": _integrated(lot_size.cost, lot_size.path),
    "partial-backlog": _integrated(partial_backlog.cost, partial_backlog.path),
    "trade-credit": _integrated(trade_credit.cost, trade_credit.path),
    "periodic-review": Route("simulation", periodic_review.cost, review_path.path),
}
