"""``invsolve batch`` as a whole process: time in step with the rows, and memory flat."""

import csv
import subprocess
import sys
from functools import cache
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

import invsolve
from benchmarks.harness import Ratio

SMALL, LARGE = 100_000, 1_000_000
_ROWS_AT_ONCE = 10_000
_RANGES = {  # The least and the greatest value, and the decimals that it is typed with.
    "demand_rate": (100, 5000, 0),
    "production_rate": (6000, 20000, 0),
    "order_cost": (20, 200, 2),
    "unit_cost": (1, 50, 2),
    "carrying_rate": (0.1, 0.3, 3),
    "discount_rate": (0.02, 0.15, 3),
    "backorder_cost": (1, 20, 2),
}
# A process inherits its parent's peak memory, so a small one starts it and reports.
_METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float


def write_items(path: Path, count: int) -> None:
    """Random items. A shorter file is the start of a longer one."""
    random = np.random.default_rng(5)
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["sku", *_RANGES])
        for start in range(0, count, _ROWS_AT_ONCE):
            skus = (f"{number:07}" for number in range(start, start + _ROWS_AT_ONCE))
            columns = (
                [f"{x:.{places}f}" for x in random.uniform(low, high, _ROWS_AT_ONCE).tolist()]
                for low, high, places in _RANGES.values()
            )
            writer.writerows(zip(skus, *columns, strict=True))


def _run(source: Path, target: Path) -> Run:
    arguments = ["batch", str(source), "--model", "epq", "-o", str(target)]
    command = [sys.executable, "-c", _METER, sys.executable, "-m", "invsolve", *arguments]
    seconds, peak = map(float, subprocess.check_output(command).split())
    return Run(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def _check(target: Path, count: int) -> None:
    """Every row is there and in order, and a sample has the library's answers."""
    with target.open(newline="") as stream:
        sample = list(islice(csv.DictReader(stream), 999, None, 1000))
    assert [int(row["sku"]) for row in sample] == list(range(999, count, 1000))
    wanted = invsolve.solve("epq", {n: [float(row[n]) for row in sample] for n in _RANGES})
    for name in ("order_quantity", "cost_rate"):
        np.testing.assert_allclose([float(row[name]) for row in sample], wanted[name], rtol=1e-12)


@cache
def _runs() -> dict[int, Run]:
    runs = {}
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "items.csv"), Path(folder, "answers.csv")
        for count, repeats in ((SMALL, 3), (LARGE, 2)):
            write_items(source, count)
            runs[count] = min(_run(source, target) for _ in range(repeats))
            _check(target, count)
    return runs


def time_ratio() -> Ratio:
    small, large = _runs()[SMALL], _runs()[LARGE]
    detail = f"{large.seconds:.1f} against {small.seconds:.2f} s of CPU, epq, CSV to CSV"
    work = f"`batch`, {LARGE:,} CSV rows"
    ratio = large.seconds / small.seconds
    return Ratio(work, f"{SMALL:,} rows", ratio, 11, None, detail, lower_is_better=True)


def peak_memory() -> Ratio:
    small, large = _runs()[SMALL], _runs()[LARGE]
    work = f"`batch`, {LARGE:,} CSV rows: peak memory"
    detail = f"{small.megabytes:.0f} MB for {SMALL:,} rows"
    return Ratio(work, "", large.megabytes, 300, None, detail, lower_is_better=True, unit=" MB")


CASES = [time_ratio, peak_memory]
