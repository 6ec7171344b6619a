"""The plan for a forecast's queue, for several queues, or for several scenarios."""

from .report import WorkPlanReport
from .several import QueuesReport, ScenariosReport

__all__ = ["QueuesReport", "ScenariosReport", "WorkPlanReport"]
