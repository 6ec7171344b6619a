"""Things that a user would expect to work alike, wherever they are tried."""

import dataclasses

import numpy as np
import pytest

import waitcast as wc
from waitcast.planning.caller_wait import caller_wait
from waitcast.planning.study import Study

QUEUE = wc.Queue([0, 30, 60], 1, 2.0, patience=5)
FORECAST = wc.Forecast("08:00", [10, 20], 240, interval=1800)


def test_a_result_is_not_taken_for_a_sequence():
    assert not np.iterable(wc.evaluate(QUEUE, 3, within=1))


def test_a_forecast_can_be_copied_as_a_dataclass():
    copy = dataclasses.replace(FORECAST, name="sales", calls=[18, 36])
    assert (copy.name, copy.start) == ("sales", ["08:00", "08:30"])
    assert copy.openings[0].queue.arrival_rate.tolist() == [0.01, 0.02]


def test_bounds_have_both_names_everywhere():
    assert wc.staff_forecast(FORECAST, min_servers=9).agents.tolist() == [9, 9]
    short = wc.staff_forecast(FORECAST, max_servers=3)
    assert short.agents.max() == 3
    assert short.misses.tolist() == [False, True]
    roster = wc.plan_shifts(QUEUE, wc.Shift(0, 60), wc.ServiceLevel(0.8, 1), min_agents=9)
    assert roster.people.tolist() == [9]
    with pytest.raises(wc.InputError) as refusal:
        wc.staff_forecast(FORECAST, min_servers=2, min_agents=3)
    assert refusal.value.note.code == "bound-twice"


@pytest.mark.parametrize("method", ["exact", "simulation"])
@pytest.mark.parametrize("order", [1, -1])
def test_an_uncertain_patient_queue_has_no_steady_state_in_any_place(method, order):
    known = QUEUE.replace(patience=None)
    queues = [("known", known), ("uncertain", known.replace(forecast_error=0.05))]
    system = wc.System(dict(queues[::order]))
    with pytest.raises(wc.NoRegimeError) as refusal:
        wc.evaluate(system, 12, within=1, start="steady", method=method)
    assert refusal.value.note.code == "no-regime-at-high-volume"


def test_a_callers_wait_keeps_the_notes_of_its_method():
    result = caller_wait(Study("wait", ahead=2, agents=5, aht=240, method="myopic"))
    assert "myopic" in [note.code for note in result.notes]


def test_endless_redials_are_not_blamed_on_patience():
    settings = {"patience": 300, "forecast_error": 0.05, "retry_probability": 1, "retry_time": 300}
    plan = wc.evaluate_forecast(wc.Forecast([0], 10, 240, interval=1800), agents=5, **settings)
    (note,) = (note for note in plan.notes if note.code == "no-steady-state")
    assert note.setting == "retry_probability"


def test_a_forecasts_roster_can_be_edited_in_place():
    forecast = wc.read_forecast(b"time,calls,aht,agents\n8:00,40,240,6\n8:30,40,240,6", agents=True)
    forecast.agents[0] += 2
    assert wc.evaluate_forecast(forecast).agents.tolist() == [8, 6]
    forecast.agents[1] = -1
    with pytest.raises(wc.InputError, match="agents"):
        wc.evaluate_forecast(forecast)
