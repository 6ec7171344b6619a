"""Exact waits and staffing for queues whose demand and servers change through the day.

The names in `__all__` are the public interface. The submodules are private.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import networks as networks
    from .api import distribution, evaluate, staff, wait
    from .forecasting.backtest import Backtest, backtest
    from .forecasting.calibration import Calibration, calibrate
    from .forecasting.dated import DatedForecast, forecast
    from .forecasting.live_wait import LiveWait
    from .forecasting.predictor import WaitPredictor
    from .forecasting.replay import Replay, replay
    from .forecasting.typical_week import Fit, fit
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
    from .model.forecast import Forecast, Opening
    from .model.queue import Queue, Redials
    from .model.results import Comparison, Figures, Measures, Performance, Plan, Summary
    from .model.shift import Shift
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
    from .planning.batches import Failure, evaluate_many, staff_many
    from .planning.entry import evaluate_forecast, staff_forecast
    from .planning.intraday import Intraday, intraday
    from .planning.shifts import Roster, plan_shifts
    from .planning.work_plan import WorkPlan
    from .readers.intervals.reader import read_forecast, read_forecasts
    from .readers.shifts import read_shifts

__version__ = "0.1.0"

__all__ = [
    "Abandonment",
    "Asa",
    "Backtest",
    "Balking",
    "Calibration",
    "Comparison",
    "Customers",
    "DatedForecast",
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
    "Intraday",
    "LiveWait",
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
    "Replay",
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
    "WaitPredictor",
    "WorkPlan",
    "backtest",
    "calibrate",
    "distribution",
    "erlang_b",
    "erlang_c",
    "evaluate",
    "evaluate_forecast",
    "evaluate_many",
    "fit",
    "forecast",
    "intraday",
    "plan_shifts",
    "read_forecast",
    "read_forecasts",
    "read_shifts",
    "replay",
    "staff",
    "staff_forecast",
    "staff_many",
    "wait",
]

# Each module loads on first use. That keeps a program's start quick, and lets the command line
# hear Ctrl-C before NumPy loads.
_NAMES_BY_MODULE = {
    "api": "distribution evaluate staff wait",
    "forecasting.backtest": "Backtest backtest",
    "forecasting.calibration": "Calibration calibrate",
    "forecasting.dated": "DatedForecast forecast",
    "forecasting.live_wait": "LiveWait",
    "forecasting.predictor": "WaitPredictor",
    "forecasting.replay": "Replay replay",
    "forecasting.typical_week": "Fit fit",
    "methods.erlang": "erlang_b erlang_c",
    "model.customers": "Customers",
    "model.distributions": "Balking Distribution Empirical Fixed Gamma LogNormal SurvivalCurve",
    "model.errors": "InputError NoRegimeError OvertimeWarning",
    "model.forecast": "Forecast Opening",
    "model.queue": "Queue Redials",
    "model.results": "Comparison Figures Measures Performance Plan Summary",
    "model.shift": "Shift",
    "model.system": "Group System",
    "model.targets": "Abandonment Asa MeanWait Occupancy ServiceLevel TailProbability Target",
    "model.waits": "Wait WaitDistribution",
    "planning.batches": "Failure evaluate_many staff_many",
    "planning.entry": "evaluate_forecast staff_forecast",
    "planning.intraday": "Intraday intraday",
    "planning.shifts": "Roster plan_shifts",
    "readers.shifts": "read_shifts",
    "planning.work_plan": "WorkPlan",
    "readers.intervals.reader": "read_forecast read_forecasts",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        from importlib import import_module

        if name == "networks":
            return import_module(f"{__name__}.networks")
        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'waitcast' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__", "networks"]
