"""The rest of the day: its update, and the plan on top of it."""

import io

import numpy as np
import pytest

import waitcast as wc
from waitcast.forecasting.update import Misses, updated
from waitcast.planning.intraday import background_of
from waitcast.planning.work_plan import workings

CALLS = np.array([60.0, 90, 120, 120, 100, 90, 90, 60])
AGENTS = np.array([11, 15, 19, 19, 13, 12, 22, 18])
CLOCKS = 1800 * np.arange(20)


def day(**changes):
    return wc.Forecast(
        "2026-03-02 08:00", CALLS, 240, interval=1800, agents=AGENTS, patience=300
    ).replace(**changes)


def so_far(calls, interval=1800):
    return wc.Forecast("2026-03-02 08:00", calls, 240, interval=interval)


@pytest.mark.parametrize(("day_cv", "own_cv"), [(0.15, 0), (0, 0.15)])
def test_the_update_learns_whether_misses_last(day_cv, own_cv):
    random = np.random.default_rng(0)
    rates = 400 * (1 + random.normal(0, day_cv, (56, 1)) + random.normal(0, own_cv, (56, 20)))
    past = Misses(CLOCKS, random.poisson(rates) * 1.0, np.full((56, 20), 400.0))
    calls = np.where(np.arange(20) < 6, 440, np.nan)
    update = updated(CLOCKS, past.expected[0], calls, 0.15, past)
    assert update.calls[-1] == pytest.approx(440 if day_cv else 400, abs=5)
    assert update.rate_variance[-1] ** 0.5 == pytest.approx(0.02 if day_cv else 0.15, abs=0.015)


def test_a_day_far_beyond_the_forecast_error_is_followed():
    calls = np.where(np.arange(20) < 6, 200, np.nan)
    assert updated(CLOCKS, np.full(20, 100.0), calls, 0.03).calls[-1] == pytest.approx(
        200, rel=0.05
    )


def test_the_rest_is_what_evaluate_and_staff_give_from_the_queue_now():
    today = wc.intraday(day(), so_far([80, 115]), waiting=7, absences="2@10:00-11:00")
    assert today.now == 2
    assert (today.calls[2:] > CALLS[2:]).all()
    agents = AGENTS[2:] - [0, 0, 2, 2, 0, 0]
    assert today.scheduled[2:].tolist() == agents.tolist()
    queue = wc.Queue(CLOCKS[:7], today.calls[2:] / 1800, 240, 300)
    rest = wc.evaluate(queue, agents, within=20, start=19 + 7)
    past = wc.evaluate(
        wc.Queue(CLOCKS[:3], np.array([80, 115]) / 1800, 240, 300), AGENTS[:2], within=20
    )
    levels = np.append(past.service_level, rest.service_level)
    np.testing.assert_allclose(today.service_level, levels, atol=1e-5)
    assert today.day_service_level == pytest.approx(
        np.average(levels, weights=today.calls), abs=1e-5
    )
    plan = wc.staff(queue, wc.ServiceLevel(0.8, 20), start=26, clear_within=900)
    assert today.gap[2:].tolist() == (agents - plan.servers).tolist()


def test_overtime_goes_where_it_helps_most_and_spared_people_cause_no_miss():
    today = wc.intraday(day(), so_far([60, 90]))
    best, (spare, *_) = today.overtime[0], today.spare
    assert (best.start, best.end, spare.start, spare.end) == ("10:00", "11:00", "11:00", "12:00")
    for move, rows in ((best, slice(4, 6)), (spare, slice(6, 8))):
        agents = AGENTS.copy()
        agents[rows] += move.agents
        after = wc.intraday(day(agents=agents), so_far([60, 90]))
        assert after.day_service_level - today.day_service_level == pytest.approx(move.change)
        assert not (
            background_of(after).outlook.missed & ~background_of(today).outlook.missed
        ).any()


def test_no_overtime_is_advised_where_it_gains_nothing():
    today = wc.intraday(day(agents=45), so_far([60, 90]))
    assert today.overtime == ()
    assert [move.start for move in today.spare] == ["11:00", "10:00", "09:00"]


def test_the_actuals_own_service_level_counts():
    actuals = b"time,calls,service level\n08:00,60,50%\n08:30,90,60%\n"
    assert wc.intraday(day(), actuals).service_level[:2].tolist() == [0.5, 0.6]


@pytest.mark.parametrize(
    ("actuals", "settings"),
    [
        (so_far([60, 90, 0, 0, 0, 0, 0, 0]), {}),
        (so_far([60, 90, 20]), {}),
        (so_far([60, 90, 120, 120]), {"now": "09:10"}),
        (so_far([30, 30, 45, 45, 60], interval=900), {}),
    ],
)
def test_only_whole_rows_count(actuals, settings):
    today = wc.intraday(day(), actuals, **settings)
    assert today.now == 2
    np.testing.assert_allclose(today.calls, CALLS)


def test_the_first_row_alone_may_come_from_a_pipe():
    assert wc.intraday(day(), io.BytesIO(b"time,calls\n08:00,66\n")).actual[0] == 66


def test_an_hour_that_comes_twice_is_not_counted_twice():
    night, actuals = (
        wc.Forecast("2026-10-25 00:00", [100] * rows, 240, interval=3600, timezone="Europe/London")
        for rows in (8, 4)
    )
    today = wc.intraday(night, actuals, agents=10)
    assert today.now == 4
    np.testing.assert_allclose(today.calls, 100)


def test_calls_may_come_where_none_were_forecast():
    forecast = day(calls=np.append(0, CALLS[1:]), aht=[0] + [240] * 7)
    today = wc.intraday(forecast, b"time,calls\n08:00,60\n08:30,90\n")
    usual = wc.intraday(day(), so_far([60, 90]))
    assert today.service_level[:2] == pytest.approx(usual.service_level[:2])


def test_a_log_of_several_queues_gives_each_its_own_calls():
    starts = np.datetime64("2026-03-02T08:00:07") + np.timedelta64(20, "s") * np.arange(190)
    rows = (f"{start},200,{'Help' if i % 3 else 'Sales'}" for i, start in enumerate(starts))
    log = "\n".join(["arrival,talk,queue", *rows]).encode()
    assert wc.intraday(day(name="help"), log).actual[:2].tolist() == [60, 60]
    assert wc.intraday(day(), log).actual[:2].tolist() == [90, 90]
    with pytest.raises(wc.InputError) as error:
        wc.intraday(day(name="Billing"), log)
    assert error.value.note.code == "no-actuals-for-queue"


def test_the_queue_now_is_behind_every_chat():
    today = wc.intraday(day(), so_far([60, 90]), waiting=4, concurrency=2)
    assert workings(background_of(today).outlook).start == 2 * 19 + 4


def test_absences_from_now_on_and_out_of_hours():
    today = wc.intraday(day(), so_far([60, 90]), absences=[3, "2@1:00-3:00"])
    assert (AGENTS - today.scheduled).tolist() == [0, 0, 3, 3, 3, 3, 3, 3]
    assert "absence-unused" in [note.code for note in today.notes]


def test_shrinkage_and_no_roster():
    today = wc.intraday(day(agents=None, forecast_error=0.08), so_far([60, 90]), shrinkage=0.5)
    assert "roster-assumed" in [note.code for note in today.notes]
    assert today.required[2:].tolist() == (2 * background_of(today).needed.agents).tolist()
    assert background_of(today).outlook.agents.tolist() == (today.scheduled[2:] / 2).tolist()


@pytest.mark.parametrize(
    ("actuals", "settings", "code"),
    [
        (None, {}, "no-actuals"),
        (so_far(CALLS), {}, "day-is-over"),
        (so_far([150, 240], interval=3600), {}, "actuals-out-of-step"),
        (so_far([60]), {"now": "noonish"}, "bad-now"),
        (so_far([60]), {"now": "2026-03-03 09:00"}, "day-not-forecast"),
        (so_far([60]), {"absences": "2@lunch"}, "bad-setting"),
    ],
)
def test_bad_input(actuals, settings, code):
    with pytest.raises(wc.InputError) as error:
        wc.intraday(day(), actuals, **settings)
    assert error.value.note.code == code
