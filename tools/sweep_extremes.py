"""Runs the exact engine at the extremes of its limits, each case under a cap on time and memory.

    python tools/sweep_extremes.py [WORD ...]

A case must give a sound answer or an `InputError`. Words choose the cases whose names hold them.
"""

import itertools
import math
import multiprocessing
import resource
import sys
import time
import warnings

import numpy as np

import waitcast as wc

MOST_SECONDS = 60
MOST_BYTES = 4 << 30
HOUR, YEAR = 3600.0, 365 * 86400.0
SHAPE = np.array([0.8, 1.2, 1.0, 0.6])


def models():
    """A name, the arguments of a queue, and its servers. Times are seconds."""
    for rate, service in itertools.product([1e-9, 1.0, 1e9], repeat=2):
        servers = min(math.ceil(rate / service), 20_000)
        yield f"rates {rate:g} and {service:g}", (HOUR, rate, 1 / service), servers
    for servers, overload in itertools.product([1, 100, 20_000], [0.9, 1, 100]):
        for length in (1.0, HOUR / 2):
            name = f"{servers} servers at {overload} times their load for {length:g} s"
            yield name, (length, servers * overload / 180, 180.0), servers


def cases():
    rules, patiences = ["finish", "handoff", "preempt"], [1.0, 300.0, YEAR, None]
    for (name, model, servers), rule, patience in itertools.product(models(), rules, patiences):
        for job in (evaluate, staff, wait):
            yield (
                f"{job.__name__}, {rule}, patience {patience}, {name}",
                job,
                model,
                rule,
                patience,
                servers,
            )


def evaluate(queue, servers):
    result = wc.evaluate(queue, servers, within=20)
    assert not result.to_pandas().isna().any(axis=None)
    assert (result.service_level <= 1 - result.tail_probability + 1e-8).all()
    assert (result.mean_wait <= result.mean_potential_wait * (1 + 1e-7) + 1e-6).all()
    if queue.shift_end == "finish":
        return
    # Everyone who came was served, hung up or is still there.
    served = result.occupancy * servers * queue.lengths + result.overtime
    left = result.mean_queue @ queue.lengths / (queue.patience or math.inf)
    final = wc.distribution(queue, servers, queue.edges[-1])
    accounted = served @ (1 / queue.service_time) + left + final @ np.arange(final.size)
    slack = 1e-8 * (servers @ (queue.lengths / queue.service_time) + 1)
    slack += 1e-8 * queue.edges[-1] / (queue.patience or math.inf)
    assert math.isclose(accounted, queue.arrivals.sum(), rel_tol=1e-7, abs_tol=slack), accounted


def staff(queue, servers):
    plan = wc.staff(queue, wc.ServiceLevel(0.8, within=20))
    assert plan.performance.service_level.min() >= 0.8 - 1e-8 or not plan.feasible


def wait(queue, servers):
    result = wc.wait(queue, servers, at=queue.edges[1] / 2, ahead=100_000)
    median, mean, deviation = result.median(), result.mean(), result.std()
    assert abs(median - mean) <= deviation + 1e-7 * max(mean, queue.service_time[0])
    assert result.sf(median * (1 + 1e-7)) <= 0.5 + 1e-7 <= result.sf(median * (1 - 1e-7)) + 2e-7


def run(job, model, rule, patience, servers, answer):
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    warnings.simplefilter("ignore", wc.OvertimeWarning)
    length, rate, service_time = model
    queue = wc.Queue(length * np.arange(5), rate * SHAPE, service_time, patience, rule)
    try:
        job(queue, np.ceil(servers * SHAPE))
        outcome = "answered"
    except wc.InputError:
        outcome = "refused"
    except Exception as error:
        outcome = f"FAULT {error!r:.200}"
    answer.send((outcome, time.process_time()))


def main():
    import pandas  # noqa: F401  (loaded once, not in every case)

    counts = {}
    for name, *case in cases():
        if not all(word in name for word in sys.argv[1:]):
            continue
        receiver, sender = multiprocessing.Pipe(duplex=False)
        process = multiprocessing.get_context("fork").Process(target=run, args=(*case, sender))
        process.start()
        process.join()
        outcome, seconds = receiver.recv() if receiver.poll() else ("FAULT: stopped", math.inf)
        counts[outcome.split()[0]] = counts.get(outcome.split()[0], 0) + 1
        if "FAULT" in outcome or seconds > 1:
            print(f"{name}: {outcome} in {seconds:.1f} s", flush=True)
    print(counts)
    return any("FAULT" in outcome for outcome in counts)


if __name__ == "__main__":
    sys.exit(main())
