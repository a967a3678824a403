"""The cells of one worksheet, row by row."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from invsolve import limits
from invsolve.inputs.archive import Archive, Attributes
from invsolve.inputs.cell_formats import Spelling, general
from invsolve.inputs.header import column_letters

RawRow: TypeAlias = tuple[int, list[str | bytes]]
"""A row's number, and its cells up to the last that is filled. A number's text is bytes."""

UNSAVED = "#FORMULA!"
"""Stands for a formula whose result was never saved, so that it cannot pass for an empty cell."""

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_ROWS = 1 << 20


class Book(NamedTuple):
    """What the sheets of a workbook share."""

    archive: Archive
    strings: Sequence[str]
    styles: Mapping[str, Spelling]
    placeholder: str
    """What stands for a formula's result in a file that no program has calculated."""


class _RichText:
    """Gathers the runs of a string, without its phonetic guide."""

    def __init__(self) -> None:
        self.runs: list[str] = []

    def end(self, name: str, text: list[str]) -> None:
        if name == "t":
            self.runs.append("".join(text))
            if len(self.runs) > 1 and sum(map(len, self.runs)) + len(self.runs) ** 2 > 1 << 22:
                raise ValueError("far more text than a cell can hold")
        elif name == "rPh":
            del self.runs[-1:]

    def take(self) -> str:
        text = _unescaped("".join(self.runs))
        self.runs.clear()
        return text


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def shared_strings(archive: Archive, part: str) -> list[str]:
    """The texts that cells refer to by position."""
    strings, rich = [], _RichText()

    def end(name: str, text: list[str]) -> None:
        if name == "si":
            strings.append(rich.take())
        else:
            rich.end(name, text)

    for _ in archive.parse(part, lambda name, attributes: None, end) if part in archive else ():
        pass
    return strings


class Worksheet:
    """One pass over a worksheet. Afterwards it knows what a reader should be warned of."""

    def __init__(self, book: Book, part: str) -> None:
        self._archive, self._strings, self._styles, self._placeholder = book
        self._part = part
        self._positions = {column_letters(i): i for i in range(limits.TABLE_COLUMNS)}
        self.unsaved = ""
        """The first cell that is `UNSAVED`."""
        self.merged: tuple[int, str] = (0, "")
        """The first row and the range of the lowest cell that is merged down several rows."""

    def __iter__(self) -> Iterator[list[RawRow]]:
        """Runs of the rows that hold anything."""
        done: list[RawRow] = []
        cells: list[str | bytes] = []
        cell: Attributes = {}
        rich, styles, positions = _RichText(), self._styles, self._positions
        number = length = total = 0
        column, formula = -1, False
        value: str | None = None

        def start(name: str, attributes: Attributes) -> None:
            nonlocal cell, column, value, formula, number
            if name == "c":
                cell, value, formula = attributes, None, False
                if reference := attributes.get("r"):
                    column = positions.get(reference.rstrip("0123456789"), limits.TABLE_COLUMNS)
                else:
                    column += 1
            elif name == "row":
                previous, number, column = number, int(attributes.get("r", number + 1)), -1
                if not previous < number <= _ROWS:
                    raise self._archive.damaged()
            elif name == "mergeCell":
                rows = re.findall("[0-9]+", attributes.get("ref", "")[:30])
                if len(set(rows)) > 1:
                    self.merged = max(self.merged, (int(rows[0]), attributes["ref"][:30]))

        def end(name: str, text: list[str]) -> None:
            nonlocal value, formula, cells, length, total
            if name == "v":
                value = "".join(text)
            elif name == "c":
                kind = cell.get("t", "n")
                content: str | bytes
                if formula and self._is_unsaved(kind, value):
                    content = UNSAVED
                    self.unsaved = self.unsaved or f"{column_letters(column)}{number}"
                elif kind == "n" and value:
                    content = styles.get(cell.get("s", "0"), general)(value)
                else:
                    content = rich.take() if kind == "inlineStr" else self._text(kind, value)
                if content:
                    length += len(content)
                    if column >= limits.TABLE_COLUMNS or length > limits.TABLE_ROW_LENGTH:
                        raise self._too_much(number)
                    if column != len(cells):
                        if column < len(cells):
                            raise self._archive.damaged()
                        cells += [""] * (column - len(cells))
                    cells.append(content)
            elif name == "row":
                if cells:
                    done.append((number, cells))
                total += length + len(cells)
                cells, length = [], 0
            elif name == "f":
                formula = True
            else:
                rich.end(name, text)

        for _ in self._archive.parse(self._part, start, end, limits.XLSX_SHEET_BYTES):
            if total > limits.XLSX_SHEET_BYTES:
                raise self._archive.refusal(
                    "With its shared text written out, this sheet passes the limit of "
                    f"{limits.XLSX_SHEET_BYTES >> 20:,} MiB. Split it, or save it as CSV."
                )
            yield done.copy()
            done.clear()
        yield done

    def _is_unsaved(self, kind: str, value: str | None) -> bool:
        if kind == "n":
            return not value or value == self._placeholder
        return value is None and kind != "inlineStr"

    def _text(self, kind: str, value: str | None) -> str:
        if not value:
            return ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "FALSE" if value in ("0", "false") else "TRUE"
        return _unescaped(value)

    def _too_much(self, number: int) -> Exception:
        return self._archive.refusal(
            f"This row passes the limit of {limits.TABLE_COLUMNS:,} columns or "
            f"{limits.TABLE_ROW_LENGTH:,} characters. Clear the cells that are not needed.",
            f"row {number}",
        )
