"""The values that all rows share: a scenario file's, or those of ``--set`` alone."""

from collections.abc import Sequence

import numpy as np

from invsolve.errors import InputError, Problem, quoted, suggestion
from invsolve.inputs.numbers import NumberError, read_number
from invsolve.inputs.scenario import Scenario, read_scenario
from invsolve.registry import get_model
from invsolve.validation import choose_search, name_problems


def read_defaults(
    model: str | None, scenario: str | None, overrides: Sequence[str], search: str | None
) -> Scenario:
    """A scenario that the table's columns will complete."""
    if scenario is not None and model is None:
        return read_scenario(scenario, overrides, search, partial=True)
    if model is not None and scenario is None:
        return _from_options(model, overrides, search)
    raise InputError(
        "Give either --model NAME or --scenario FILE, which names its own model. "
        "invsolve models lists the names."
    )


def _from_options(name: str, overrides: Sequence[str], search: str | None) -> Scenario:
    model = get_model(name)
    choose_search(model, search)
    declared = {q.name: q for q in (*model.parameters, *model.decisions)}
    values: dict[str, float] = {}
    percents: dict[str, bool] = {}
    problems = []
    for override in overrides:
        typed, equals, text = (part.strip() for part in override.partition("="))
        key = model.spelling(typed.removeprefix("parameters.").removeprefix("policy."))
        message = ""
        if not equals:
            message = "Write NAME=VALUE."
        elif key not in declared:
            fix = suggestion(key, declared)
            message = f"{model.name} has no parameter or decision {quoted(typed)}. {fix}"
        elif not text:
            values.pop(key, None)
        else:
            try:
                values[key], _, _, percents[key] = read_number(text)
                if not declared[key].range.holds(np.array(values[key])):
                    message = f"{key} is {values[key]:.10g}. It must be {declared[key].range}."
            except NumberError as error:
                message = f"{key}: {error}"
        if message:
            problems.append(Problem(message, f"--set {quoted(override)}"))
    policy = {d.name: values.pop(d.name) for d in model.decisions if d.name in values}
    problems += (p.at("--set") for p in name_problems(model, values, policy) if p.about in policy)
    if problems:
        raise InputError(*problems)
    return Scenario(model.trusting(key for key in values if percents[key]), values, policy, search)
