"""Cost against the main decision, with the other decisions at their best."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from invsolve.arrays import Array
from invsolve.errors import listed
from invsolve.reports.plots.canvas import COLOURS, axis_label, plain
from invsolve.reports.table import shown
from invsolve.result import Result
from invsolve.units import Units
from invsolve.verification.axes import Axis, axes_of, resolve

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 120
_FEW = 40
"""Up to this many allowed values, each is drawn as a dot."""


def draw_cost(panel: "Axes", result: Result, units: Units) -> None:
    """The curve, the optimum, and this answer where it is not the optimum."""
    from matplotlib.ticker import MaxNLocator

    main, *others = axes_of(result)
    searched = result.search["name"] == result.model.searches[0].name
    best = result if searched and not result.fixed else resolve(result, {})
    marked = [r[main.name] for r in (result, best) if r.ok]
    grid = main.allowed(np.concatenate([_grid(main, min(marked), max(marked)), marked]))

    free = [axis.name for axis in others if _varies(axis, best)]
    label = f"with the best {listed(free)}" if free else result.objective.name
    _curve(panel, result, main, grid, {}, label, COLOURS[0])
    held = {axis.name: axis.value for axis in others if axis.fixed}
    if held and not main.fixed:
        label = "with " + listed(f"{name} = {value:.5g}" for name, value in held.items())
        _curve(panel, result, main, grid, held, label, COLOURS[1])

    def mark(point: Result, words: str, marker: str, size: int, colour: str) -> None:
        x, y = point[main.name], point.cost
        label = plain(f"{words}: {shown(y)} at {main.name} = {shown(float(f'{x:.5g}'))}")
        panel.plot(x, y, marker, ms=size, color=colour, mec="white", zorder=3, label=label)

    if best.ok:
        mark(best, "paper's optimum" if result.model.kind == "paper" else "optimum", "*", 17, "k")
    if best is not result:
        words = f"search {result.search['name']}"
        if result.fixed:
            words = "given policy" if main.fixed else "best, given what is fixed"
        mark(result, words, "D", 7, COLOURS[1])
    if main.decision.range.whole:
        panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    whose = "The paper's cost" if result.model.kind == "paper" else "Cost"
    panel.set_title(plain(f"{whose} against {main.name}" + ("" if best.ok else ": no optimum")))
    panel.set_xlabel(axis_label(main.name, units.label(main.decision.unit)))
    panel.set_ylabel(axis_label(result.objective.name, units.label(result.objective.unit)))


def _grid(main: Axis, least: float, most: float) -> Array:
    """From well below the least marked value to well above the greatest."""
    if least > 0:
        low, high = least / 2.5, most * 2.5
    else:
        reach = 1.5 * (max(-least, most) or main.scale)
        low, high = least - reach, most + reach
    low = max(min(low, least - 3 * main.step), main.least)
    high = min(max(high, most + 4 * main.step), main.most)
    grid = np.linspace(low, high, _POINTS)
    # Far apart, the marked values leave too few even points in the valley around the least.
    return np.append(grid, np.geomspace(low, high, _POINTS // 2)) if 0 < 20 * low < high else grid


def _varies(axis: Axis, best: Result) -> bool:
    return axis.fixed or bool(axis.value) or (best.ok and bool(best[axis.name]))


def _curve(
    panel: "Axes",
    result: Result,
    main: Axis,
    grid: Array,
    held: Mapping[str, float],
    label: str,
    colour: str,
) -> None:
    """Where the model has no answer, the line has a gap."""
    costs = resolve(result, {**held, main.name: grid}).cost
    found = np.flatnonzero(np.isfinite(costs))
    if not len(found):
        return
    dots = "o" if (main.step and len(grid) <= _FEW) or len(found) == 1 else ""
    width = 0.8 if dots else 1.6
    panel.plot(grid, costs, marker=dots, markersize=4, lw=width, color=colour, label=plain(label))
    if 0 < 1e3 * abs(result.cost) < np.nanmax(costs) < math.inf and np.nanmin(costs) > 0:
        panel.set_yscale("log")
