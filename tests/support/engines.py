"""A small, seeded call of every method, for comparing threads, builds and processors.

`python -m support.engines FILE` compares the answers with those in FILE, or writes it if absent.
"""

import json
import sys
import warnings
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np

import waitcast as wc
from waitcast import networks as networks
from waitcast.methods import registry

from .compare import assert_close

RULES = ("finish", "handoff", "preempt")
SERVERS = np.array([22, 31, 19, 26])
TARGET = wc.TailProbability(0.2, within=0.1)
SAMPLED = {"replications": 64, "seed": 1, "threads": 2}
SAMPLING_METHODS = {"simulation", "q-case", "g-case", "isa", "solsa"}
REDIALLING = {"retry_probability": 0.5, "retry_time": 1.0}

# Shared by all calls, as a server's threads would share them.
QUEUES = {rule: wc.Queue([0, 6, 12, 18, 24], [20, 30, 18, 24], 1.0, 2.0, rule) for rule in RULES}
QUEUE = QUEUES["preempt"]
LARGE = wc.Queue([0, 30, 60], [2000, 2400], 1.0, 2.0, forecast_error=0.05)
SKEWED = QUEUES["handoff"].replace(service_time=wc.LogNormal(1, cv=1.2), patience=wc.Gamma(2, 0.7))
NETWORK = networks.retrials(QUEUE, SERVERS, **REDIALLING)


def plain_methods(job):
    """The names of those made for this job that need nothing unusual of a queue."""
    rows = (row for row in registry.METHODS if row.job == job and row.needs <= {"patience"})
    return list(dict.fromkeys(row.name for row in rows))


def _options(method):
    return {"method": method} | (SAMPLED if method in SAMPLING_METHODS else {})


def _evaluate(queue, method, servers=SERVERS, **options):
    result = wc.evaluate(queue, servers, within=0.1, **_options(method), **options)
    return [result.service_level, result.mean_wait]


def _staff(queue, method, **options):
    plan = wc.staff(queue, TARGET, **_options(method), **options)
    return [plan.servers, plan.performance.tail_probability]


def predict(queue, method, ahead=(9, 14)):
    """Two customers' waits, on the nearest model that the method treats."""
    servers, options = SERVERS, _options(method)
    if method == "poisson-sums":
        queue = queue.replace(patience=None)
    elif method == "laplace":
        servers = 25
    elif method == "diffusion":
        ahead, options["closure"] = None, "gaussian"
    return wc.wait(queue, servers, at=[5.9, 11.8], ahead=ahead, **options)


def _wait(*arguments):
    wait = predict(*arguments)
    return [wait.mean(), wait.sf(0.3), wait.ppf(0.9)]


def _redials(**options):
    return [networks.evaluate_redials(QUEUE, SERVERS, within=0.1, **REDIALLING, **options).asa]


def _roster():
    roster = wc.plan_shifts(QUEUES["finish"], 12, TARGET)
    assert roster.feasible
    return [roster.cost]


CALLS = {
    **{f"evaluate {name}": partial(_evaluate, QUEUE, name) for name in plain_methods("evaluate")},
    **{f"staff {name}": partial(_staff, QUEUE, name) for name in plain_methods("staff")},
    **{f"wait {name}": partial(_wait, QUEUE, name) for name in plain_methods("wait")},
    **{
        f"periodic {rule}": partial(_staff, QUEUES[rule], "exact", start="periodic")
        for rule in RULES
    },
    **{f"unobserved {rule}": partial(_wait, QUEUES[rule], "exact", None) for rule in RULES},
    "large and uncertain": partial(_evaluate, LARGE, "exact", [2000, 2350]),
    "other distributions": partial(_evaluate, SKEWED, "simulation"),
    "distribution": lambda: [wc.distribution(QUEUE, SERVERS, 7.0)[:30]],
    "formulas": lambda: [wc.erlang_b(SERVERS, 18.0), wc.erlang_c(SERVERS, 18.0)],
    "function": lambda: [
        wc.evaluate(QUEUE, SERVERS, within=0.1, function=np.square).function_mean,
        wc.evaluate(
            QUEUE, SERVERS, within=0.1, function=np.square, **_options("q-case")
        ).function_mean,
    ],
    "batch": lambda: [plan.servers for plan in wc.staff_many(QUEUES.values(), TARGET, jobs=2)],
    "redials": _redials,
    "simulated redials": partial(_redials, **_options("simulation")),
    "network": lambda: [NETWORK.approximate([3, 9], "gaussian").mean],
    "simulated network": lambda: [NETWORK.simulate([3, 9], **SAMPLED).mean],
    "simulated delay": lambda: [NETWORK.simulate_delay([3, 9], **SAMPLED).mean],
    # Another version of the solver may choose another roster.
    f"roster by HiGHS {version('highspy')}": _roster,
}


def answer(name):
    return np.concatenate([np.ravel(part) for part in CALLS[name]()]).astype(float)


def _main(path):
    warnings.simplefilter("ignore", wc.OvertimeWarning)
    answers = {name: answer(name).tolist() for name in CALLS}
    if not path.exists():
        path.write_text(json.dumps(answers))
        return
    expected = json.loads(path.read_text())
    assert all("HiGHS" in name for name in answers.keys() ^ expected.keys())
    for name in (shared := answers.keys() & expected.keys()):
        assert_close(
            answers[name], expected[name], name, accuracy=1e-6 if "network" in name else 1e-8
        )
    print(f"{len(shared)} calls agree, on the {wc._core.instruction_set()} path")


if __name__ == "__main__":
    _main(Path(sys.argv[1]))
