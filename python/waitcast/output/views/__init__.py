"""A view for each kind of result: the subclass of `Report` that presents it."""

import importlib
from collections.abc import Mapping
from typing import Any

from ..report import Report

# By the result's class or a base of it. A view is imported on first use, with what it presents.
_VIEWS = {
    "Performance": "performance.PerformanceReport",
    "Plan": "performance.PlanReport",
    "WaitDistribution": "waits.WaitReport",
    "TimeSeries": "networks.TimeSeriesReport",
    "Profit": "networks.ProfitReport",
}


def view_of(result: Any) -> type[Report[Any]]:
    """Several results are listed as "list of Fit", or, if they have names, "dict of Fit"."""
    container = ""
    if isinstance(result, Mapping):
        container, result = "dict of ", next(iter(result.values()))
    elif isinstance(result, list | tuple):
        container, result = "list of ", result[0]
    for kind in type(result).__mro__:
        if view := _VIEWS.get(container + kind.__name__):
            module, _, name = view.rpartition(".")
            found: type[Report[Any]] = getattr(
                importlib.import_module(f"{__name__}.{module}"), name
            )
            return found
    raise TypeError(f"There is no report of a {container}{type(result).__name__}.")
