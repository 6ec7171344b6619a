"""The methods, each thin over the C++ core, and the table that finds them by name."""

import importlib
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from ..model import checks
from ..model.errors import InputError
from ..model.queue import Queue
from .progress import Progress as Progress

# Each is "module.function". Modules load on first use, so that a method costs only its users.
EVALUATE = {
    "exact": "exact.evaluate",
    "erlang-c": "erlang.evaluate_c",
    "erlang-a": "erlang.evaluate_a",
    "simulation": "simulation.entry.evaluate",
    "q-case": "papers.case.evaluate_q",
    "g-case": "papers.case.evaluate_g",
    "fluid": "papers.case.evaluate_fluid",
}
STAFF = {
    "exact": "exact.staff",
    "erlang-c": "erlang.staff_c",
    "erlang-a": "erlang.staff_a",
    "solsa": "papers.solsa.staff",
    "mol": "papers.mol.staff",
    "isa": "papers.isa.staff",
    "ttga": "papers.ttga.staff",
}
WAIT = {
    "exact": "exact.waits.wait",
    "simulation": "simulation.entry.wait",
    "matrix": "papers.matrix.wait",
    "myopic": "papers.matrix.wait_myopic",
    "poisson-sums": "papers.poisson_sums.wait",
    "laplace": "papers.laplace.wait",
    "diffusion": "papers.diffusion.wait",
}

# The steady-state methods read only the means, and the plans of all are judged on the whole model.
_TAKE_ANY_DISTRIBUTION = {"simulation", "isa", "mol", "erlang-c", "erlang-a"}
_TAKE_FORECAST_ERROR = {"exact", "simulation", "isa"}


def check_treats(method: str, queue: Queue, *, reads_arrivals: bool = True) -> None:
    """Refuse a model that the method would have to simplify in silence."""
    if not queue._is_exponential and method not in _TAKE_ANY_DISTRIBUTION:
        raise InputError(
            f'method="{method}" needs exponential times, and this queue has '
            f"{queue.service_distribution or queue.patience_distribution!r}. Use "
            'method="simulation" to evaluate or to predict a wait, and method="isa" to staff; '
            "or give the plain mean."
        )
    if queue.forecast_error and reads_arrivals and method not in _TAKE_FORECAST_ERROR:
        raise InputError(
            f'method="{method}" takes the arrival rates as known, and this queue has a '
            'forecast_error. Use method="exact", or leave the error out.'
        )


def find(table: Mapping[str, str], method: str, options: Mapping[str, Any]) -> Callable[..., Any]:
    """The method's function. Its keyword-only arguments are the options that it takes."""
    checks.choice("method", method, table)
    function = _load(table[method])
    for option in options:
        if option not in _options(function):
            raise InputError(_no_such_option(table, method, option))
    return function


def _options(function: Callable[..., Any]) -> Mapping[str, Any]:
    return function.__kwdefaults__ or {}


def _no_such_option(table: Mapping[str, str], method: str, option: str) -> str:
    takes = ", ".join(_options(_load(table[method])))
    takers = ", ".join(f'"{name}"' for name in table if option in _options(_load(table[name])))
    message = f'method="{method}" takes no argument {option}.'
    if takes:
        message += f" Its options are {takes}."
    if takers:
        message += f" The methods that take it: {takers}."
    return message


@cache
def _load(path: str) -> Callable[..., Any]:
    module, _, name = path.rpartition(".")
    function: Callable[..., Any] = getattr(importlib.import_module(f"{__name__}.{module}"), name)
    return function
