"""Planning the shifts for a whole forecast."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...methods import Progress
from ...model.calendar import HOUR
from ...model.errors import InputError
from ...model.forecast import Forecast
from ...model.notes import Kind, Note
from ...model.scenario import Start
from ...model.shift import Shift
from .. import assumptions
from ..job import Job
from ..openings import from_start
from ..queues import JobKind
from ..shrinkage import Shrinkage
from ..study import Study
from ..work_plan import WorkedShifts, WorkPlan
from . import wording
from .demand import Demand
from .roster import Roster
from .solution import Solution, solve
from .terms import Terms

_BEST = {"service-level": "service_level", "abandonment": "abandon_probability", "asa": "asa"}


def rostering_for(study: Study) -> JobKind:
    """The job with the study's own shifts, which are read once for all queues."""
    if (study.shifts is None) == (study.shift_length is None):
        raise InputError.of(
            "no-shifts", "Give either {@shifts} and a file of shifts, or {@shift_length=28800}."
        )
    notes: Sequence[Note | str] = ()
    if study.shifts is None:
        allowed = [Shift(None, study.shift_length)]
    else:
        from ...readers.shifts import read_shift_file

        allowed, notes = read_shift_file(study.shifts, study.shifts_sheet)
    terms = Terms(
        tuple(allowed),
        study.budget,
        _BEST.get(study.best),
        study.every,
        study.min_agents,
        study.max_agents,
        Shrinkage.checked(study.shrinkage, 0).share,
        study.shrinkage_includes_breaks,
        study.overtime_premium,
        None if math.isinf(study.time_limit) else study.time_limit,
    )
    return partial(Rostering, terms=terms, of_shifts=notes)


class Rostering(Job):
    def __init__(
        self,
        study: Study,
        forecast: Forecast,
        compare: bool = True,
        *,
        terms: Terms,
        of_shifts: Sequence[Note | str] = (),
    ) -> None:
        """`of_shifts` is what was assumed in reading them."""
        super().__init__(study, forecast, compare)
        self.terms, self._of_shifts = terms, of_shifts
        terms.check_against(self._demand("empty").runs[0].queue, study.targets)

    @property
    def notes(self) -> list[Note]:
        assumed = wording.assumed(self.terms, self._demand("empty").every)
        notes = _as_notes("assumption", [*self._of_shifts, *assumed])
        return assumptions.of_study(self.study, self.as_read, self.forecast, notes)

    def run(self, progress: Progress = None) -> WorkPlan:
        return self._presented(self._solve(progress))

    def roster(self, progress: Progress = None) -> Roster:
        return Roster._of(self._solve(progress), self._presented)

    def _demand(self, start: Start) -> Demand:
        return Demand.of_forecast(self.study, self.forecast, start, self.terms.every)

    def _solve(self, progress: Progress) -> Solution:
        def solved(start: Start) -> Solution:
            return solve(self._demand(start), self.terms, self.study.threshold, progress)

        return from_start(self.study, self.forecast, solved)

    def _plan(self, solution: Solution) -> WorkPlan:
        forecast, layout, trial = self.forecast, solution.layout, solution.trial
        scheduled, leaving = np.zeros(len(forecast)), np.zeros(len(forecast), np.int64)
        scheduled[forecast.open] = solution.by_row(layout.cover @ trial.people)
        leaving[forecast.open] = solution.leaving
        worked, slots = np.flatnonzero(trial.people), layout.slots
        totals = {
            "cost": trial.cost,
            "paid_hours": trial.paid_time / HOUR,
            "erlang_c_cost": solution.erlang_c and solution.erlang_c.trial.cost,
            "gap": solution.gap,
            "timed_out": solution.timed_out,
            "uncovered": wording.uncovered(solution, forecast),
        }
        shifts = WorkedShifts(
            tuple(slots.shifts[slot] for slot in worked.tolist()),
            slots.starts[worked],
            trial.people[worked],
            slots.lengths[worked],
            slots.costs[worked],
            totals,
        )
        start = layout.runs[0].start
        return WorkPlan(
            self.study, forecast, solution.plans, start, scheduled, leaving, shifts=shifts
        )

    def _presented(self, solution: Solution) -> WorkPlan:
        plan = self._plan(solution)
        rival = self._plan(solution.erlang_c) if solution.erlang_c else None
        plan = replace(
            plan,
            erlang_c=rival,
            erlang_c_agents=rival.agents if rival else None,
            out_of_reach=bool(solution.uncovered) or (solution.seeks_targets and not plan.feasible),
        )
        notes = [
            *_as_notes("assumption", wording.on_times(solution)),
            *_as_notes("finding", wording.lines(solution, self.terms, plan.feasible)),
            *_as_notes("warning", wording.warnings(solution, self.terms, self.forecast)),
        ]
        return self.concluded(plan, notes)


def _as_notes(kind: Kind, texts: Sequence[Note | str]) -> list[Note]:
    return [
        t if isinstance(t, Note) else Note(kind, "shifts", "{text}", {"text": t}) for t in texts
    ]
