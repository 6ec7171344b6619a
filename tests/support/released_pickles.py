"""Small results that a release has pickled, each stored with what its attributes then gave.

With a release on the path, `python -m support.released_pickles` from tests/ records them.
"""

import gzip
import pickle
import warnings
from dataclasses import replace

import waitcast as wc
from waitcast import networks

from .released import FOLDER, described

RECORD = FOLDER / "pickles-1.gz"

QUEUE = wc.Queue([0, 1, 2], [2, 3], 1, 3)
UNCERTAIN = QUEUE.replace(forecast_error=0.1)
SERVERS, TARGET = [3, 2], wc.ServiceLevel(0.8, within=0.3)
SAMPLED = {"replications": 5, "seed": 1}
REDIALS = {"retry_probability": 0.5, "retry_time": 1}
PRICES = {"revenue": 3, "penalty": 1, "cost": 1}


def wait(queue=QUEUE, **keywords):
    return wc.wait(queue, SERVERS, at=[0.5, 0.9], **keywords)


def network():
    return networks.retrials(QUEUE, 6, **REDIALS)


def own_network(rate):
    transitions = [networks.Transition(2, [1]), networks.Transition(rate, [1])]
    return networks.Network(transitions, [0])


def short_profit_plan():
    """Without most of the thousand steps of its control."""
    plan = networks.staff_for_profit(QUEUE, **PRICES)
    arrays = {name: getattr(plan.control, name)[:3] for name in ("times", "present", "agents")}
    return replace(plan, control=replace(plan.control, **arrays))


def forecast(times, **keywords):
    """Of Sunday 25 October 2026, when the clocks go back, or of times with no date."""
    import pandas as pd

    calls = [40 + 7 * row for row in range(len(times))]
    columns = {"start": times, "calls": calls, "aht": 200, "patience": 90, "target": "90%"}
    return wc.read_forecast(pd.DataFrame(columns), **keywords)


RESULTS = {
    "performance": lambda: wc.evaluate(UNCERTAIN, SERVERS, within=0.3),
    "performance, Erlang C": lambda: wc.evaluate(QUEUE, 4, within=0.3, method="erlang-c"),
    "performance, sampled": lambda: wc.evaluate(
        QUEUE, SERVERS, within=0.3, method="simulation", records=True, **SAMPLED
    ),
    "plan": lambda: wc.staff(QUEUE, TARGET),
    "wait": lambda: wait(ahead=2),
    "wait, actual": lambda: wait(ahead=2).actual,
    "wait, unobserved": wait,
    "wait, uncertain": lambda: wait(UNCERTAIN),
    "wait, sampled": lambda: wait(method="simulation", **SAMPLED),
    "wait, matrix": lambda: wait(ahead=2, method="matrix"),
    "wait, laplace": lambda: wc.wait(QUEUE, 3, at=0.5, ahead=2, method="laplace"),
    "wait, poisson-sums": lambda: wait(
        QUEUE.replace(patience=None), ahead=2, method="poisson-sums"
    ),
    "wait, diffusion": lambda: wait(ahead=2, method="diffusion"),
    "network": network,
    "moments": lambda: network().approximate([1, 2], "gaussian"),
    "moments, sampled": lambda: network().simulate([1, 2], **SAMPLED),
    "moments, constant rates": lambda: own_network(1).approximate([1, 2]),
    "moments, lambdas": lambda: own_network(lambda t, q: t).approximate([1, 2]),
    "delay": lambda: network().delay([1], "gaussian"),
    "delay, sampled": lambda: network().simulate_delay([1], **SAMPLED),
    "redial plan": lambda: networks.staff_redials(QUEUE, TARGET, **REDIALS),
    "profit": lambda: networks.expected_profit(QUEUE, SERVERS, **PRICES),
    "profit plan": short_profit_plan,
    "forecast": lambda: forecast(
        ["08:00", "09:00", "13:00", "14:00"], patience=300, shift_end="handoff", capacity=50
    ),
    "forecast, clocks going back": lambda: forecast(
        [f"2026-10-25 0{hour}:00" for hour in (0, 1, 1, 2, 3)]
    ),
}


def figures(result):
    """Its public attributes, and its table if it has one."""
    table = described(result.to_pandas()) if hasattr(result, "to_pandas") else None
    return {"attributes": described(result), "table": table}


def recorded():
    """By name: the pickle, and the `figures`."""
    return pickle.loads(gzip.decompress(RECORD.read_bytes()))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    results = {name: make() for name, make in RESULTS.items()}
    record = {name: (pickle.dumps(result), figures(result)) for name, result in results.items()}
    RECORD.write_bytes(gzip.compress(pickle.dumps(record), mtime=0))
