"""The offered-wait engine, against the exponential engine, closed forms and the simulator."""

import numpy as np
import pytest
from scipy import integrate, stats

import waitcast as wc
from support.compare import MEASURES, assert_close
from support.sampling import assert_agrees
from support.shared import needs_shared, reference
from waitcast.model.results import tally_of

CURVE = wc.SurvivalCurve([0, 0.1, 0.5, 2], [0.95, 0.8, 0.7, 0.4])
STAFFING = {
    "rises and falls": {"servers": [5, 9, 3, 9]},
    "closed first": {"servers": [0, 9, 0, 4]},
    "closed last": {"servers": [6, 2, 7, 0]},
    "never open": {"servers": 0},
    "roster": {"servers": [5, 9, 3, 9], "leaving": [5, 3, 7, 2]},
}


def uneven(patience, **more):
    return wc.Queue([0, 1.37, 1.5, np.pi, 7], [8, 0, 4.6, 7], [1, 0.7, 1.2, 1], patience, **more)


@needs_shared
def test_the_reference_values():
    for case in reference("classes.json")["patience"]:
        queue = wc.Queue(**case["queue"], patience=wc.LogNormal(*case["lognormal_patience"]))
        result = wc.evaluate(queue, **case["arguments"], method="exact")
        for name, expected in case["expected"].items():
            assert_close(getattr(result, name), expected, name, accuracy=1e-5)


@pytest.mark.parametrize("start", ["empty", 14, "steady", "periodic"])
@pytest.mark.parametrize("staffing", STAFFING)
def test_exponential_patience_gives_the_plain_result(staffing, start):
    arguments = STAFFING[staffing] | {"within": 0.31, "start": start}
    arguments |= {"definition": "exclude-short", "short": 0.1}
    expected = wc.evaluate(uneven(1.5), **arguments)
    result = wc.evaluate(uneven(wc.Gamma(1.5, 1)), **arguments, accuracy=1e-5)
    assert (result.method, result.approximate) == ("exact", False)
    for name in (*MEASURES, "work_left"):
        assert_close(getattr(result, name), getattr(expected, name), name, accuracy=1e-5)
    assert_close(tally_of(result).clearing_time, tally_of(expected).clearing_time, accuracy=1e-5)


@pytest.mark.parametrize("accuracy", [1e-3, 1e-4, 1e-6])
@pytest.mark.parametrize(
    ("patience", "survival"),
    [
        (wc.Fixed(0.47), lambda w: float(w < 0.47)),
        (wc.Empirical([0.13, 0.47]), lambda w: (int(w < 0.13) + int(w < 0.47)) / 2),
        (wc.Gamma(1, 2), stats.gamma(0.25, scale=4).sf),
        (wc.Balking(0.2), lambda w: 0.8),
        (CURVE, CURVE.sf),
    ],
    ids=["fixed", "empirical", "gamma", "balking", "curve"],
)
def test_the_estimate_covers_the_error_in_a_steady_state(patience, survival, accuracy):
    """The potential wait's density is proportional to exp(rate E min(A, w) - servers w)."""
    rate, servers, within = 20.0, 21, 0.2

    def slopes(wait, sums):
        density = rate * np.exp(rate * sums[0] - servers * wait)
        return survival(wait), density, density * survival(wait)

    sums, at = np.zeros(3), {}
    for span in [(0, 0.13), (0.13, within), (within, 0.47), (0.47, 8)]:
        solved = integrate.solve_ivp(slopes, span, sums, "DOP853", rtol=1e-9, atol=1e-10)
        sums = at[span[1]] = solved.y[:, -1]
    free = stats.poisson.cdf(servers - 1, rate) / stats.poisson.pmf(servers - 1, rate)
    total = free + sums[1]
    queue = wc.Queue([0, 2], rate, 1, patience)
    result = wc.evaluate(queue, servers, within=within, start="steady", accuracy=accuracy)
    assert [note.code for note in result.notes] == ["grid-error"]
    assert 0 < result.error_estimate <= accuracy
    for name, expected in [
        ("service_level", (free + at[within][2]) / total),
        ("delay_probability", sums[1] / total),
        ("abandon_probability", (sums[1] - sums[2]) / total),
    ]:
        assert_close(getattr(result, name), expected, name, accuracy=result.error_estimate)


@pytest.mark.parametrize(
    ("patience", "staffing", "start", "definition"),
    [
        (wc.Fixed(1.37), "closed first", 6, "answered"),
        (wc.LogNormal(1, 0.8), "roster", "periodic", "credit-short"),
        (wc.Empirical([0, 0.2, 0.3, 4]), "closed last", "steady", "exclude-short"),
        (wc.Balking(0.3), "rises and falls", 12, "offered"),
        (wc.Balking(0.1, CURVE), "never open", 3, "credit-short"),
    ],
)
def test_the_simulator_agrees(patience, staffing, start, definition):
    arguments = STAFFING[staffing] | {"within": 0.4, "start": start, "definition": definition}
    exact = wc.evaluate(uneven(patience), **arguments, method="exact")
    sampled = wc.evaluate(
        uneven(patience), **arguments, method="simulation", seed=1, replications=10_000
    )
    assert_agrees(sampled, exact)
    assert sampled.work_left == pytest.approx(exact.work_left, rel=0.02)
    assert tally_of(sampled).clearing_time == pytest.approx(tally_of(exact).clearing_time, rel=0.05)


def test_forecast_error_is_averaged():
    arguments = {"servers": [5, 9, 3, 9], "within": 0.3}
    expected = wc.evaluate(uneven(1.5, forecast_error=0.15), **arguments)
    result = wc.evaluate(uneven(wc.Gamma(1.5, 1), forecast_error=0.15), **arguments)
    for ours, theirs in [(result, expected), (result.bad_day, expected.bad_day)]:
        for name in MEASURES:
            assert_close(getattr(ours, name), getattr(theirs, name), name, accuracy=1e-4)


@pytest.mark.parametrize("more", [{"capacity": 12}, {"shift_end": "handoff"}])
def test_the_rest_goes_to_the_simulator(more):
    queue = uneven(CURVE, **more)
    assert wc.evaluate(queue, 5, within=0.3, replications=20).method == "simulation"
    with pytest.raises(wc.InputError) as caught:
        wc.evaluate(queue, 5, within=0.3, method="exact")
    assert caught.value.note.code == "cannot-treat"


@pytest.mark.parametrize(
    ("queue", "arguments", "code"),
    [
        (wc.Queue([0, 1], 10, 1, wc.Balking(0.5)), {"start": "steady"}, "no-steady-start"),
        (wc.Queue([0, 1], 10, 1, wc.Balking(0.5)), {"start": "periodic"}, "no-periodic-start"),
        (wc.Queue([0, 1e9], 4, 1, CURVE), {}, "patience-grid-too-large"),
        (wc.Queue([0, 1], 4, 1, CURVE), {"accuracy": 0}, "bad-accuracy"),
    ],
)
def test_refusals(queue, arguments, code):
    with pytest.raises(wc.InputError) as caught:
        wc.evaluate(queue, 5, within=0.3, **arguments)
    assert caught.value.note.code == code


def test_days_of_forecast_error_are_labelled_and_long_stays_simulated():
    queue = wc.Queue(10 * np.arange(7), 8, 1, CURVE, forecast_error=0.1, forecast_days=[30])
    brief = queue.replace(patience=wc.Gamma(1, 1))
    result = wc.evaluate(brief, 9, within=0.2)
    assert result.approximate
    assert [note.code for note in result.notes] == ["days-move-together", "grid-error"]
    sampled = wc.evaluate(brief, 9, within=0.2, method="simulation", seed=1, replications=4000)
    assert_agrees(sampled, result, ["service_level", "abandon_probability"])
    assert wc.evaluate(queue, 9, within=0.2, replications=20).method == "simulation"


def test_staff_gives_the_plain_plan_for_exponential_patience():
    queue = wc.Queue(10 * np.arange(5), [8, 20, 14, 5], 1, 1.5)
    target = wc.ServiceLevel(0.8, within=0.1)
    plan = wc.staff(queue.replace(patience=wc.Gamma(1.5, 1)), target, method="exact")
    assert plan.feasible
    assert plan.servers.tolist() == wc.staff(queue, target).servers.tolist()
