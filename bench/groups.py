"""Staffing by group: the time to plan a day of half-hours, and what the plan costs."""

import json
import time

import numpy as np

import waitcast as wc

from .month import FORECAST
from .report import Row, duration

REFERENCE = FORECAST.parent.parent / "reference" / "classes.json"
TARGET = wc.ServiceLevel(0.8, within=1 / 3)


def centre(queues, groups, erlangs, intervals=48):
    """A group of specialists for each queue, and the rest with two or three neighbouring skills."""
    shape = 1 - 0.7 * np.cos(2 * np.pi * (np.arange(intervals) + 0.5) / intervals)
    shares = 1 / np.arange(2, queues + 2)
    names = [f"queue {i + 1}" for i in range(queues)]
    models = {}
    for i, name in enumerate(names):
        minutes = 4 + i % 3
        rates = erlangs * shares[i] / shares.sum() * shape / minutes
        models[name] = wc.Queue(30 * np.arange(intervals + 1), rates, minutes, patience=3 + i % 3)
    teams = {name: wc.Group(name) for name in names}
    for i in range(groups - queues):
        first = i * queues // (groups - queues)
        skills = [names[(first + j) % queues] for j in range(2 if queues < 4 else 3)]
        teams[f"mixed {i + 1}"] = wc.Group([skills], cost=1 + 0.05 * len(skills))
    return wc.System(models, teams)


def timed_plan(system):
    began = time.process_time()
    plan = wc.staff(system, TARGET, seed=1)
    return plan, time.process_time() - began


def day(queues, groups, erlangs, seconds):
    """The benchmarks run on one core, so the target is twice the time that two may take."""
    plan, taken = timed_plan(centre(queues, groups, erlangs))
    apart, pooled = (
        cost / plan.cost - 1 for cost in (plan.comparison.apart, plan.comparison.pooled)
    )
    return Row(
        f"A day of 48 half-hours, {queues} queues, {groups} groups, {erlangs:,} Erlangs",
        f"{duration(taken)} of CPU",
        f"planned apart costs {apart:+.1%}, fully pooled {pooled:+.1%}",
        f"{'holds' if plan.feasible else 'misses'} on {plan.replications} fresh replications",
        f"{duration(2 * seconds)} of CPU",
        plan.feasible and taken <= 2 * seconds,
    )


def reference_centre(best=35.8):
    (case,) = json.loads(REFERENCE.read_text("utf-8"))["staffing"]
    given = case["system"]
    system = wc.System(
        {name: wc.Queue(given["edges"], **queue) for name, queue in given["queues"].items()},
        {name: wc.Group(**group) for name, group in given["groups"].items()},
    )
    plan, taken = timed_plan(system)
    cost = sum(system.groups[name].cost * servers[0] for name, servers in plan.servers.items())
    return Row(
        "The cost of one steady period, 3 queues, 5 groups",
        f"{cost:.2f}, in {duration(taken)} of CPU",
        f"the best known: {best}",
        f"{cost / best - 1:+.1%}",
        "within 1%",
        bool(plan.feasible and cost <= 1.01 * best),
    )


def run():
    if REFERENCE.exists():
        yield reference_centre()
    yield day(3, 5, 100, 20)
    yield day(20, 30, 1000, 300)
