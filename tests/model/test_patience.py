"""Survival curves and balking: their rules, their text, and what the simulator draws from them."""

import math
import pickle

import pytest
from scipy import integrate, stats

import waitcast as wc
from waitcast.model.distributions import core_law, curve_from_text, curve_text
from waitcast.output.views import view_of

CURVE = wc.SurvivalCurve([0, 1, 3, 4], [0.8, 0.4, 0.1, 0.1])
ENDING = wc.SurvivalCurve([1, 3, 5], [0.5, 0, 0])


def test_a_curve_follows_its_rules():
    expected = [1, 0.8, 0.8 / math.sqrt(2), 0.2, 0.1, 0.1, 0.025, 0]
    assert CURVE.sf([-1, 0, 0.5, 2, 3, 3.5, 7, math.inf]) == pytest.approx(expected)
    assert ENDING.sf([0, 1, 2, 3, 9]) == pytest.approx([1, 0.5, 0.25, 0, 0])
    assert wc.SurvivalCurve([2], [math.exp(-0.4)]).mean == pytest.approx(5)
    for curve in (CURVE, ENDING):
        area = integrate.quad(curve.sf, 0, 80, points=curve.times)[0]
        assert curve.mean == pytest.approx(area)


def test_text_and_pickles_read_back():
    assert curve_text(CURVE) == "curve 0=0.8 1=0.4 3=0.1 4=0.1"
    awkward = wc.SurvivalCurve([1e-7, 1 / 3], [2 / 3, 1e-9])
    assert curve_from_text(curve_text(awkward)) == awkward
    for patience in (CURVE, wc.Balking(0.1), wc.Balking(0.1, CURVE), wc.Balking(0.2, 3)):
        queue = wc.Queue([0, 1], 1, 1, patience)
        assert pickle.loads(pickle.dumps(queue)) == queue
    assert wc.Balking(0.5, wc.Balking(0.5, 2)) == wc.Balking(0.75, 2) != wc.Balking(0.75, 3)


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: wc.SurvivalCurve([1, 2], [0.5]), "curve-shape"),
        (lambda: wc.SurvivalCurve([0, 2], [0.5, 0.5]), "curve-never-falls"),
        (lambda: curve_from_text(""), "curve-text"),
        (lambda: curve_from_text("curve 1=0.5 2"), "curve-text"),
        (lambda: wc.Balking(1), "balking-share"),
        (lambda: wc.Queue([0, 1], 1, CURVE), "patience-as-service"),
    ],
)
def test_bad_input_is_refused(make, code):
    with pytest.raises(wc.InputError) as caught:
        make()
    assert caught.value.note.code == code


@pytest.mark.parametrize("cv", [0.0005, 0.02, 0.5, 1, 3, 10])
def test_survival_functions_match_scipy(cv):
    spread = math.sqrt(math.log1p(cv**2))
    for ours, theirs in [
        (wc.Gamma(1, cv), stats.gamma(1 / cv**2, scale=cv**2)),
        (wc.LogNormal(1, cv), stats.lognorm(spread, scale=math.exp(-(spread**2) / 2))),
    ]:
        times = theirs.isf([0.99, 0.7, 0.5, 0.2, 1e-3, 1e-9])
        assert core_law(ours).survival(times) == pytest.approx(theirs.sf(times), abs=1e-8)


@pytest.mark.parametrize(
    ("patience", "gone", "mean"),
    [
        (CURVE, 0.8, CURVE.mean),
        (ENDING, 0.75, ENDING.mean),
        (wc.Balking(0.3, 2), 1 - 0.7 / math.e, 1.4),
        (wc.Balking(0.5, CURVE), 0.9, CURVE.mean / 2),
        (wc.Balking(0.3), 0.3, math.inf),
    ],
)
def test_the_simulator_draws_them(patience, gone, mean):
    """Without a server, everyone waits for as long as their patience."""
    queue = wc.Queue([0, 1], 1000, 1, patience)
    result = wc.evaluate(
        queue, 0, within=2, definition="credit-short", method="simulation", seed=1, replications=100
    )
    assert result.service_level[0] == pytest.approx(gone, abs=0.006)
    assert result.mean_wait[0] == pytest.approx(mean, rel=0.03)


def test_the_plot_shows_those_who_balk_though_the_rest_never_leave():
    result = wc.evaluate(wc.Queue([0, 5], 2, 1, wc.Balking(0.3)), 3, within=0.5)
    assert "Hang up" in [series.label for series in view_of(result)(result).charts()[1].series]
