"""Both sides of each rule, on the classical EOQ: Q = 5 sqrt(D) and cost = 20 sqrt(D)."""

import pytest

LOOSE = "printed_policy: [Q]\n"
WITH_T = "inputs: {D: demand_rate}\noutputs: {Q: order_quantity, T: cycle_time, cost: cost_rate}\n"


def erratum(column, printed, **keys):
    pairs = ", ".join(f"{key}: {value}" for key, value in keys.items())
    return f"errata: [{{row: 1, column: {column}, printed: {printed}, {pairs}}}]\n"


@pytest.mark.parametrize(
    ("demand", "printed", "verdict"),
    [
        (2000, "223.61", "match"),  # 223.6068
        (2000, "223.60", "last-digit"),
        (2000, "223.62", "last-digit"),
        (2000, "223.59", "mismatch"),
        (2000, "223.6", "match"),
        (2000, "223.600", "mismatch"),
        (2000, "2.2e2", "match"),
        (110.25, "52", "match"),  # 52.5: a tie, either way
        (110.25, "53", "match"),
        (110.25, "54", "mismatch"),  # exactly one and a half units
        (110.25, "51", "mismatch"),
        (110.25, "105/2", "match"),
        (110.25, "106/2", "mismatch"),
        (1.21, "6", "match"),  # 5.5
        (1.1, "6", "mismatch"),  # 5.24: one significant digit has no last-digit
        (0.0001, "0.0", "match"),  # 0.05
        (0.0004, "0.0", "mismatch"),
        (2000, "inf", "mismatch"),
    ],
)
def test_the_printed_digits_set_the_tolerance(paper, demand, printed, verdict):
    assert paper(f"D,Q,cost\n{demand},{printed},1\n").cell(1, "Q").verdict == verdict


def test_a_count_is_met_exactly_or_not_at_all(paper):
    # Over one year, 50 m + 2 D/m is least at m = 20 for D = 10000; 21 costs 2.38 more.
    keys = "inputs: {D: demand_rate}\noutputs: {m: cycles}\nparameters: {horizon: 1}\n"
    more = "printed_policy: m\nallowance: 100\n"
    cells = paper("D,m\n10000,20\n10000,21\n", keys, more=more).run().cells
    assert [cell.verdict for cell in cells] == ["match", "mismatch"]
    stale = paper("D,m\n10000,12\n", keys, more=erratum("m", 12, right=21, evidence="x"))
    assert stale.cell(1, "m").verdict == "mismatch"


# At D = 10000, a lot of 500 + x costs 2 x^2/(500 + x) more than the optimum of 2000.
@pytest.mark.parametrize(
    ("row", "more", "verdicts"),
    [
        ("501.00,0.05010,2000.00", "", "mismatch mismatch match"),
        ("501.00,0.05010,2000.00", LOOSE, "loose-search loose-search match"),
        ("501.00,0.05020,2000.00", LOOSE, "loose-search mismatch match"),
        ("502.00,0.05020,2000.02", LOOSE, "mismatch mismatch mismatch"),
        ("502.00,0.05020,2000.0", LOOSE, "loose-search loose-search match"),
        ("502.00,0.05020,2000.02", LOOSE + "allowance: 0.016\n", "loose-search " * 3),
        ("502.00,0.05020,2000.02", LOOSE + "allowance: 0.0159\n", "mismatch " * 3),
        ("-5.00,0.05020,2000.00", LOOSE, "mismatch mismatch match"),
    ],
)
def test_loose_search(paper, row, more, verdicts):
    cells = paper(f"D,Q,T,cost\n10000,{row}\n", WITH_T, more=more).run().cells
    assert [cell.verdict for cell in cells] == verdicts.split()


def test_a_loose_cell_keeps_the_optimum_and_notes_the_printed_policy(paper):
    folder = paper("D,Q,T,cost\n10000,501.00,0.05010,2000.00\n", WITH_T, more=LOOSE)
    cell = folder.cell(1, "T")
    assert cell.computed == pytest.approx(0.05) and cell.passed
    assert "Q = 501.00" in cell.note and "0.0501" in cell.note and "0.004 more" in cell.note
    assert not folder.cell(1, "T", strict=True).passed


def test_a_row_without_a_printed_cost_has_no_default_allowance(paper):
    folder = paper("D,Q,cost\n10000,501.00,-\n100,50,200\n", more=LOOSE)
    assert folder.cell(1, "Q").verdict == "mismatch"


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        ({"right": "223.61", "evidence": "Why."}, "misprint"),
        ({"right": "223.62", "evidence": "Why."}, "misprint"),
        ({"right": "223.63", "evidence": "Why."}, "mismatch"),
        ({"computed": "223.61", "ruled_out": "Why."}, "unexplained"),
        ({"computed": "223.59", "ruled_out": "Why."}, "mismatch"),
    ],
)
def test_errata(paper, keys, verdict):
    folder = paper("D,Q,cost\n2000,232.61,894.43\n", more=erratum("Q", "232.61", **keys))
    cell = folder.cell(1, "Q")
    assert cell.verdict == verdict and ("stale" if verdict == "mismatch" else "Why.") in cell.note
    assert not folder.run(strict=True)


def test_an_erratum_is_judged_before_the_digits(paper):
    more = erratum("Q", "223.60", right="223.61", evidence="Why.")
    assert paper("D,Q,cost\n2000,223.60,894.43\n", more=more).cell(1, "Q").verdict == "misprint"


def test_an_erratum_on_an_input(paper):
    more = erratum("D", "2OOO", right=2000, evidence="Why.")
    folder = paper("D,Q,cost\n2OOO,223.61,894.44\n100,50,200\n", more=more)
    assert [cell.verdict for cell in folder.run().cells[:2]] == ["match", "last-digit"]
    assert folder.run().passed
    assert [cell.passed for cell in folder.run(strict=True).cells] == [False, False, True, True]
    assert "stale" in folder.alter("1", 1, "D", "2000").cell(1, "Q").note
    assert not folder.run()
