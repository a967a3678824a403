"""A progress line for long work, on a terminal only."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1
_BAR = 24


@contextmanager
def progress(
    doing: str, total: int | None = None, things: str = "rows", *, wanted: bool = True
) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with each count of things done.

    The line is drawn on standard error once the work has lasted a moment, and wiped at its end.
    """
    stream, done, finished = sys.stderr, 0, threading.Event()

    def advance(count: int) -> None:
        nonlocal done
        done += count

    def draw() -> None:
        start, longest, drawn = time.monotonic(), 0, -1
        with suppress(OSError, ValueError):
            while not finished.wait(_REDRAW_SECONDS if longest else _QUIET_SECONDS):
                if total and done == drawn:  # A pager may be holding the work up, and the screen.
                    continue
                drawn = done
                line = progress_line(doing, done, total, things, time.monotonic() - start)
                line = line.ljust(longest)[: _width(stream) - 1]
                longest = len(line)
                print("\r" + line, end="", file=stream, flush=True)
            if longest:  # Two more, for the ^C that a terminal echoes.
                wipe = " " * min(longest + 2, _width(stream) - 1)
                print(f"\r{wipe}\r", end="", file=stream, flush=True)

    if not (wanted and stream and stream.isatty()) or os.environ.get("TERM") == "dumb":
        yield advance
        return
    painter = threading.Thread(target=draw, daemon=True)
    painter.start()
    try:
        yield advance
    finally:
        finished.set()
        painter.join()


def progress_line(doing: str, done: int, total: int | None, things: str, seconds: float) -> str:
    """A bar and the time left; or, without a total, the count and the time so far."""
    if not total:
        return f"{doing}  " + (f"{done:,} {things}  " if done else "") + _clock(seconds)
    bar = ("#" * (_BAR * done // total)).ljust(_BAR, "-")
    left = f"  {_clock(seconds * (total - done) / done)} left" if done else ""
    return f"{doing} [{bar}] {100 * done // total:3}% of {total:,} {things}{left}"


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}"


def _width(stream: TextIO) -> int:
    with suppress(OSError):
        return os.get_terminal_size(stream.fileno()).columns or 80
    return 80
