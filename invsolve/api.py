"""`solve`: the one path from inputs to answers, for one item or a million."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from invsolve.answers import INVALID, NO_OPTIMUM, NOT_CONVERGED, OK, Answers
from invsolve.arrays import Array, Index, Values, is_shared, take
from invsolve.errors import InputError, Problem, listed, quoted
from invsolve.model import Flag, Model, Numbered, Search, Settings
from invsolve.registry import get_model
from invsolve.result import Request, Result
from invsolve.validation import (
    SearchChoice,
    choose_search,
    name_problems,
    need_flags,
    range_flags,
    suspect_flags,
)

_OVERFLOW = (
    "The answer is beyond the range of floating point. "
    "Check the sizes of the parameters, and that all rates and times use one unit of time."
)


def solve(
    model: str | Model,
    parameters: Mapping[str, ArrayLike | None],
    policy: Mapping[str, ArrayLike | None] | None = None,
    search: SearchChoice = None,
) -> Result:
    """Find the best policy, or price a given one.

    Args:
        model: A name from `model_names`, or a model.
        parameters: Numbers or arrays, which broadcast together. ``None`` leaves one out.
        policy: Decisions to hold fixed. The rest are optimised.
        search: A search's name, or a mapping of ``name`` and its settings. Default ``auto``.

    Returns:
        A `Result` with a status for each item. A bad value makes only its own item ``invalid``.

    Raises:
        InputError: A name is unknown or missing, a value is no number, or shapes do not broadcast.
    """
    model = get_model(model)
    given, fixed = _without_none(parameters, "parameters"), _without_none(policy, "policy")
    if problems := name_problems(model, given, fixed):
        raise InputError(*problems)
    chosen, settings = choose_search(model, search)
    arrays = {model.spelling(name): _numbers(name, v) for name, v in (given | fixed).items()}
    shape = _common_shape(arrays)
    inputs = {p.name: _flat(arrays.get(p.name, p.neutral), shape) for p in model.parameters}
    held = {d.name: _flat(arrays[d.name], shape) for d in model.decisions if d.name in arrays}

    count = math.prod(shape)
    answers = Answers.blank(count)
    if count > model.chunk // 16:
        _keep_heap()
    with np.errstate(all="ignore"):
        for rows in _chunks(count, model.chunk):
            _solve_chunk(
                model, chosen, settings, _cut(inputs, rows), _cut(held, rows), rows, answers
            )
    names = tuple(p.name for p in model.parameters if p.name in arrays)
    return Result(Request(model, inputs, names, held, chosen.name, settings), answers, shape)


def _chunks(count: int, largest: int) -> list[slice]:
    """As few as will do, and of even size, since the largest sets what must fit in cache."""
    number = -(-count // largest)
    return [slice(count * i // number, count * (i + 1) // number) for i in range(number)]


def _keep_heap() -> None:
    """Stop glibc from giving back, and then faulting in again, the working arrays of each chunk.

    It keeps twice the largest block freed so far. This one is never touched, so it costs nothing.
    """
    np.empty(30 << 20, np.uint8)


def _without_none(values: object, role: str) -> dict[str, ArrayLike]:
    if values is None:
        return {}
    if not hasattr(values, "items"):
        raise InputError(
            f"{role} is a {type(values).__name__}. Pass a mapping of names to numbers."
        )
    return {str(name): value for name, value in values.items() if value is not None}


def _numbers(name: str, value: ArrayLike) -> Array:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "iufO":
            array = array.astype(np.float64, copy=False)
            masked = getattr(value, "mask", None) if isinstance(value, np.ndarray) else None
            return array if masked is None else np.where(masked, np.nan, array)
    except (TypeError, ValueError, OverflowError):
        pass
    message = f"{name} is {quoted(value)}. Pass a number, or an array of numbers."
    raise InputError(Problem(message, about=name))


def _common_shape(arrays: Values) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = listed(f"{name} {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(
            f"These shapes do not broadcast together: {shapes}. Give each one value per item."
        ) from None


def _flat(value: Array | float | None, shape: tuple[int, ...]) -> Array:
    array = np.asarray(value, np.float64)
    if array.size == 1:
        return np.broadcast_to(array.item(), math.prod(shape))
    return np.broadcast_to(array, shape).reshape(-1)


def _cut(values: Values, rows: slice) -> dict[str, Array]:
    return {name: array[rows] for name, array in values.items()}


def _solve_chunk(
    model: Model,
    search: Search,
    settings: Settings,
    parameters: Values,
    fixed: Values,
    rows: slice,
    answers: Answers,
) -> None:
    """Check, search and price, dropping the items that fail at each step."""
    items = np.arange(rows.start, rows.stop)

    def survivors(*batches: Values) -> tuple[Index, list[Values]]:
        if not answers.codes[rows].any():
            return items, list(batches)
        keep = answers.codes[items] == OK
        return items[keep], [take(batch, keep) for batch in batches]

    ranges = range_flags(model.inputs, {**parameters, **fixed})
    answers.fail(INVALID, ranges, items)
    items, (parameters, fixed) = survivors(parameters, fixed)
    if len(items):
        answers.warn(suspect_flags(model, parameters), items)
        rules = (*need_flags(model, parameters), *model.check(parameters, fixed))
        answers.fail(INVALID, rules, items, fixed, parameters)
        items, (parameters, fixed) = survivors(parameters, fixed)
    if len(items):
        found = search.run(parameters, fixed, settings)
        answers.iterations[rows if len(items) == rows.stop - rows.start else items] = (
            found.iterations
        )
        sources = (fixed, found.policy, parameters)
        answers.fail(INVALID, found.invalid, items, *sources)
        answers.fail(NO_OPTIMUM, found.no_optimum, items, *sources)
        answers.fail(NOT_CONVERGED, found.gave_up, items, *sources)
        answers.fail(NOT_CONVERGED, [_unconverged(search, ~np.asarray(found.converged))], items)
        items, (parameters, fixed, policy) = survivors(parameters, fixed, found.policy)
    results: Values = {}
    costs: Values = {}
    if len(items):
        priced = model.evaluate(parameters, policy)
        # A fixed decision is echoed as given, not as recomputed from its other forms.
        known = {**policy, **priced.results, **fixed}
        results = {
            q.name: known[q.name]
            for q in model.outputs
            if not isinstance(q, Numbered) and (q.name in known or not q.optional)
        }
        costs = priced.costs
        answers.fail(NOT_CONVERGED, _overflows(model, results, costs), items)
        answers.warn(priced.warnings, items, known, parameters)
        items, (results, costs) = survivors(results, costs)
    _store(answers.results, results, rows, items, len(answers.codes))
    _store(answers.costs, costs, rows, items, len(answers.codes))


def _unconverged(search: Search, where: np.ndarray) -> Flag:
    fix = (
        "Check the sizes of the parameters, or fix a decision in the policy."
        if search.name == "auto"
        else "Change its settings, or use the search auto."
    )
    return Flag(where, f"The search {search.name} did not converge. {fix}")


def _overflows(model: Model, results: Values, costs: Values) -> list[Flag]:
    required = [results[q.name] for q in model.outputs if not q.optional and q.name in results]
    suspects = [a for a in (*required, *costs.values()) if not _all_finite(a)]
    if not suspects:
        return []
    return [Flag(~np.logical_and.reduce([np.isfinite(a) for a in suspects]), _OVERFLOW)]


def _all_finite(array: Array) -> bool:
    return bool(np.isfinite(array[:1] if is_shared(array) else array).all())


def _store(whole: dict[str, Array], part: Values, rows: slice, items: Index, count: int) -> None:
    """Write one chunk's columns. Whatever the chunk lacks is NaN."""
    for name in part:
        if name not in whole:
            whole[name] = np.empty(count)
            whole[name][: rows.start] = np.nan
    complete = len(items) == rows.stop - rows.start
    for name, column in whole.items():
        if complete:
            column[rows] = part.get(name, np.nan)
        else:
            column[rows] = np.nan
            column[items] = part.get(name, np.nan)
