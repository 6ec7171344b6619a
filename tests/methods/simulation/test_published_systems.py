"""Systems whose service others have computed or simulated."""

import numpy as np
import pytest

import waitcast as wc
from support.sampling import MOST_ERRORS
from support.shared import SHARED, needs_shared, reference

pytestmark = pytest.mark.filterwarnings("ignore::waitcast.OvertimeWarning")

CLASSES = reference("classes.json") if SHARED.is_dir() else {}


def system_of(given):
    def time(queue, name, mean):
        cv = queue.get(f"{name}_cv")
        return wc.LogNormal(queue[mean], cv) if cv else queue[mean]

    queues = {
        name: wc.Queue(
            given["edges"],
            queue["arrival_rate"],
            time(queue, "service", "service_time"),
            time(queue, "patience", "patience"),
        )
        for name, queue in given["queues"].items()
    }
    groups = {name: wc.Group(**group) for name, group in given["groups"].items()}
    head_start = {name: queue.get("head_start", 0) for name, queue in given["queues"].items()}
    return wc.System(queues, groups, head_start)


def simulate(model, servers, replications, **arguments):
    return wc.evaluate(
        model, servers, method="simulation", replications=replications, seed=1, **arguments
    )


@needs_shared
@pytest.mark.parametrize("case", CLASSES.get("priorities", ()))
def test_exact_priorities(case):
    result = simulate(system_of(case["system"]), case["servers"], 40_000, within=case["within"])
    for name, truth in case["service_level"].items():
        gap = np.abs(result[name].service_level - truth)
        assert (gap <= MOST_ERRORS * result[name].stderr.service_level).all(), name


@needs_shared
@pytest.mark.parametrize("case", CLASSES.get("simulated", ()))
def test_skills_a_head_start_and_blending(case):
    result = simulate(system_of(case["system"]), case["servers"], 10_000, within=case["within"])
    for measure, by_queue in case["expected"].items():
        for name, theirs in by_queue.items():
            error = np.hypot(getattr(result[name].stderr, measure), case["stderr"][measure][name])
            gap = np.abs(getattr(result[name], measure) - theirs)
            assert (gap <= MOST_ERRORS * error).all(), (name, measure)


@needs_shared
@pytest.mark.parametrize("case", CLASSES.get("chat", ()))
def test_chat_as_routed_and_not_as_evenly_spread(case):
    queue = wc.Queue([0, 10_000], **case["queue"])
    result = simulate(queue, case["servers"], 300, within=0, start="steady")
    for name, truth in case["routed"].items():
        value, error = getattr(result.overall, name), getattr(result.stderr.overall, name)
        assert value == pytest.approx(truth, abs=MOST_ERRORS * error)
        assert abs(value - truth) < abs(value - case["spread"][name])


def test_the_simple_multi_skill_example_of_contact_centers():
    """Buist and L'Ecuyer's SimpleMSK. Its times go by the period of arrival: a queue for each."""
    rates = [[4.2, 5.3, 3.2], [5.1, 4.3, 4.8], [6.3, 5.2, 4.8]]
    service, patience = [0.5, 0.6, 0.4], [0.3, 0.4, 0.2]
    queues = {
        f"{kind}-{period}": wc.Queue(
            [0, 120, 240, 360],
            rates[kind][period] * np.eye(3)[period],
            1 / service[period],
            1 / patience[period],
            forecast_error=28.7**-0.5,
        )
        for kind in range(3)
        for period in range(3)
    }
    groups = {kinds: wc.Group([[n for n in queues if n[0] in kinds]]) for kinds in ("01", "12")}
    servers = {"01": [12, 18, 9], "12": [15, 20, 11]}
    arguments = {"within": 1 / 3, "definition": "exclude-short"}
    day = simulate(wc.System(queues, groups), servers, 1000, **arguments).overall
    lost = day.arrivals * day.abandon_probability
    # The published figures and ours each have about this 95% interval.
    assert day.arrivals - lost == pytest.approx(4297, abs=2 * 27)
    assert lost == pytest.approx(910, abs=2 * 34)
    assert day.service_level == pytest.approx(0.501, abs=2 * 0.008)
