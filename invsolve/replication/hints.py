"""Why a cell may be off: the usual causes are tried, and those that fit are offered."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from invsolve.replication.digits import bare
from invsolve.replication.errata import to_yaml
from invsolve.replication.outcome import Hint
from invsolve.replication.plan import Erratum
from invsolve.replication.points import in_model_units
from invsolve.replication.slips import fixed, slips
from invsolve.replication.suspects import Suspect, is_widely_off, percent_hints
from invsolve.replication.trials import Entry, Trial

_NEIGHBOURS = 3
"""How many rows up or down a value may have strayed."""
_COLUMNS = 40
"""How many runs of a row, and cells of a run, are searched for its other half."""
_RULED_OUT = (
    "No usual slip gives it: a wrong, missing or extra digit, two swapped digits, a factor of "
    "ten or twelve, truncation, a neighbouring row or another column."
)


class Diagnosis(NamedTuple):
    """What can be said about a mismatch."""

    hints: tuple[Hint, ...]
    erratum: str


def row_hints(trial: Trial) -> tuple[Hint, ...]:
    """What holds for every mismatch of a row."""
    return (*(percent_hints(trial) if is_widely_off(trial) else ()), *_policy_cost(trial))


def diagnose(
    trial: Trial, entry: Entry, suspects: Sequence[Suspect], context: tuple[Hint, ...]
) -> Diagnosis:
    """The hints for a cell, the likeliest first, and an erratum that would account for it."""
    computed, sheet = trial.value(entry), trial.sheet
    if trial.inputs.stale:
        return Diagnosis(context, "")
    if suspects:
        hints = tuple(Hint("wrong-input", suspect.evidence) for suspect in suspects)
        return Diagnosis(hints + context, suspects[0].erratum(trial))
    if not math.isfinite(computed):
        return Diagnosis(context, "")
    right = _as_printed(entry, computed)
    # A value that belongs elsewhere comes first: its digits may also differ in one by chance.
    found = [(hint, right) for hint in _misplaced(trial, entry)]
    found += slips(bare(entry.text), entry.number, computed)
    place = sheet.plan.id, trial.row, entry.output.heading, entry.text
    if found:
        (kind, evidence), right = found[0]
        erratum = Erratum(*place, "misprint", right + _percent(entry), evidence, kind)
    else:
        erratum = Erratum(*place, "unexplained", right + _percent(entry), _RULED_OUT)
    return Diagnosis((*(hint for hint, _ in found), *context), to_yaml(erratum))


def _as_printed(entry: Entry, computed: float) -> str:
    """The computed value to the cell's own places, but with enough digits to go stale by."""
    if entry.output.count:
        return fixed(computed, 0)
    number = entry.number if entry.number and entry.number.unit else None
    size = math.floor(math.log10(abs(computed))) if computed else 0
    return fixed(computed, max(number.decimals, 2 - size) if number else 6 - size)


def _percent(entry: Entry) -> str:
    return "%" if entry.corrected and entry.corrected.percent else ""


def _misplaced(trial: Trial, entry: Entry) -> Iterator[Hint]:
    """The printed number is right for another cell, or follows from another that is wrong."""
    if (number := entry.number) is None:
        return
    output, computed = entry.output, trial.value(entry)
    for run in trial.sheet.of_row(trial.row)[:_COLUMNS]:
        for other in run.entries[:_COLUMNS]:
            theirs, heading = run.value(other), other.output.heading
            if (
                other is entry
                or not other.number
                or other.number.agrees(theirs, other.output.count)
            ):
                continue
            if number.agrees(theirs) and other.number.agrees(computed):
                yield Hint("swapped-columns", f"It has changed places with {heading} in this row.")
                return
            elif run is trial and output.change and other.output.name == output.name:
                source = in_model_units(other.number, other.output.scale)
                if not other.output.change and number.agrees(trial.scaled(entry, source)):
                    text = f"It follows from the wrong {heading} of this row, {other.text}."
                    yield Hint("carried-error", text)
    for neighbour in trial.neighbours(_NEIGHBOURS if number.digits > 1 else 1):
        # A short number is near many values, so it must also be printed there.
        same = trial.sheet.printed.text(neighbour.row, output.heading) == entry.text
        if (same or number.digits > 2) and number.agrees(neighbour.value(entry), output.count):
            yield Hint("copied-row", f"It is the value that belongs to row {neighbour.row}.")
            return


def _policy_cost(trial: Trial) -> Iterator[Hint]:
    """Whether the slip would cost anything to a reader who followed the table."""
    if (pricing := trial.pricing) is None or not math.isfinite(pricing.optimum):
        return
    policy = f"The printed policy ({pricing.policy})"
    excess, optimum = pricing.excess, pricing.optimum
    if math.isnan(excess):
        text = f"{policy} cannot be priced by the paper's model. {pricing.priced.failure}".strip()
    elif excess <= 1e-12 * abs(optimum):
        text = f"{policy} costs no more than the optimum of the paper's model."
    else:
        percent = 100 * excess / abs(optimum) if optimum else 0
        share = f" ({float(f'{percent:.2g}'):g}%)" if percent >= 1e-4 else ""
        amount = f"{excess:,.2f}" if excess >= 1 else f"{excess:.2g}"
        text = f"{policy} costs {amount}{share} more than the optimum of the paper's model."
    yield Hint("policy-cost", text)
