"""A table of results, and how its numbers are rounded for people to read."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

Cell: TypeAlias = float | int | str | None
"""``None`` and NaN are empty."""

_DIGITS = 7
_NUMERIC = re.compile(r"[-+\u2212]?[$€£]?(?:[0-9.,][0-9., ]*(?:[eE][-+]?[0-9]+)?|inf|)%? ?\W?")


class Styled(str):
    """Text that a colour terminal shows in a rich style, such as ``bold red``."""

    style: str

    def __new__(cls, text: str, style: str) -> "Styled":
        styled = super().__new__(cls, text)
        styled.style = style
        return styled


class Table(NamedTuple):
    """Rows under headings. ``rows`` is read once, so it may be a generator."""

    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]
    units: Sequence[str] = ()
    """One per column, shown to people and left out of CSV and JSON."""
    title: str = ""
    keys: int = 1
    """How many leading columns say which row it is. A table too wide for a screen repeats them."""


def shown(value: Cell) -> str:
    """A cell on its own: seven significant digits, and whole cents from 100,000 up."""
    if value is None or isinstance(value, str):
        return value or ""
    if not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if value and not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{_DIGITS - 2}g}"
    return _trimmed(f"{value + 0:,.{_decimals(abs(value))}f}")


def shown_column(cells: Sequence[Cell]) -> list[str]:
    """A column, with its decimal points in line where its numbers are of like size."""
    sizes = [abs(c) for c in cells if isinstance(c, float | int) and math.isfinite(c) and c]
    if not sizes or max(sizes) >= 1e15:
        return [shown(cell) for cell in cells]
    most = _decimals(max(sizes))
    places = max(len(f"{size:.{most}f}".rstrip("0").partition(".")[2]) for size in sizes)
    least = 10.0 ** (2 - most)
    return [
        f"{cell + 0:,.{places}f}"
        if isinstance(cell, float | int) and (least <= abs(cell) < math.inf or cell == 0)
        else f"{cell:.3g}"
        if isinstance(cell, float) and abs(cell) < least
        else shown(cell)
        for cell in cells
    ]


def is_numeric(texts: Iterable[str]) -> bool:
    """Whether a column is mostly numbers, and so is set flush right."""
    votes = [bool(_NUMERIC.fullmatch(text)) for text in texts if text]
    return sum(votes) > 0.7 * len(votes)


def _decimals(size: float) -> int:
    return min(max(2, _DIGITS - 1 - math.floor(math.log10(size or 1))), 12)


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".")
