"""Exact waits and staffing for queues whose demand and servers change through the day.

The names in `__all__` are the public interface. The submodules are private.
"""

from typing import TYPE_CHECKING, Any

from .api import distribution, evaluate, staff, wait
from .methods.erlang import erlang_b, erlang_c
from .model.errors import InputError, NoRegimeError, OvertimeWarning
from .model.queue import Queue
from .model.results import Performance, Plan, Summary
from .model.targets import (
    Abandonment,
    Asa,
    MeanWait,
    Occupancy,
    ServiceLevel,
    TailProbability,
    Target,
)
from .model.waits import Wait, WaitDistribution

if TYPE_CHECKING:
    from .io import Forecast, read_forecast

__version__ = "0.1.0"

__all__ = [
    "Abandonment",
    "Asa",
    "Forecast",
    "InputError",
    "MeanWait",
    "NoRegimeError",
    "Occupancy",
    "OvertimeWarning",
    "Performance",
    "Plan",
    "Queue",
    "ServiceLevel",
    "Summary",
    "TailProbability",
    "Target",
    "Wait",
    "WaitDistribution",
    "distribution",
    "erlang_b",
    "erlang_c",
    "evaluate",
    "read_forecast",
    "staff",
    "wait",
]

# Names whose modules load on first use, which keeps `import waitcast` quick.
_LATE = {"Forecast": "io", "read_forecast": "io"}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LATE:
            raise AttributeError(f"module 'waitcast' has no attribute {name!r}")
        from importlib import import_module

        return getattr(import_module(f"{__name__}.{_LATE[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
