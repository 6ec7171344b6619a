"""The event-list simulator beside the single queue's, SimPy and Ciw, and as a system grows."""

import math

import numpy as np

import waitcast as wc
from waitcast.model.system import pooled_queue

from .peers import ciw_priorities, simpy_groups
from .report import Row
from .timing import best_times

# For 100 Erlangs: the arrival rate, service time and patience; and the servers and their skills.
QUEUES = {"sales": (10, 4, 3), "support": (25 / 3, 6, 5), "spanish": (2, 5, 4)}
GROUPS = [
    (35, [["sales"]]),
    (40, [["support"]]),
    (7, [["spanish"]]),
    (12, [["sales", "support"]]),
    (10, [["spanish"], ["support"]]),
]
HORIZON, CUSTOMERS = 240, 2e6
SHARE_OF_ONE_QUEUE = 0.25


class Case:
    """A model over eight intervals, with as many replications as make about `CUSTOMERS`."""

    def __init__(self, queues, groups, scale=1):
        edges = np.linspace(0, HORIZON, 9)
        self.model = wc.System(
            {
                name: wc.Queue(edges, scale * rate, *times)
                for name, (rate, *times) in queues.items()
            },
            {str(g): wc.Group(levels) for g, (_, levels) in enumerate(groups)},
        )
        self.servers = {str(g): round(scale * count) for g, (count, _) in enumerate(groups)}
        self.size = sum(self.servers.values())
        arrivals = pooled_queue(self.model).arrivals.sum()
        self.replications = math.ceil(CUSTOMERS / arrivals)
        self.customers = arrivals * self.replications

    def __call__(self):
        options = {"replications": self.replications, "seed": 1, "threads": 1}
        return wc.evaluate(self.model, self.servers, within=1 / 3, method="simulation", **options)

    def cost(self, seconds):
        return f"{seconds / self.customers * 1e9:.0f} ns a customer"


def run():
    yield beside_one_queue()
    yield more_servers()
    yield more_skills()
    yield beside_peer(
        "3 queues and 5 groups",
        Case(QUEUES, GROUPS),
        "SimPy",
        lambda seed: simpy_groups.simulate(QUEUES, GROUPS, HORIZON, seed),
    )
    # Ciw gives a node one pool of servers, so the model that both can state has one group.
    yield beside_peer(
        "3 queues by priority",
        Case(QUEUES, [(100, [[name] for name in QUEUES])]),
        "Ciw",
        lambda seed: ciw_priorities.simulate(QUEUES, 100, HORIZON, seed),
    )


def beside_one_queue():
    system, pooled = Case(QUEUES, GROUPS), Case(QUEUES, GROUPS)
    pooled.model, pooled.servers = pooled_queue(system.model).replace(patience=4), system.size
    ours, single = best_times(system, pooled)
    return Row(
        "Simulation of 3 queues and 5 groups, 100 Erlangs",
        system.cost(ours),
        f"as one queue: {pooled.cost(single)}",
        f"{single / ours:.2f} times as fast",
        f"at least {SHARE_OF_ONE_QUEUE}",
        single >= SHARE_OF_ONE_QUEUE * ours,
    )


def more_servers():
    small, large = Case(QUEUES, GROUPS), Case(QUEUES, GROUPS, scale=100)
    few, many = best_times(small, large, rounds=3)
    growth = (many / large.customers) / (few / small.customers)
    allowed = math.log(large.size) / math.log(small.size)
    return Row(
        f"The same with {large.size:,} servers",
        large.cost(many),
        f"{small.size} servers: {small.cost(few)}",
        f"{growth:.2f} times as long",
        f"at most {allowed:.2f}, as the logarithm",
        bool(growth <= allowed),
    )


def more_skills():
    names = [f"queue {i}" for i in range(20)]
    specialists = [(42, [[name]]) for name in names]
    generalists = [(18, [[names[(2 * g + 3 * i) % 20] for i in range(6)]]) for g in range(10)]
    wide = Case(dict.fromkeys(names, (10, 5, 4)), specialists + generalists)
    narrow = Case(QUEUES, GROUPS, scale=10)
    many, few = best_times(wide, narrow, rounds=3)
    return Row(
        "Simulation of 20 queues and 30 groups, 1,000 Erlangs",
        wide.cost(many),
        f"3 queues and 5 groups: {narrow.cost(few)}",
        f"{(many / wide.customers) / (few / narrow.customers):.2f} times as long",
    )


def beside_peer(name, case, peer_name, peer):
    result, days = case(), [peer(seed) for seed in range(8)]
    error = result.spread.overall.mean_wait / math.sqrt(len(days))
    assert abs(np.concatenate(days).mean() - result.overall.mean_wait) < 4 * error
    ours, theirs = best_times(case, lambda: peer(0), rounds=3)
    rate, peer_rate = case.customers / ours, len(days[0]) / theirs
    return Row(
        f"Simulation of {name}, 100 Erlangs",
        f"{rate / 1e6:.1f} million customers a second",
        f"{peer_name}: {peer_rate:,.0f}",
        f"{rate / peer_rate:.0f} times as fast",
    )
