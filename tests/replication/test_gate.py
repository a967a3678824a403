"""The gate must be able to fail: each kind of damage gives exit 1, or exit 2."""

from dataclasses import replace

import numpy as np
import pytest

import invsolve.papers.eroglu


def failures(cli, folder, table):
    run = cli("reproduce", "--paper", folder, "--table", table, "--format", "json")
    assert run.code == 1 and run.json["summary"]["passed"] is False
    return {(c["row"], c["column"]): c for c in run.json["cells"] if c["verdict"] == "mismatch"}


@pytest.mark.parametrize(
    ("name", "table", "row", "column", "text"),
    [
        pytest.param("eroglu", "1", 3, "TC", "5448.0", id="cost digit"),
        pytest.param("oganezov", "3.7", 9, "P_t", "40242.28", id="cost by two cents"),
        pytest.param("oganezov", "4.2", 5, "m", "12", id="count of cycles"),
        pytest.param("oganezov", "4.9", 2, "m", "12", id="count in a loose row"),
        pytest.param("mahapatra", "3", 8, "n", "6", id="count of one digit"),
        pytest.param("eroglu", "1", 13, "delta1", "0.00003", id="one significant digit"),
        pytest.param("oganezov", "5.8", 8, "P_t", "40619.20", id="cost in a loose row"),
        pytest.param("oganezov", "5.8", 8, "Q", "608.20", id="lot in a loose row"),
        pytest.param("oganezov", "5.8", 8, "S", "62.52", id="backlog in a loose row"),
        pytest.param("oganezov", "5.8", 8, "I_max", "341.81", id="result in a loose row"),
        pytest.param("oganezov", "4.9", 1, "S", "106.8207", id="policy past a tiny allowance"),
        pytest.param("dash", "A1", 1, "TC", "807.203", id="cell under an erratum"),
        pytest.param("dash", "A1", 1, "TC", "807.6202", id="cell mended under an erratum"),
        pytest.param("dash", "A2", 1, "S", "sixty", id="no number"),
    ],
)
def test_an_altered_output(cli, copy_of, name, table, row, column, text):
    assert (row, column) in failures(cli, copy_of(name).alter(table, row, column, text), table)


@pytest.mark.parametrize(
    ("name", "table", "row", "column", "text"),
    [
        ("eroglu", "1", 3, "R", "0.06"),
        ("oganezov", "5.8", 8, "r_pct", "9"),
        ("mahapatra", "1", 3, "n", "6"),
        ("mahapatra", "2", 2, "case", "II"),
        ("dash", "A2", 4, "parameter", "A0"),
        ("dash", "B1", 24, "value", "1.2"),
    ],
)
def test_an_altered_input_fails_its_own_row(cli, copy_of, name, table, row, column, text):
    failed = failures(cli, copy_of(name).alter(table, row, column, text), table)
    assert {number for number, _ in failed} == {row}


def test_an_altered_base_value(cli, copy_of):
    assert failures(cli, copy_of("eroglu").edit("A: 1000", "A: 1001"), "1")


def test_a_row_with_no_result(cli, copy_of):
    failed = failures(cli, copy_of("eroglu").alter("1", 13, "R", "2.5"), "1")
    assert len(failed) == 5
    assert all(c["computed"] is None and "no finite value" in c["note"] for c in failed.values())


def test_a_stale_erratum(cli, copy_of):
    failed = failures(cli, copy_of("eroglu").edit("right: 2.9247", "right: 2.9249"), "2")
    assert list(failed) == [(2, "delta1_inf")] and "stale" in failed[2, "delta1_inf"]["note"]


@pytest.mark.parametrize("factor", [1 + 1e-4, np.nan, np.inf])
def test_a_perturbed_kernel(cli, monkeypatch, factor):
    model = invsolve.papers.eroglu.MODEL

    def evaluate(parameters, policy):
        priced = model.evaluate(parameters, policy)
        return priced._replace(results={**priced.results, "TC": priced.results["TC"] * factor})

    monkeypatch.setattr(invsolve.papers.eroglu, "MODEL", replace(model, evaluate=evaluate))
    failed = failures(cli, "eroglu", "2")
    assert {(row, "TC") for row in range(1, 14)} | {(1, "TC_inf")} <= set(failed)


def test_computed_values_do_not_depend_on_printed_outputs(copy_of):
    folder = copy_of("oganezov")
    before = [cell.computed for cell in folder.run("5.8").cells]
    for column in ("T_months", "Q", "S", "I_max", "P_t"):
        folder.alter("5.8", 4, column, "12.34")
    assert [cell.computed for cell in folder.run("5.8").cells] == before


@pytest.mark.parametrize(
    ("table", "code"), [("3.2", 0), ("3.10", 0), ("4.6", 1), ("5.6", 1), ("5.8", 1)]
)
def test_strict_fails_what_needs_an_excuse(cli, table, code):
    assert cli("reproduce", "--paper", "oganezov", "--table", table, "--strict").code == code


def test_a_missing_table_file(cli, copy_of):
    folder = copy_of("eroglu")
    (folder.path / "table_2.csv").unlink()
    run = cli("reproduce", "--paper", folder)
    assert (run.code, run.out) == (2, "") and "table_2.csv: There is no such file" in run.err


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("D,Q,cost,extra\n100,50,200,1\n", "does not map the column 'extra'"),
        ("D,Q\n100,50\n", "The column 'cost' is missing"),
        ("D,Q,cost\n100,50,-\n", "column cost: This column is blank"),
        ("D,Q,Q,cost\n100,50,50,200\n", "Two columns are headed 'Q'"),
        ("D,Q,cost\n", "has no rows"),
        ("", "empty"),
    ],
)
def test_a_table_that_does_not_fit_its_manifest(cli, paper, table, message):
    run = cli("reproduce", "--paper", paper(table))
    assert run.code == 2 and "table_1.csv" in run.err and message in run.err


def test_a_table_that_the_manifest_leaves_out(starter):
    (starter.path / "table_2.csv").write_text("D,Q\n1,2\n")
    assert "table_2.csv: paper.yaml does not list this table" in starter.error()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--table", "9.9"], "There is no table '9.9'"),
        (["--table", "1", "--table", "x"], "There is no table 'x'"),
        (["--paper", "eroglu", "--table", "3.1"], "eroglu has 1 and 2"),
        (["--paper", "erogul"], "Did you mean eroglu?"),
        (["--paper", "."], "has no paper.yaml"),
        (["--paper", ""], "no folder or bundled paper"),
        (["--paper", "omorodion"], "invsolve verify"),
    ],
)
def test_a_selection_that_matches_nothing(cli, arguments, message):
    run = cli("reproduce", *arguments)
    assert (run.code, run.out) == (2, "") and message in run.err
