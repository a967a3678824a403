"""An xlsx file: which worksheet is meant, and its rows as text.

The sheet is parsed here, as a stream, because that gives three things at once: limits that hold
while it is read, the results of formulas, and knowledge of the formulas that have none saved.
"""

import marshal
import posixpath
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO, BinaryIO, NamedTuple

from invsolve import limits
from invsolve.errors import listed, quoted, suggestion
from invsolve.inputs.archive import Archive
from invsolve.inputs.cell_formats import Spelling, spelling
from invsolve.inputs.columns import Stored
from invsolve.inputs.delimited import Records
from invsolve.inputs.header import Expected, find_header
from invsolve.inputs.worksheet import UNSAVED, Book, RawRow, Worksheet, shared_strings

_CHARACTERS_AT_ONCE = 1 << 18
_SHEETS_TRIED = 50


class _Tab(NamedTuple):
    name: str
    part: str
    visible: bool


class SpooledRows:
    """A worksheet that was parsed once into a temporary file, to be read again at little cost."""

    def __init__(self, worksheet: Worksheet, spool: IO[bytes], choice: list[str]) -> None:
        self._worksheet, self._spool, self._choice = worksheet, spool, choice
        self._sizes: list[int] = []
        run: list[RawRow] = []
        length = 0
        for row in chain.from_iterable(worksheet):
            run.append(row)
            length += sum(map(len, row[1])) + len(row[1])
            if length > _CHARACTERS_AT_ONCE:
                self._sizes.append(spool.write(marshal.dumps(run)))
                run, length = [], 0
        if run:
            self._sizes.append(spool.write(marshal.dumps(run)))

    def __iter__(self) -> Iterator[Records]:
        offset = 0
        for size in self._sizes:
            self._spool.seek(offset)
            run = marshal.loads(self._spool.read(size))
            offset += size
            yield Records([number for number, _ in run], [_texts(cells) for _, cells in run])

    def warnings(self, header_row: int) -> list[str]:
        """What may surprise someone who knows the sheet from the screen."""
        lines = list(self._choice)
        if cell := self._worksheet.unsaved:
            lines.append(
                f"The formula in {cell} has no saved result, and is read as {UNSAVED} like any "
                "other such. Open the workbook in a spreadsheet program and save it."
            )
        row, cells = self._worksheet.merged
        if row > header_row:
            lines.append(
                f"Cells are merged down several rows, as in {cells}. Only the first row has the "
                "value: unmerge and fill them if it holds for all."
            )
        return lines


def read_worksheet(
    stream: BinaryIO, file: str, expected: Expected, sheet: str | None, spool: IO[bytes]
) -> SpooledRows:
    """The rows of the worksheet that ``sheet`` names, or else of the likeliest."""
    archive = Archive(stream, file)
    main = next(
        (part for kind, part in _links(archive, "").values() if kind == "officeDocument"), ""
    )
    links = _links(archive, main)
    parts = dict(links.values())
    tabs, from_1904 = [], False
    for name, attributes in archive.elements(main, "sheet", "workbookPr") if ".xml" in main else ():
        link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
        kind, part = links.get(link, ("", ""))
        from_1904 |= attributes.get("date1904") in ("1", "true")
        if name == "sheet" and kind == "worksheet":
            visible = attributes.get("state", "visible") == "visible"
            tabs.append(_Tab(attributes.get("name", ""), part, visible))
    if not tabs:
        raise archive.refusal("This is a zip file but no xlsx workbook. Save it as xlsx or CSV.")
    strings = shared_strings(archive, parts.get("sharedStrings", ""))
    styles = _styles(archive, parts.get("styles", ""), from_1904)
    # Libraries that write formulas without computing them save a 0, and ask for a recalculation.
    stale = any(
        a.get("fullCalcOnLoad") in ("1", "true") for _, a in archive.elements(main, "calcPr")
    )
    book = Book(archive, strings, styles, "0" if stale else "")

    def likelihood(tab: _Tab) -> tuple[int, bool]:
        rows = chain.from_iterable(Worksheet(book, tab.part))
        top = [_texts(cells) for _, cells in islice(rows, limits.TABLE_HEADER_ROW)]
        return find_header(top, expected).known, bool(top)

    choice = []
    if sheet is not None:
        tab = _named(archive, tabs, sheet)
    elif len(shown := [tab for tab in tabs if tab.visible][:_SHEETS_TRIED] or tabs[:1]) == 1:
        tab = shown[0]
    else:
        scores = {tab: likelihood(tab) for tab in shown}
        tab = max(scores, key=scores.__getitem__)
        if rivals := [quoted(t.name) for t in shown if t != tab and scores[t][0] > 1]:
            choice = [f"Only the sheet {quoted(tab.name)} was read, not {listed(rivals, 'or')}."]
    return SpooledRows(Worksheet(book, tab.part), spool, choice)


def _texts(cells: list[str | bytes]) -> list[str]:
    return [Stored(cell, "utf-8") if isinstance(cell, bytes) else cell for cell in cells]


def _named(archive: Archive, tabs: list[_Tab], sheet: str) -> _Tab:
    numbered = {str(number): tab for number, tab in enumerate(tabs, 1)}
    known = numbered | {tab.name.strip().casefold(): tab for tab in tabs}
    if tab := known.get(sheet.strip().casefold()):
        return tab
    fix = suggestion(sheet, (tab.name for tab in tabs[:_SHEETS_TRIED]))
    raise archive.refusal(f"There is no sheet {quoted(sheet)}. {fix}")


def _links(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the name of each part that ``part`` refers to, by id."""
    folder, name = posixpath.split(part)
    listing = archive.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    return {
        link.get("Id", ""): (
            posixpath.basename(link.get("Type", "")),
            posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
        )
        for _, link in listing
    }


def _styles(archive: Archive, part: str, from_1904: bool) -> dict[str, Spelling]:
    """How each cell style spells a number, by the style's position."""
    codes: dict[int, str] = {}
    formats: list[int] = []
    for_cells = False
    for name, attributes in archive.elements(part, "numFmt", "cellXfs", "cellStyleXfs", "xf"):
        typed = attributes.get("numFmtId", "")
        number = int(typed[:9]) if typed.isdecimal() else 0
        if name == "numFmt":
            if not formats:  # Later ones belong to conditional formats.
                codes[number] = attributes.get("formatCode", "")
        elif name != "xf":
            for_cells = name == "cellXfs"
        elif for_cells:
            formats.append(number)
    spellings = {number: spelling(number, codes, from_1904) for number in set(formats)}
    return {str(position): spellings[number] for position, number in enumerate(formats)}
