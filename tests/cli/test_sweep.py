import math

import pytest
from openpyxl import load_workbook

import invsolve
from invsolve.inputs import scenario

EOQ = "model: eoq\nparameters: {demand_rate: 500, order_cost: 40, holding_cost: 4, lead_time: 0}\n"


@pytest.fixture
def sweep(cli):
    return lambda flags, text=EOQ: cli("sweep", "-", *flags.split(), stdin=text)


def test_a_grid_is_one_solve_with_the_last_name_moving_fastest(sweep, monkeypatch):
    calls = []
    monkeypatch.setattr(scenario, "solve", lambda *a: calls.append(a) or invsolve.solve(*a))
    rows = sweep("--vary order_cost=10,40 --vary Holding_Cost=1:3:1 --format json").json
    points = [(a, h) for a in (10, 40) for h in (1, 2, 3)]
    assert [(row["order_cost"], row["holding_cost"]) for row in rows] == points
    lots = [math.sqrt(2 * 500 * a / h) for a, h in points]
    assert [row["order_quantity"] for row in rows] == pytest.approx(lots)
    assert len(calls) == 1


def test_each_parameter_in_turn_follows_the_square_root_law(sweep):
    run = sweep("--format json")
    base, *rows = run.json
    assert (base["parameter"], base["order_quantity"]) == ("(base)", 100)
    assert [(row["parameter"], row["change_pct"]) for row in rows] == [
        (name, change)
        for name in ("demand_rate", "order_cost", "holding_cost")
        for change in (-50, -25, 25, 50)
    ]
    for row in rows:
        root = math.sqrt(1 + row["change_pct"] / 100)
        lot = 1 / root if row["parameter"] == "holding_cost" else root
        assert row["order_quantity_change_pct"] == pytest.approx(100 * (lot - 1))
        assert row["cost_rate_change_pct"] == pytest.approx(100 * (root - 1))
    assert "lead_time" in run.err


def test_the_changes_and_the_names_can_be_chosen(sweep):
    rows = sweep("--vary order_cost --changes=-10%,300% --format json").json
    assert [row["value"] for row in rows] == [None, 36, 160]


def test_varying_a_decision_prices_it_in_place_of_the_files_policy(sweep):
    rows = sweep("--vary order_quantity=50,200 --format json", EOQ + "policy: {cycle_time: 1}").json
    assert [row["cost_rate"] for row in rows] == pytest.approx([500, 500])


def test_a_grid_may_supply_a_missing_parameter(sweep):
    without = EOQ.replace("order_cost: 40, ", "")
    assert sweep("--vary order_cost=40 --format json", without).json[0]["order_quantity"] == 100
    assert "needs the parameter order_cost" in sweep("--vary demand_rate=1,2", without).err


def test_an_invalid_point_is_marked_and_the_rest_are_solved(sweep):
    run = sweep("--vary order_cost=-1,40 --format json")
    assert run.code == 1
    assert [(row["status"], row["order_quantity"]) for row in run.json] == [
        ("invalid", None),
        ("ok", 100),
    ]
    assert "At order_cost = -1" in run.err
    assert "invalid" in sweep("--vary order_cost=-1,40").out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--vary order_cost=0:1e30:1e-30", "limit is 1,000,000"),
        ("--vary order_cost=1:1001:1 --vary demand_rate=1:1000:1", "1,001,000 points"),
        ("--changes 0:1:1e-9", "limit of 1,000,000"),
        ("--vary order_cots=1", "Did you mean order_cost?"),
        ("--vary order_cost=1 --vary order_cost=2", "twice"),
        ("--vary order_cost=a", "not a number"),
        ("--vary order_cost=1 --vary demand_rate", "do not mix"),
        ("--vary lead_time", "--vary lead_time=1,2,5"),
        ("--vary order_cost=1 --vary demand_rate=1 --vary lead_time=1 --plot a.png", "one or two"),
        ("--format xlsx", "-o"),
    ],
)
def test_refusals_come_before_any_work(sweep, monkeypatch, flags, words):
    monkeypatch.setattr(scenario, "solve", lambda *a: pytest.fail("solved"))
    run = sweep(flags)
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_a_workbook(sweep, tmp_path):
    assert sweep("--vary order_cost=40 -o a.xlsx").code == 0
    headings, *_, row = load_workbook(tmp_path / "a.xlsx").active.values
    assert dict(zip(headings, row, strict=False))["order_quantity"] == 100


@pytest.mark.parametrize(
    ("flags", "labels"),
    [
        ("", ["change in cost_rate (%)", "holding_cost", "+25%"]),
        ("--vary order_cost=-1,1,9", ["order_cost ($)", "($/$x$)", "no answer"]),
        ("--vary order_cost=1,9 --vary backorder_cost=1,inf", ["cost_rate ($/$x$)", "inf"]),
    ],
)
def test_plots_have_labels_with_units_kept_as_text(sweep, tmp_path, flags, labels):
    from matplotlib import rc_context

    with rc_context({"svg.fonttype": "none"}):
        sweep(f"{flags} --plot a.svg", EOQ + "units: {money: $, time: $x$}")
    drawn = (tmp_path / "a.svg").read_text("utf-8")
    assert [label for label in labels if f"{label}</text>" not in drawn] == []


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_plot_formats(sweep, tmp_path, name, start):
    assert sweep(f"--vary order_cost=1,9 --plot {name}").code == 0
    assert (tmp_path / name).read_bytes().startswith(start)
