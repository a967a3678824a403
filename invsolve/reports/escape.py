"""Users' text stays text: never a formula, markup, a LaTeX command or a terminal code."""

import re
from typing import TextIO

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_SIGNED_NUMBER = re.compile(r"[-+] ?[$€£]?[0-9.,][0-9.,' \u00a0\u202f]*(?:[eE][-+]?[0-9]+)? ?[%€]?")
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])|^#")
_LATEX = str.maketrans(
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {mark: "{" + mark + "}" for mark in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "\u2212": "$-$",
    }
)


def printable(text: str) -> str:
    """One line, with each control character spelled out."""
    return _CONTROL.sub(lambda c: " " if c[0] in "\t\r\n" else ascii(c[0])[1:-1], text)


def is_formula(text: str) -> bool:
    """Whether a spreadsheet would run this cell. A signed number, or a lone dash, is safe."""
    start = text.lstrip()
    if not start.startswith(("=", "+", "-", "@")):
        return False
    return start != "-" and not _SIGNED_NUMBER.fullmatch(start.rstrip())


def csv_text(text: str) -> str:
    """A CSV cell, with the apostrophe that spreadsheets take to mean text where it needs one."""
    return "'" + text if is_formula(text) else text


def markdown_text(text: str) -> str:
    """Text for a Markdown paragraph or table cell."""
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def latex_text(text: str) -> str:
    """Text for a LaTeX paragraph or table cell."""
    return printable(text).translate(_LATEX)


def encodable(markup: str, stream: TextIO) -> str:
    """HTML or XML that is valid UTF-8 on any stream: unless that is its encoding, plain ASCII."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    if encoding.lower().replace("-", "") == "utf8":
        return markup
    return markup.encode("ascii", "xmlcharrefreplace").decode()
