"""`fit` and `forecast` follow new hours and handle times, and pass over wild cells."""

import numpy as np
import pytest

import waitcast as wc
from waitcast.forecasting.call_log import patience_curve


@pytest.fixture(params=["fit", "forecast"])
def learn(request, saved):
    """Goes through a file, whose reader guesses the hours. Rows without calls may be absent."""

    def week(history, with_zeros=True):
        rows = zip(history.start, history.calls, history.aht, strict=True)
        path = saved(("time", "calls", "aht"), [row for row in rows if row[1] or with_zeros])
        result = wc.fit(path) if request.param == "fit" else wc.forecast(path, days=7)
        return result, {note.code for note in result.notes if note.kind == "warning"}

    return week


@pytest.mark.parametrize("with_zeros", [False, True])
@pytest.mark.parametrize("weeks", [2, 5])
def test_evenings_that_were_opened_or_shut(made_up, learn, with_zeros, weeks):
    opened, shut = np.full((2, 210, 13), 40.0)
    opened[: -7 * weeks, 10:] = shut[-7 * weeks :, 10:] = 0
    result, warnings = learn(made_up(opened), with_zeros)
    assert result.calls.reshape(7, 13).mean(axis=0) == pytest.approx(40, rel=0.12)
    assert "hours-opened" in warnings
    result, warnings = learn(made_up(shut), with_zeros)
    assert result.calls.reshape(7, 10).mean(axis=0) == pytest.approx(40, rel=0.05)
    assert "hours-shut" in warnings


@pytest.mark.parametrize(("weeks", "rows"), [(2, 70), (4, 60)])
def test_a_weekday_is_shut_only_after_more_than_two_holidays(made_up, learn, weeks, rows):
    rates = np.full((140, 10), 40.0)
    rates[-7 * weeks + 3 :: 7] = 0
    assert learn(made_up(rates), with_zeros=False)[0].calls.size == rows


def test_a_handle_time_that_moved(made_up, learn):
    means = np.where(np.arange(196) < 136, 240, 360)[:, None]
    aht = np.random.default_rng(1).gamma(40, means / 40, (196, 10))
    result, warnings = learn(made_up(np.full((196, 10), 40), aht))
    assert result.aht.mean() == pytest.approx(360, rel=0.02)
    assert "handle-time-moved" in warnings


def test_wild_cells(made_up, learn):
    rates, aht = np.full((56, 10), 40), np.full((56, 10), 240)
    aht[50, 3], rates[52, 4] = 86399, 86399
    result, warnings = learn(made_up(rates, aht))
    assert set(result.aht) == {240}
    assert result.calls.max() < 50
    assert {"wild-handle-time", "wild-volume"} <= warnings


@pytest.mark.parametrize("rate", [1.5, 40])
def test_chance_is_no_change(made_up, learn, rate):
    for seed in range(3):
        history = made_up(np.full((91, 12), rate), seed=seed)
        calls = np.maximum(history.calls, 1)
        aht = np.random.default_rng(seed).gamma(calls, 240 / calls).round() + 1
        warnings = learn(history.replace(aht=aht))[1]
        assert not [
            code for code in warnings if code.startswith(("hours", "wild", "handle", "volume-st"))
        ]


def test_a_call_that_was_never_closed(simulated_log):
    path = simulated_log([[(0, np.inf)]] * 5, days=3)
    path.write_text(path.read_text() + "2026-01-07 11:00:00,0,86399,answered,A1\n")
    assert wc.fit(path).mean_aht == pytest.approx(240, rel=0.1)


def test_the_patience_curve_is_kaplan_and_meiers():
    from scipy import stats

    random = np.random.default_rng(0)
    limit = np.where(random.random(20_000) < 0.1, 0, 200 * random.weibull(0.6, 20_000))
    offered = random.exponential(100, 20_000) * (random.random(20_000) < 0.7)
    wait, abandoned = np.minimum(limit, offered), limit < offered
    curve = patience_curve(wait, abandoned)
    sample = stats.CensoredData.right_censored(wait[offered > 0], ~abandoned[offered > 0])
    np.testing.assert_allclose(curve.shares, stats.ecdf(sample).sf.evaluate(curve.times), atol=1e-3)
    times = np.array([0, 5, 30, 100, 250])
    np.testing.assert_allclose(curve.sf(times), 0.9 * np.exp(-((times / 200) ** 0.6)), atol=0.015)
    assert patience_curve(wait[:40], abandoned[:40]) is None


def test_a_few_chance_calls_do_not_show_a_quiet_service_opening(saved):
    week, monday = 7 * 86400, np.datetime64("2025-01-06T00:00:00")
    seconds = np.random.default_rng(1).integers(0, 42 * week, 600)
    night = np.arange(3, 5, 0.5) * 3600 + 60  # on Mondays, with calls only in the last weeks
    seconds = seconds[(seconds % week < 3 * 3600) | (seconds % week >= 5 * 3600)]
    seconds = np.sort([*seconds, *(39 * week + night[1::2]), *(40 * week + night[::2])]).astype(int)
    arrivals = monday + seconds.astype("m8[s]")
    path = saved(("arrival", "wait", "talk"), [(each, 5, 200) for each in arrivals])
    fit = wc.fit(path)
    assert "hours-opened" not in [note.code for note in fit.notes]
    assert fit.calls.sum() == pytest.approx(seconds.size / 42, rel=0.15)
