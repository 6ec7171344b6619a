"""`evaluate` beside the transient analysis of LINE's CTMC solver, with each one's error.

The model is the benchmark day with a constant number of servers, since LINE's schedules change
rates alone. Patience equals the handle time, so the number in system is Poisson with a mean in
closed form: that is the reference. LINE runs on its Python engine, the one that its package ships.
It gives means at points in time; our time includes every measure of waiting too.
"""

import contextlib
import importlib.util
import io
import warnings
from functools import partial

import numpy as np
from scipy import stats

import waitcast as wc

from .day import HALF_HOUR, HANDLE_TIME, PATIENCE, WITHIN, day
from .report import Row, duration
from .timing import best_times

ROUNDS = {50: 5, 500: 1}  # by load
CUTOFF_DEVIATIONS = 6.0
AGREEMENT = 1e-5  # in customers: more would mean that the two solve different models


def line_means(line, queue, servers, edge_rates):
    """The mean numbers in system and waiting as each interval ends. LINE builds its chain too."""
    model = line.Network("day")
    source, sink = line.Source(model, "arrivals"), line.Sink(model, "gone")
    station = line.Queue(model, "agents", line.SchedStrategy.FCFS)
    calls = line.OpenClass(model, "calls")
    source.set_arrival(calls, line.Exp(edge_rates.mean()))
    station.set_service(calls, line.Exp(1 / HANDLE_TIME))
    station.set_patience(calls, line.Exp(1 / PATIENCE))
    station.set_number_of_servers(servers)
    model.link(line.Network.serial_routing(source, station, sink))

    peak = edge_rates.max() * HANDLE_TIME
    schedule = {"station": 0, "class": 0, "tgrid": queue.edges, "rates": edge_rates}
    solver = line.SolverCTMC(
        model,
        lang="python",
        cutoff=round(peak + CUTOFF_DEVIATIONS * np.sqrt(peak) + 8),
        timespan=[0, queue.edges[-1]],
        config={"rate_sched": [schedule], "ctmc_tv_ngrid": queue.edges.size},
    )
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "State space truncation")
        in_system, busy_share, _ = (table[1][0].metric[1:] for table in solver.getTranAvg())
    return np.array([in_system, in_system - servers * busy_share])


def our_means(queue, servers):
    """The same means, from the forward pass that `evaluate` runs."""
    chances = wc.distribution(queue, servers, queue.edges[1:])
    n = np.arange(chances.shape[1])
    return np.array([chances @ n, chances @ np.maximum(n - servers, 0)])


def true_means(queue, servers):
    means = [0.0]
    for load in queue.arrival_rate * HANDLE_TIME:
        means.append(load + (means[-1] - load) * np.exp(-HALF_HOUR / HANDLE_TIME))
    mean = np.array(means[1:])
    waiting = mean * stats.poisson.sf(servers - 1, mean) - servers * stats.poisson.sf(servers, mean)
    return np.array([mean, waiting])


def compare(case, erlangs, rounds):
    import line_solver as line

    # LINE holds the rate of each step at the mean of the rates at its edges. So do we, here.
    queue, servers, theirs = day(erlangs), erlangs, []
    edge_rates = np.append(queue.arrival_rate, queue.arrival_rate[0])
    queue = queue.replace(arrival_rate=(edge_rates[:-1] + edge_rates[1:]) / 2)

    [peer] = best_times(
        lambda: theirs.append(line_means(line, queue, servers, edge_rates)),
        rounds=rounds,
        seconds=0,
    )
    [ours] = best_times(partial(wc.evaluate, queue, servers, within=WITHIN))
    truth = true_means(queue, servers)
    our_error = np.abs(our_means(queue, servers) - truth).max()
    peer_error = np.abs(theirs[0] - truth).max()
    assert max(our_error, peer_error) < AGREEMENT
    return Row(
        case,
        f"{duration(ours)}, error {our_error:.0e} customers",
        f"LINE's transient CTMC solver: {duration(peer)}, error {peer_error:.0e}",
        f"{peer / ours:,.0f} times as fast",
    )


def run():
    for erlangs, rounds in ROUNDS.items():
        case = f"`evaluate`, a day at {erlangs} Erlangs on {erlangs} servers"
        if importlib.util.find_spec("line_solver"):
            yield compare(case, erlangs, rounds)
        else:
            yield Row(case, "skipped: it needs line-solver, on Python 3.11 or later")
