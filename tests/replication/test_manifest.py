"""The keys of paper.yaml, and its mistakes. On the EOQ, Q = 5 sqrt(D) and cost = 20 sqrt(D)."""

import re
from pathlib import Path

import pytest

from invsolve.replication import columns, errata, manifest, solver
from invsolve.replication.slips import CAUSES

Q = "outputs: {Q: order_quantity}\n"
D = "inputs: {D: demand_rate}\n"
BASE = "parameters: {demand_rate: 100}\n"


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("demand_rate,order_quantity\n400,100.0", "inputs: demand_rate\noutputs: [order_quantity]"),
        ("Q\n50.00", BASE + Q),
        ("D,Q\n0.4,100.0", "inputs: {D: {name: demand_rate, unit: thousands}}\n" + Q),
        ("D,Q\n75,150.0", "inputs: {D: {name: demand_rate, unit: per month}}\n" + Q),
        ("D,Q\n8,100.0", "inputs: {D: {name: demand_rate, scale: 1/50}}\n" + Q),
        ("D,T\n400,3.000", D + "outputs: {T: {name: cycle_time, unit: months}}"),
        ("D,T\n400,25.0%\n400,0.250", D + "outputs: {T: cycle_time}"),
        (
            "h,Q\n100,100.0\n100%,100.0",
            BASE + "inputs: {h: {name: holding_cost, unit: percent}}\n" + Q,
        ),
        ("D,order\n400,200.0", D + "outputs: {order: costs.ordering}"),
        ("D,order\n400,200.0", D + "outputs: {order: ordering}"),
        ("Q,C\n100,250.0\n25,250.0", BASE + "inputs: {Q: order_quantity}\noutputs: {C: cost_rate}"),
        ("D,C\n100,250.0", D + "policy: {order_quantity: 100}\noutputs: {C: cost_rate}"),
        (
            "D,Q\ntiny,5.000\n0.0,10.00",
            "inputs: {D: {name: demand_rate, replace: {tiny: 1, 0: 4}}}\n" + Q,
        ),
        ("D,Q\n400,100.0\n,100.0", "inputs: {D: {name: demand_rate, fill_down: true}}\n" + Q),
        ("no,D,Q,it\nA,400,100.0,7", D + Q + "labels: [no]\nnot_compared: {it: A statistic.}"),
        (
            "what,value,Q\nD,400,100.0\n,900,150.0\norder_cost,200,100.0",
            BASE + "inputs: {value: {named_by: what, names: {D: demand_rate}}}\n" + Q,
        ),
        (
            "what,by,dQ\ndemand_rate,+300,100.0\nholding_cost,300%,-50.0",
            BASE + "inputs: {by: {named_by: what, unit: percent change}}\n"
            "outputs: {dQ: {name: order_quantity, unit: percent change}}",
        ),
        (
            "D,dC\n2,85.8600",  # From 28.28, not 28.28427, against 200.
            BASE + D + "outputs: {dC: "
            "{name: cost_rate, unit: percent change, unsigned: true, significant_digits: 4}}",
        ),
        (
            "case,C\nfree,200.0\nheld,250.0\nbusy,400.0",
            BASE + "outputs: {C: cost_rate}\ninputs: {case: {cases: "
            "{free: {}, held: {order_quantity: 100}, busy: {demand_rate: 400}}}}",
        ),
        (
            "D,Q,Q2\n400,100.0,200.0",
            D + Q + "runs: {dear: {parameters: {order_cost: 200}, outputs: {Q2: order_quantity}}}",
        ),
        (
            "D,Q\n400,200.0",
            D + Q + "parameters: {holding_cost: , unit_cost: 5, carrying_rate: 20%}",
        ),
    ],
)
def test_a_way_to_map_columns(paper, table, keys):
    run = paper(table + "\n", keys).run()
    assert run.cells and {cell.verdict for cell in run.cells} == {"match"}


def test_the_rows_of_a_table_are_solved_as_one_batch(starter, monkeypatch):
    calls, solve = [], solver.solve
    monkeypatch.setattr(solver, "solve", lambda *given: calls.append(given) or solve(*given))
    assert starter.run()
    assert [len(call[1]["demand_rate"]) for call in calls] == [5]


ERRATUM = "errata: [{row: 1, column: Q, printed: 5, right: 6, evidence: Why.}]"


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("titel: x", "Did you mean title?"),
        ("model: eoc", "Did you mean eoq?"),
        ("model: my_model.py", "There is no model"),
        ("plugin: my_model.py", "cannot have 'plugin'"),
        ("file: ../other.csv", "cannot have 'file'"),
        ("title: !!python/name:os.getcwd x", "is not allowed"),
        ("parameters: {order_cots: 1}", "Did you mean order_cost?"),
        ("parameters: {order_cost: -1}", "It must be"),
        ("parameters: {order_cost: yes}", "not a number"),
        ("policy: {order_cost: 1}", "has no decision"),
        ("search: newton", "has no search"),
        ("decimal: dot", "Write point or comma"),
        ("allowance: -1", "0 or more"),
        ("printed_policy: [q2]", "has no output 'q2'"),
        ("printed_policy: [cost]", "holds no decision"),
        ("not_compared: {x: }", "The reason for x is empty"),
        ("runs: {a: {}}", "has no 'outputs:'"),
        (ERRATUM.replace(", evidence: Why.", ""), "has no 'evidence:'"),
        (ERRATUM.replace("row: 1", "row: 0"), "Count the data rows from 1"),
        (ERRATUM.replace("row: 1", "row: 2"), "ends at row 1"),
        (ERRATUM.replace("Q", "q9"), "No input or output is called"),
        (ERRATUM.replace("6", "six"), "not a number"),
        (ERRATUM.replace("6", "5"), "same as printed"),
        (ERRATUM.replace("6", "6, computed: 6"), "cannot have computed"),
        (ERRATUM.replace("6", "6, cause: typo"), "There is no cause"),
        (ERRATUM.replace("]", ", " + ERRATUM[9:]), "Keep one"),
    ],
)
def test_a_mistake_names_its_line(paper, more, message):
    error = paper("D,Q,cost\n100,50,200\n", more=more).error()
    assert "paper.yaml, line 7: " in error and message in error


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (D + "outputs: {Q: order_qty}", "Did you mean order_quantity?"),
        (D + "outputs: {Q: demand_rate}", "has no result"),
        (D + "outputs: {Q: {name: cycle_time, unit: fortnights}}", "give 'scale:'"),
        (D + "outputs: {Q: {name: cycle_time, scale: 0}}", "scale is 0"),
        (D + "outputs: {Q: {name: cycle_time, unit: days, scale: 2}}", "both unit and scale"),
        (D + "outputs: {Q: {name: cycle_time, significant_digits: 2.5}}", "whole number"),
        (D + "outputs: {Q: {name: cycle_time, unit: percent change}}", "for its base case"),
        (D + Q + "labels: Q", "maps the column 'Q' twice"),
        (D + Q + "printed_policy: Q", "Add 'allowance:'"),
        (D + "labels: Q", "No column is compared"),
        ("labels: D\n" + Q, "needs the parameter demand_rate"),
        ("inputs: {D: {cases: {a: {}}}}\n" + Q, "column D: paper.yaml has no case '100'"),
    ],
)
def test_a_mistake_in_the_columns(paper, keys, message):
    assert message in paper("D,Q\n100,50\n", keys).error()


def test_all_mistakes_are_reported_at_once_and_once_each(starter):
    starter.edit("order_cost", "order_cots").edit("unit: months", "unit: moons")
    starter.edit("citation", "citatoin").edit("    errata:", '  "2":\n')
    assert len(starter.error().splitlines()) == 4


def test_a_later_format_is_refused_before_its_keys_are(starter):
    error = starter.edit("format: 1", "format: 2\nnovelty: x").error()
    assert "Upgrade invsolve" in error and "novelty" not in error


def test_the_manual_names_every_key_unit_and_cause():
    docs = Path(__file__).parents[2] / "docs"
    keys = [*manifest.PAPER_KEYS, *manifest.TABLE_KEYS, *errata.KEYS, *columns.UNITS]
    for page, names in {
        "manifest.md": [*keys, *columns.INPUT_KEYS, *columns.OUTPUT_KEYS],
        "reproduce.md": CAUSES,
    }.items():
        assert set(names) <= set(re.findall(r"`([^`\n]+)`", (docs / page).read_text("utf-8")))
