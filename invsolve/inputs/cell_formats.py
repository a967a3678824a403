"""A workbook's values as text: with the zeros and percent sign that are shown, never rounded."""

import math
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|general', re.IGNORECASE)
# Only what a writer has to escape. In shared text openpyxl has turned _x005F_ into _ already, so
# any other code, such as the one in Unit_x0020_Cost, was typed.
_ESCAPED = re.compile("_x(00[01][0-9A-F]|005F|D[89A-F][0-9A-F]{2}|FFF[EF])_", re.IGNORECASE)


def typed_text(text: str) -> str:
    """A text with its control characters, which a workbook spells ``_x000D_``."""
    if "_x" not in text:
        return text
    text = _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def number_text(value: float, number_format: str) -> str:
    """The shortest text of the same number, padded as its format pads it."""
    plain = repr(value).removesuffix(".0")
    figures, places, percent = _padding(number_format)
    if not (percent or places or figures > 1) or not math.isfinite(value):
        return plain
    text = f"{Decimal(plain).scaleb(2):f}" if percent else plain
    if "e" in text or len(text) > 40:
        return plain
    before, _, after = text.partition(".")
    after = after.ljust(places, "0")
    return f"{before.zfill(figures)}{'.' if after else ''}{after}{percent}"


def moment_text(value: date | time | timedelta) -> str:
    """A date or time in ISO 8601, or a duration in hours, to the nearest second."""
    if isinstance(value, datetime):
        value = min(value, datetime(9999, 12, 31, 23, 59, 59)) + timedelta(seconds=0.5)
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
    return f"{'-' * (value.days < 0)}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


@lru_cache(maxsize=1024)
def _padding(number_format: str) -> tuple[int, int, str]:
    """The digits that a format always shows before and after the point, and its percent sign."""
    code = _LITERAL.sub("", number_format).split(";")[0].lower()
    if "e" in code or "/" in code:
        return 0, 0, ""
    whole, _, fraction = code.partition(".")
    return whole.count("0"), len(fraction) - len(fraction.lstrip("0")), "%" * ("%" in code)
