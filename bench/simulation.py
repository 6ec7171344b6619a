"""The simulator beside SimPy and beside its own random numbers; SOLSA beside exact staffing."""

import math
import subprocess
import sys
import time
import timeit

import numpy as np

import waitcast as wc
from waitcast import _core

from .bulk import all_cores
from .month import LAUNCHER
from .peers import simpy_queue
from .report import Row, duration
from .timing import best_times

HORIZON, SERVERS, STEP, REPLICATIONS = 24, 100, 0.1, 1000
TIMES_SIMPY, TIMES_ONE_THREAD, TIMES_SUMMARIES = 300, 1.7, 3

MEMORY = """
import waitcast as wc
queue = wc.Queue(range(25), 10, 1, 1)
wc.evaluate(queue, 10, within=0.1, method="simulation", replications={}, records={}, seed=1)
"""


def sinusoid(step, rule="finish"):
    return wc.Queue.from_function(lambda t: 100 + 20 * np.sin(t), HORIZON, step, 1, 1, rule)


def simulate(queue, threads=1, replications=REPLICATIONS, records=False):
    options = {"records": records, "replications": replications, "seed": 1, "threads": threads}
    return wc.evaluate(queue, SERVERS, within=0.1, method="simulation", **options)


def simpy_waits(seed=1):
    return simpy_queue.simulate(lambda t: 100 + 20 * math.sin(t), 120, HORIZON, SERVERS, 1, 1, seed)


def run():
    yield from speed()
    yield from records()
    yield threads()
    yield memory()
    yield from solsa()


def speed():
    queue = sinusoid(STEP)
    result, peer_waits = simulate(queue), [np.mean(simpy_waits(seed)) for seed in range(20)]
    error = result.spread.overall.mean_wait / math.sqrt(len(peer_waits))
    assert abs(np.mean(peer_waits) - result.overall.mean_wait) < 4 * error

    customers = round(queue.arrivals.sum() * REPLICATIONS)
    ours, peer, draws = best_times(
        lambda: simulate(queue), simpy_waits, lambda: _core.simulation.draw_only(customers)
    )
    rate, peer_rate = customers / ours, len(simpy_waits()) / peer
    case = f"Simulation of the sinusoidal model, {queue.intervals} intervals"
    yield Row(
        case,
        f"{rate / 1e6:.1f} million customers a second",
        f"SimPy: {peer_rate:,.0f}",
        f"{rate / peer_rate:.0f} times as fast",
        f"at least {TIMES_SIMPY}",
        rate >= TIMES_SIMPY * peer_rate,
    )
    yield Row(
        case,
        f"{ours / customers * 1e9:.1f} ns a customer",
        f"its three random numbers alone: {draws / customers * 1e9:.1f} ns",
        f"{ours / draws:.1f} times as long",
    )


def records():
    queue = sinusoid(1)
    summaries, recorded = best_times(lambda: simulate(queue), lambda: simulate(queue, records=True))
    yield Row(
        "Simulation with `records=True`, 2.4 million customers",
        duration(recorded),
        f"summaries only: {duration(summaries)}",
        f"{recorded / summaries:.1f} times as long",
        f"at most {TIMES_SUMMARIES}",
        recorded <= TIMES_SUMMARIES * summaries,
    )
    added = peak_megabytes(10_000, records=True) - peak_megabytes(10_000)
    sample = simulate(queue, replications=1, records=True).customers
    columns = [column for column in vars(sample).values() if column is not None]
    held = 240 * 10_000 * sum(column.itemsize for column in columns) / 1e6
    yield Row(
        "Simulation with `records=True`: peak memory added",
        f"{added:.0f} MB",
        f"the records: {held:.0f} MB",
        f"{added / held:.2f} times as much",
        "at most 1.2",
        added <= 1.2 * held,
    )


def threads():
    queue = sinusoid(STEP)

    def wall_time(count):
        return timeit.timeit(lambda: simulate(queue, count, 5 * REPLICATIONS), number=1)

    with all_cores():
        one, two = np.min([[wall_time(1), wall_time(2)] for _ in range(7)], axis=0)
    return Row(
        "Simulation on two threads (wall time)",
        duration(two),
        f"one thread: {duration(one)}",
        f"{one / two:.2f} times as fast",
        f"at least {TIMES_ONE_THREAD}",
        bool(one >= TIMES_ONE_THREAD * two),
    )


def peak_megabytes(replications, records=False):
    command = [sys.executable, "-c", LAUNCHER, "-c", MEMORY.format(replications, records)]
    return float(subprocess.check_output(command).split()[1]) / 1e6


def memory():
    few, many = peak_megabytes(2000), peak_megabytes(200_000)
    return Row(
        "Simulation, 200,000 replications: peak memory",
        f"{many:.0f} MB",
        f"2,000 replications: {few:.0f} MB",
        f"{many / few:.2f} times as much",
        "at most 1.1",
        many <= 1.1 * few,
    )


def solsa():
    queue, target = sinusoid(0.01, "preempt"), wc.TailProbability(0.5, within=0.5)

    def timed(**options):
        started = time.process_time()
        plan = wc.staff(queue, target, **options)
        return time.process_time() - started, plan

    def described(seconds, plan):
        return f"{duration(seconds)}, {plan.servers.mean():.1f} servers, {plan.missed.size} misses"

    exact = timed(smooth=False)
    for case, options in (
        ("5,000 replications", {"replications": 5000, "seed": 1, "threads": 1}),
        ("exact distributions", {"distributions": "exact"}),
    ):
        ours = timed(method="solsa", **options)
        yield Row(
            f"SOLSA's base case, 2,400 intervals, {case}",
            described(*ours),
            f"exact staffing: {described(*exact)}",
            f"{ours[0] / exact[0]:.2f} times as long",
        )
