"""Whole weeks of a call centre and of an emergency department."""

import numpy as np
import pytest

import waitcast as wc
from support.cases import RULES
from support.shared import emergency_arrival_rate, forecast, needs_shared

pytestmark = needs_shared


@pytest.mark.parametrize(
    ("method", "patience", "agent_hours", "missed"),
    [
        ("erlang-c", 300.0, 17_524.5, 0),
        ("erlang-a", 300.0, 16_333.75, 182),
        ("erlang-c", None, 17_524.5, 180),
    ],
)
def test_the_first_week_of_a_forecast(method, patience, agent_hours, missed):
    plan = wc.staff(forecast(672, patience), wc.ServiceLevel(0.8, within=30), method=method)
    assert (plan.servers.sum() / 4, len(plan.missed)) == (agent_hours, missed)


@pytest.mark.parametrize(("patience", "other_solver"), [(300.0, 16_187.75), (None, 17_341.5)])
def test_the_first_week_takes_no_more_than_another_solver_found(patience, other_solver):
    """Plans with both guarantees are not unique, so the hours need not be the same."""
    queue = forecast(672, patience)
    plan = wc.staff(queue, wc.ServiceLevel(0.8, within=30))
    assert 0.9995 * other_solver <= plan.servers.sum() / 4 <= other_solver
    assert wc.evaluate(queue, plan.servers, within=30).service_level.min() >= 0.8


@pytest.mark.parametrize("rule", RULES)
def test_an_average_emergency_week(rule):
    queue = wc.Queue(np.arange(169), emergency_arrival_rate(), service_time=3.0, shift_end=rule)
    plan = wc.staff(queue, wc.ServiceLevel(0.8, within=0.5), start="periodic", smooth=False)
    assert plan.feasible

    def worst(servers):
        return wc.evaluate(queue, servers, within=0.5, start="periodic").service_level.min()

    assert worst(plan.servers) >= 0.8
    for hour in range(0, 168, 11):
        assert worst(plan.servers - (np.arange(168) == hour)) < 0.8
