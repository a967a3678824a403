"""What only a real process shows: pipes, terminals, encodings and imports."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import invsolve

COMMAND = [sys.executable, "-m", "invsolve"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and terminals")


def run(*arguments, stdout=subprocess.PIPE, text=b"", **environment):
    inherited = {key: value for key, value in os.environ.items() if key != "NO_COLOR"}
    return subprocess.run(
        [*COMMAND, *arguments],
        input=text,
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=inherited | environment,
        timeout=120,
    )


def test_version():
    assert run("--version").stdout.decode().split() == ["invsolve", invsolve.__version__]


@posix
def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = run("models", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_one_clear_line():
    with Path("/dev/full").open("wb") as full:
        done = run("models", stdout=full)
    [line] = done.stderr.decode().splitlines()
    assert done.returncode == 2
    assert "Free some space" in line


def test_a_terminal_without_the_letter_shows_the_nearest():
    done = run("reproduce", "--paper", "eroglu", PYTHONIOENCODING="ascii")
    assert done.returncode == 0
    assert b"Eroglu" in done.stdout


@posix
@pytest.mark.parametrize(("environment", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_on_a_terminal_unless_it_is_turned_off(environment, coloured):
    screen, terminal = os.openpty()
    run("solve", "-", stdout=terminal, text=SMALL, TERM="xterm", **environment)
    shown = os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)
    assert b"eoq" in shown
    assert (b"\x1b[" in shown) == coloured


SMALL = b"model: eoq\nparameters: {demand_rate: 5, order_cost: 1, holding_cost: 1}"


def test_solve_and_reproduce_import_no_heavy_package(cli):
    template = cli("init", "epq").out.encode()
    for arguments in (["solve", "-"], ["reproduce"]):
        done = run(*arguments, text=template, PYTHONPROFILEIMPORTTIME="1")
        imported = {line.split("|")[-1].strip() for line in done.stderr.decode().splitlines()}
        assert "numpy" in imported
        assert not imported & {"scipy", "matplotlib", "openpyxl"}
