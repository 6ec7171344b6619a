"""Runs whose results a release has promised, and how they are recorded.

With a release on the path, `python -m support.released` from tests/ records its results.
"""

import contextlib
import gzip
import io
import json
import math
import warnings
from pathlib import Path

import numpy as np

import waitcast as wc
from waitcast import networks as networks
from waitcast.cli import main

FOLDER = Path(__file__).resolve().parents[1] / "interface" / "released"
RECORD = FOLDER / "results.json.gz"
EXAMPLES = FOLDER.parents[2] / "examples"
FORMATS = ("table", "csv", "json")

DAY = "day.csv --patience 5min"
SAMPLED = "--replications 200 --seed 1"
COMMANDS = [
    "staff day.csv",
    f"staff {DAY}",
    f"staff {DAY} --target 90/15 --definition exclude-short --short 5 --max-occupancy 80%",
    f"staff {DAY} --over day --shrinkage 30% --every 1h",
    f"staff {DAY} --forecast-error 7%",
    f"staff {DAY} --forecast-error 7% --chance 90%",
    f"staff {DAY} --shift-end handoff --capacity 25 --start 4",
    f"staff {DAY} --shift-end preempt --preempted-patience 1min --max-asa 6 --max-abandon 3%",
    f"staff {DAY} --volume-change +10% --aht-change -5% --absent 2",
    f"staff {DAY} --max-agents 12",
    f"staff {DAY} --retry-probability 50% --retry-time 5min",
    f"staff {DAY} --method erlang-c",
    f"staff {DAY} --method erlang-a",
    f"staff {DAY} --method mol",
    f"staff {DAY} --method ttga",
    f"staff {DAY} --method solsa {SAMPLED}",
    f"staff {DAY} --method isa --aht-cv 1.2 {SAMPLED}",
    "staff week.csv --patience 4min",
    "staff emergency.csv --aht 20min --target 80/10min --patience 3h --every 8h",
    f"evaluate {DAY} --agents 15",
    f"evaluate {DAY} --agents 20 --shrinkage 10% --absent 1 --over day",
    f"evaluate {DAY} --agents 15 --forecast-error 7% --start steady",
    f"evaluate {DAY} --agents 15 --retry-probability 50% --retry-time 5min",
    f"evaluate {DAY} --agents 15 --method simulation --aht-cv 1.2 {SAMPLED}",
    f"evaluate {DAY} --agents 15 --method q-case {SAMPLED}",
    f"evaluate {DAY} --agents 15 --method g-case {SAMPLED}",
    f"evaluate {DAY} --agents 15 --method fluid",
    "evaluate day.csv --agents 15 --method erlang-c",
    "wait --ahead 3 --agents 10 --aht 4min --patience 5min --within 1min --change +2@30s",
    "wait --ahead 12 --agents 30 --aht 4min --method poisson-sums",
    f"wait --ahead 3 --agents 10 --aht 4min --method simulation {SAMPLED}",
    "fit calls.csv",
    "fit history.csv",
    f"shifts {DAY} --shift-length 2h",
    # Version 1 of each stored format, as that release wrote it.
    "evaluate plan-1.csv --patience 5min",
    "evaluate plan-1.xlsx --patience 5min",
    "staff week-1.csv",
    "shifts week.csv --shifts roster-1.csv --patience 4min",
    "shifts week.csv --shifts roster-1.xlsx --patience 4min",
    "evaluate shift-plan-1.csv --patience 4min",
]


def command_output(command, form):
    """The exit status, and what went to standard output."""
    folders = {path.name: path for folder in (EXAMPLES, FOLDER) for path in folder.iterdir()}
    words = [str(folders.get(word, word)) for word in command.split()]
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        status = main([*words, "--format", form])
    return {"status": int(status), "output": out.getvalue()}


QUEUE = wc.Queue([0, 30, 60, 90], [4, 6.5, 5], 4, 5)
LOGNORMAL = QUEUE.replace(service_time=wc.LogNormal(4, 1.2))
SERVERS, TARGET = [18, 28, 24], wc.ServiceLevel(0.8, within=1 / 3)
REDIALS = {"retry_probability": 0.6, "retry_time": 3}


def day(**keywords):
    return wc.read_forecast(EXAMPLES / "day.csv", **keywords)


CALLS = {
    "queue": lambda: LOGNORMAL.replace(forecast_error=0.07, capacity=40),
    "evaluate": lambda: wc.evaluate(QUEUE, SERVERS, within=0.5, leaving=[0, 6, 9]),
    "evaluate, uncertain": lambda: wc.evaluate(
        QUEUE.replace(forecast_error=0.07), SERVERS, within=0.5, start="periodic"
    ),
    "evaluate, function": lambda: wc.evaluate(QUEUE, SERVERS, within=0.5, function=np.square),
    "evaluate, sampled": lambda: wc.evaluate(
        LOGNORMAL, SERVERS, within=0.5, method="simulation", replications=50, seed=1
    ),
    "evaluate, records": lambda: wc.evaluate(
        wc.Queue([0, 3], 3, 1, 1),
        2,
        within=0.5,
        method="simulation",
        replications=2,
        seed=1,
        records=True,
    ),
    "staff": lambda: wc.staff(QUEUE, TARGET, wc.Occupancy(0.85), max_servers=29),
    "staff, solsa": lambda: wc.staff(QUEUE, TARGET, method="solsa", distributions="exact"),
    "wait": lambda: wc.wait(QUEUE, SERVERS, at=[10, 59], ahead=12).to_pandas(),
    "distribution": lambda: wc.distribution(QUEUE, SERVERS, [5, 45])[:, :30],
    "redials": lambda: networks.evaluate_redials(QUEUE, SERVERS, within=0.5, **REDIALS),
    "staff_redials": lambda: networks.staff_redials(QUEUE, TARGET, **REDIALS),
    "read_forecast": lambda: day(patience=300),
    "staff_forecast": lambda: wc.staff_forecast(day(), patience=300, shrinkage=0.3),
    "staff_forecast, frame": lambda: wc.staff_forecast(day(patience=300)).to_pandas(),
    "evaluate_forecast": lambda: wc.evaluate_forecast(day(), agents=15, forecast_error=0.05),
    "fit": lambda: wc.fit(EXAMPLES / "calls.csv"),
    "fit, forecast": lambda: wc.fit(EXAMPLES / "calls.csv").to_forecast().openings[0],
    "read_shifts": lambda: wc.read_shifts(EXAMPLES / "shifts.csv"),
    "plan_shifts": lambda: wc.plan_shifts(QUEUE, [wc.Shift(0, 60), wc.Shift(30, 60)], TARGET),
}


def call_result(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", wc.OvertimeWarning)
        return described(CALLS[name]())


def described(value, depth=0):
    """A value as plain data that keeps its type, and every public attribute of a result."""
    kind = type(value).__name__
    if isinstance(value, np.ndarray):
        return {"type": f"array of {value.dtype.kind}", "items": value.tolist()}
    if isinstance(value, list | tuple):
        return {"type": kind, "items": [described(item, depth) for item in value]}
    if kind == "DataFrame":
        return {name: described(np.array(column.tolist())) for name, column in value.items()}
    if value is None or type(value) in (bool, int, float, str):
        return value
    if not type(value).__module__.startswith("waitcast") or depth > 3:
        return {"type": kind}
    members = {name: getattr(value, name, None) for name in dir(value) if name[0] != "_"}
    return {
        "type": kind,
        **{
            n: described(member, depth + 1) for n, member in members.items() if not callable(member)
        },
    }


def differences(promised, found, path=""):
    """Where `found` lacks or changes something promised. It may hold more."""
    if type(promised) is not type(found):
        yield f"{path}: {promised!r:.80} became {found!r:.80}"
    elif isinstance(promised, dict):
        for key, value in promised.items():
            yield from differences(value, found.get(key, NotImplemented), f"{path}.{key}")
    elif isinstance(promised, list) and len(promised) == len(found):
        for index, pair in enumerate(zip(promised, found, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif not _is_same(promised, found):
        yield f"{path}: {promised!r:.200} became {found!r:.200}"


def _is_same(promised, found):
    if not isinstance(promised, float):
        return promised == found
    # CSV has six decimals, and so does the average over forecast error.
    close = math.isclose(promised, found, rel_tol=2e-6, abs_tol=2e-6)
    return close or (math.isnan(promised) and math.isnan(found))


def recorded():
    return json.loads(gzip.decompress(RECORD.read_bytes()))


if __name__ == "__main__":
    results = {f"{c} as {form}": command_output(c, form) for c in COMMANDS for form in FORMATS}
    results |= {name: call_result(name) for name in CALLS}
    text = json.dumps(results).replace(f"{EXAMPLES}/", "").replace(f"{FOLDER}/", "")
    RECORD.write_bytes(gzip.compress(text.encode(), mtime=0))
