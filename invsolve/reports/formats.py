"""A table as terminal text, JSON, CSV, Markdown or LaTeX. JSON and CSV keep full precision."""

import csv
import json
import math
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, islice
from typing import Any, TextIO

from invsolve.reports.escape import csv_text, latex_text, markdown_text
from invsolve.reports.table import Cell, Table, is_numeric, shown_column
from invsolve.reports.terminal import Terminal

TABLE_FORMATS = ("table", "json", "csv", "markdown", "latex")
_ROWS_AT_ONCE = 10_000


def write_table(table: Table, form: str, stream: TextIO) -> None:
    """Write in one of `TABLE_FORMATS`. Only ``table`` holds all the rows in memory."""
    _WRITERS[form](table, stream)


def write_json(document: object, stream: TextIO) -> None:
    """Write a whole JSON document, with ``null`` for NaN and infinity."""
    text = json.dumps(jsonable(document), indent=2, ensure_ascii=False, allow_nan=False)
    stream.write(text + "\n")


def jsonable(value: Any) -> Any:
    """``value`` with ``None`` for what is not finite, and an int for a whole number."""
    if isinstance(value, float):
        return _exact(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    return value


def csv_cell(cell: Cell) -> str:
    """A cell that reads back as the same number, or stays text."""
    if isinstance(cell, str):
        return csv_text(cell)
    return "" if cell is None or math.isnan(cell) else str(_exact(float(cell)))


def _exact(value: float) -> float | int:
    return int(value) if value.is_integer() and abs(value) < 1e15 else float(value)


def _write_records(table: Table, stream: TextIO) -> None:
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    stream.write("[")
    for number, row in enumerate(table.rows):
        record = dict(zip(table.columns, map(jsonable, row), strict=True))
        stream.write((",\n  " if number else "\n  ") + encode(record))
    stream.write("\n]\n")


def _write_csv(table: Table, stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    # With this line end, the csv module would leave a lone carriage return unquoted.
    quoting = csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in chain([table.columns], table.rows):
        cells = [csv_cell(cell) for cell in row]
        (quoting if "\r" in "".join(cells) else writer).writerow(cells)


def _readable(
    table: Table, escape: Callable[[str], str]
) -> tuple[list[str], list[bool], Iterator[list[str]]]:
    """Headings with their units, which columns are numeric, and rows of rounded text."""
    units = table.units or [""] * len(table.columns)
    headings = [
        escape(f"{name} ({unit})" if unit else name)
        for name, unit in zip(table.columns, units, strict=True)
    ]
    source = iter(table.rows)

    def block() -> list[list[str]]:
        return [shown_column(cells) for cells in zip(*islice(source, _ROWS_AT_ONCE), strict=True)]

    first = block()
    rows = (
        [escape(text) for text in row]
        for columns in chain([first], iter(block, []))
        for row in zip(*columns, strict=True)
    )
    return headings, list(map(is_numeric, first)) or [False] * len(headings), rows


def _write_markdown(table: Table, stream: TextIO) -> None:
    headings, numeric, rows = _readable(table, markdown_text)
    if table.title:
        stream.write(f"**{markdown_text(table.title)}**\n\n")
    for row in chain([headings, ["---:" if right else "---" for right in numeric]], rows):
        stream.write(f"| {' | '.join(row)} |\n")


def _write_latex(table: Table, stream: TextIO) -> None:
    headings, numeric, rows = _readable(table, latex_text)
    if table.title:
        stream.write(f"% {latex_text(table.title)}\n")
    alignment = "".join("r" if right else "l" for right in numeric)
    stream.write(f"\\begin{{tabular}}{{{alignment}}}\n\\hline\n")
    stream.write(" & ".join(headings) + " \\\\\n\\hline\n")
    for row in rows:
        stream.write(" & ".join(row) + " \\\\\n")
    stream.write("\\hline\n\\end{tabular}\n")


_WRITERS: dict[str, Callable[[Table, TextIO], None]] = {
    "table": lambda table, stream: Terminal(stream).table(table),
    "json": _write_records,
    "csv": _write_csv,
    "markdown": _write_markdown,
    "latex": _write_latex,
}
