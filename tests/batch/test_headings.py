"""Which column is what, and the mistakes that stop a run."""

from pathlib import Path

import pytest

from invsolve.registry import get_model

TABLE = "demand_rate,order_cost,holding_cost\n1250,50,2\n"


def test_words_match_in_any_case_and_spacing(batch):
    run, [row] = batch(" Demand Rate,ORDER-COST,holdingCost\n1250,50,2\n")
    assert (run.err, row["Demand Rate"]) == ("", "1250")
    assert float(row["order_quantity"]) == pytest.approx(250)


def test_a_papers_symbols_match_only_as_printed(batch):
    example = dict(get_model("dash").example)
    example["k"] = example.pop("K")
    run, [row] = batch(f"{','.join(example)}\n{','.join(example.values())}\n", model="dash")
    assert (row["h"], row["H"], row["k"], row["input_rho"]) == ("0.18", "1", "50%", "1")
    assert "'k' looks like K" in run.err


def test_map_adopts_a_heading_or_passes_it_through(batch):
    table = "Report\nAnnual usage,order_cost,holding_cost,cycle_time\n1250,50,2,weekly\n"
    run, [row] = batch(table, "--map", "annual usage=demand_rate", "--map", "cycle_time=")
    assert (run.err, row["Annual usage"], row["input_cycle_time"]) == ("", "1250", "weekly")
    assert float(row["order_quantity"]) == pytest.approx(250)


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("backorder_cots", "backorder_cost"),
        ("Lead time (days)", "lead_time"),
        ("Discount rate %", "discount_rate"),
        ("decay", "decay_rate"),
        ("Order qty", "order_quantity"),
        *((heading, None) for heading in ("sku", "description", "supplier", "unit", "Order date")),
    ],
)
def test_a_heading_that_resembles_a_name_gets_a_warning(batch, heading, name):
    run, [row] = batch(TABLE.replace("\n", f",{heading}\n", 1).replace("2\n", "2,03\n"))
    assert (run.code, row[heading]) == (0, "03")
    assert f"looks like {name}" in run.err if name else not run.err


def test_names_that_are_taken(batch):
    header = "demand_rate,order_cost,holding_cost,status,input_status,note,note,cost_rate"
    run, _ = batch(f"{header}\n1250,50,2,a,b,c,d,e\n")
    names = run.out.splitlines()[0].split(",")
    assert names[3:8] == ["input_status", "input_status_2", "note", "note_2", "input_cost_rate"]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize(
    ("table", "arguments", "words"),
    [
        (TABLE.replace("demand_rate", "demnd rate"), (), "--map 'demnd rate=demand_rate'"),
        (TABLE.replace("holding_cost", "Order Cost"), (), "both give order_cost"),
        ("a,b\n1,2\n", (), "The header was read as 'a', 'b'"),
        (TABLE.splitlines()[0], (), "no rows"),
        (TABLE, ("--map", "usage=unit_cost"), "no column 'usage'"),
        (TABLE, ("--map", "demand_rate=Annual usage"), "--map 'Annual usage=demand_rate'"),
        (TABLE, ("--map", "usage"), "HEADING=NAME"),
        (TABLE, ("--fix", "order_quantity"), "No column gives order_quantity"),
        (TABLE, ("--fix", "order_quantiy"), "Did you mean order_quantity"),
        (TABLE, ("--set", "unit_cots=2"), "Did you mean unit_cost"),
        (TABLE, ("--set", "unit_cost=-2"), "It must be"),
        (TABLE, ("--set", "cycle_time=1", "--set", "order_quantity=9"), "same decision"),
        (TABLE, ("--search", "guess"), "no search 'guess'"),
        (TABLE, ("--sheet", "1"), "no sheets"),
        (TABLE, ("--decimal", "dash"), "point or comma"),
        (TABLE, ("--encoding", "zip"), "no encoding 'zip'"),
        (TABLE, ("--scenario", "s.yaml", "--model", "eoq"), "either --model"),
    ],
)
def test_mistakes_exit_2_with_the_fix(batch, table, arguments, words):
    run, _ = batch(table, *arguments, "-o", "out.csv")
    assert (run.code, Path("out.csv").exists()) == (2, False)
    assert words in run.err
