"""`forecast`, on histories whose truth is known."""

import dataclasses
import datetime
import io
import pickle

import numpy as np
import pytest

import waitcast as wc
from support.shared import ROOT
from waitcast.forecasting.processes import NoisyProcesses, Process
from waitcast.model.forecast import behaviour_in, stated_in

SHAPE = np.array([40.0, 80, 120, 100, 90, 110, 70, 30])
WEEK = np.array([1.3, 1.1, 1, 1, 0.9, 0.5, 0.3])


def dates_of(days):
    """Day 0 is the first of a made-up history."""
    return np.datetime64("2026-01-05") + np.asarray(days).astype("m8[D]")


def rates(days, level=1.0):
    return np.outer(np.resize(WEEK, days) * level, SHAPE)


def codes(result):
    return {note.code for note in result.notes}


def test_the_banded_solver_agrees_with_dense_matrices():
    random = np.random.default_rng(0)
    times, noise = np.cumsum(random.integers(1, 9, 40)), random.uniform(0.1, 1, 40)
    lag = np.abs(times[:, None] - times)
    covariance = 4 * np.exp(-lag / 50) + 0.25 * np.exp(-lag / 3) + np.diag(noise)
    processes = NoisyProcesses(1 / noise, Process(times, 2, 50), Process(times, 0.5, 3))
    smoother = (covariance - np.diag(noise)) @ np.linalg.inv(covariance)
    np.testing.assert_allclose(processes.smoothed(np.eye(40)), smoother, atol=1e-10)
    np.testing.assert_allclose(
        processes.products(np.eye(40)), np.linalg.inv(covariance), atol=1e-10
    )
    assert processes.log_determinant == pytest.approx(np.linalg.slogdet(covariance)[1])


@pytest.mark.parametrize("size", [0.01, 1, 30])
def test_a_steady_history_gives_its_rates(made_up, size):
    forecast = wc.forecast(made_up(rates(140, size)), days=7)
    assert isinstance(forecast, wc.Forecast)
    assert forecast.start[0] == "2026-05-25 08:00"
    truth = rates(7, size).ravel()
    assert forecast.calls.sum() == pytest.approx(truth.sum(), rel=0.1 if size < 1 else 0.02)
    assert np.abs(forecast.calls - truth).sum() < (0.2 if size < 1 else 0.025) * truth.sum()


def test_trend_season_and_day_of_the_month(made_up):
    dates = dates_of(range(1160))
    month_day = (dates - dates.astype("datetime64[M]")).astype(int)
    season = 0.25 * np.sin(2 * np.pi * np.arange(dates.size) / 365.25)
    truth = rates(dates.size, np.exp(np.arange(dates.size) / 2000 + season + 0.2 * (month_day < 3)))
    history = made_up(truth[:1100])
    miss = wc.forecast(history, days=60).daily.calls / truth[1100:].sum(axis=1) - 1
    assert np.abs(miss).mean() < 0.03


@pytest.mark.parametrize("size", [0.1, 10])
def test_the_range_covers_four_in_five_and_widens_with_the_lead(made_up, size):
    covered = []
    for seed in range(10):
        random = np.random.default_rng(seed)
        level = np.exp(random.normal(0, 0.01, 154).cumsum() + random.normal(0, 0.04, 154))
        real = made_up(rates(154, size * level) * random.gamma(400, 1 / 400, (154, 8)), seed=seed)
        forecast = wc.forecast(real, start="2026-05-11")
        counts = real.calls[-len(forecast) :]
        covered.append(np.mean((forecast.calls_low <= counts) & (counts <= forecast.calls_high)))
        assert forecast.forecast_error[-56:].mean() > forecast.forecast_error[:56].mean()
    assert np.mean(covered) == pytest.approx(0.8, abs=0.04)


def test_nothing_from_the_start_on_is_learnt_from(made_up):
    whole = made_up(rates(70))
    cut = wc.Forecast(whole.times[:400], whole.calls[:400], 240)
    early = wc.forecast(whole, start=datetime.date(2026, 2, 24), days=7)
    np.testing.assert_array_equal(early.calls, wc.forecast(cut, days=7).calls)


@pytest.mark.parametrize(("factor", "since"), [(1.4, 6), (0.6, 20)])
def test_a_step_is_followed(made_up, factor, since):
    level = np.where(np.arange(140) >= 140 - since, factor, 1)
    forecast = wc.forecast(made_up(rates(140, 5 * level)))
    assert forecast.calls.sum() == pytest.approx(rates(28, 5 * factor).sum(), rel=0.04)
    assert "volume-stepped" in codes(forecast)


def test_a_wild_last_date_is_not_followed(made_up):
    forecast = wc.forecast(made_up(rates(138, np.append(np.ones(137), 3))), days=7)
    assert forecast.calls.sum() == pytest.approx(rates(7).sum(), rel=0.03)


@pytest.mark.parametrize("kept", [0.4, 0])
def test_holidays_are_learnt_with_the_day_after(made_up, kept):
    level, days = np.ones(154), np.array([14, 57, 100, 142])
    level[days], level[days + 1] = kept, 1.25
    history = made_up(rates(140, level[:140] * 3))
    forecast = wc.forecast(history, days=7, holidays=dates_of(days).tolist())
    truth = rates(154, 3 * level)[140:147].sum(axis=1)
    assert forecast.daily.calls == pytest.approx(truth[truth > 0], rel=0.05)
    assert ("holidays-closed" in codes(forecast)) == (not kept)


def test_one_great_holiday_tells_of_another_but_not_of_a_working_one(made_up):
    level = np.ones(161)
    level[140] = 0.5  # Memorial Day
    forecast = wc.forecast(made_up(rates(161, 3 * level)), holidays="US")
    ratio = dict(
        zip(
            forecast.daily.days - forecast.daily.days[0],
            forecast.daily.calls / rates(28, 3).sum(axis=1),
            strict=True,
        )
    )
    assert ratio[4] == pytest.approx(1, abs=0.05)  # Juneteenth
    assert ratio[18] == pytest.approx(0.55, abs=0.08)  # Independence Day, observed


def test_adjustments_of_each_kind(made_up):
    history = made_up(rates(56))
    rows = b"""date,until,hours,change,calls,aht change
2026-03-02,2026-03-03,,+20%,,
2026-03-04,,12:30-16:00,closed,,
2026-03-05,,,,1000,+10%
2026-03-06,,,closed,,
"""
    plain, adjusted = (
        wc.forecast(history, days=5, adjust=each) for each in (None, io.BytesIO(rows))
    )
    factors = (adjusted.calls / plain.calls[:32]).reshape(4, 8)
    np.testing.assert_allclose(factors[:3], [[1.2] * 8] * 2 + [[1] * 4 + [0.5, 0, 0, 0]], atol=1e-4)
    assert adjusted.daily.calls[3] == pytest.approx(1000)
    assert adjusted.aht[[0, -1]].tolist() == [240, 264]


def test_a_past_adjustment_is_not_counted_twice(made_up):
    level = np.where(np.arange(84) >= 56, 1.5, 1)
    campaign = {str(dates_of(day)): 0.5 for day in range(56, 91)}
    totals = wc.forecast(made_up(rates(84, 3 * level)), days=14, adjust=campaign).daily.calls
    assert totals.reshape(2, 7).sum(axis=1) / rates(7, 3).sum() == pytest.approx([1.5, 1], rel=0.03)


@pytest.mark.parametrize("with_zeros", [False, True])
def test_an_unfinished_day_is_updated(made_up, with_zeros):
    level = np.exp(np.random.default_rng(1).normal(0, 0.1, 85))
    level[-1] = 1.25
    whole = made_up(rates(85, 5 * level))
    calls = np.append(whole.calls[:-4], [0] * 4 * with_zeros)
    forecast = wc.forecast(wc.Forecast(whole.times[: calls.size], calls, 240), days=1)
    assert forecast.start[0] == "2026-03-30 08:00"
    ratio = forecast.calls / rates(1, 5)[0]
    assert ratio[:4] == pytest.approx(1, abs=0.08)
    assert ratio[4:].mean() == pytest.approx(1.25, abs=0.04)


def test_little_history_gives_the_typical_week(made_up):
    history = made_up(rates(9))
    forecast = wc.forecast(history, start="2026-01-19", days=7)
    assert "little-history" in codes(forecast)
    np.testing.assert_array_equal(forecast.calls, wc.fit(history).calls)


def test_a_day_and_a_half_is_enough(made_up):
    whole = made_up(rates(2))
    forecast = wc.forecast(wc.Forecast(whole.times[:12], whole.calls[:12], 240), days=8)
    assert forecast.daily.calls.tolist() == [whole.calls[:8].sum()]
    assert {"weekdays-unseen", "error-assumed"} <= codes(forecast)


def test_a_closed_date_and_an_open_one_are_enough():
    history = wc.Forecast(
        "2026-01-05 00:00", [0] * 24 + [9] * 24, 240, interval=3600, open=np.arange(48) >= 24
    )
    assert wc.forecast(history, days=7).calls.tolist() == [9] * 24


@pytest.mark.parametrize("learn", [wc.fit, wc.forecast])
def test_longer_rows_of_which_none_is_whole(learn):
    history = wc.Forecast("2026-01-05 08:00", [9] * 4, 240, interval=1800, filled=[1, 0, 1, 0])
    with pytest.raises(wc.InputError, match="Every row of 1 h lacks a part"):
        learn(history, interval=3600)


def test_daily_totals_give_the_season(made_up, tmp_path):
    import xlsxwriter

    level = 1 + 0.5 * (
        np.isin(dates_of(range(-740, 98)).astype("datetime64[M]").astype(int) % 12, [3])
    )
    history = made_up(rates(84, level[740:824]))
    with xlsxwriter.Workbook(tmp_path / "past.xlsx") as book:
        totals = (np.resize(np.roll(WEEK, 740), 824) * level[:824] * SHAPE.sum()).round()
        for name, header, rows in (
            ("Intervals", ("time", "calls"), zip(history.start, history.calls, strict=True)),
            (
                "Daily",
                ("date", "calls"),
                zip(map(str, dates_of(range(-740, 84))), totals, strict=True),
            ),
        ):
            sheet = book.add_worksheet(name)
            for number, row in enumerate([header, *rows]):
                sheet.write_row(number, 0, row)
    forecast = wc.forecast(tmp_path / "past.xlsx", start="2026-04-13", days=7)
    assert forecast.calls.sum() == pytest.approx(1.5 * rates(7).sum(), rel=0.1)


def test_the_clocks_change_in_the_forecast(made_up):
    history = made_up(np.full((56, 24), 50), first_hour=0, timezone="Europe/London")
    for date, rows in (("2026-03-29", 23), ("2026-10-25", 25)):
        assert len(wc.forecast(history, start=date, days=1)) == rows


def test_a_log_gives_its_patience_too(simulated_log):
    forecast = pickle.loads(
        pickle.dumps(wc.forecast(simulated_log([[(0, np.inf)]] * 5, days=21), days=2))
    )
    assert len(forecast) == 16
    assert forecast.calls.mean() == pytest.approx(36, rel=0.1)
    assert stated_in(forecast).patience == pytest.approx(300, rel=0.1)
    assert behaviour_in(forecast).patience.sf(60) == pytest.approx(np.exp(-60 / 300), abs=0.03)


def test_a_backtest_scores_what_forecast_would_have_given(made_up):
    history = made_up(rates(35, np.exp(np.random.default_rng(2).normal(0, 0.1, 35))))
    (accuracy,) = wc.backtest(history, dates=1, days=1).accuracy
    real, earlier = history.calls[-8:], history.calls.reshape(5, 7, 8)[:4, -1]
    forecast = wc.forecast(history, start="2026-02-08", days=1)
    assert accuracy.wape == pytest.approx(
        np.abs(forecast.calls - real).sum() / real.sum(), rel=1e-4
    )
    assert accuracy.baseline_wape == pytest.approx(
        np.abs(earlier.mean(axis=0) - real).sum() / real.sum()
    )
    assert accuracy.coverage == np.mean(
        (forecast.calls_low <= real) & (real <= forecast.calls_high)
    )


@pytest.mark.parametrize(
    ("keywords", "code"),
    [
        ({"days": 0}, "bad-days"),
        ({"days": 10**9}, "bad-days"),
        ({"start": "2020-01-01"}, "start-outside"),
        ({"start": "9999-12-31"}, "start-outside"),
        ({"start": "July"}, "bad-date"),
        ({"holidays": "XX"}, "unknown-country"),
        ({"holidays": b"date\n01/05/2026\n01/06/2026\n"}, "date-order-unclear"),
        ({"holidays": b"name\nEaster\n"}, "missing-column"),
        ({"adjust": b"date,change\n2026-02-02,1.2\n"}, "bad-change"),
        ({"adjust": b"date,change\n2026-02-02,-120%\n"}, "bad-change"),
        ({"adjust": b"from,to,change\n2026-02-03,2026-02-02,5%\n"}, "dates-reversed"),
        ({"adjust": b"date,hours,calls\n2026-02-02,20:00-22:00,5\n"}, "adjustment-while-closed"),
        ({"adjust": {"2026-02-02": -1}, "days": 1}, "all-closed"),
    ],
)
def test_bad_arguments(made_up, keywords, code):
    with pytest.raises(wc.InputError) as error:
        wc.forecast(made_up(rates(28)), **keywords)
    assert error.value.note.code == code


@pytest.mark.parametrize(
    "content",
    [
        b"2026-02-03\n",
        b"2026-02-03,Founders\n2026-12-25,Christmas\n",
        b"Feiertag;Datum\nFounders;03.02.2026\n",
    ],
)
def test_lists_of_holidays(made_up, content):
    days = wc.forecast(made_up(rates(28)), holidays=content).to_pandas("day").set_index("day")
    assert days.holiday["2026-02-03"] == ("Founders" if b"F" in content else "Holiday")


def test_the_encoding_holds_for_holidays_too():
    history = (ROOT / "examples" / "history.csv").read_bytes()
    holidays = "2026-03-03,Праздник\n".encode("koi8-r")
    forecast = wc.forecast(history, holidays=holidays, encoding="koi8-r")
    assert "Праздник" in forecast.to_pandas("day").holiday.tolist()


def test_adjustments_for_another_queue_are_not_dropped_in_silence(made_up):
    forecast = wc.forecast(made_up(rates(28)), adjust=b"date,queue,change\n2026-02-03,Sales,5%\n")
    assert "adjustments-of-others" in codes(forecast)


def test_a_backtest_takes_the_same_days_as_a_forecast(made_up):
    history = made_up(rates(21))
    assert wc.backtest(history, days=2.0).accuracy == wc.backtest(history, days=2).accuracy


def test_a_copy_has_the_totals_of_its_own_rows(made_up):
    forecast = wc.forecast(made_up(rates(28)), days=7)
    same = dataclasses.replace(forecast, name="Sales")
    assert same.to_pandas("day").equals(forecast.to_pandas("day"))
    doubled = dataclasses.replace(forecast, calls=2 * forecast.calls).daily
    assert doubled.calls == pytest.approx(2 * forecast.daily.calls)
    assert (doubled.low > forecast.daily.high).all()
    assert (doubled.high > doubled.calls).all()
