"""A forecast built from arrays."""

import dataclasses
import datetime
import pickle

import numpy as np
import pandas as pd
import pytest

import waitcast as wc
from waitcast.model.forecast import never_closes

EIGHT = datetime.datetime(2026, 3, 2, 8)
DATED = ["2026-03-02 08:00", "2026-03-02 08:30"]


@pytest.mark.parametrize(
    ("start", "labels"),
    [
        (["2026-03-02T08:00", "2026-03-02 08:30:00"], DATED),
        ([EIGHT, EIGHT.replace(minute=30)], DATED),
        (pd.date_range(EIGHT, periods=2, freq="30min"), DATED),
        (np.array(DATED, "datetime64[ns]"), DATED),
        ([1772438400, 1772440200], DATED),
        (["8:00", "08:30"], ["08:00", "08:30"]),
        ([datetime.time(23, 30), datetime.time(0)], ["23:30", "00:00"]),
        ([28800, 30600], ["08:00", "08:30"]),
    ],
)
def test_starts_in_any_form(start, labels):
    forecast = wc.Forecast(start, [90, 180], 240, patience=300)
    assert (forecast.start, forecast.interval) == (labels, 1800)
    [opening] = forecast.openings
    assert opening.queue.arrival_rate.tolist() == [0.05, 0.1]
    assert opening.queue.patience == 300


def test_a_zone_of_pytz_has_the_offset_of_its_date():
    london = pytest.importorskip("pytz").timezone("Europe/London")
    forecast = wc.Forecast("2026-07-01 08:00", [1, 2], 60, interval=3600, timezone=london)
    moments = [moment.isoformat() for moment in forecast.datetimes]
    assert moments == ["2026-07-01T08:00:00+01:00", "2026-07-01T09:00:00+01:00"]


def test_gaps_and_closed_rows_end_an_opening():
    start = ["08:00", "09:00", "10:00", "11:00", "14:00"]
    forecast = wc.Forecast(start, [1, 2, np.nan, 4, 5], 60, open=[1, 1, 0, 1, 1])
    assert [each.rows for each in forecast.openings] == [slice(0, 2), slice(3, 4), slice(4, 5)]


@pytest.mark.parametrize(("day", "hours"), [("2026-03-29", 23), ("2026-10-25", 25)])
def test_a_day_of_clock_change_runs_in_elapsed_time(day, hours):
    moments = pd.date_range(day, periods=hours, freq="h", tz="Europe/London")
    calls, london = np.ones(hours), {"timezone": "Europe/London"}
    for forecast in (
        wc.Forecast(moments, calls, 60),
        wc.Forecast(moments.tz_convert("UTC"), calls, 60, **london),
        wc.Forecast(moments.tz_localize(None), calls, 60, **london),
        wc.Forecast(day, calls, 60, interval=3600, **london),
    ):
        copy = pickle.loads(pickle.dumps(forecast.replace(patience=10)))
        assert never_closes(copy)
        assert copy.openings[0].queue.edges[-1] == hours * 3600
        assert [m.timestamp() for m in copy.datetimes] == [m.timestamp() for m in moments]


def test_replace_scales_the_rows_and_rebuilds_the_queues():
    forecast = wc.Forecast(DATED, [100, 200], 200, calls_high=[120, 230], capacity=50)
    changed = forecast.replace(volume_factor=1.1, aht_factor=0.5, aht_cv=0.8, forecast_error=0.1)
    assert (changed.calls.tolist(), changed.calls_high.tolist()) == ([110, 220], [132, 253])
    queue = changed.openings[0].queue
    assert queue.service_distribution == wc.LogNormal([100, 100], 0.8)
    assert (queue.capacity, queue.forecast_error) == (50, 0.1)
    assert forecast.calls.tolist() == [100, 200]


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ({"start": DATED[::-1], "interval": 1800}, "starts-out-of-step"),
        ({"start": [DATED[0]] * 2}, "starts-out-of-step"),
        ({"start": ["08:00", DATED[1]]}, "bad-start"),
        ({"start": ["08:00", "soon"]}, "bad-start"),
        ({"start": [EIGHT, pd.NaT]}, "bad-start"),
        ({"start": ["08:00", "08:07"]}, "bad-interval"),
        ({"start": "08:00"}, "interval-unknown"),
        ({"start": ["08:00", "09:00"], "timezone": "UTC"}, "timezone-needs-dates"),
        ({"timezone": "Mars"}, "unknown-timezone"),
        ({"aht": [1, 2, 3]}, "lengths-differ"),
        ({"calls": ["a", "b"]}, "not-numbers"),
        ({"aht": None}, "no-handle-time"),
    ],
)
def test_bad_arguments(arguments, code):
    with pytest.raises(wc.InputError) as caught:
        _ = wc.Forecast(**{"start": DATED, "calls": [1, 2], "aht": 60} | arguments).openings
    assert caught.value.note.code == code


@pytest.mark.parametrize(
    "arguments",
    [{"calls": [1, np.nan]}, {"aht": [0, 60]}, {"forecast_error": 7}, {"patiense": 1}, {"open": 2}],
)
def test_bad_values_are_named(arguments):
    with pytest.raises(wc.InputError, match=next(iter(arguments))):
        wc.Forecast(**{"start": DATED, "calls": [1, 2], "aht": 60} | arguments)


@pytest.mark.parametrize(("hours", "days"), [(8, ()), (24, (0,)), (60, (86400, 172800))])
def test_each_date_draws_its_own_forecast_error(hours, days):
    forecast = wc.Forecast("2026-03-02", np.ones(hours), 60, interval=3600, forecast_error=0.1)
    assert forecast.openings[0].queue.forecast_days == days


def split_day():
    return wc.Forecast(["08:00", "09:00", "13:00"], [90, 110.1, 70], 240, interval=3600)


def test_the_first_releases_fields_can_be_replaced():
    changed = dataclasses.replace(
        split_day(), assumptions=("A {sale}.",), stated_patience=120.0, stated_forecast_error=0.05
    )
    plan = wc.staff_forecast(changed)
    assert changed.assumptions == ("A {sale}.",)
    assert "A {sale}." in plan.assumptions
    queue = plan.performances[0].queue
    assert (queue.patience, queue.forecast_error) == (120, 0.05)
    assert dataclasses.replace(changed, stated_patience=None).stated_patience is None


@pytest.mark.parametrize("shape", [float, lambda mean: wc.Gamma(mean, 0.5), wc.Fixed])
def test_replaced_openings_give_the_rows_and_the_behaviour(shape):
    morning, _ = split_day().openings
    queue = morning.queue.replace(arrival_rate=[0.05, 0.1], service_time=shape(100), patience=60)
    changed = dataclasses.replace(split_day(), openings=(wc.Opening(morning.rows, queue),))
    assert (changed.open.tolist(), changed.calls.tolist()) == ([1, 1, 0], [180, 360, 70])
    [opening] = changed.openings
    assert (opening.queue.load.tolist(), opening.queue.patience) == ([5, 10], 60)
    assert type(opening.queue.service_distribution) is type(queue.service_distribution)


def test_openings_that_the_rows_cannot_give_are_refused():
    morning, afternoon = split_day().openings
    halves = [wc.Opening(slice(row, row + 1), afternoon.queue) for row in (0, 1)]
    for openings in (halves, [wc.Opening(morning.rows, afternoon.queue)]):
        with pytest.raises(wc.InputError, match="openings must be"):
            dataclasses.replace(split_day(), openings=openings)


def test_replaced_openings_do_not_lose_their_sampled_handle_times():
    morning, _ = split_day().openings
    queue = morning.queue.replace(service_time=wc.Empirical([10, 20, 600]))
    with pytest.raises(wc.InputError, match="this queue has Empirical"):
        dataclasses.replace(split_day(), openings=(wc.Opening(morning.rows, queue),))
