"""A table as an xlsx workbook, written as a stream. No cell is ever a formula."""

import math
import re
import zipfile
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from html import escape
from itertools import chain, islice
from typing import BinaryIO

from invsolve.errors import InputError
from invsolve.inputs.columns import Stored
from invsolve.inputs.header import column_letters
from invsolve.reports.escape import is_formula
from invsolve.reports.table import Cell, Table

XLSX_ROWS = 1_048_575
"""What a worksheet holds below its header."""

_CELL_LENGTH = 32_767
_ROWS_AT_ONCE = 1000
_HEADING, _QUOTED, _FIRST_FORMAT = 1, 2, 3
_MOST_FORMATS = 100
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINK = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
# What XML cannot hold is written _x0001_, and so text that looks like that is escaped too.
_UNWRITABLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
)
_DATE = re.compile(r"(?!1900)[0-9]{4}-[0-9]{2}-[0-9]{2}( [0-9:]{8})?")
_DECIMAL = re.compile(r"-?([0-9]+)(\.[0-9]+)?(%?)")


def check_fits(rows: int) -> None:
    """Refuse a result that is longer than a worksheet."""
    if rows > XLSX_ROWS:
        raise InputError(f"A worksheet holds at most {XLSX_ROWS:,} rows. Write CSV instead.")


def write_xlsx(table: Table, stream: BinaryIO) -> None:
    """Write the rows on a sheet ``Results``, and a title, if there is one, on a sheet ``Notes``."""
    sheets = {"Results": table}
    if table.title:
        sheets["Notes"] = Table(["note"], [[table.title]])
    formats: dict[str, int] = {}
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:

        def add(name: str, pieces: Iterator[str] | list[str]) -> None:
            size = 0
            with archive.open(name, "w") as part:
                for piece in chain([_XML], pieces):
                    data = piece.encode()
                    size += len(data)
                    if size >= zipfile.ZIP64_LIMIT:
                        raise InputError("The result is too large for xlsx. Write CSV instead.")
                    part.write(data)

        for name, text in _skeleton(list(sheets)).items():
            add(name, [text])
        for number, sheet in enumerate(sheets.values(), 1):
            add(f"xl/worksheets/sheet{number}.xml", _worksheet(sheet, formats))
        add("xl/styles.xml", [_styles(list(formats))])


def _worksheet(table: Table, formats: dict[str, int]) -> Iterator[str]:
    letters = [column_letters(i) for i in range(len(table.columns))]
    source = iter(table.rows)
    first = list(islice(source, _ROWS_AT_ONCE))
    widths = "".join(
        f'<col min="{i}" max="{i}" width="{_width(cells)}" customWidth="1"/>'
        for i, cells in enumerate(zip(table.columns, *first, strict=True), 1)
    )
    header = "".join(
        _text(f"{a}1", h, _HEADING) for a, h in zip(letters, table.columns, strict=True)
    )
    yield (
        f'<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f'</sheetView></sheetViews><cols>{widths}</cols><sheetData><row r="1">{header}</row>'
    )
    written = 0
    for rows in chain([first], iter(lambda: list(islice(source, _ROWS_AT_ONCE)), [])):
        check_fits(written + len(rows))
        pieces = []
        for number, row in zip(map(str, range(written + 2, XLSX_ROWS + 2)), rows, strict=False):
            pieces.append(f'<row r="{number}">')
            pieces += [
                f'<c r="{letter}{number}"><v>{cell!r}</v></c>'
                if type(cell) is float and math.isfinite(cell)
                else _cell(letter + number, cell, formats)
                for letter, cell in zip(letters, row, strict=True)
            ]
            pieces.append("</row>")
        written += len(rows)
        yield "".join(pieces)
    yield "</sheetData></worksheet>"


def _width(cells: Sequence[Cell]) -> int:
    return min(60, 2 + max(len(cell) if isinstance(cell, str) else 10 for cell in cells))


def _cell(place: str, cell: Cell, formats: dict[str, int]) -> str:
    if isinstance(cell, Stored) and (stored := _as_stored(cell)):
        value, code = stored
        if code and len(formats) < _MOST_FORMATS:
            formats.setdefault(code, _FIRST_FORMAT + len(formats))
        return f'<c r="{place}" s="{formats.get(code, 0)}"><v>{value!r}</v></c>'
    if isinstance(cell, str):
        return _text(place, cell, _QUOTED if is_formula(cell) else 0) if cell else ""
    if cell is None or math.isnan(cell):
        return ""
    if math.isinf(cell):
        return _text(place, str(float(cell)), 0)
    return f'<c r="{place}"><v>{float(cell)!r}</v></c>'


def _as_stored(text: str) -> tuple[float, str] | None:
    """A number or date that came from a workbook, and a format that shows it as it was read."""
    if date := _DATE.fullmatch(text):
        days = (datetime.fromisoformat(text) - datetime(1899, 12, 30)) / timedelta(days=1)
        return days, "yyyy-mm-dd hh:mm:ss" if date[1] else "yyyy-mm-dd"
    if not (parts := _DECIMAL.fullmatch(text)) or len(text) > 50:
        return None
    whole, fraction, percent = parts.groups("")
    value = float(text.replace("%", "e-2"))
    zeros = "0" * (len(whole) if whole.startswith("0") else 1)
    padded = percent or len(zeros) > 1 or fraction.endswith("0") or len(whole) > 11
    return value, zeros + re.sub("[0-9]", "0", fraction) + percent if padded else ""


def _text(place: str, text: str, style: int) -> str:
    if len(text) > _CELL_LENGTH:
        raise InputError(
            f"Cell {place} would pass the {_CELL_LENGTH:,} characters that a worksheet's cell "
            "holds. Shorten it, or write CSV instead."
        )
    text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text, quote=False))
    text = text.replace("\r", "&#13;")
    return (
        f'<c r="{place}" s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    )


def _styles(codes: list[str]) -> str:
    def style(number: int = 0, font: int = 0, more: str = "") -> str:
        return f'<xf numFmtId="{number}" fontId="{font}" fillId="0" borderId="0" {more}/>'

    numbered = list(enumerate(codes, 164))  # Lower numbers are built in.
    formats = "".join(f'<numFmt numFmtId="{i}" formatCode="{code}"/>' for i, code in numbered)
    cells = [
        style(more='xfId="0"'),
        style(font=1, more='xfId="0" applyFont="1"'),
        style(more='xfId="0" quotePrefix="1"'),
        *(style(i, more='xfId="0" applyNumberFormat="1"') for i, _ in numbered),
    ]
    font = '<sz val="11"/><name val="Calibri"/>'
    return (
        f"<styleSheet {_MAIN}>"
        + (f'<numFmts count="{len(codes)}">{formats}</numFmts>' if codes else "")
        + f'<fonts count="2"><font>{font}</font><font><b/>{font}</font></fonts>'
        '<fills count="2"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        f'<cellStyleXfs count="1">{style()}</cellStyleXfs>'
        f'<cellXfs count="{len(cells)}">{"".join(cells)}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        "</styleSheet>"
    )


def _skeleton(names: list[str]) -> dict[str, str]:
    """The parts that say what the workbook holds."""

    def links(targets: Sequence[tuple[str, str]]) -> str:
        each = "".join(
            f'<Relationship Id="rId{i}" Type="{_LINK}/{kind}" Target="{target}"/>'
            for i, (kind, target) in enumerate(targets, 1)
        )
        return (
            f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{each}</Relationships>'
        )

    numbered = list(enumerate(names, 1))
    parts = [
        *(("worksheet", f"worksheets/sheet{i}.xml") for i, _ in numbered),
        ("styles", "styles.xml"),
    ]
    types = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_TYPE}.{kind}+xml"/>'
        for kind, part in (("sheet.main", "workbook.xml"), *parts)
    )
    tabs = "".join(f'<sheet name="{name}" sheetId="{i}" r:id="rId{i}"/>' for i, name in numbered)
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>'
        ),
        "_rels/.rels": links([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": (
            f'<workbook {_MAIN} xmlns:r="{_LINK}"><bookViews><workbookView/></bookViews>'
            f"<sheets>{tabs}</sheets></workbook>"
        ),
        "xl/_rels/workbook.xml.rels": links(parts),
    }
