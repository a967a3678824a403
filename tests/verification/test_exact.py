"""`verify` passes sound answers, and catches kernels and searches that are broken on purpose."""

from dataclasses import replace

import numpy as np
import pytest

from invsolve import InputError, get_model, solve
from invsolve.verification import verify, verify_result
from tests.verification.cases import EOQ, EPQ, EXACT, PARTIAL_BACKLOG, PERIODIC_REVIEW


def failed(verification):
    return [check.name for check in verification.failures]


def overcharging(name, part, factor):
    """The model, with one part of its cost scaled and its totals made to match."""
    model = get_model(name)

    def evaluate(p, policy):
        priced = model.evaluate(p, policy)
        costs = {**priced.costs, part: priced.costs[part] * factor}
        growth = sum(costs.values()) / sum(priced.costs.values())
        totals = {total: priced.results[total] * growth for total in model.objective}
        return priced._replace(results={**priced.results, **totals}, costs=costs)

    return replace(model, evaluate=evaluate)


def searching_with(name, **wrong):
    """The model, with a search that misreads parameters unless a decision is fixed."""
    model = get_model(name)
    auto = model.searches[0]

    def run(p, fixed, settings):
        misread = {key: np.full_like(p[key], value) for key, value in wrong.items()}
        return auto.run(p if fixed else {**p, **misread}, fixed, settings)

    return replace(model, searches=(replace(auto, run=run),))


@pytest.mark.parametrize("model", EXACT)
def test_a_sound_answer_passes_every_check(model):
    verification = verify(model, EXACT[model])
    assert [check.passed for check in verification.checks] == [True] * 4
    assert len(verification.neighbours) > 20
    # Every part of the cost has an independent figure.
    charged = {f"costs.{name}" for name, value in verification.result.costs.items() if value}
    assert charged <= {figure.name for figure in verification.figures}


@pytest.mark.parametrize("model", ["eoq", "epq"])
def test_random_combinations_of_features(model):
    random = np.random.default_rng(4)
    for _ in range(12):
        horizon = random.random() < 0.5
        features = {
            "backorder_cost": random.uniform(5, 80),
            "decay_rate": 10 ** random.uniform(-9, 0),
            "discount_rate": random.uniform(0.1, 0.5),
            "carrying_rate": random.uniform(0, 0.4),
            "lead_time": random.uniform(0, 2),
        }
        if horizon:
            features |= {"demand_slope": random.uniform(-125, 200), "inflation_rate": 0.3}
        if model == "epq":
            features["running_cost"] = 2
        p = EOQ | {name: value for name, value in features.items() if random.random() < 0.7}
        p |= {"horizon": 4} if horizon else {}
        p |= {"production_rate": 2000} if model == "epq" else {}
        p |= {"backorder_penalty": 0.5} if "backorder_cost" in p else {}
        assert not verify(model, p).failures, p


@pytest.mark.parametrize(
    ("model", "factor"),
    [
        ("eoq", 1 + 1e-6),
        ("epq", 1 + 1e-5),
        ("partial-backlog", 1 - 1e-6),
        ("trade-credit", 1 + 1e-5),
        ("periodic-review", 1.005),
    ],
)
def test_a_broken_kernel_is_caught(model, factor):
    verification = verify(overcharging(model, "holding", factor), EXACT[model])
    assert not verification
    assert "cost" in failed(verification)
    wrong = {figure.name for figure in verification.figures if not figure.agrees}
    assert {name for name in wrong if name.startswith("costs.")} == {"costs.holding"}


def test_a_wrong_quantity_is_caught_although_the_cost_is_right():
    model = get_model("epq")

    def evaluate(p, policy):
        priced = model.evaluate(p, policy)
        peak = priced.results["max_inventory"] * 1.0001
        return priced._replace(results={**priced.results, "max_inventory": peak})

    verification = verify(replace(model, evaluate=evaluate), EPQ)
    assert failed(verification) == ["details"]
    assert "max_inventory" in verification.failures[0].detail


def test_a_wrong_schedule_is_caught():
    model = get_model("partial-backlog")

    def schedule(item):
        rows = dict(model.schedule(item))
        return rows | {"order_quantity": rows["order_quantity"] + (rows["cycle"] == 4)}

    verification = verify(replace(model, schedule=schedule), PARTIAL_BACKLOG)
    assert "schedule[4]" in verification.failures[0].detail


@pytest.mark.parametrize(
    ("model", "wrong"),
    [
        ("eoq", {"order_cost": 1010}),
        ("epq", {"backorder_cost": 1.1}),
        ("partial-backlog", {"order_cost": 1500}),
        ("trade-credit", {"backorder_rate": 0.55}),
        ("periodic-review", {"backorder_penalty": 2.2}),
    ],
)
def test_a_search_that_misses_the_optimum_is_caught(model, wrong):
    verification = verify(searching_with(model, **wrong), EXACT[model])
    assert failed(verification) == ["neighbours"]
    best = solve(model, EXACT[model]).cost
    assert best * (1 - 1e-9) <= verification.neighbours[0].cost < verification.result.cost


def test_a_search_that_ignores_the_cap_is_caught():
    model = searching_with("partial-backlog", max_lost_sales=np.inf)
    assert failed(verify(model, PARTIAL_BACKLOG | {"max_lost_sales": 50})) == ["constraints"]


def test_neighbours_keep_to_a_binding_cap():
    verification = verify("partial-backlog", PARTIAL_BACKLOG | {"max_lost_sales": 50})
    assert verification.passed
    assert verification.result.cost == pytest.approx(38393.64, abs=0.005)
    for policy, _ in verification.neighbours:
        assert solve("partial-backlog", PARTIAL_BACKLOG, policy)["lost_sales"] < 50 + 1e-9


def test_neighbours_keep_to_the_suppliers_terms():
    # The textbook lot is 316, so both ends and the pack size matter.
    verification = verify("eoq", EOQ | {"order_multiple": 48, "min_order": 400, "max_order": 600})
    assert verification.passed
    assert verification.result["order_quantity"] == 432
    assert [plan.policy["order_quantity"] for plan in verification.neighbours] == [480, 528, 576]


def test_neighbours_keep_what_is_fixed():
    verification = verify("epq", EPQ, {"order_quantity": 300})
    assert verification.passed
    assert {plan.policy["order_quantity"] for plan in verification.neighbours} == {300}
    assert len({plan.policy["max_backorder"] for plan in verification.neighbours}) > 10


def test_a_given_policy_is_re_costed_and_not_probed():
    verification = verify("epq", EPQ, {"cycle_time": 3, "max_backorder": 5})
    assert [check.passed for check in verification.checks] == [True, True, True, None]


def test_a_plan_of_thousands_of_cycles():
    verification = verify("epq", EPQ | {"horizon": 900, "discount_rate": 0, "demand_slope": 1})
    assert verification.result["cycles"] > 1000
    assert verification.passed
    assert "priced by the model" in verification.checks[-1].detail


def test_the_seed_decides_the_simulation():
    policy = {"batch_size": 150, "reorder_point": 140, "review_period": 0.05}
    first, again, other = (
        verify("periodic-review", PERIODIC_REVIEW, policy, seed=seed).figures for seed in (1, 1, 2)
    )
    assert first == again
    assert first[0].independent != other[0].independent


def test_no_optimum_is_not_verified():
    verification = verify("eoq", {"demand_rate": 500, "order_cost": 10, "unit_cost": 1})
    assert verification.result.status == "no-optimum"
    assert failed(verification) == ["answer"]


def test_one_item_of_a_batch():
    batch = solve("eoq", EOQ | {"demand_rate": [100, 900]})
    assert verify_result(batch.item(1)).passed
    with pytest.raises(InputError, match="takes one item"):
        verify_result(batch)


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"demand_rate": -1}, {}, "demand_rate is -1"),
        ({}, {"tolerance": 0}, "tolerance is 0"),
        ({}, {"tolerance": float("nan")}, "tolerance is nan"),
        ({}, {"tolerance": "1%"}, "tolerance is 1%"),
        ({}, {"seed": -1}, "seed is '-1'"),
        ({}, {"seed": 1.5}, "seed is '1.5'"),
    ],
)
def test_bad_input_is_refused(changes, options, words):
    with pytest.raises(InputError, match=words):
        verify("eoq", EOQ | changes, **options)


def test_one_for_one_ordering_under_continuous_review():
    verification = verify("periodic-review", PERIODIC_REVIEW | {"order_cost": 0, "review_cost": 0})
    assert (verification.result["batch_size"], verification.result["review_period"]) == (0, 0)
    assert verification.passed
