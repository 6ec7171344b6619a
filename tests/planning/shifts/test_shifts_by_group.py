"""Shifts for a system's groups, against a search of all rosters."""

import itertools

import numpy as np
import pytest

import waitcast as wc

EDGES = [0, 2, 4]
QUEUES = {"a": wc.Queue(EDGES, [10, 25], 0.1, 0.2), "b": wc.Queue(EDGES, [20, 8], 0.1, 0.2)}
GROUPS = {"A": wc.Group("a"), "B": wc.Group("b"), "both": wc.Group(["a", "b"], cost=1.2)}
SYSTEM = wc.System(QUEUES, GROUPS)
TARGET = wc.ServiceLevel(0.8, within=0.02)
SAMPLING = {"replications": 300, "seed": 1, "threads": 1}


def people_by_group(roster):
    people = dict.fromkeys(GROUPS, 0)
    for shift, count in zip(roster.shifts, roster.people, strict=True):
        people[shift.groups[0]] += count
    return people


def test_priorities_in_one_group_get_the_cheapest_of_all_rosters():
    system = wc.System(QUEUES)
    targets = wc.ServiceLevel(0.95, 0.02, of="a"), wc.ServiceLevel(0.7, 0.05, of="b")
    roster = wc.plan_shifts(system, [wc.Shift(0, 4), wc.Shift(2, 2)], *targets)
    assert (roster.method, roster.feasible) == ("exact", True)
    costs = []
    for whole, late in itertools.product(range(3, 9), range(4)):
        result = wc.evaluate(system, [whole, whole + late], within={"a": 0.02, "b": 0.05})
        if result["a"].service_level.min() >= 0.95 and result["b"].service_level.min() >= 0.7:
            costs.append(4 * whole + 2 * late + result.work_left)
    assert roster.cost == pytest.approx(min(costs))


def test_groups_get_nearly_the_cheapest_of_all_rosters():
    roster = wc.plan_shifts(SYSTEM, wc.Shift(0, 4), TARGET, **SAMPLING)
    assert (roster.method, roster.feasible) == ("simulation", True)
    costs = {}
    for people in itertools.product(range(5), range(5), range(7)):
        if 4 <= sum(people) <= 8:
            servers = dict(zip(GROUPS, people, strict=True))
            result = wc.evaluate(SYSTEM, servers, within=0.02, **SAMPLING)
            if min(result[name].service_level.min() for name in QUEUES) >= 0.8:
                costs[people] = 4 * np.dot(people, [1, 1, 1.2])
    assert costs[tuple(people_by_group(roster).values())] <= 1.08 * min(costs.values())
    assert roster.cost == pytest.approx(roster.plan.cost)
    assert roster.cost < sum(wc.plan_shifts(q, 4, TARGET).cost for q in QUEUES.values())


def test_the_limits_of_groups_and_of_shifts_hold():
    groups = GROUPS | {"both": GROUPS["both"].replace(min_servers=[0, 1], max_servers=2)}
    shifts = [
        wc.Shift(0, 4, max_people=3, cost=40),
        wc.Shift(0, 2, groups=["A", "B"], cost=25),
        wc.Shift(2, 2, groups=["A", "B"], cost=25),
    ]
    roster = wc.plan_shifts(SYSTEM.replace(groups=groups), shifts, TARGET, **SAMPLING)
    assert roster.feasible
    assert 1 <= roster.servers["both"].min() == roster.servers["both"].max() <= 2
    table = roster.to_pandas()
    whole = table.end - table.start == 4
    assert table.people[whole].sum() == 3
    wages = table.people @ np.where(whole, np.where(table.group == "both", 48, 40), 25)
    assert wages < roster.cost < 1.05 * wages


def test_a_queue_that_no_shift_serves_is_listed_and_the_other_is_planned():
    shifts = [wc.Shift(0, 4, groups="A"), wc.Shift(0, 2, groups="B")]
    roster = wc.plan_shifts(SYSTEM, shifts, TARGET, **SAMPLING)
    assert roster.uncovered == ((2, 4),)
    assert roster.plan.performance["a"].service_level.min() >= 0.8
    assert roster.plan.missed.tolist() == [1]


def test_a_budget_is_shared_between_the_groups():
    shifts = [wc.Shift(0, 4), wc.Shift(1, 2)]
    roster = wc.plan_shifts(SYSTEM, shifts, TARGET, budget=21, **SAMPLING)
    assert 18 < roster.paid_time <= 21
    even = wc.evaluate(SYSTEM, {"A": 2, "B": 2, "both": 1}, within=0.02, **SAMPLING)
    assert roster.overall.service_level > even.overall.service_level


def test_an_unknown_group_is_named():
    with pytest.raises(wc.InputError) as caught:
        wc.plan_shifts(SYSTEM, wc.Shift(0, 4, groups="C"), TARGET)
    assert (caught.value.note.code, caught.value.note.values["name"]) == ("unknown-name", '"C"')
