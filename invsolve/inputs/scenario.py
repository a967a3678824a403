"""What a scenario asks for, and where each value was given."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from invsolve.api import solve
from invsolve.arrays import Values
from invsolve.errors import InputError, Problem
from invsolve.model import Model
from invsolve.result import Result
from invsolve.units import Units
from invsolve.validation import SearchChoice


@dataclass(frozen=True)
class Scenario:
    """What a scenario file asks for. Names are spelled as the model declares them."""

    model: Model
    parameters: Mapping[str, float]
    policy: Mapping[str, float] = field(default_factory=dict)
    search: SearchChoice = None
    units: Units = field(default_factory=Units)
    file: str = ""
    places: Mapping[str, str] = field(default_factory=dict)
    """Where each name was given, such as ``line 4``."""

    def solve(self) -> Result:
        """The result. An invalid scenario raises `InputError`, with the lines to blame."""
        result = solve(self.model, self.parameters, self.policy, self.search)
        if result.status == "invalid":
            raise InputError(*map(self.locate, result.problems))
        return result

    def solve_with(self, values: Values, percents: Iterable[str] = ()) -> Result:
        """The result with these arrays for parameters or decisions. Invalid items are marked.

        ``percents`` names those that were typed with a percent sign.
        """
        decisions = {name: v for name, v in values.items() if name in self.model.ways}
        parameters = {name: v for name, v in values.items() if name not in decisions}
        fixed: Mapping[str, ArrayLike] = self.policy
        policy = self.model.restated(fixed, decisions)
        try:
            return solve(
                self.model.trusting(percents),
                {**self.parameters, **parameters},
                policy,
                self.search,
            )
        except InputError as error:
            raise InputError(*map(self.locate, error.problems)) from None

    def locate(self, problem: Problem) -> Problem:
        """A problem, placed where the name that it blames was given."""
        if problem.file:
            return problem
        name = problem.about if problem.about in self.places else self.model.spelling(problem.about)
        return problem.at(self.file, self.places.get(name) or self.places.get("", ""))
