"""Ten times the input, below the limits, takes about ten times the time."""

import io
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import invsolve
from benchmarks.harness import Ratio, fastest
from invsolve.inputs.document import Document
from invsolve.inputs.ranges import read_steps
from invsolve.inputs.scenario import Scenario
from invsolve.reports.formats import write_table
from invsolve.reports.sweep import grid_table
from invsolve.sensitivity.grid import solve_grid

_ITEM = {"demand_rate": 1500.0, "order_cost": 50.0, "holding_cost": 2.0, "discount_rate": 0.08}
_MOST = 15


def _tenfold(work: str, size: int, prepare: Callable[[int], Callable[[], object]]) -> Ratio:
    small, large = (fastest(prepare(count), 3)[0] for count in (size // 10, size))
    detail = f"{large * 1e3:,.0f} against {small * 1e3:,.1f} ms"
    return Ratio(work.format(size), "a tenth of that", large / small, _MOST, None, detail, True)


def _yaml(keys: int) -> Callable[[], object]:
    return partial(Document, "".join(f"name{key}: {key}\n" for key in range(keys)), "")


def _sweep(points: int) -> Callable[[], object]:
    scenario = Scenario(invsolve.get_model("eoq"), _ITEM)

    def work() -> None:
        grid = solve_grid(scenario, {"order_cost": read_steps(f"1:{points}:1")})
        write_table(grid_table(grid, scenario.units, for_people=False), "csv", io.StringIO())

    return work


def _cycles(cycles: int) -> Callable[[], object]:
    item = _ITEM | {"horizon": 5, "demand_slope": 100, "backorder_cost": 9}
    return lambda: invsolve.solve("eoq", item, {"cycles": cycles}).schedule


def _paper(folder: Path, rows: int) -> Callable[[], object]:
    (folder / "paper.yaml").write_text(
        "model: eoq\nparameters: {order_cost: 50, holding_cost: 4}\n"
        "tables: {'1': {inputs: {D: demand_rate}, outputs: {Q: order_quantity}}}\n"
    )
    lines = (f"{demand},{np.sqrt(25 * demand):.2f}\n" for demand in range(1, rows + 1))
    (folder / "table_1.csv").write_text("D,Q\n" + "".join(lines))

    def work() -> None:
        assert invsolve.reproduce(folder).counts["match"] == rows

    return work


def paper() -> Ratio:
    """A paper's table."""
    with tempfile.TemporaryDirectory() as folder:
        return _tenfold("A paper's table of {:,} rows", 30_000, partial(_paper, Path(folder)))


CASES = [
    partial(_tenfold, "A YAML file of {:,} keys", 9000, _yaml),
    partial(_tenfold, "A sweep of {:,} points, to CSV", 200_000, _sweep),
    partial(_tenfold, "A schedule of {:,} cycles", 100_000, _cycles),
    paper,
]
