"""What a model declares, and what its kernel and searches return.

Validation, ``invsolve models``, ``invsolve init``, table columns and the reference docs all follow
from one `Model`. `invsolve.solve` runs its three steps on chunks of items, with floating-point
warnings off: ``check`` refuses items, a search chooses a policy, and ``evaluate`` prices it.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from types import MappingProxyType
from typing import Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np

from invsolve.arrays import Array, Index, Mask, Values

Value = TypeVar("Value")


class Range(NamedTuple):
    """The values that a parameter or decision may take. An end is included unless it is open."""

    low: float = -math.inf
    high: float = math.inf
    low_open: bool = False
    high_open: bool = False
    whole: bool = False
    unlimited: bool = False
    """Whether +inf is a value."""

    def holds(self, x: Array) -> Mask:
        """Which of ``x`` are in range. NaN never is."""
        inside = (x > self.low if self.low_open else x >= self.low) & (
            x < self.high if self.high_open else x <= self.high
        )
        if not self.unlimited:
            inside &= x < math.inf
        if self.whole:
            inside &= x == np.floor(x)
        return inside & (x > -math.inf)

    def admits(self, value: float) -> bool:
        """`holds`, for one number."""
        return bool(self.holds(np.array(value)))

    def __str__(self) -> str:
        ends = []
        if self.low > -math.inf:
            ends.append(f"{'above' if self.low_open else 'at least'} {self.low:g}")
        if self.high < math.inf:
            ends.append(f"{'below' if self.high_open else 'at most'} {self.high:g}")
        words = " and ".join(ends)
        if self.whole:
            return f"a whole number, {words}" if words else "a whole number"
        return (words or "a finite number") + (", or inf" if self.unlimited else "")


REAL = Range()
POSITIVE = Range(0, low_open=True)
NON_NEGATIVE = Range(0)
FRACTION = Range(0, 1)


@dataclass(frozen=True)
class Quantity:
    """A named number: a result, a cost component or a schedule column."""

    name: str
    unit: str
    """In the words ``money``, ``time`` and ``unit(s)``, such as ``money/unit/time``; or empty."""
    meaning: str
    """A short phrase in lower case, without a full stop."""
    _: KW_ONLY
    symbol: str = ""
    range: Range = REAL
    optional: bool = False
    """A result that may be infinite, or NaN (or left out) where it does not apply."""
    shown_with: str = ""
    """A result that is listed only when this parameter is in use."""


@dataclass(frozen=True, kw_only=True)
class Parameter(Quantity):
    """An input."""

    neutral: float | None = None
    """The value that it takes when left out. ``None`` makes it required."""
    needs: tuple[str, ...] = ()
    """Unless it is neutral itself, at least one of these must not be."""
    suspect_from: float = math.inf
    """From this magnitude, a rate is probably a percentage typed without its sign."""


@dataclass(frozen=True, kw_only=True)
class Decision(Quantity):
    """Something that the search chooses, unless the policy fixes it."""

    instead_of: str = ""
    """The decision that this one is another way to state. A policy fixes at most one of them."""

    @property
    def way(self) -> str:
        """The name that all the ways to state this decision have in common."""
        return self.instead_of or self.name


@dataclass(frozen=True, kw_only=True)
class Numbered(Quantity):
    """A run of results ``q1``, ``q2``, ..., one per cycle, worked out only when asked for."""

    count: str
    """The result that says how many there are."""
    value: Callable[[Values, int], Array]
    """From the parameters and results, and a number counted from 1."""


class Flag(NamedTuple):
    """Something to say about some items of a batch.

    ``text`` gives the cause and then the fix, in full sentences. Its fields, such as
    ``{demand_rate:g}``, are filled for one item, and only when read: from ``values``, else from
    the item's results, policy or parameters.
    """

    where: Mask
    text: str
    about: str = ""
    """The parameter or decision to blame."""
    values: Values = MappingProxyType({})


class Found(NamedTuple):
    """What a search returns."""

    policy: Values
    """Whatever ``evaluate`` needs; it may hold more than the decisions."""
    iterations: Index | int = 0
    converged: Mask | bool = True
    no_optimum: Sequence[Flag] = ()
    invalid: Sequence[Flag] = ()
    """Items whose fixed decisions turn out to leave no feasible policy."""
    gave_up: Sequence[Flag] = ()
    """Items that did not converge, for a reason that the search can name."""


class Priced(NamedTuple):
    """What a kernel returns for a policy."""

    results: Values
    """The declared results. A decision that is missing here is taken from the policy."""
    costs: Values
    """The declared components, which sum to the objective."""
    warnings: Sequence[Flag] = ()


Settings: TypeAlias = Mapping[str, float]


@dataclass(frozen=True)
class Search:
    """A way to choose the decisions that a policy leaves free."""

    name: str
    meaning: str
    run: Callable[[Values, Values, Settings], Found]
    """From parameters, fixed decisions (none, some or all) and settings."""
    settings: tuple[Parameter, ...] = ()
    """Each has a ``neutral``. A switch is a whole number from 0 to 1, typed as true or false."""


def _no_checks(parameters: Values, fixed: Values) -> Iterable[Flag]:
    return ()


@dataclass(frozen=True, kw_only=True)
class Model:
    """A cost model, with everything that the commands need to know about it."""

    name: str
    kind: Literal["exact", "paper", "plugin"]
    title: str
    """One line."""
    use_when: str = ""
    """One sentence that helps a newcomer choose."""
    parameters: tuple[Parameter, ...]
    decisions: tuple[Decision, ...]
    """The one that a planner asks about comes first."""
    results: tuple[Quantity, ...]
    """Besides the decisions."""
    costs: tuple[Quantity, ...]
    objective: tuple[str, ...]
    """The result that is minimised. Of several, the first that is finite for an item."""
    searches: tuple[Search, ...]
    """``auto`` comes first."""
    evaluate: Callable[[Values, Values], Priced]
    """The kernel: from parameters and a search's policy."""
    check: Callable[[Values, Values], Iterable[Flag]] = _no_checks
    """Rules across parameters and fixed decisions; a flagged item is invalid.

    Each value is in its range or is NaN, which stands for a value that was refused already.
    Write conditions so that NaN raises no flag: ``p <= D``, not ``~(p > D)``.
    """
    schedule: Callable[[Mapping[str, float]], Values | None] | None = None
    """From one item's parameters and results: a row per cycle, or ``None`` if it has none."""
    schedule_columns: tuple[Quantity, ...] = ()
    example: Mapping[str, str] = field(default_factory=dict)
    """The parameters of the ``init`` template, as they would be typed."""
    caveat: str = ""
    """One line, said on every run: the known error that a paper model reproduces."""
    counterpart: str = ""
    """The exact model to use in place of a paper model."""
    chunk: int = 8192
    """Items per kernel call, chosen so that the working arrays stay in cache."""

    @property
    def inputs(self) -> tuple[Quantity, ...]:
        """What a user may give: parameters, then decisions."""
        return (*self.parameters, *self.decisions)

    @property
    def outputs(self) -> tuple[Quantity, ...]:
        """Decisions, then the other results."""
        return (*self.decisions, *self.results)

    @property
    def ways(self) -> dict[str, str]:
        """`Decision.way`, by the name of each decision."""
        return {decision.name: decision.way for decision in self.decisions}

    def restated(self, old: Mapping[str, Value], new: Mapping[str, Value]) -> dict[str, Value]:
        """A policy with ``new`` in place of whatever states the same decisions in ``old``."""
        ways = self.ways
        replaced = {ways[name] for name in new}
        return {**{name: v for name, v in old.items() if ways[name] not in replaced}, **new}

    def spelling(self, name: str) -> str:
        """A typed name as the model declares it: exact models ignore letter case."""
        return name.lower() if self.kind == "exact" else name

    def trusting(self, names: Iterable[str]) -> "Model":
        """This model, told that these rates were typed with a percent sign and so are meant."""
        meant = set(names)
        parameters = (
            replace(p, suspect_from=math.inf) if p.name in meant else p for p in self.parameters
        )
        return replace(self, parameters=tuple(parameters)) if meant else self

    def quantity(self, name: str) -> Quantity:
        """The declaration of a parameter, decision or result (``q3`` finds the run ``q``)."""
        for declared in (*self.outputs, *self.parameters):
            if isinstance(declared, Numbered):
                number = name.removeprefix(declared.name)
                if number != name and number.isascii() and number.isdigit() and int(number) > 0:
                    return declared
            elif declared.name == name:
                return declared
        raise KeyError(name)
