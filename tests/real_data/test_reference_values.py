"""Values from a solver written apart from this project."""

import numpy as np
import pytest

import waitcast as wc
from support import dense
from support.shared import forecast, needs_shared, reference, small_cases

pytestmark = needs_shared

# The same values vouch for the dense solver, on which the other tests rely.
each_solver = pytest.mark.parametrize(
    ("solver", "accuracy"), [(wc, 1e-8), (dense, 1e-10)], ids=["engine", "dense"]
)


@each_solver
@pytest.mark.parametrize("case", small_cases("evaluate"))
def test_evaluate(case, solver, accuracy):
    result = solver.evaluate(wc.Queue(**case["queue"]), **case["arguments"])
    for name, expected in case["expected"].items():
        np.testing.assert_allclose(getattr(result, name), expected, 0, accuracy, err_msg=name)


@each_solver
@pytest.mark.parametrize("case", small_cases("wait"))
def test_wait(case, solver, accuracy):
    wait = solver.wait(wc.Queue(**case["queue"]), **case["arguments"])
    answers = {
        "times": case["expected"]["times"],
        "sf": [wait.sf(time) for time in case["expected"]["times"]],
        "mean": wait.mean(),
        "var": wait.var(),
        "abandon_probability": wait.abandon_probability,
        "actual_mean": wait.actual.mean(),
    }
    for name, expected in case["expected"].items():
        np.testing.assert_allclose(answers[name], expected, 0, accuracy, err_msg=name)


def test_a_real_day():
    day = reference("real-day.json")
    queue = forecast(day["rows"], day["patience"])
    target = wc.ServiceLevel(day["goal"], within=day["within"])

    result = wc.evaluate(queue, day["servers"], within=day["within"])
    np.testing.assert_allclose(result.service_level, day["service_level"], rtol=0, atol=1e-6)
    plan = wc.staff(queue, target)
    assert plan.feasible
    assert plan.servers.sum() <= sum(day["servers"])
    assert wc.staff(queue, target, method="erlang-c").servers.tolist() == day["erlang_c_servers"]
