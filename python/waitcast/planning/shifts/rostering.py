"""Planning the shifts for a whole forecast."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ...methods.progress import Progress
from ...model.calendar import DAY, HOUR, MINUTE, weekday
from ...model.errors import InputError
from ...model.forecast import Opening, calendar_of, never_closes
from ...model.notes import Note, Place
from ...model.scenario import Start
from ...model.shift import Shift
from .. import assumptions
from ..job import Forecasts, Job
from ..openings import closes, from_start, run_openings
from ..queues import JobKind
from ..side_files import read_side_file
from ..staffing import check_agent_limits
from ..study import Study
from ..work_plan import WorkPlan, amended
from ..workings import Workings
from . import notes
from .demand import Demand, DemandRun, WallClock
from .options import check_options
from .roster import Roster, roster_of
from .solution import SolvedRoster, solve

_HALF_HOUR = 30 * MINUTE


def rostering_for(study: Study) -> JobKind:
    """The job, with the study's shifts read once for all queues."""
    return partial(Rostering, allowed=_allowed_shifts(study))


def _allowed_shifts(study: Study) -> tuple[Sequence[Shift], Sequence[Note]]:
    """With what was assumed in reading them."""
    if study.shifts is None and study.shift_length is None and study.shift_list:
        return study.shift_list, ()
    if (study.shifts is None) == (study.shift_length is None):
        raise InputError.of(
            "no-shifts", "Give either {@shifts} and a file of shifts, or {@shift_length=28800}."
        )
    from ...readers.shifts import read_shift_file, shift_of_length

    if study.shifts is None:
        return shift_of_length(study.shift_length, study.breaks)
    return read_side_file(study, "shifts", partial(read_shift_file, date_order=study.date_order))


class Rostering(Job):
    def __init__(
        self,
        study: Study,
        forecast: Forecasts,
        allowed: tuple[Sequence[Shift], Sequence[Note]] | None = None,
    ) -> None:
        super().__init__(study, forecast)
        check_agent_limits(study)
        if not self.forecast.openings:
            problem = "it is closed throughout, so it needs no shifts."
            raise InputError.of("never-open", problem, Place(self.forecast.source))
        shifts, self._of_shifts = allowed or _allowed_shifts(study)
        # The study that is stored names the file, and this one lists its shifts.
        self._listed = study.replace(shift_list=shifts)
        check_options(self._listed)
        self._every = study.every or (_HALF_HOUR if self.forecast.interval < _HALF_HOUR else None)

    @cached_property
    def notes(self) -> list[Note]:
        of_job = [*self._of_shifts, *notes.of_study(self._listed, self._every, bool(self.groups))]
        return assumptions.of_study(self.study, self.as_read, self.forecast, of_job)

    def run(self, progress: Progress = None, format: str = "json") -> WorkPlan:
        return self._presented(self._solve(progress))

    def roster(self, progress: Progress = None) -> Roster:
        return roster_of(self._solve(progress), self._presented)

    def _solve(self, progress: Progress) -> SolvedRoster:
        return from_start(
            self.study,
            self.forecast,
            lambda start: solve(self._demand(start), self._listed, progress),
        )

    def _demand(self, start: Start) -> Demand:
        study, forecast, wall = self.study, self.forecast, WallClock.of(self.forecast)

        def run(opening: Opening, start: Start, _: Progress) -> DemandRun:
            opens = wall.elapsed(float(forecast.times[opening.rows.start]))
            offset = opens - opening.queue.edges[0]
            return DemandRun(self.request(opening, start), self.options_for(opening), offset)

        calendar = calendar_of(forecast)
        return Demand(
            runs=tuple(run_openings(forecast, start, run)),
            threshold=self.threshold,
            method=self.method,
            day=DAY,
            weekday=weekday if calendar.knows_weekdays else None,
            every=self._every,
            hour=HOUR,
            wall=wall,
            has_dates=calendar.has_dates,
            closes=closes(study, forecast),
            wraps=never_closes(forecast) or not forecast.carry_over,
        )

    def _plan(self, roster: SolvedRoster) -> WorkPlan:
        forecast, layout, chosen = self.forecast, roster.layout, roster.chosen
        scheduled = np.zeros((len(layout.posts), len(forecast)))
        leaving = np.zeros(scheduled.shape, np.int64)
        scheduled[:, forecast.open] = layout.row_means(layout.cover @ chosen.people)
        leaving[:, forecast.open] = layout.row_sums(layout.leavers_by_piece(chosen.leaving))
        if not self.groups:
            scheduled, leaving = scheduled[0], leaving[0]
        totals = {
            "cost": chosen.cost,
            "paid_hours": chosen.paid_time / HOUR,
            "erlang_c_cost": roster.erlang_c and roster.erlang_c.chosen.cost,
            "gap": roster.gap,
            "timed_out": roster.timed_out,
            "uncovered": notes.uncovered(roster, forecast),
        }
        shifts, start = roster.worked._replace(totals=totals), layout.demand.first.start
        return WorkPlan(
            forecast, Workings(self.study, roster.plans, start, scheduled, leaving, shifts)
        )

    def _presented(self, roster: SolvedRoster) -> WorkPlan:
        plan = self._plan(roster)
        rival = self._plan(roster.erlang_c) if roster.erlang_c else None
        out_of_reach = bool(roster.uncovered) or (roster.seeks_targets and not plan.feasible)
        plan = amended(replace(plan, erlang_c=rival), out_of_reach=out_of_reach)
        return self.concluded(plan, notes.of_roster(roster, self._listed, self.forecast))
