"""Laws of conservation, which hold in every replication of any system."""

import numpy as np
import pytest

import waitcast as wc
from support.cases import RULES, generator

pytestmark = pytest.mark.filterwarnings("ignore::waitcast.OvertimeWarning")

EDGES = [2, 3, 5, 5.5, 8]


def random_system(random, rule, chat):
    """Every customer has the same work, so that the work done can be told from the records."""
    names = list("abcd"[: random.integers(1, 5)])
    queues = {
        name: wc.Queue(
            EDGES,
            random.choice([0, 2, 6], 4),
            wc.Fixed(0.5 * (i + 1)),
            random.choice([None, 0.5, wc.Fixed(1), wc.Balking(0.3, 2)]),
            rule,
            preempted_patience=np.inf if rule == "preempt" else None,
            capacity=random.choice([None, 6]),
            redials=random.choice([None, wc.Redials(0.8, 0.4)]),
            concurrency=random.integers(1, 4) if chat else 1,
        )
        for i, name in enumerate(names)
    }
    groups = {}
    for g in range(random.integers(1, 4)):
        skills = random.permutation(names)[: random.integers(1, 5) if g else None].tolist()
        levels = [level for level in (skills[:2], skills[2:]) if level]
        groups[str(g)] = wc.Group(levels, reserve={skills[-1]: random.integers(3)})
    servers = {name: random.integers([1, 0, 0, 0], 6) for name in groups}
    return wc.System(queues, groups, {names[0]: random.choice([0, 1.0])}), servers


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(12))
def test_servers_do_exactly_the_work_of_those_served(rule, seed):
    random = generator("system", rule, seed)
    # A server in overtime counts whole, however many chats it holds.
    system, servers = random_system(random, rule, chat=rule == "preempt")
    result = wc.evaluate(
        system, servers, within=0.5, method="simulation", replications=40, seed=seed, records=True
    )
    work = 0
    for name, queue in system.queues.items():
        records = result[name].customers
        served = records.outcome == "served"
        assert set(records.outcome) <= {"served", "abandoned", "blocked"}
        work += served.sum() * queue.service_time[0] / queue.concurrency
        in_service = (records.departure - records.arrival - records.wait)[served]
        assert (in_service >= queue.service_time[0] - 1e-9).all()
        if rule != "preempt":
            waited = np.minimum(records.wait, EDGES[-1] - records.arrival).sum()
            assert result[name].mean_queue @ np.diff(EDGES) * 40 == pytest.approx(waited, abs=1e-9)
    total = result.overall
    done = total.occupancy * total.server_time + total.overtime + total.work_left
    assert done * 40 == pytest.approx(work)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("seed", range(6))
def test_an_observed_wait_grows_with_those_ahead(rule, seed):
    system, servers = random_system(generator("wait", rule, seed), rule, chat=True)
    queues = {name: queue.replace(capacity=None) for name, queue in system.queues.items()}
    options = {"method": "simulation", "replications": 100, "seed": seed}
    wait = wc.wait(system.replace(queues=queues), servers, at=2.5, of="a", ahead=[0, 30], **options)
    assert (wait.sf(0) == 1).all()
    assert wait.mean()[0] < wait.mean()[1] < np.inf
