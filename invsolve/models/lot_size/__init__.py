"""The economic order and production quantities, ``eoq`` and ``epq``, on one kernel.

`cycle` states the model and `margins` its derivatives. Without a horizon `endless` finds the lot,
by `textbook`, `newton` or `scan`; with one, `horizon` finds the number of cycles of a `plan`.
"""

import math
from dataclasses import replace

from invsolve import limits
from invsolve.model import (
    NON_NEGATIVE,
    POSITIVE,
    REAL,
    Decision,
    Model,
    Parameter,
    Quantity,
    Range,
    Search,
)
from invsolve.models.lot_size.checks import check
from invsolve.models.lot_size.outcome import evaluate, schedule
from invsolve.models.lot_size.search import minimise

__all__ = ["EOQ", "EPQ"]

_UP_TO_UNLIMITED = Range(0, low_open=True, unlimited=True)


def _optional(
    name: str,
    symbol: str,
    unit: str,
    meaning: str,
    values: Range = NON_NEGATIVE,
    needs: tuple[str, ...] = (),
) -> Parameter:
    return Parameter(
        name,
        unit,
        meaning,
        symbol=symbol,
        range=values,
        neutral=math.inf if values.unlimited else 0,
        needs=needs,
        suspect_from=1 if unit == "1/time" else math.inf,
    )


def _parameters(produced: bool) -> tuple[Parameter, ...]:
    production = Parameter(
        "production_rate", "units/time", "output during a run", symbol="p", range=_UP_TO_UNLIMITED
    )
    running = _optional("running_cost", "c2", "money/unit", "cost of a unit, paid as it is made")
    prices = ("unit_cost", "running_cost") if produced else ("unit_cost",)
    order = "cost of setting up a run" if produced else "cost of placing an order"
    return (
        Parameter(
            "demand_rate", "units/time", "demand at time zero", symbol="D", range=NON_NEGATIVE
        ),
        *[production] * produced,
        Parameter("order_cost", "money", order, symbol="A", range=NON_NEGATIVE),
        _optional("unit_cost", "c1", "money/unit", "cost of a unit, paid as its cycle opens"),
        *[running] * produced,
        _optional("holding_cost", "h0", "money/unit/time", "cost of keeping a unit in stock"),
        _optional(
            "carrying_rate",
            "F",
            "1/time",
            f"further holding cost, as a share of {' + '.join(prices)}",
            needs=prices,
        ),
        _optional(
            "backorder_cost",
            "K",
            "money/unit/time",
            "cost of a waiting unit; it allows shortages",
            Range(0, unlimited=True),
        ),
        _optional(
            "backorder_penalty",
            "K0",
            "money/unit",
            "cost of each unit of the backlog, paid once a cycle",
            needs=("backorder_cost",),
        ),
        _optional("decay_rate", "theta", "1/time", "share of the stock on hand that is lost"),
        _optional(
            "demand_slope",
            "b",
            "units/time^2",
            "rise in the demand rate; negative for a fall",
            REAL,
            needs=("horizon",),
        ),
        _optional("discount_rate", "i", "1/time", "cost of capital, compounded continuously", REAL),
        _optional("inflation_rate", "f", "1/time", "rise in costs, compounded continuously", REAL),
        _optional("horizon", "H", "time", "length of the plan", _UP_TO_UNLIMITED),
        _optional("lead_time", "L", "time", "delay from an order to the start of its cycle"),
        _optional("order_multiple", "", "units", "pack size; only without a horizon"),
        _optional("min_order", "", "units", "smallest lot allowed; only without a horizon"),
        _optional(
            "max_order",
            "",
            "units",
            "largest lot allowed; only without a horizon",
            _UP_TO_UNLIMITED,
        ),
    )


_LOT = Decision("order_quantity", "units", "size of a lot", symbol="Q", range=POSITIVE)
_PEAK = Quantity("max_inventory", "units", "most stock on hand")
_RUN = Quantity("production_time", "time", "length of a run; 0 if a lot arrives at once")
_RUNNING = Quantity("running", "money/time", "making the units")

EPQ = Model(
    name="epq",
    kind="exact",
    title="Production runs, with backorders, decay, a demand trend, discounting and inflation",
    use_when="You make the item yourself, at a finite rate, and know its demand.",
    parameters=_parameters(produced=True),
    decisions=(
        _LOT,
        Decision(
            "cycle_time",
            "time",
            "time between orders",
            symbol="T",
            range=POSITIVE,
            instead_of="order_quantity",
        ),
        Decision(
            "cycles",
            "",
            "number of equal cycles in the horizon",
            symbol="m",
            range=Range(1, limits.CYCLES, whole=True),
            instead_of="order_quantity",
            optional=True,
        ),
        Decision(
            "max_backorder", "units", "backlog as a cycle opens", symbol="S", range=NON_NEGATIVE
        ),
    ),
    results=(
        _PEAK,
        _RUN,
        Quantity(
            "reorder_point",
            "units",
            "order when net stock plus what is on order falls to this",
            optional=True,
            shown_with="lead_time",
        ),
        Quantity(
            "reorder_point_on_hand",
            "units",
            "net stock at that moment",
            optional=True,
            shown_with="lead_time",
        ),
        Quantity("cost_rate", "money/time", "constant payment with the same present value"),
        Quantity("present_value", "money", "all costs, discounted to time zero", optional=True),
    ),
    costs=(
        Quantity("ordering", "money/time", "orders or set-ups"),
        Quantity("purchase", "money/time", "units bought, those that decay included"),
        _RUNNING,
        Quantity("holding", "money/time", "carrying stock"),
        Quantity("backorder", "money/time", "keeping customers waiting"),
        Quantity("penalty", "money/time", "the penalty on each backlog"),
    ),
    objective=("cost_rate",),
    searches=(Search("auto", "a closed form, Newton's method or a scan, as needed", minimise),),
    evaluate=evaluate,
    check=check,
    schedule=schedule,
    schedule_columns=(
        Quantity("cycle", "", "number of the cycle"),
        Quantity("order_time", "time", "when to order"),
        Quantity("start_time", "time", "when the lot arrives or its run starts; with a lead time"),
        _LOT,
        _RUN,
        _PEAK,
    ),
    chunk=32768,
    example={
        "demand_rate": "1500",
        "production_rate": "4500",
        "order_cost": "50",
        "unit_cost": "2",
        "carrying_rate": "15%",
        "discount_rate": "8%",
        "backorder_cost": "1",
    },
)

EOQ = replace(
    EPQ,
    name="eoq",
    title="Purchase orders, with backorders, decay, a demand trend, discounting and inflation",
    use_when="You buy the item, each order arrives all at once, and you know its demand.",
    parameters=_parameters(produced=False),
    costs=tuple(cost for cost in EPQ.costs if cost is not _RUNNING),
    schedule_columns=tuple(column for column in EPQ.schedule_columns if column is not _RUN),
    example={
        "demand_rate": "2400",
        "order_cost": "80",
        "unit_cost": "12",
        "carrying_rate": "18%",
        "discount_rate": "7%",
        "inflation_rate": "3%",
        "lead_time": "14/365",
    },
)
