"""Imports run down the layers of docs/architecture.md, never up."""

import ast
from pathlib import Path

import invsolve

PACKAGE = Path(invsolve.__file__).parent
LAYERS = [
    ["__main__", "__init__"],
    ["cli"],
    ["batch"],
    ["reports"],
    ["replication", "sensitivity", "verification", "plugins"],
    ["inputs"],
    ["api", "registry"],
    ["papers"],
    ["models"],
    ["search"],
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}
ON_FIRST_USE = {("registry", "plugins")}


def imports():
    for path in PACKAGE.rglob("*.py"):
        source = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom | ast.Import):
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                names = ((start + alias.name).split(".") for alias in node.names)
                yield from ((source, n[1]) for n in names if n[0] == "invsolve" and n[1:])


def test_no_import_runs_up():
    found = set(imports())
    assert ("cli", "reports") in found
    bottom = len(LAYERS)
    upward = {(a, b) for a, b in found if DEPTH.get(b, bottom) < DEPTH.get(a, bottom)}
    assert upward == ON_FIRST_USE
