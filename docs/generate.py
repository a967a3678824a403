"""Fill the manual's generated blocks: ``python docs/generate.py``.

A block runs from a line such as ``<!-- reference: epq -->`` to ``<!-- end -->``.
"""

import io
import re
from collections.abc import Callable, Iterable
from pathlib import Path

import invsolve
from invsolve.reports.catalogue import reference_tables
from invsolve.reports.formats import write_table
from invsolve.reports.table import Table

ROOT = Path(__file__).resolve().parent.parent
_BLOCK = re.compile(r"(<!-- (\w+): ([\w.-]+) -->)\s*?(?:\n.*?)??(<!-- end -->)", re.DOTALL)


def pages() -> list[Path]:
    """The README and the manual."""
    return [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def filled(page: str) -> str:
    """A page with its generated blocks up to date."""
    return _BLOCK.sub(lambda b: f"{b[1]}\n{_markdown(_MAKERS[b[2]](b[3]))}\n{b[4]}", page)


def _markdown(tables: Iterable[Table]) -> str:
    stream = io.StringIO()
    for table in tables:
        stream.write("\n")
        write_table(table, "markdown", stream)
    return stream.getvalue()


def _models(kind: str) -> Iterable[Table]:
    models = [m for m in map(invsolve.get_model, invsolve.model_names()) if m.kind == kind]
    if kind == "paper":
        rows = [(m.name, m.caveat or m.title, m.counterpart) for m in models]
        return [Table(("Model", "What to know", "Exact counterpart"), rows)]
    rows = [(m.name, m.title, m.use_when) for m in models]
    return [Table(("Model", "What it is", "Use it when"), rows)]


_MAKERS: dict[str, Callable[[str], Iterable[Table]]] = {
    "reference": lambda name: reference_tables(invsolve.get_model(name)),
    "models": _models,
}

if __name__ == "__main__":
    for path in pages():
        text = path.read_text("utf-8")
        if (new := filled(text)) != text:
            path.write_text(new, "utf-8")
            print(f"Updated {path.relative_to(ROOT)}")
