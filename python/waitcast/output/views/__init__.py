"""A view for each kind of result: the subclass of `Report` that presents it."""

import importlib
from collections.abc import Callable, Mapping
from typing import Any

from ..report import Report

# By the result's class or a base of it. A view is imported on first use, with what it presents.
_VIEWS = {
    "Performance": "performance.PerformanceReport",
    "Plan": "performance.PlanReport",
    "WaitDistribution": "waits.WaitReport",
    "TimeSeries": "networks.TimeSeriesReport",
    "CallerWait": "caller_wait.CallerWaitReport",
    "WorkPlan": "work_plan.report.WorkPlanReport",
    "list of WorkPlan": "work_plan.several.QueuesReport",
    "dict of WorkPlan": "work_plan.several.ScenariosReport",
    "Roster": "roster.view_of_roster",
    "Fit": "fit.FitReport",
    "DatedForecast": "forecast.ForecastReport",
    "Backtest": "forecast.BacktestReport",
    "Calibration": "calibration.CalibrationReport",
    "Replay": "replay.ReplayReport",
    "Intraday": "intraday.IntradayReport",
    "dict of Noted": "learnt.HistoriesReport",
    "Profit": "networks.ProfitReport",
}


def view_of(result: Any) -> Callable[..., Report[Any]]:
    """Several results are listed as "list of Fit", or, if they have names, "dict of Fit"."""
    container = ""
    if isinstance(result, Mapping):
        container, result = "dict of ", next(iter(result.values()))
    elif isinstance(result, list):
        container, result = "list of ", result[0]
    for kind in type(result).__mro__:
        if view := _VIEWS.get(container + kind.__name__):
            module, _, name = view.rpartition(".")
            presenter: Callable[..., Report[Any]] = getattr(
                importlib.import_module(f"{__name__}.{module}"), name
            )
            return presenter
    raise TypeError(f"There is no report of a {container}{type(result).__name__}.")
