"""A planner's whole file, staffed or scored: by interval, by day and in all.

A `Study` is a forecast with its targets and assumptions. `Staffing` and `Scoring` work on one, and
give a `WorkPlan`. Code that finds the agents in another way makes its own with `work_plan`.
"""

from .entry import evaluate_forecast, staff_forecast
from .openings import from_start, run_openings
from .plan import WorkPlan, work_plan
from .scoring import Scoring
from .service import Service
from .staffing import Staffing
from .study import Study

__all__ = [
    "Scoring",
    "Service",
    "Staffing",
    "Study",
    "WorkPlan",
    "evaluate_forecast",
    "from_start",
    "run_openings",
    "staff_forecast",
    "work_plan",
]
