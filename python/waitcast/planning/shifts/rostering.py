"""Planning the shifts for a planner's whole file."""

from dataclasses import dataclass

import numpy as np

from ...methods import Progress
from ...model.calendar import HOUR
from ...model.scenario import Start
from ...model.wording import counted
from .. import Service, Study, WorkPlan, assumptions, from_start, work_plan
from . import wording
from .demand import Demand
from .roster import Roster
from .sheet import sheet
from .solution import Solution, solve
from .terms import Terms


@dataclass(frozen=True)
class Rostering:
    study: Study
    terms: Terms
    notes: tuple[str, ...] = ()
    """What was assumed in reading the shifts."""

    def __post_init__(self) -> None:
        self.terms.check_against(self.study.model, self.study.targets)

    @property
    def assumptions(self) -> list[str]:
        """Those that are known before the work."""
        terms, fewest = self.terms, self.terms.min_servers
        bounds = f", with at least {counted(fewest, 'agent')}" * (fewest > 0)
        if terms.max_servers is not None:
            bounds = f", with {fewest:,} to {counted(terms.max_servers, 'agent')}"
        own = wording.assumed(terms, Demand.of_study(self.study, "empty", terms.every).every)
        return assumptions.of_study(self.study, [*self.notes, *own], bounds)

    def run(self, progress: Progress = None) -> WorkPlan:
        return self._presented(self._solve(progress))

    def roster(self, progress: Progress = None) -> Roster:
        return Roster._of(self._solve(progress), self._presented)

    def _solve(self, progress: Progress) -> Solution:
        study = self.study

        def solved(start: Start) -> Solution:
            demand = Demand.of_study(study, start, self.terms.every)
            return solve(demand, self.terms, study.threshold, progress)

        return from_start(study.forecast, study.start, solved)

    def _service(self, found: Solution) -> Service:
        return Service.of_plans(self.study.forecast, found.plans, found.layout.runs[0].start)

    def _presented(self, found: Solution) -> WorkPlan:
        forecast, service, rival = self.study.forecast, self._service(found), found.erlang_c
        scheduled = np.zeros(len(forecast))
        scheduled[forecast.open] = found.by_row(found.layout.cover @ found.trial.people)
        leaving = np.zeros(len(forecast), np.int64)
        leaving[forecast.open] = found.leaving
        values = {
            "cost": found.trial.cost,
            "paid_hours": found.trial.paid_time / HOUR,
            "erlang_c_cost": rival and rival.trial.cost,
            "gap": found.gap,
            "timed_out": found.timed_out,
            "uncovered": wording.uncovered(found, forecast),
        }
        feasible = not service.missed.any()
        return work_plan(
            self.study,
            service,
            scheduled=scheduled,
            leaving=leaving,
            erlang_c=self._service(rival) if rival else None,
            assumed=[*self.assumptions, *wording.on_times(found)],
            warnings=wording.warnings(found, self.terms, forecast),
            sheets=[sheet(found, forecast)],
            lines=wording.lines(found, self.terms, feasible),
            values=values,
            out_of_reach=bool(found.uncovered) or (found.seeks_targets and not feasible),
        )
