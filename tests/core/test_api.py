import numpy as np
import pytest

import invsolve

ITEM = {"demand_rate": 500, "order_cost": 40, "holding_cost": 4}


def test_scalars_give_python_values():
    result = invsolve.solve("eoq", ITEM)
    assert (result["order_quantity"], result.cost) == pytest.approx((100, 400))
    assert (type(result.cost), type(result.status), result.ok) == (float, str, True)


def test_arrays_broadcast():
    demands, costs = np.array([[500], [2000]]), np.array([10, 40, 90])
    result = invsolve.solve("eoq", {**ITEM, "demand_rate": demands, "order_cost": costs})
    assert result.status.shape == (2, 3)
    np.testing.assert_allclose(result["order_quantity"], np.sqrt(2 * demands * costs / 4))


def test_a_bad_item_in_any_chunk_sinks_no_other():
    demands = np.full(3 * invsolve.get_model("eoq").chunk, 500.0)
    bad = [0, len(demands) // 2, len(demands) - 1]
    demands[bad] = -1, np.nan, np.inf
    result = invsolve.solve("eoq", {**ITEM, "demand_rate": demands})
    assert np.flatnonzero(result.status == "invalid").tolist() == bad
    assert np.isnan(result["order_quantity"][bad]).all()
    np.testing.assert_allclose(np.delete(result["order_quantity"], bad), 100)
    assert result.message[bad[1]].startswith("demand_rate is nan")
    assert result.item(-1).message == result.message[-1]


def test_no_items():
    assert invsolve.solve("eoq", {**ITEM, "demand_rate": []})["order_quantity"].shape == (0,)


def test_the_callers_arrays_are_left_alone_and_not_handed_back():
    lots = np.array([50.0, 200.0])
    result = invsolve.solve("eoq", ITEM, {"order_quantity": lots})
    result["order_quantity"][:] = 0
    assert lots.tolist() == [50, 200]


@pytest.mark.parametrize(
    ("parameters", "policy", "search", "words"),
    [
        ({**ITEM, "production_rate": 9}, None, None, "no parameter 'production_rate'"),
        ({"order_cost": 1}, None, None, "needs the parameter demand_rate"),
        ({**ITEM, "order_quantity": 9}, None, None, "belongs under policy"),
        ({**ITEM, "order_cost": "40"}, None, None, "Pass a number"),
        ({**ITEM, "order_cost": True}, None, None, "Pass a number"),
        ({**ITEM, "order_cost": [1, 2], "holding_cost": [1, 2, 3]}, None, None, "broadcast"),
        (ITEM, {"order_quantity": 1, "cycle_time": 1}, None, "Fix only one"),
        (ITEM, None, "evop", "no search"),
        (ITEM, None, {"name": "auto", "speed": 1}, "no setting"),
    ],
)
def test_what_no_item_could_survive_is_raised(parameters, policy, search, words):
    with pytest.raises(invsolve.InputError, match=words):
        invsolve.solve("eoq", parameters, policy, search)


def test_an_unknown_result_offers_the_nearest():
    with pytest.raises(KeyError, match="order_quantity"):
        invsolve.solve("eoq", ITEM)["order_qty"]
