"""Each plot draws the result's own figures, on the axes given, with its units named."""

import sys

import numpy as np
import pytest
from matplotlib import pyplot
from scipy import stats

import waitcast as wc

QUEUE = wc.Queue([0, 30, 60, 90], [4.0, 6.5, 5.0], 4.0, patience=5.0)
SERVERS = [19, 29, 23]


def lines(panel):
    return {line.get_label(): line.get_ydata() for line in panel.get_lines()}


def extent(band, axis):
    points = np.concatenate([path.vertices[:, axis] for path in band.get_paths()])
    return points.min(), points.max()


def test_performance_shows_demand_staffing_and_service():
    result = wc.evaluate(QUEUE, SERVERS, within=0.5)
    above, below = result.plot(unit="min")
    assert lines(above)["Servers"][:-1].tolist() == SERVERS
    assert extent(above.collections[0], 1) == (0, 26)
    assert (lines(below)["Answered within 0.5 min"][:-1] == result.service_level).all()
    assert (lines(below)["Hang up"][:-1] == result.abandon_probability).all()
    assert "Erlangs" in above.get_ylabel()
    assert (below.get_xlabel(), below.get_ylabel()) == ("Time (min)", "Share of customers")


def test_a_sampled_result_has_its_95_percent_band():
    result = wc.evaluate(QUEUE, SERVERS, within=0.5, method="simulation", replications=50, seed=1)
    margin = stats.norm.ppf(0.975) * result.stderr.service_level
    ends = (result.service_level - margin).min(), (result.service_level + margin).max()
    assert extent(result.plot()[1].collections[0], 1) == pytest.approx(ends)


def test_forecast_error_adds_the_bad_day():
    result = wc.evaluate(QUEUE.replace(forecast_error=0.1), SERVERS, within=0.5)
    above, below = result.plot()
    dotted = next(line for line in below.get_lines() if line.get_linestyle() == ":")
    assert (dotted.get_ydata()[:-1] == result.bad_day.service_level).all()
    assert (lines(above)["On a bad day"][:-1] > QUEUE.load).all()


def test_a_plan_shows_its_targets_and_where_it_misses_them():
    plan = wc.staff(QUEUE, wc.ServiceLevel(0.8, within=0.5), wc.Asa(0.2), max_servers=25)
    below = plan.plot(unit="min")[1]
    waits = below.figure.axes[-1]
    assert plan.missed.tolist() == [1]
    assert extent(below.collections[0], 0) == (30, 60)
    assert list(lines(below)["Target 80%"]) == [0.8, 0.8]
    assert (lines(waits)["Average speed of answer"][:-1] == plan.performance.asa).all()
    assert waits.get_ylabel() == "Wait (min)"


def test_a_target_is_not_drawn_against_another_threshold():
    plan = wc.staff(QUEUE, wc.ServiceLevel(0.8, within=0.5), within=2)
    assert list(lines(plan.plot()[1])) == ["Answered within 2", "Hang up"]


@pytest.mark.parametrize("rate", [0.0, 3.0])
def test_no_servers_and_odd_units_still_draw(rate):
    queue = wc.Queue([0, 1], rate, 1.0)
    plan = wc.staff(queue, wc.Asa(1.0), max_servers=0)
    for panel in (plan.plot(unit="$_$")[1], wc.wait(queue, 0, at=0.5).plot(unit="$_$")):
        panel.figure.canvas.draw()
        assert np.isfinite([panel.get_xlim(), panel.get_ylim()]).all()


def test_a_wait_shows_nearly_all_of_its_tail():
    wait = wc.wait(QUEUE, SERVERS, at=28, ahead=12)
    for each, label in [(wait, "Potential wait (min)"), (wait.actual, "Actual wait (min)")]:
        panel = each.plot(unit="min")
        times, chances = panel.get_lines()[0].get_data()
        assert (chances == each.sf(times)).all()
        assert chances[0] == 1
        assert 0 <= chances[-1] <= 0.005
        assert panel.get_xlabel() == label


def test_waits_overlay_a_simulation_band():
    customers = {"at": 28, "ahead": [3, 12]}
    sampled = wc.wait(QUEUE, SERVERS, method="simulation", replications=200, seed=1, **customers)
    panel = sampled.plot()
    assert wc.wait(QUEUE, SERVERS, **customers).plot(panel) is panel
    assert len({line.get_color() for line in panel.get_lines()}) == 4
    low, high = sampled.sf_band(panel.get_lines()[1].get_xdata()[:, None])
    assert set(panel.collections[1].get_paths()[0].vertices[:, 1]) == {*low[:, 1], *high[:, 1]}


def test_of_many_waits_it_shows_a_few_and_says_so():
    panel = wc.wait(QUEUE, SERVERS, at=28, ahead=np.arange(1000)).plot()
    assert panel.get_legend().get_title().get_text() == "7 of 1,000 customers"
    assert panel.get_lines()[-1].get_label() == "At 28, 999 ahead (exact)"


def test_given_axes_are_used_and_wrong_ones_refused():
    result = wc.evaluate(QUEUE, SERVERS, within=0.5)
    axes = pyplot.subplots(2)[1]
    assert list(result.plot(axes)) == list(axes)
    for wrong in (axes[0], "min", [1, 2]):
        with pytest.raises(wc.InputError, match="axes must be 2"):
            result.plot(wrong)
    with pytest.raises(wc.InputError, match="no waits"):
        wc.wait(QUEUE, SERVERS, at=[]).plot()
    assert len(pyplot.get_fignums()) == 1


def test_without_matplotlib_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match=r"\[plot\]"):
        wc.evaluate(QUEUE, SERVERS, within=0.5).plot()
