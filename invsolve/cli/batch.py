"""``invsolve batch``."""

import io
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from invsolve.batch.csv_output import DIALECTS, Dialect, write_delimited
from invsolve.batch.defaults import read_defaults
from invsolve.batch.headings import Headings
from invsolve.batch.output import (
    FIRST_ON_SCREEN,
    WHOLE_ON_SCREEN,
    as_table,
    cost_unit,
    for_screen,
    write_pages,
)
from invsolve.batch.plan import Plan, make_plan
from invsolve.batch.solver import Column, Solver
from invsolve.batch.survey import survey
from invsolve.batch.tally import Tally, rows_in_words
from invsolve.cli import options
from invsolve.cli.streams import choose_format, open_output, say, warn
from invsolve.errors import InputError, Problem, listed, quoted
from invsolve.inputs.numbers import Mark
from invsolve.inputs.tables import open_table
from invsolve.inputs.text import STDIN
from invsolve.reports.files import atomic_bytes, check_output
from invsolve.reports.formats import TABLE_FORMATS, write_table
from invsolve.reports.progress import progress
from invsolve.reports.table import Styled, shown
from invsolve.reports.xlsx import check_fits, write_xlsx

Choice = TypeVar("Choice")

_FORMATS = (*TABLE_FORMATS, "tsv", "xlsx")
_MARKS: dict[str, Mark] = {"point": ".", "comma": ",", ".": ".", ",": ","}
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
_DELIMITERS |= {mark: mark for mark in _DELIMITERS.values()} | {r"\t": "\t"}


def _option(name: str, metavar: str, text: str) -> object:
    return typer.Option(name, metavar=metavar, help=text)


def command(
    table: Annotated[
        str,
        typer.Argument(metavar="TABLE", help="A CSV, TSV or xlsx file, or - for standard input."),
    ],
    model: Annotated[str | None, _option("--model", "NAME", "The model of every row.")] = None,
    scenario: Annotated[
        str | None,
        _option("--scenario", "FILE", "The model, and values for what the table leaves out."),
    ] = None,
    overrides: options.Overrides = None,
    maps: Annotated[
        list[str] | None,
        _option(
            "--map",
            "HEADING=NAME",
            "Read a column as NAME; HEADING= passes it through. Repeatable.",
        ),
    ] = None,
    fix: Annotated[
        list[str] | None,
        _option("--fix", "NAME", "Hold a decision at its column's value. Repeatable."),
    ] = None,
    search: options.SearchName = None,
    sheet: Annotated[
        str | None, _option("--sheet", "NAME", "The worksheet to read, by name or number.")
    ] = None,
    decimal: Annotated[
        str | None, _option("--decimal", "MARK", "point or comma, for numbers such as 1,500.")
    ] = None,
    delimiter: Annotated[
        str | None,
        _option("--delimiter", "NAME", "comma, semicolon, tab, pipe or space. Default: detected."),
    ] = None,
    encoding: Annotated[
        str | None, _option("--encoding", "NAME", "Such as cp1254. Default: detected.")
    ] = None,
    form: Annotated[
        str | None,
        _option(
            "--format", "FORMAT", "table (the default), json, csv, tsv, markdown, latex or xlsx."
        ),
    ] = None,
    csv_style: Annotated[
        str | None,
        _option("--csv-style", "STYLE", "plain (the default), excel or excel-semicolon."),
    ] = None,
    output: options.Output = None,
    plugins: options.Plugins = None,
) -> None:
    """Solve a table of items, one a row.

    A column named for a parameter sets it. One named for a decision is what you do today, and is
    priced beside the optimum. All others pass through. Exit 1 if any row has no answer.
    """
    output = None if str(output) == "-" else output
    form = choose_format(form, output, _FORMATS)
    dialect = _dialect(csv_style, form)
    mark = _chosen("--decimal", decimal, _MARKS)
    delimiter = _chosen("--delimiter", delimiter, _DELIMITERS)
    _check_encoding(encoding)
    to_screen = output is None and sys.stdout.isatty()
    if form == "xlsx" and to_screen:
        raise InputError(Problem("A terminal cannot show xlsx. Add -o FILE.xlsx.", "--format"))
    if table == scenario == STDIN:
        raise InputError("Standard input cannot be both table and scenario. Put one in a file.")
    check_output(output, "/dev/stdin" if STDIN in (table, scenario) else None, table, scenario)
    defaults = read_defaults(model, scenario, overrides or (), search)
    headings = Headings(defaults.model, maps or ())

    with ExitStack() as stack:
        with progress("Reading", wanted=table != STDIN) as advance:
            source = stack.enter_context(
                open_table(
                    table, headings.expects, sheet=sheet, encoding=encoding, delimiter=delimiter
                )
            )
            plan = make_plan(source, defaults, headings, fix or ())
            count, marks, doubts = survey(source, plan, mark, advance)
        if form == "xlsx":
            check_fits(count)
        warn(filter(None, [defaults.model.caveat]))
        warn(f"{source.file}: {line}" for line in (*source.warnings, *plan.warnings, *doubts))
        solver, tally = Solver(plan, marks), Tally()
        bar = stack.enter_context(ExitStack())
        # Rows that go to a terminal, perhaps through a pager, would run into the bar.
        wanted = output is not None or (form == "table" if to_screen else sys.stdout.seekable())
        advance = bar.enter_context(progress("Solving", count, wanted=wanted))

        def blocks() -> Iterator[Sequence[Column]]:
            for solved in map(solver.solve, source.blocks()):
                tally.add(solved)
                yield solved.columns
                advance(len(solved.numbers))

        if to_screen and form == "table":
            top = for_screen(as_table(plan, blocks()), count)
            bar.close()
            write_pages(top, sys.stdout)
        else:
            _write(plan, blocks(), form, dialect, output)

    _conclude(plan, tally, source.file, output)
    if to_screen and form == "table" and count > WHOLE_ON_SCREEN:
        say(
            f"Only the first {FIRST_ON_SCREEN} rows are shown. Write them all with -o FILE.csv or -o FILE.xlsx."
        )
    if tally.failed:
        raise typer.Exit(1)


def _write(
    plan: Plan, blocks: Iterable[Sequence[Column]], form: str, dialect: Dialect, output: Path | None
) -> None:
    if form == "xlsx":
        with ExitStack() as stack:
            binary = stack.enter_context(atomic_bytes(output)) if output else sys.stdout.buffer
            write_xlsx(as_table(plan, blocks), binary)
        return
    with open_output(output, form) as stream:
        if form in ("csv", "tsv"):
            write_delimited(plan.columns, blocks, dialect, stream)
        elif form == "table":
            write_pages(as_table(plan, blocks), stream)
        else:
            write_table(as_table(plan, blocks), form, stream)


def _conclude(plan: Plan, tally: Tally, file: str, output: Path | None) -> None:
    """A script hears only of warnings and failures; a person also gets the totals."""
    sys.stdout.flush()
    watched = sys.stderr.isatty()
    if watched and not output:
        say("")
    warn(tally.warnings.lines(file))
    for line in tally.failures.lines(file):
        say(line, Styled("failed: ", "bold red"))
    if watched or tally.failed:
        say(f"{tally} Written to {output}." if output else str(tally))
    if not watched:
        return
    if tally.compared and (unit := cost_unit(plan)):
        say(f"Saving over {rows_in_words(tally.compared)}: {shown(tally.saving)} {unit}.")
    used = set(plan.numeric.values())
    if others := [heading for i, heading in enumerate(plan.headings) if i not in used]:
        more = [f"{len(others) - 10:,} more"] if len(others) > 10 else []
        say(Styled(f"Passed through: {listed(others[:10] + more)}.", "dim"))


def _dialect(style: str | None, form: str) -> Dialect:
    dialect = _chosen("--csv-style", style, DIALECTS)
    if dialect and form not in ("csv", "tsv"):
        raise InputError(Problem("This is for CSV. Add --format csv, or remove it.", "--csv-style"))
    dialect = dialect or Dialect()
    return dialect._replace(delimiter="\t") if form == "tsv" else dialect


def _chosen(option: str, typed: str | None, choices: Mapping[str, Choice]) -> Choice | None:
    if typed is None or typed.lower() in choices:
        return None if typed is None else choices[typed.lower()]
    names = listed((name for name in choices if name[0].isalpha()), "or")
    raise InputError(Problem(f"There is no choice {quoted(typed)}. Choose from {names}.", option))


def _check_encoding(name: str | None) -> None:
    try:
        io.TextIOWrapper(io.BytesIO(), "utf-8" if name is None else name)
    except (LookupError, ValueError):
        message = f"There is no encoding {quoted(name)}. Name one such as utf-8, cp1250 or cp932."
        raise InputError(Problem(message, "--encoding")) from None
