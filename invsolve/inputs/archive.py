"""The XML parts of an xlsx file, parsed as streams under limits on size and nesting."""

import zipfile
import zlib
from collections.abc import Callable, Iterator
from typing import BinaryIO, TypeAlias
from xml.parsers import expat

from invsolve import limits
from invsolve.errors import InputError, Problem

Attributes: TypeAlias = dict[str, str]

_BYTES_AT_ONCE = 1 << 18
_SMALL = 8 * 1024**2
_DEPTH = 50
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    LookupError,
    RuntimeError,
    ValueError,
    OverflowError,
)


class _LocalNames(dict[str, str]):
    """``x:row`` to ``row``: some programs give every element a prefix."""

    def __missing__(self, name: str) -> str:
        if len(self) > 10_000:
            raise ValueError("too many kinds of element")
        self[name] = name.rpartition(":")[2]
        return self[name]


class Archive:
    """A workbook's zip file."""

    def __init__(self, stream: BinaryIO, file: str) -> None:
        self.file = file
        try:
            self._zip = zipfile.ZipFile(stream)
        except _DAMAGE:
            raise self.damaged() from None
        self._parts = {
            info.filename.replace("\\", "/").lower(): info for info in self._zip.filelist
        }

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def refusal(self, message: str, place: str = "") -> InputError:
        """An error about this file."""
        return InputError(Problem(message, self.file, place))

    def damaged(self) -> InputError:
        """The error for a file that breaks the format."""
        return self.refusal("This workbook is damaged. Open it, and save it again as xlsx or CSV.")

    def elements(self, part: str, *names: str) -> list[tuple[str, Attributes]]:
        """The elements of a small part that have these names; none if the part is absent."""
        found = []

        def start(name: str, attributes: Attributes) -> None:
            if name in names:
                found.append((name, attributes))

        for _ in self.parse(part, start, lambda name, text: None) if part in self else ():
            if len(found) > 200_000:  # Three times the cell styles that Excel allows.
                raise self.damaged()
        return found

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str, list[str]], None],
        limit: int | None = None,
    ) -> Iterator[None]:
        """Call ``start`` and ``end`` for each element, and pause after each piece of the part.

        ``end`` gets the element's text, in parts.
        """
        local, text, depth = _LocalNames(), list[str](), 0

        def opened(name: str, attributes: Attributes) -> None:
            nonlocal depth
            depth += 1
            text.clear()
            start(local[name], attributes)

        def closed(name: str) -> None:
            nonlocal depth
            depth -= 1
            end(local[name], text)

        def doctype(*_: object) -> None:
            raise self.damaged()  # No workbook has one, and its entities could expand without end.

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = opened, closed
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text.append, doctype
        try:
            info, fed = self._parts[part.lower()], 0
            self._check_size(info, limit or limits.XLSX_PART_BYTES)
            with self._zip.open(info) as stream:
                while data := stream.read(_BYTES_AT_ONCE):
                    parser.Parse(data)
                    fed += len(data)
                    unfinished = max(fed - parser.CurrentByteIndex, sum(map(len, text)))
                    if depth > _DEPTH or unfinished > 4 * limits.TABLE_ROW_LENGTH:
                        raise self.damaged()
                    yield
            parser.Parse(b"", True)
        except InputError:
            raise
        except _DAMAGE:
            raise self.damaged() from None

    def _check_size(self, info: zipfile.ZipInfo, limit: int) -> None:
        """The stated size can be trusted: zipfile reads no further than it."""
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise self.damaged()
        if info.file_size > limit:
            past = f"{limit >> 20:,} MiB"
        elif info.file_size > max(_SMALL, limits.XLSX_PACKING * info.compress_size):
            past = f"{limits.XLSX_PACKING} times its packed size"
        else:
            return
        raise self.refusal(
            f"A part of this workbook unpacks to {info.file_size >> 20:,} MiB, past the limit of "
            f"{past}. Save the sheet as CSV, which may have any number of rows."
        )
