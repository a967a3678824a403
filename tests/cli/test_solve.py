import csv
import io
import math

import pytest

EOQ = "model: eoq\nparameters: {demand_rate: 500, order_cost: 1000, holding_cost: 10}\n"
LOT, COST = math.sqrt(2 * 500 * 1000 / 10), math.sqrt(2 * 500 * 1000 * 10)
RUNAWAY = "model: eroglu\nparameters: {D: 500, A: 1000, C: 5, h: 10, pi: 50, R: 2.5, L: 1}\n"


def test_the_terminal_gives_the_policy_with_its_units_then_the_cost(cli):
    run = cli("solve", "-", stdin=EOQ + "units: {time: year, money: EUR, item: kg}\n")
    assert (run.code, run.err) == (0, "")
    rows = [line.split()[:3] for line in run.out.splitlines()]
    policy = rows.index(["order_quantity", "316.2278", "kg"])
    assert policy < rows.index(["cost_rate", "3,162.278", "EUR/year"])
    assert "\x1b" not in run.out


def test_json_keeps_full_precision_and_has_null_for_infinity(cli):
    answer = cli("solve", "-", "--format", "json", stdin=EOQ).json
    assert answer["results"]["order_quantity"] == pytest.approx(LOT, rel=1e-14)
    assert answer["results"]["present_value"] is None
    assert sum(answer["costs"].values()) == pytest.approx(COST, rel=1e-14)
    assert answer["parameters"] == {"demand_rate": 500, "order_cost": 1000, "holding_cost": 10}


def test_csv_is_one_row(cli):
    [row] = csv.DictReader(io.StringIO(cli("solve", "-", "--format", "csv", stdin=EOQ).out))
    assert float(row["cost_rate"]) == pytest.approx(COST, rel=1e-14)
    assert row["status"] == "ok"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "  order_quantity "),
        ("a.json", '"order_quantity": 316.2277'),
        ("a.CSV", "order_quantity,"),
        ("a.md", "| order_quantity | 316.2278 |"),
        ("a.tex", r"order\_quantity & 316.2278 &"),
    ],
)
def test_the_suffix_chooses_the_format(cli, tmp_path, name, text):
    assert cli("solve", "-", "-o", name, stdin=EOQ) == (0, "", "")
    assert text in (tmp_path / name).read_text("utf-8")


@pytest.mark.parametrize(
    "flags", ["--format html", "-o a.docx", "-o missing/a.json", "-o .", "--plot a.gif", "--nope"]
)
def test_bad_flags(cli, tmp_path, flags):
    run = cli("solve", "-", *flags.split(), stdin=EOQ)
    assert (run.code, run.out) == (2, "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("command", "stdin"),
    [
        ("solve -", EOQ),
        ("solve -", RUNAWAY),
        ("verify -", EOQ),
        ("sweep - --format xlsx", EOQ),
        ("batch - --model eoq", "demand_rate,order_cost,holding_cost\n5,1,1\n"),
        ("reproduce --paper eroglu", ""),
        ("init eoq", ""),
    ],
)
def test_a_dash_for_the_output_is_no_file(cli, tmp_path, command, stdin):
    assert cli(*command.split(), "-o", "-", stdin=stdin) == cli(*command.split(), stdin=stdin)
    assert not list(tmp_path.iterdir())


def test_no_optimum_gives_a_reason_and_no_number(cli):
    run = cli("solve", "-", "--format", "json", stdin=RUNAWAY)
    assert (run.code, run.json["status"], run.json["results"]) == (1, "no-optimum", {})
    assert run.json["message"] in run.err


@pytest.mark.parametrize(("scenario", "code"), [(RUNAWAY, 1), ("model: eoq", 2)])
def test_a_failed_run_leaves_the_old_file(cli, tmp_path, scenario, code):
    (tmp_path / "a.json").write_text("old")
    assert cli("solve", "-", "-o", "a.json", stdin=scenario).code == code
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_scenario_is_never_replaced(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(EOQ)
    assert cli("solve", "a.yaml", "--format", "json", "-o", "./a.yaml").code == 2
    assert (tmp_path / "a.yaml").read_text() == EOQ


def test_a_plot_without_matplotlib_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setattr("invsolve.reports.plots.canvas.find_spec", lambda name: None)
    run = cli("solve", "-", "--plot", "a.png", stdin=EOQ)
    assert (run.code, run.out) == (2, "")
    assert "pip install" in run.err
