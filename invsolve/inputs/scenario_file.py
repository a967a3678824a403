"""Scenario files: a model, its parameters, and optionally a policy, a search and unit names."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from invsolve.errors import InputError, Problem, quoted, suggestion
from invsolve.inputs.choices import read_model, read_search
from invsolve.inputs.document import Document
from invsolve.inputs.numbers import AmbiguousNumber, NumberError, decimal_marks, read_number
from invsolve.inputs.scenario import Scenario
from invsolve.inputs.yaml_tree import Node
from invsolve.model import Model
from invsolve.notes import Note
from invsolve.registry import get_model
from invsolve.units import Units
from invsolve.validation import SearchChoice, choose_search, name_problems, need_flags, range_flags

_KEYS = ("model", "parameters", "policy", "search", "units")


class _Typed(NamedTuple):
    """A value before it is read. ``text`` is empty if it was refused already."""

    text: str
    place: str


def read_scenario(
    path: str | Path,
    overrides: Sequence[str] = (),
    search: str | None = None,
    *,
    partial: bool = False,
) -> Scenario:
    """Read and check a scenario file, and report all of its mistakes at once.

    Args:
        path: The file, or ``-`` for standard input.
        overrides: ``NAME=VALUE`` for a parameter or a decision. ``NAME=`` removes one.
        search: A search to use instead of the file's.
        partial: More values will come from elsewhere, so check each value only on its own.
    """
    document = Document.read(path)
    if document.root.value is None:
        message = "The file is empty. Start from a template: invsolve init epq > scenario.yaml"
        raise InputError(Problem(message, document.file, "line 1"))
    return _read(document, overrides, search, partial)


def scenario_of(model: str, overrides: Sequence[str], search: str | None) -> Scenario:
    """A partial scenario with no file: only a model's name, and what the command line says."""
    document = Document(f"model: {json.dumps(get_model(model).name)}", "")
    return _read(document, overrides, search, partial=True)


def _read(
    document: Document, overrides: Sequence[str], search: str | None, partial: bool
) -> Scenario:
    blocks = _blocks(document)
    model = read_model(document, blocks.get("model"))
    parameters, policy = (_typed(document, blocks.get(key), key) for key in _KEYS[1:3])
    units = document.mapping(blocks.get("units"), "units", Units._fields)
    names = Units(**{key: document.text(node, key) for key, node in units.items()})
    choice = read_search(document, blocks.get("search"), model)
    if model:
        _override(document, model, overrides, parameters, policy)
        choice = _overridden_search(document, model, choice, search)
    values, percents = _numbers(document, parameters | policy)
    if model is None:
        document.finish()
        raise AssertionError("a scenario without a model always has a problem")
    places = {name: typed.place for name, typed in (parameters | policy).items()}
    scenario = Scenario(
        model.trusting(map(model.spelling, percents)),
        {model.spelling(name): values[name] for name in parameters},
        {model.spelling(name): values[name] for name in policy},
        choice,
        names,
        document.file,
        {model.spelling(name): place for name, place in places.items()}
        | places
        | {"": f"line {blocks.get('parameters', document.root).line}"},
    )
    given = {*map(model.spelling, parameters), *map(model.spelling, policy)}
    problems = [
        problem
        for problem in name_problems(model, parameters, policy)
        if not partial or model.spelling(problem.about) in given
    ]
    document.problems += map(scenario.locate, (*problems, *_value_problems(scenario, partial)))
    document.finish()
    return scenario


def unknown_input(model: Model, typed: str) -> str:
    """Why a name on the command line is no parameter or decision; empty if it is one."""
    name, known = model.spelling(typed), [quantity.name for quantity in model.inputs]
    if name in known:
        return ""
    return f"{model.name} has no parameter or decision {quoted(typed)}. {suggestion(name, known)}"


def _blocks(document: Document) -> dict[str, Node]:
    blocks: dict[str, Node] = {}
    entries = document.mapping(document.root, "The scenario")
    for typed, node in entries.items():
        if (key := typed.lower()) in blocks:
            document.refuse(node, f"{key} is repeated from line {blocks[key].line}. Keep one.")
        elif key in _KEYS:
            blocks[key] = node
        else:
            a_number = isinstance(node.value, str) and decimal_marks(node.value)
            fix = "Indent it under 'parameters:'." if a_number else suggestion(key, _KEYS)
            document.refuse(node, f"A scenario has no key {quoted(typed)}. {fix}")
    if "model" not in blocks:
        fix = "Add a line such as 'model: epq'; invsolve models lists them."
        document.refuse(document.root, f"The scenario names no model. {fix}")
    return blocks


def _typed(document: Document, block: Node | None, what: str) -> dict[str, _Typed]:
    typed = {}
    for name, node in document.mapping(block, what).items():
        if node.value is None and name.isdigit():
            fix = "Inside { }, put a number that has a comma in quotes."
            document.refuse(node, f"A comma cuts {quoted(name)} off from its number. {fix}")
        elif isinstance(node.value, list):
            fix = "Give it one number; invsolve sweep --vary tries several."
            document.refuse(node, f"{name} is a list. {fix}")
            typed[name] = _Typed("", f"line {node.line}")
        else:
            typed[name] = _Typed(document.text(node, name), f"line {node.line}")
    return typed


def _override(
    document: Document,
    model: Model,
    overrides: Iterable[str],
    parameters: dict[str, _Typed],
    policy: dict[str, _Typed],
) -> None:
    ways = model.ways
    in_file = {*policy}
    for override in overrides:
        place = f"--set {quoted(override)}"
        typed, equals, text = (part.strip() for part in override.partition("="))
        name = model.spelling(typed.removeprefix("parameters.").removeprefix("policy."))
        if message := unknown_input(model, name) if equals else "Write NAME=VALUE.":
            document.problems.append(Problem(message, document.file, place))
            continue
        block = policy if name in ways else parameters
        for old in list(block):
            # A decision also replaces the file's other way of stating it.
            restated = text and old in in_file and ways.get(model.spelling(old)) == ways.get(name)
            if model.spelling(old) == name or restated:
                del block[old]
        if text:
            block[name] = _Typed(text, place)


def _overridden_search(
    document: Document, model: Model, choice: SearchChoice, name: str | None
) -> SearchChoice:
    """The file's settings stay only if ``name`` is the search that they belong to."""
    in_file = choice["name"] if isinstance(choice, Mapping) else None
    if name is None or name.strip().lower() == str(in_file).lower():
        return choice
    try:
        choose_search(model, name)
    except InputError as error:
        document.problems += (problem.at(document.file, "--search") for problem in error.problems)
    return name


def _numbers(document: Document, typed: Mapping[str, _Typed]) -> tuple[dict[str, float], list[str]]:
    """Each value, NaN if it is refused; and the names that were typed with a percent sign."""
    readings = {name: decimal_marks(entry.text) for name, entry in typed.items()}
    decimal_commas = any(list(marks) == [","] for marks in readings.values())
    values, percents = dict.fromkeys(typed, math.nan), []
    for name, (text, place) in typed.items():
        try:
            if decimal_commas and len(set(readings[name].values())) > 1:
                raise AmbiguousNumber(text)
            if text:
                number = read_number(text)
                values[name] = number.value
                percents += [name] * number.percent
        except NumberError as error:
            document.problems.append(Problem(f"{name}: {error}", document.file, place))
    return values, percents


def _value_problems(scenario: Scenario, partial: bool) -> list[Problem]:
    """The model's own checks, with NaN for each value that is missing or was refused."""
    model = scenario.model
    parameters = {
        p.name: np.array([scenario.parameters.get(p.name, p.neutral)], float)
        for p in model.parameters
    }
    fixed = {
        d.name: np.array([scenario.policy[d.name]])
        for d in model.decisions
        if d.name in scenario.policy
    }
    values = parameters | fixed
    with np.errstate(all="ignore"):
        flags = [
            flag._replace(values={"value": values[flag.about].copy()})
            for flag in range_flags(model.inputs, values)
            if not np.isnan(values[flag.about][0])
        ]
        for flag in flags:
            values[flag.about][0] = math.nan
        if not partial:
            flags += (*need_flags(model, parameters), *model.check(parameters, fixed))
    notes = (Note.of(flag, np.zeros(1, np.intp), values) for flag in flags)
    return [Problem(note.worded(0), about=note.about) for note in notes if note]
