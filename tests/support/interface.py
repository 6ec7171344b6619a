"""The public interface, as one line for each thing that a program could depend on.

To record additions: `python tests/support/interface.py > tests/interface/promised.txt`
"""

import contextlib
import dataclasses
import inspect
import io
import json
from pathlib import Path

import waitcast
from waitcast import networks as networks
from waitcast.cli import app
from waitcast.forecasting.backtest import Accuracy
from waitcast.forecasting.calibration import Prediction
from waitcast.forecasting.forecaster import DailyCalls
from waitcast.methods import registry
from waitcast.planning.moves import Move

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
RUNS = {
    "staff": "staff day.csv --patience 5min",
    "staff, uncertain": "staff day.csv --patience 5min --forecast-error 7%",
    "staff, redials": "staff day.csv --patience 5min --retry-probability 50% --retry-time 5min",
    "evaluate": "evaluate day.csv --agents 20 --shrinkage 10%",
    "evaluate, sampled": "evaluate day.csv --agents 20 --method simulation --replications 50",
    "wait": "wait --ahead 3 --agents 10 --aht 4min --patience 5min --within 1min",
    "fit, log": "fit calls.csv",
    "fit, history": "fit history.csv",
    "shifts": "shifts day.csv --shift-length 2h --patience 5min",
}


def arguments(name, function, keywords_only=False):
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        by_keyword = p.kind is p.KEYWORD_ONLY
        if p.name[0] == "_" or p.name == "self" or (keywords_only and not by_keyword):
            continue
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        default = "" if p.default is p.empty else f"={p.default!r}"
        yield f"{name}({stars}{p.name}{default}){'' if stars or by_keyword else f' at {place}'}"


def members(name, cls):
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    ours = [base for base in cls.__mro__ if base.__module__.startswith("waitcast")]
    declared = [n for base in ours for n in (*vars(base), *inspect.get_annotations(base))]
    for member in {*fields, *declared}:
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isroutine(value := getattr(cls, member, None)) and callable(value):
                yield from arguments(f"{name}.{member}", value)
    is_result = hasattr(cls, "to_pandas") or any(field[0] == "_" for field in fields)
    if issubclass(cls, BaseException):
        yield from (f"{name} is a {base.__name__}" for base in cls.__mro__[1:-1])
    elif cls is waitcast.Forecast or not is_result:
        yield from arguments(name, cls)  # Users make models, but not results.


def python_names():
    for module in (waitcast, networks):
        for name in module.__all__:
            value, name = getattr(module, name), f"{module.__name__}.{name}"
            yield name
            if inspect.isclass(value):
                yield from members(name, value)
            elif callable(value):
                yield from arguments(name, value)
    for record in (Accuracy, DailyCalls, Move, Prediction):  # Results hold them.
        yield from (f"a result's {record.__name__}.{name}" for name in record._fields)
    for job in ("evaluate", "staff", "wait"):
        for method in registry.names(job):
            yield (name := f"waitcast.{job}[{method}]")
            for option, default in registry.options_of(job, method).items():
                yield f"{name}({option}={default!r})"


def flags():
    for name in app.COMMANDS:
        for parameter in app._program.get_command(None, name).params:
            yield from (f"waitcast {name} {f}" for f in parameter.opts + parameter.secondary_opts)


def output(command, form):
    words = [str(EXAMPLES / word) if word.endswith(".csv") else word for word in command.split()]
    with (
        contextlib.redirect_stdout(io.StringIO()) as out,
        contextlib.redirect_stderr(io.StringIO()),
    ):
        assert app.main([*words, "--format", form]) == 0, command
    return out.getvalue()


def keys(value, path):
    for item in value if isinstance(value, list) else [value]:
        for key, inner in item.items() if isinstance(item, dict) else ():
            yield f"{path}.{key}"
            if (path.rpartition(".")[2], key) != ("notes", "values"):  # They follow the wording.
                yield from keys(inner, f"{path}.{key}")


def columns():
    for name, command in RUNS.items():
        yield from (f"{name}: csv.{c}" for c in output(command, "csv").splitlines()[0].split(","))
        yield from keys(json.loads(output(command, "json")), f"{name}: json")


def current():
    return {*python_names(), *flags(), *columns()}


if __name__ == "__main__":
    print(*sorted(current()), sep="\n")
