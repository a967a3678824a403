"""Whole processes, against a Python that only imports the libraries that invsolve runs on."""

import compileall
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import invsolve
from benchmarks.harness import Ratio

_IMPORTS = "import numpy, typer, yaml, rich.console, rich.table"
_INVSOLVE = [sys.executable, "-m", "invsolve"]
_ROUNDS = 21


def _seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def _against_imports(work: str, arguments: list[str], required: float, aim: float) -> Ratio:
    # An install compiles the package, as it did the baseline's libraries.
    compileall.compile_dir(Path(invsolve.__file__).parent, quiet=1)
    commands = [*_INVSOLVE, *arguments], [sys.executable, "-c", _IMPORTS]
    rounds = [list(map(_seconds, commands)) for _ in range(_ROUNDS)]
    ours, theirs = map(median, zip(*rounds, strict=True))
    detail = f"{ours * 1e3:.0f} against {theirs * 1e3:.0f} ms"
    return Ratio(work, "the imports alone", ours / theirs, required, aim, detail, True)


def solve() -> Ratio:
    """``invsolve solve`` on the ``epq`` template."""
    with tempfile.TemporaryDirectory() as folder:
        scenario = str(Path(folder, "item.yaml"))
        subprocess.run([*_INVSOLVE, "init", "epq", "-o", scenario], check=True)
        return _against_imports("`invsolve solve`, `epq` template", ["solve", scenario], 1.5, 1.2)


def reproduce() -> Ratio:
    """``invsolve reproduce``, which must pass."""
    return _against_imports("`invsolve reproduce`, 51 tables", ["reproduce"], 10, 3)


CASES = [solve, reproduce]
