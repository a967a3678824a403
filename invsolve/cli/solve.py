"""``invsolve solve``."""

import typer

from invsolve.cli import options
from invsolve.cli.streams import choose_format, open_output, say, warn
from invsolve.inputs.scenario import read_scenario
from invsolve.reports.files import check_output
from invsolve.reports.solution import write_solution


def command(
    file: options.ScenarioFile,
    overrides: options.Overrides = None,
    search: options.SearchName = None,
    form: options.Format = None,
    output: options.Output = None,
    plugins: options.Plugins = None,
) -> None:
    """Find the best policy of a scenario, or price the one that it fixes."""
    form = choose_format(form, output)
    check_output(output, file)
    scenario = read_scenario(file, overrides or (), search)
    result = scenario.solve()
    warn(result.warnings)
    if output and not result.ok:
        say(f"{scenario.file}: {result.message} {output} was not written.", f"{result.status}: ")
        raise typer.Exit(1)
    with open_output(output, form) as stream:
        write_solution(result, scenario.units, form, stream)
    if not result.ok:
        if form != "table":
            say(result.message, f"{result.status}: ")
        raise typer.Exit(1)
