"""Every page is run from top to bottom, in an empty folder with a copy of scenarios/.

A block with title="name" is saved as that file. An sh block runs line by line, and a line that
ends "# exit 1" must exit so. Python blocks share a namespace. The lines of a block with
title="output" must be in what the block before it printed. Other blocks are not run.
"""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from docs.generate import ROOT, filled, pages
from invsolve import registry

BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
PAGES = pytest.mark.parametrize("page", pages(), ids=lambda page: str(page.relative_to(ROOT)))


def run_line(cli, line):
    """A pipeline of commands, with invsolve in this process, and an optional > FILE."""
    words = shlex.split(line, comments=True)
    target = words[-1] if words[-2:-1] == [">"] else None
    commands = " ".join(map(shlex.quote, words[: -2 if target else None])).split(" '|' ")
    expected = int(code[1]) if (code := re.search(r"# exit (\d)", line)) else 0
    out = said = ""
    codes = []
    for program, *arguments in map(shlex.split, commands):
        if program == "invsolve":
            code, out, err = cli(*arguments, stdin=out)
        else:
            done = subprocess.run([program, *arguments], input=out, capture_output=True, text=True)
            code, out, err = done.returncode, done.stdout, done.stderr
        codes.append(code)
        said += err
    assert max(codes) == expected, f"{line}\n{said}{out}"
    if target:
        Path(target).write_text(out, "utf-8")
    return said + out


def squeezed(text):
    return " ".join(text.split())


@PAGES
def test_the_examples_run_and_print_what_is_shown(page, cli, capsys, monkeypatch):
    monkeypatch.setattr(registry, "_registered", {})
    shutil.copytree(ROOT / "scenarios", "scenarios")
    printed, namespace = "", {}
    for language, title, body in BLOCK.findall(page.read_text("utf-8")):
        if title == "output":
            shown = [squeezed(line) for line in body.splitlines() if line.strip() != "..."]
            assert [line for line in shown if line not in squeezed(printed)] == [], printed
        elif title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(body, "utf-8")
        elif language == "sh":
            lines = [line for line in body.replace("\\\n", " ").splitlines() if line.strip()]
            printed = "".join(run_line(cli, line) for line in lines if not line.startswith("#"))
        elif language == "python":
            exec(compile(body, page.name, "exec"), namespace)
            printed = capsys.readouterr().out


@PAGES
def test_generated_blocks_are_current(page):
    text = page.read_text("utf-8")
    assert filled(text) == text, "Run: python docs/generate.py"


@PAGES
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [p for p in pages()[1:] if f"({p.relative_to(ROOT).as_posix()})" not in readme] == []
