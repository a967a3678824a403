"""mahapatra against its printed tables, and against quadrature where eq. (2.10) is 0/0."""

import csv
from pathlib import Path

import numpy as np
import pytest

import invsolve
from tests import properties
from tests.models.test_partial_backlog_accuracy import PAPER, by_quadrature

TABLES = Path(__file__).parents[2] / "golden_tables" / "mahapatra"
CASES = {"primary": {}, "I": {"k": 0}, "II": {"alpha": 0}, "III": {"b": 0}}


def solve(search=None, **given):
    policy = {name: given.pop(name) for name in ("n", "k", "k1") if name in given}
    return invsolve.solve("mahapatra", {**PAPER, **given}, policy, search)


def nearby_items(count, seed):
    rng = np.random.default_rng(seed)
    items = {name: value * rng.uniform(0.75, 1.25, count) for name, value in PAPER.items()}
    return items | {name: rng.uniform(0.7, 0.95, count) for name in ("gamma", "gamma1", "rho")}


@pytest.mark.parametrize("search", ["step-n", "auto"])
@pytest.mark.parametrize(("table", "cells", "agreeing"), [(1, 56, 51), (2, 25, 24), (3, 72, 64)])
def test_printed_cells(table, cells, agreeing, search):
    units = []
    for row in csv.DictReader((TABLES / f"table_{table}.csv").read_text().splitlines()):
        if table == 3:
            given = {"alpha": float(row.pop("alpha")) or 1e-7, "theta": float(row.pop("theta"))}
        else:
            given = CASES[row.pop("case")] | ({"n": int(row.pop("n"))} if table == 1 else {})
        result = solve(search, **given)
        units += [
            abs(result[name] - float(text)) * 10 ** len(text.partition(".")[2])
            for name, text in row.items()
            if text
        ]
    assert (len(units), sum(unit < 1.5 for unit in units)) == (cells, agreeing)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"alpha": 0},
        {"alpha": 1e-7},
        {"alpha": 0, "theta": 0},
        {"alpha": 0, "a": 0},
        {"alpha": 0.6},  # beta = r
        {"alpha": 0.3},  # beta + a = r
        {"alpha": 0.1},  # the purchases' ratio is 1
        {"alpha": 0.2},  # the holding costs' ratio is 1
        {"alpha": 0.12, "b": 0},  # the orders' ratio is 1
        {"alpha": 0.1 + 1e-11},
        {"gamma": 1},
        *(dict.fromkeys(("alpha", "r", "theta", "a", "b"), value) for value in (0, 1e-12)),
    ],
    ids=str,
)
@pytest.mark.parametrize("policy", [(5, 0.4761, 0.5375), (7, 0, 1.3), (5, 0.98, 0.5)], ids=str)
def test_equation_2_10_equals_the_papers_integrals(change, policy):
    n, k, k1 = policy
    result, symbols = solve(**change, M_LS=np.inf, n=n, k=k, k1=k1), {**PAPER, **change}
    expected = by_quadrature(symbols, *policy, as_printed=True)
    costs = {name.replace("backorder", "shortage"): v for name, v in expected["costs"].items()}
    assert result.costs == pytest.approx(costs, rel=1e-10)
    assert {name: result[name] for name in costs} == result.costs
    assert [result[f"q{i + 1}"] for i in range(n)] == pytest.approx(expected["lots"], rel=1e-11)
    assert result["q_total"] == pytest.approx(expected["lots"].sum(), rel=1e-11)
    assert result["total"] == expected["lots"].round().sum()
    assert result["lost_sales"] == pytest.approx(expected["lost"].sum(), rel=1e-10)
    divisor = symbols["alpha"] * (1 - symbols["gamma"]) + symbols["a"]
    mistaken = expected["unserved"] - divisor * expected["backlog"]
    assert result["LQ"] == pytest.approx(mistaken.sum(), rel=1e-10)


def test_the_cap_is_said_to_bind_in_three_rows_of_table_1():
    result = solve(n=np.arange(3, 8))
    binding = [i for i, texts in result.item_warnings.items() if "binds" in " ".join(texts)]
    assert binding == [2, 3, 4]
    np.testing.assert_allclose(result["LQ"][binding], 1800, rtol=1e-12)
    free = solve(n=5, M_LS=None)
    assert (free["k"], free["k1"]) == pytest.approx((0.4768, 0.5395), abs=5e-5)
    assert free.warnings == [free.model.caveat]


def test_a_printed_policy_is_priced_though_its_rounding_breaks_the_cap():
    result = solve(n=7, k=0.3825, k1=1.0241)
    assert result["LQ"] == pytest.approx(1800.17, abs=0.005)
    assert "just above M_LS" in result.warnings[1]
    assert "assumption (xv)" in result.warnings[2]
    assert "above M_LS = 1800" in solve(n=7, k=0.4, k1=1.0241).message


def test_stock_that_runs_out_while_fresh_is_charged_as_printed_with_a_warning():
    result = solve(n=5, k=1, k1=0.5, M_LS=None)
    assert result["holding"] == pytest.approx(0.30, abs=0.005)
    assert any("stock that is not there" in text for text in result.warnings)


def test_step_n_stops_at_the_first_rise_and_auto_does_not():
    items = {**nearby_items(60, seed=0), "a": np.linspace(0.02, 0.2, 60), "A0": 300}
    each = invsolve.solve("mahapatra", items, {"n": np.arange(1, 61)[:, np.newaxis]}).cost
    stepped, best = (invsolve.solve("mahapatra", items, search=s) for s in ("step-n", "auto"))
    np.testing.assert_array_equal(stepped["n"], (np.diff(each, axis=0) >= 0).argmax(axis=0) + 1)
    np.testing.assert_array_equal(stepped.search["iterations"], stepped["n"] + 1)
    np.testing.assert_array_equal(best["n"], each.argmin(axis=0) + 1)
    assert (best.cost < stepped.cost).any()
    assert stepped["n"].max() > 16


def test_step_n_steps_over_counts_that_break_the_cap():
    each = solve(k=0.5, k1=1, n=np.arange(1, 30))
    assert not each.ok[:5].any()
    assert solve("step-n", k=0.5, k1=1)["n"] == np.nanargmin(each.cost) + 1
    assert solve("step-n", k=0.5, M_LS=0).status == "invalid"


@pytest.mark.parametrize("impatience", [0.06, 3.0])
def test_no_policy_on_a_grid_beats_auto(impatience):
    """At a = 3 the author's LQ is negative for short waits."""
    items = {**nearby_items(10, seed=1), "a": impatience, "M_LS": 400}
    best = invsolve.solve("mahapatra", items)
    axes = np.meshgrid(np.arange(1, 13), np.linspace(0, 1, 41), np.geomspace(1e-3, 5, 30))
    policies = {name: a.reshape(-1, 1) for name, a in zip(("n", "k", "k1"), axes, strict=True)}
    grid = invsolve.solve("mahapatra", {**items, "M_LS": None}, policies)
    assert (best.cost <= np.where(grid["LQ"] <= 400, grid.cost, np.inf).min(axis=0)).all()
    assert (best["LQ"] <= 400 * (1 + 1e-9)).all()


def test_the_longest_lead_time_can_win_in_a_narrow_range_of_k():
    item = {
        **{"A0": 86.6, "lambda0": 58, "r": 0.018, "c0": 0.066, "c10": 1.12, "c20": 487, "H": 25.5},
        **{"alpha": 0.038, "theta": 0.156, "gamma": 0.28, "gamma1": 0.95, "td": 2.9, "a": 99},
        **{"rho": 0.378, "b": 0.85, "mu": 0.085, "epsilon": 1.34, "M_LS": None, "n": 1},
    }
    assert solve(**item).cost <= solve(**item, k=np.linspace(0.95, 1, 51), k1=1).cost.min()


def test_without_a_limit_on_the_lead_time_the_cost_has_no_floor():
    """Why the searches have max_saving: past a lead time of 10,000 years an order earns money."""
    assert solve(n=10_000, k=0, k1=1e7).cost < solve(n=1000, k=0, k1=1e6).cost < 0


@pytest.mark.parametrize("search", ["auto", "step-n"])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"gamma": 0}, "still falling at a lead time of 2500 years"),
        ({"gamma": 0, "mu": 0}, "keeps falling as the lead time grows"),
        ({"gamma": 1, "mu": 0}, "shrinks to zero"),
    ],
)
def test_no_optimum_says_why(change, words, search):
    result = solve(search, **change)
    assert result.status == "no-optimum"
    assert words in result.message
    assert solve(search, **change, k1=0.5).ok


def test_max_saving_of_zero_enforces_assumption_xv():
    result = solve({"name": "step-n", "max_saving": 0}, n=7)
    assert result["k1"] == 1
    assert result.cost > solve(n=7).cost
    assert any("k1 is at 1" in text for text in result.warnings)


def test_a_lead_time_that_changes_nothing_is_one_cycle():
    result = solve(gamma1=0, mu=0)
    assert result["k1"] == 1
    assert result.cost == pytest.approx(solve(gamma1=0, mu=0, k1=0.1).cost, rel=1e-12)


@pytest.mark.parametrize("search", ["auto", "step-n"])
def test_arrays_equal_single_calls(search):
    items = nearby_items(10, seed=2)
    items["c0"][3] = -1
    properties.assert_batch_equals_singles("mahapatra", items, search=search, rtol=1e-10)


def test_shared_properties():
    items = nearby_items(10, seed=3)
    properties.assert_costs_sum(invsolve.solve("mahapatra", items))
    properties.assert_every_parameter_matters("mahapatra", items)
    required = ("A0", "lambda0", "c0", "c10", "c20", "H", "gamma", "gamma1")
    properties.assert_neutral_equals_left_out("mahapatra", {name: PAPER[name] for name in required})


def test_the_template_is_the_papers_example(cli):
    run = cli("solve", "-", "--format", "json", stdin=cli("init", "mahapatra").out)
    assert run.json["results"]["PW"] == pytest.approx(34205.64, abs=0.005)
    assert "discounted twice" in run.err
