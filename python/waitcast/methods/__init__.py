"""The methods, each thin over the C++ core, and the table that finds them by name."""

import importlib
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from ..model import checks
from ..model.errors import InputError

Progress: TypeAlias = Callable[[float], object] | None

# Each is "module.function". Modules load on first use, so that a method costs only its users.
EVALUATE = {
    "exact": "exact.evaluate",
    "erlang-c": "erlang.evaluate_c",
    "erlang-a": "erlang.evaluate_a",
}
STAFF = {
    "exact": "exact.staff",
    "erlang-c": "erlang.staff_c",
    "erlang-a": "erlang.staff_a",
}
WAIT = {
    "exact": "exact.wait",
}


def find(table: Mapping[str, str], method: str, options: Mapping[str, Any]) -> Callable[..., Any]:
    """The method's function. Its keyword-only arguments are the options that it takes."""
    checks.choice("method", method, table)
    module, _, name = table[method].rpartition(".")
    function: Callable[..., Any] = getattr(importlib.import_module(f"{__name__}.{module}"), name)
    takes = function.__kwdefaults__ or {}
    for option in options:
        if option not in takes:
            others = f" Its options are {', '.join(takes)}." if takes else ""
            raise InputError(f'method="{method}" takes no argument {option}.{others}')
    return function
