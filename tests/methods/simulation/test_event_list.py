"""The event-list simulator on a lone queue, against the fast path and the exact method."""

import numpy as np
import pytest

import waitcast as wc
from waitcast.model.results import MEASURES, tally_of

pytestmark = pytest.mark.filterwarnings("ignore::waitcast.OvertimeWarning")

EDGES, RATES, SERVERS = [1, 3, 4, 6, 7, 9], [4.0, 6.5, 0.0, 5.0, 3.0], [5, 2, 0, 7, 4]
SERVICE = [1.0, 1.4, 0.8, 1.0, 1.2]


def as_system(queue):
    return wc.System({"only": queue})


def assert_within_noise(simulated, exact):
    """A standard error of 0 is of an event that was never seen, which must then be rare."""
    for name in (*MEASURES, "work_left"):
        for ours, errors, truth in (
            (simulated, simulated.stderr, exact),
            (simulated.overall, simulated.stderr.overall, exact.overall),
        ):
            gap = np.abs(getattr(ours, name) - getattr(truth, name))
            assert np.all(gap <= 4.5 * getattr(errors, name) + 5e-4), name


@pytest.mark.parametrize("start", ["empty", "steady", "periodic", 7])
@pytest.mark.parametrize(
    ("model", "leaving"),
    [
        ({"patience": 2.0}, None),
        ({"patience": 2.0, "capacity": 8}, [3, 4, 2, 0, 5]),
        ({"shift_end": "handoff", "capacity": 9}, None),
        ({"shift_end": "handoff", "patience": 1.5}, None),
        ({"shift_end": "preempt", "patience": 2.0, "preempted_patience": 0.7, "capacity": 9}, None),
    ],
    ids=["finish", "roster", "handoff-capacity", "handoff", "preempt"],
)
def test_every_measure_agrees_with_the_exact_method(model, leaving, start):
    queue = wc.Queue(EDGES, RATES, SERVICE, **model)
    arguments = {"within": 0.4, "start": start, "leaving": leaving}
    exact = wc.evaluate(queue, SERVERS, method="exact", **arguments)
    arguments |= {"method": "simulation", "replications": 2500, "seed": 1}
    for simulated in (
        wc.evaluate(as_system(queue), SERVERS, **arguments),
        wc.evaluate(queue, SERVERS, **arguments),
    ):
        assert_within_noise(simulated, exact)
        clearing = tally_of(simulated).clearing_time[-1]
        assert clearing == pytest.approx(tally_of(exact).clearing_time[-1], abs=0.03)


@pytest.mark.parametrize(
    "model",
    [
        {"patience": wc.Gamma(2.0, cv=0.6), "forecast_error": 0.2},
        {"patience": wc.Balking(0.2, 1.0), "capacity": 6},
        {"forecast_error": [0.1, 0.3], "forecast_days": [4]},
    ],
    ids=["gamma", "balking", "days"],
)
def test_both_simulators_give_each_customer_the_same_fate(model):
    """Staffing only rises, so neither picks a leaver at random."""
    queue = wc.Queue(EDGES, [4, 6.5, 3, 5, 3], wc.LogNormal(SERVICE, cv=1.3), **model)
    arguments = {"within": 0.4, "method": "simulation", "seed": 5, "records": True}
    fast = wc.evaluate(queue, [0, 3, 3, 5, 6], **arguments)
    events = wc.evaluate(as_system(queue), [0, 3, 3, 5, 6], **arguments)
    assert len(fast.customers) > 3000
    assert np.array_equal(events.customers.outcome, fast.customers.outcome)
    for name in ("replication", "arrival", "potential_wait", "wait", "departure"):
        assert getattr(events.customers, name) == pytest.approx(getattr(fast.customers, name))
    for name in (*MEASURES, "work_left"):
        assert getattr(events, name) == pytest.approx(getattr(fast, name)), name
        assert getattr(events.stderr, name) == pytest.approx(getattr(fast.stderr, name)), name
