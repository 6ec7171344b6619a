"""Staffing several groups, against enumeration."""

import itertools

import numpy as np
import pytest

import waitcast as wc
from waitcast import _core
from waitcast.methods.search.driver import Reading

LEVEL = wc.ServiceLevel(0.8, within=0.5)
SAMPLED = {"replications": 600, "seed": 1}


def centre(edges=(0, 120), sales=0.4, support=0.3, **limits):
    queues = {"sales": wc.Queue(edges, sales, 4, 3), "support": wc.Queue(edges, support, 5, 4)}
    skills = {"sales": "sales", "support": "support", "both": [["sales", "support"]]}
    costs = {"sales": 1, "support": 1.1, "both": 1.3}
    groups = {
        n: wc.Group(s, costs[n], max_servers=limits.get(f"most_{n}")) for n, s in skills.items()
    }
    return wc.System(queues, groups)


class Formula:
    """An evaluator without noise, in which each group's use to each queue falls off."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        self.use = np.vstack([np.eye(2), random.uniform(0.4, 0.9, (2, 2))])
        self.needs = random.uniform(2, 6, 2)
        self.costs = np.array([1, 1, *random.uniform(1.05, 1.5, 2)])

    def slack(self, levels):
        return 1 - np.exp(self.needs - levels**0.9 @ self.use)

    def evaluate(self, levels):
        slack = self.slack(levels[:, 0])
        return Reading(slack, 0 * slack, slack, np.zeros(1))


@pytest.mark.parametrize("seed", range(20))
def test_without_noise_it_matches_enumeration(seed):
    formula, most = Formula(seed), np.array([9, 9, 3, 9])
    plans = np.array(list(itertools.product(*map(range, most + 1))))
    least = (plans[(formula.slack(plans) >= 0).all(axis=1)] @ formula.costs).min()
    none, one = np.zeros(0, np.int64), np.zeros(1, np.int64)
    levels, _ = _core.search.staff(
        formula,
        np.array([3, 3, 0, 0]),
        edges=np.array([0.0, 1]),
        blocks=one,
        periodic=False,
        memory=0.1,
        costs=formula.costs,
        fewest=0 * most,
        most=most,
        requirements=[_core.search.Requirement([q, 2, 3], np.ones(1), one, none) for q in (0, 1)],
        profile=np.zeros(0),
        approximate=False,
        sampled=False,
        budget=np.inf,
        confirms=True,
        seconds=np.inf,
        most_evaluations=10**6,
    )
    assert (formula.slack(levels[:, 0]) >= 0).all()
    assert formula.costs @ levels[:, 0] == pytest.approx(least)


@pytest.mark.parametrize(
    ("target", "limits"),
    [
        (LEVEL, {}),
        (LEVEL, {"most_both": 1}),
        (wc.ServiceLevel(0.8, 0.5, of=["sales", "support"]), {}),
    ],
)
def test_no_cheaper_plan_holds_clearly(target, limits):
    system = centre(**limits)
    costs = np.array([group.cost for group in system.groups.values()])
    plan = wc.staff(system, target, replications=2000, seed=1)
    chosen = np.concatenate(list(plan.servers.values()))

    def level(servers):
        by_group = dict(zip(system.groups, servers, strict=True))
        result = wc.evaluate(system, by_group, within=0.5, replications=1000, seed=2)
        parts = [result] if target.of else result.queues.values()
        return min(part.overall.service_level for part in parts)

    assert level(chosen) >= 0.8
    assert chosen[2] <= limits.get("most_both", 99)
    # Only those that no further server would leave cheaper need trying.
    for servers in itertools.product(range(6), range(6), range(limits.get("most_both", 5) + 1)):
        if 1e-9 < costs @ (chosen - servers) <= 1:
            assert level(servers) < 0.81, servers


def test_the_comparison():
    edges, rates = 30 * np.arange(5), np.array([1, 2, 2.5, 1.5])
    system = centre(edges, rates, 0.6 * rates)
    plan = wc.staff(system, LEVEL, **SAMPLED)
    sales, support = (wc.staff(queue, LEVEL).cost for queue in system.queues.values())
    assert plan.comparison.apart == pytest.approx(sales + 1.1 * support)
    everyone = wc.System(system.queues, {"all": wc.Group([list(system.queues)], cost=1.3)})
    assert plan.comparison.pooled == pytest.approx(
        wc.staff(everyone, LEVEL, **SAMPLED).cost, rel=0.03
    )

    def level(servers):
        return wc.evaluate(system, servers, within=0.5, **SAMPLED).overall.service_level

    for name, gain in plan.comparison.gain.items():
        true = level(plan.servers | {name: plan.servers[name] + 1}) - level(plan.servers)
        assert abs(gain - true) < 0.01
        assert 0 < plan.comparison.gain_stderr[name] < 0.01


def test_priorities_in_one_group_are_staffed_exactly():
    edges = 30 * np.arange(5)
    queues = {"vip": wc.Queue(edges, [0.5, 1, 2, 1], 4, 5), "other": wc.Queue(edges, 3, 4, 5)}
    system, within = wc.System(queues), {"vip": 0.2, "other": 1}
    targets = wc.ServiceLevel(0.95, 0.2, of="vip"), wc.ServiceLevel(0.7, 1, of="other")
    plan = wc.staff(system, *targets)

    def holds(servers):
        result = wc.evaluate(system, servers, within=within)
        return all((result[t.of].service_level >= t.goal).all() for t in targets)

    assert (plan.method, plan.seed, holds(plan.servers["all"])) == ("exact", None, True)
    assert not any(holds(plan.servers["all"] - one) for one in np.eye(4, dtype=int))


def test_a_target_out_of_reach_names_its_queue_and_the_limits():
    plan = wc.staff(centre(most_support=1, most_both=0), LEVEL, **SAMPLED)
    (note,) = (note for note in plan.notes if note.kind == "warning")
    assert (plan.feasible, note.code) == (False, "target-out-of-reach")
    assert note.values["names"].items == ['"support"']
    assert note.values["limited"].items == ['"support"', '"both"']
    assert 0.8 <= plan.performance["sales"].service_level[0] < 0.95


def test_with_no_time_at_all_the_plan_still_holds():
    plan = wc.staff(centre(), LEVEL, time_limit=1e-9, **SAMPLED)
    assert (plan.feasible, plan.converged, plan.comparison) == (True, False, None)
