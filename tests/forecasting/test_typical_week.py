"""Histories of intervals, the choice of dates, and what a fit turns into."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest

import waitcast as wc
from support.shared import ROOT, SHARED, needs_shared

TWO_MONDAYS = """date,time,calls,aht,agents
2026-03-02,08:00,10,100,2
2026-03-02,08:30,20,100,3
2026-03-02,09:00,30,100,3
2026-03-02,09:30,40,100,4
2026-03-09,08:00,30,300,3
2026-03-09,08:30,,,3
2026-03-09,09:00,50,300,5
2026-03-09,09:30,60,300,4
"""
HISTORY, CALLS = ROOT / "examples" / "history.csv", ROOT / "examples" / "calls.csv"


def test_means_leave_out_what_was_filled(saved):
    fit = wc.fit(saved(TWO_MONDAYS))
    assert fit.calls.tolist() == [20, 20, 40, 50]
    assert fit.agents.tolist() == [3, 3, 4, 4]
    assert fit.mean_aht == pytest.approx((100 * 100 + 140 * 300) / 240)


def two_mondays(*counts):
    days = ("2026-03-02", "2026-03-09")
    rows = (f"{d} {hour}:00,{n}\n" for d, n in zip(days, counts, strict=True) for hour in (10, 11))
    return "time,calls\n" + "".join(rows)


def test_the_error_of_quiet_and_of_busy_rows(saved):
    # Two dates, each d from their mean, put a new one sqrt(3) * d from it.
    quiet, busy = (wc.fit(saved(two_mondays(*counts))) for counts in ((12, 18), (90, 110)))
    assert quiet.forecast_error == pytest.approx((3 * 3**2 - 15) ** 0.5 / 15, abs=1e-4)
    variance = np.pi / 2 * 3 * 10**2
    assert busy.forecast_error == pytest.approx((variance - 100) ** 0.5 / 100, abs=1e-4)


def weeks_of(*figures):
    """A Monday of two rows for each pair of calls and agents."""
    return "time,calls,agents\n" + "".join(
        f"{datetime.date(2026, 1, 5) + datetime.timedelta(weeks=week)} {hour}:00,{calls},{agents}\n"
        for week, (calls, agents) in enumerate(figures)
        for hour in (10, 11)
    )


def test_the_level_is_that_of_the_last_four_weeks(saved):
    path = saved(weeks_of(*[(5000, 50)] * 6, *[(8000, 80)] * 4))
    fit = wc.fit(path)
    assert fit.calls == pytest.approx(8000, rel=1e-3)
    assert fit.agents.tolist() == [80, 80]
    (note,) = (note for note in fit.notes if note.code == "recent-level")
    assert note.values["level"] == pytest.approx(1.29, abs=1e-3)
    # A skipped week gives its place to an earlier one.
    assert wc.fit(path, skip="2026-03-02").calls == pytest.approx(7250, rel=1e-3)


def test_a_few_calls_do_not_move_the_level(saved):
    path = saved(weeks_of(*[(2, 1)] * 4, *[(0, 1)] * 4))
    assert wc.fit(path, open_hours="10:00-12:00").calls == pytest.approx(100 / 108, abs=1e-4)


@pytest.mark.parametrize("agents", ["", ",agents"])
def test_a_history_needs_neither_handle_times_nor_agents(saved, agents):
    fit = wc.fit(saved(two_mondays(10, 20).replace("calls", "calls" + agents)))
    assert (fit.aht, fit.agents) == (None, None)


@pytest.mark.parametrize(
    ("header", "keywords", "setting"),
    [
        ("time,x,y,z", {}, "calls_column"),
        ("time,calls,agents,agents", {}, None),
        ("time,calls,who,z", {"agent_column": "who"}, "agent_column"),
        ("time,calls,y,z", {"agent_column": "who"}, "agent_column"),
    ],
)
def test_errors_name_the_settings_of_fit(saved, header, keywords, setting):
    text = f"{header}\n2026-03-02 08:00,5,,\n2026-03-02 08:30,6,,\n"
    with pytest.raises(wc.InputError) as error:
        wc.fit(saved(text), **keywords)
    assert error.value.note.setting == setting


def test_a_column_for_each_day(saved):
    path = saved("History\ntime,2026-03-02,2026-03-09\n08:00,10,30\n08:30,20,40\n")
    assert wc.fit(path).calls.tolist() == [20, 30]


def test_short_rows_are_merged_and_a_partly_open_one_keeps_its_rate(saved):
    path = saved(("time", "calls"), [(f"2026-03-02 08:{m:02}", 10) for m in range(0, 20, 5)])
    assert wc.fit(path).calls.tolist() == [30, 30]
    assert wc.fit(path, interval=300).calls.tolist() == [10] * 4


def test_longer_rows(saved):
    fit = wc.fit(saved(TWO_MONDAYS), interval=3600)
    assert (fit.time, fit.calls.tolist()) == (("08:00", "09:00"), [30, 90])


@pytest.mark.parametrize(
    "dates",
    [{"until": "2026-03-08"}, {"skip": "2026-03-09"}, {"skip": [datetime.date(2026, 3, 9)]}],
)
def test_other_dates_have_no_say(saved, dates):
    fit = wc.fit(saved(TWO_MONDAYS), **dates)
    assert (fit.dates, fit.calls.tolist(), fit.mean_aht) == (1, [10, 20, 30, 40], 100)


@pytest.mark.parametrize("path", [HISTORY, CALLS])
def test_until_is_the_same_as_a_shorter_file(saved, path):
    header, *lines = path.read_text().splitlines(keepends=True)
    shorter = saved("".join([header, *(line for line in lines if line < "2026-01-17")]))
    pd.testing.assert_frame_equal(
        wc.fit(path, until="2026-01-16").to_pandas(), wc.fit(shorter).to_pandas()
    )


def test_without_a_year_days_are_numbered(saved):
    path = saved(TWO_MONDAYS.replace("2026-03-", "March "))
    fit = wc.fit(path)
    assert set(fit.weekday) == {"Day 1"}
    assert fit.to_forecast().calls.tolist() == fit.calls.tolist()
    assert set(wc.fit(path, year=2026).weekday) == {"Mon"}


def test_handle_times_are_never_guessed(saved):
    path = saved(TWO_MONDAYS.replace("aht,agents", "x,y"))
    fit = wc.fit(path)
    assert list(fit.to_pandas()) == ["weekday", "time", "calls", "forecast_error"]
    with pytest.raises(wc.InputError, match="Give aht"):
        fit.to_forecast()
    assert set(fit.to_forecast(aht=90).aht) == set(wc.fit(path, aht=90).aht) == {90}


def test_a_short_closure_is_not_filled_when_read_back():
    fit = wc.fit(HISTORY, open_hours="8-12, 13-18")
    week = fit.to_forecast()
    assert week.calls[8:10].tolist() == [0, 0]
    assert not week.filled.any()
    assert len(fit.to_forecast(open_hours="Mon-Tue 9-11").openings) == 2


def test_the_forecast_has_all_that_was_fitted():
    fit = pickle.loads(pickle.dumps(wc.fit(CALLS)))
    week = fit.to_forecast()
    assert len(week.openings) == 5
    for name in ("calls", "aht", "agents"):
        np.testing.assert_array_equal(getattr(week, name), getattr(fit, name))
    queue = week.openings[0].queue
    assert (queue.patience, queue.forecast_error) == (fit.patience, fit.forecast_error)
    assert fit.to_forecast(patience=60).openings[0].queue.patience == 60


def test_a_forecast_fits_as_its_file_does():
    read = wc.read_forecast(HISTORY)
    pd.testing.assert_frame_equal(wc.fit(read).to_pandas(), wc.fit(HISTORY).to_pandas())


def test_the_plot_has_a_line_for_each_weekday():
    from matplotlib.figure import Figure

    fit = wc.fit(CALLS)
    calls, _, agents = fit.plot(Figure().subplots(3))
    assert [line.get_label() for line in calls.lines] == ["Mon", "Tue", "Wed", "Thu", "Fri"]
    assert agents.lines[0].get_ydata()[:-1].tolist() == fit.agents[:8].tolist()


@pytest.mark.parametrize(
    ("keywords", "code"),
    [
        ({"since": "2027-01-01"}, "no-dates-left"),
        ({"until": "1/2/26"}, "bad-date"),
        ({"skip": "2025-01-05"}, "skip-outside"),
        ({"interval": 2700}, "interval-not-a-multiple"),
        ({"interval": 7}, "bad-interval"),
        ({"agent_column": "who"}, "no-such-column"),
    ],
)
def test_bad_arguments(keywords, code):
    with pytest.raises(wc.InputError) as error:
        wc.fit(HISTORY, **keywords)
    assert error.value.note.code == code


@pytest.mark.parametrize(("name", "value"), [("interval", "1h"), ("patience", 300), ("aht", -1)])
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(wc.InputError, match=name):
        wc.fit(HISTORY, **{name: value})


def test_no_calls(saved):
    with pytest.raises(wc.InputError, match="no calls"):
        wc.fit(saved("time,calls\n2026-03-02 08:00,0\n2026-03-02 08:30,0\n"))


@needs_shared
def test_the_bank_log_has_its_published_figures():
    fit = wc.fit(SHARED / "data" / "bank-call-log-1999-02.tsv")
    assert (round(fit.mean_aht), round(fit.aht_cv, 2), round(fit.patience)) == (177, 1.23, 348)
    assert fit.agents.sum() < 0.8 * fit.agents_named.sum()


@needs_shared
@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("bank-calls-5min.csv", 5 * 57),
        ("card-services-30min.csv", 7 * 48),
        ("emergency-arrivals-hourly.csv", 7 * 24),
        ("forecast-15min.csv", 7 * 96),
        ("service-desk-hourly.csv", 7 * 24),
    ],
)
def test_real_histories_read_back(name, rows):
    fit = wc.fit(SHARED / "data" / name)
    assert fit.calls.size == rows
    assert 0.05 < fit.forecast_error < 0.5
    np.testing.assert_array_equal(fit.to_forecast(aht=240).calls, fit.calls)
