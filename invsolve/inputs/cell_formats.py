"""A workbook's numbers as text: with the zeros and percent sign that are shown, never rounded."""

import math
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import Decimal
from typing import TypeAlias

Spelling: TypeAlias = Callable[[str], bytes]
"""From a stored value to its text, as bytes: that sets it apart from text that was typed."""

_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
# Formats that a workbook uses by number without defining them. The others add no digits.
_BUILT_IN = (
    dict.fromkeys((2, 4, 7, 8, 39, 40, 43, 44), "0.00")
    | dict.fromkeys((*range(14, 18), 22, *range(27, 37), *range(50, 59)), "d")
    | dict.fromkeys((*range(18, 22), 45, 46, 47), "h")
    | {9: "0%", 10: "0.00%"}
)


def general(stored: str) -> bytes:
    """The shortest text of the same number: 0.15 for the 0.14999999999999999 that Excel stores."""
    if len(stored) < 16 and stored.isdigit():
        return stored.encode()
    return repr(float(stored)).removesuffix(".0").encode()


def spelling(number: int, codes: dict[int, str], from_1904: bool) -> Spelling:
    """How the number format with this id spells a value."""
    code = (
        _LITERAL.sub("", codes.get(number, _BUILT_IN.get(number, ""))[:255]).split(";")[0].lower()
    )
    if re.search("[dmyhs]", code):
        return lambda stored: _moment(stored, from_1904, dated=bool(re.search("[dy]", code)))
    whole, _, fraction = code.partition(".")
    places, figures = fraction.count("0"), whole.count("0")
    percent = "%" if "%" in code else ""
    if "e" in code or "/" in code or not (percent or places or figures > 1):
        return general

    def spell(stored: str) -> bytes:
        text = general(stored).decode()
        if percent and math.isfinite(float(text)):
            text = f"{Decimal(text).scaleb(2):f}"
        if not re.fullmatch(r"-?[0-9.]{1,40}", text):
            return general(stored)
        before, _, after = text.partition(".")
        after = after.ljust(places, "0")
        return f"{before.zfill(figures)}{'.' if after else ''}{after}{percent}".encode()

    return spell


def _moment(stored: str, from_1904: bool, dated: bool) -> bytes:
    """A date or time in ISO 8601."""
    days = float(stored)
    if not 0 <= days < 2_900_000:
        return general(stored)
    seconds = round(days * 86_400)
    if not dated:
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}".encode()
    # Excel counts a 29 February 1900.
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 + (days < 60))
    return str(epoch + timedelta(seconds=seconds)).removesuffix(" 00:00:00").encode()
