"""Exact waits and staffing for queues whose demand and servers change through the day.

The names in `__all__` are the public interface. The submodules are private.
"""

from typing import TYPE_CHECKING, Any

from .api import distribution, evaluate, staff, wait
from .methods.erlang import erlang_b, erlang_c
from .model.customers import Customers
from .model.distributions import (
    Balking,
    Distribution,
    Empirical,
    Fixed,
    Gamma,
    LogNormal,
    SurvivalCurve,
)
from .model.errors import InputError, NoRegimeError, OvertimeWarning
from .model.queue import Queue, Redials
from .model.results import Figures, Measures, Performance, Plan, Summary
from .model.system import Group, System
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
    from . import networks as networks
    from .forecasting.typical_week import Fit, fit
    from .planning.batches import Failure, evaluate_many, staff_many
    from .planning.entry import evaluate_forecast, staff_forecast
    from .planning.shifts import Roster, Shift, plan_shifts, read_shifts
    from .planning.work_plan import WorkPlan
    from .readers import Forecast, Opening, read_forecast, read_forecasts

__version__ = "0.1.0"

__all__ = [
    "Abandonment",
    "Asa",
    "Balking",
    "Customers",
    "Distribution",
    "Empirical",
    "Failure",
    "Figures",
    "Fit",
    "Fixed",
    "Forecast",
    "Gamma",
    "Group",
    "InputError",
    "LogNormal",
    "MeanWait",
    "Measures",
    "NoRegimeError",
    "Occupancy",
    "Opening",
    "OvertimeWarning",
    "Performance",
    "Plan",
    "Queue",
    "Redials",
    "Roster",
    "ServiceLevel",
    "Shift",
    "Summary",
    "SurvivalCurve",
    "System",
    "TailProbability",
    "Target",
    "Wait",
    "WaitDistribution",
    "WorkPlan",
    "distribution",
    "erlang_b",
    "erlang_c",
    "evaluate",
    "evaluate_forecast",
    "evaluate_many",
    "fit",
    "plan_shifts",
    "read_forecast",
    "read_forecasts",
    "read_shifts",
    "staff",
    "staff_forecast",
    "staff_many",
    "wait",
]

# Names whose modules load on first use, which keeps `import waitcast` quick.
_LATE = {
    "Forecast": "readers",
    "Opening": "readers",
    "read_forecast": "readers",
    "read_forecasts": "readers",
    "Fit": "forecasting.typical_week",
    "fit": "forecasting.typical_week",
    "Roster": "planning.shifts",
    "Shift": "planning.shifts",
    "plan_shifts": "planning.shifts",
    "read_shifts": "planning.shifts",
    "Failure": "planning.batches",
    "evaluate_many": "planning.batches",
    "staff_many": "planning.batches",
    "WorkPlan": "planning.work_plan",
    "evaluate_forecast": "planning.entry",
    "staff_forecast": "planning.entry",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        from importlib import import_module

        if name == "networks":
            return import_module(f"{__name__}.networks")
        if name not in _LATE:
            raise AttributeError(f"module 'waitcast' has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_LATE[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__", "networks"]
