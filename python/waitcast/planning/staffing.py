"""Staffing every opening of a forecast, and the other plans that put the answer in context."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from .. import api
from ..methods.erlang import steady_servers
from ..methods.progress import Progress, part, two_stages
from ..model import checks
from ..model.calendar import DAY, HOUR, MINUTE
from ..model.checks import Counts, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast, Opening, behaviour_in, elapsed_of, open_rows, with_behaviour
from ..model.notes import Note, assumption
from ..model.request import StaffingRequest
from ..model.results import Plan, overrun_of
from ..model.scenario import Start
from ..model.wording import percent
from . import assumptions
from .job import Forecasts, Job
from .openings import by_row, closes, from_start, run_openings
from .settings import METHOD
from .study import Study
from .work_plan import WorkPlan, amended, workings
from .workings import Hours, IfPatient, Workings

_OF_DEMAND = ("volume_change", "aht_change")
"""The what-ifs that a job's `forecast` has applied already."""
_OF_HANGING_UP = ("patience_cv", "preempted_patience", "max_abandon")


class Staffing(Job):
    def __init__(self, study: Study, forecast: Forecasts) -> None:
        super().__init__(study, forecast)
        check_agent_limits(study)
        if study.every and study.every % self.forecast.interval:
            raise InputError.of(
                "every-splits-rows",
                "{@every} {every:seconds} is not a multiple of the rows' length, "
                "{interval:seconds}.",
                every=study.every,
                interval=self.forecast.interval,
            )

    @cached_property
    def notes(self) -> list[Note]:
        study, notes = self.study, []
        if self._is_level:
            template = "Work that can wait is levelled: staffing changes once a day{?every}."
            notes.append(assumption("every", template))
        elif self._period:
            notes.append(
                assumption(
                    "every",
                    "Staffing changes every {period:seconds} {origin}{?every}.",
                    period=self._period,
                    origin="on the clock" if self._follows_clock else "from opening",
                )
            )
        if study.shrinkage is not None:
            notes.append(
                assumption(
                    "shrinkage",
                    "Scheduled {#servers} allow for {share} shrinkage, rounded up in each "
                    "interval.",
                    share=percent(study.shrinkage),
                )
            )
        if not self._is_ours:
            notes.append(assumptions.of_rival_method(study))
        return assumptions.of_study(study, self.as_read, self.forecast, notes)

    def run(self, progress: Progress = None, format: str = "json") -> WorkPlan:
        has_totals = format != "csv"  # Only the totals show other plans' service.
        planning, comparing = two_stages(progress, 0.5 if has_totals else 1.0)
        study, plan = self.study, self.plan(planning)
        # Another method's plan can also miss where more agents would have met the target.
        limited = plan.missed & (self._is_ours or plan.agents == study.max_agents)
        plan = amended(plan, out_of_reach=bool(limited.any()))
        if study.method == "erlang-c":
            plan = amended(plan, erlang_c_agents=plan.agents)
        elif self.is_plain and not has_totals:
            plan = amended(plan, erlang_c_agents=self._erlang_c_agents())
        return self.concluded(self._compared(plan, comparing) if has_totals else plan)

    def plan(self, progress: Progress = None, rough: bool = False) -> WorkPlan:
        """The method's plan as it really performs, without notes or comparisons."""
        forecast = self.forecast

        def staff(opening: Opening, start: Start, progress: Progress) -> Plan:
            request = self._request(opening, start)
            if rough:
                request = replace(request, rough=True)
            return api.staff_request(
                request, self.threshold, self.method, self.options_for(opening), progress
            )

        def run(start: Start) -> WorkPlan:
            plans = run_openings(forecast, start, staff, progress)
            servers: list[Any] = [plan.servers for plan in plans]
            if self.groups:
                by_group = [[each[group] for each in servers] for group in self.groups]
                agents = np.array([by_row(forecast, each, 0) for each in by_group])
            else:
                agents = by_row(forecast, servers, 0)
            scheduled = self.shrinkage.scheduled(agents)
            return WorkPlan(forecast, Workings(self.study, plans, start, scheduled))

        return from_start(self.study, forecast, run)

    def _compared(self, plan: WorkPlan, progress: Progress) -> WorkPlan:
        study, erlang_c, baseline = self.study, None, None
        is_exact = self._is_ours and plan.method == "exact"
        if self.is_plain and behaviour_in(self.forecast).hangs_up and is_exact and plan.feasible:
            plan = amended(plan, if_patient=self._if_patient(part(progress, 0, 0.4)))
        if self.is_plain and study.method != "erlang-c":
            erlang_c = erlang_c_plan(study, self.forecast, part(progress, 0.4, 0.6))
        # Absence changes only the schedule, and not the plan.
        if study.volume_change or study.aht_change:
            baseline = Staffing(self.without_what_if, self.as_read).plan(part(progress, 0.6, 1))
        return replace(plan, erlang_c=erlang_c, baseline=baseline)

    def _erlang_c_agents(self) -> Counts:
        """Erlang C's plan, without the cost of evaluating it."""
        requests = [self._request(each, "empty") for each in _patient(self.forecast).openings]
        agents: Counts = by_row(self.forecast, list(map(steady_servers, requests)), 0)
        return agents

    def _if_patient(self, progress: Progress) -> IfPatient | None:
        """None if the limits rule it out."""
        unset = dict.fromkeys((*_OF_HANGING_UP, *_OF_DEMAND))
        study = _variant(self.study, patience=math.inf, **unset)
        forecast = _patient(self.forecast)
        try:
            plan = Staffing(study, forecast).plan(progress, rough=True)
        except InputError:  # Held to max_agents, patient callers can pile up without end.
            return None
        plans = workings(plan).plans
        if not all(each.feasible for each in plans):
            return None
        overruns = list(map(overrun_of, plans))  # Reading more would evaluate them.
        overtime = sum(each.overtime for each in overruns)
        left = sum(each.work_left for each in overruns) if closes(study, forecast) else 0.0
        on_phones = float(plan.agents.sum()) * forecast.interval
        hours = Hours(on_phones / HOUR, (overtime + left) / HOUR, left / HOUR)
        queues = (opening.queue for opening in forecast.openings)
        is_rough = any(queue.forecast_error and queue.forecast_days for queue in queues)
        return IfPatient(plan.agents, hours, is_rough)

    @property
    def _is_ours(self) -> bool:
        """Whether the plan is searched for on its own figures, and is not a rival's formula."""
        return self.study.method not in assumptions.RIVALS

    def _request(self, opening: Opening, start: Start) -> StaffingRequest:
        study = self.study
        more: dict[str, Any] = {"smooth": False if self._is_level else study.smooth}
        if not (self._is_ours or "clear_within" in study.given):  # A rival keeps to its own rule.
            more["clear_within"] = None
        if study.time_limit:
            share = opening.queue.intervals / self.forecast.open.sum()
            more["time_limit"] = study.time_limit * share
        return self.request(opening, start, self._changes(opening), **more)

    @property
    def _is_level(self) -> bool:
        """Whether each date has one crew. By row, a plan would chase the night's arrivals."""
        study = self.study
        can_wait = self.forecast.carry_over and not self.groups and self.threshold.within >= HOUR
        return can_wait and study.every is None and study.smooth is None

    @property
    def _period(self) -> float | None:
        """How often staffing may change. None: in every row."""
        every, interval = self.study.every, self.forecast.interval
        if every is None:
            return 30 * MINUTE if interval < 15 * MINUTE and len(self.forecast) > 1 else None
        return None if every == interval else float(every)

    @property
    def _follows_clock(self) -> bool:
        """Whether changes fall on the clock's own half-hours, say, or count from each opening."""
        return bool(self._period and HOUR % self._period == 0)

    def _changes(self, opening: Opening) -> Floats | None:
        """The times at which staffing may change. None: in every row."""
        period, edges = self._period, opening.queue.edges
        rows = open_rows(self.forecast, opening)
        times = self.forecast.times[rows]
        if self._is_level:
            spans = times // DAY
        elif period is None:
            return None
        elif self._follows_clock:
            # Crews keep to the wall clock when it changes. Rows need not start as a span does.
            elapsed = elapsed_of(self.forecast)[rows]
            spans = (elapsed - elapsed[0] + edges[0]) // period
        else:
            spans = (times - times[0]) // period
        return edges[np.unique(spans, return_index=True)[1]]


def erlang_c_plan(study: Study, forecast: Forecast, progress: Progress = None) -> WorkPlan:
    """For a study of any job, and the forecast that it has modelled."""
    shared = study if study.job == "staff" else study.for_job("staff")
    rival = _variant(shared, **dict.fromkeys(shared.section(METHOD)) | {"method": "erlang-c"})
    if not (study.volume_change or study.aht_change):
        return Staffing(rival, forecast).plan(progress)
    plan = Staffing(_variant(rival, **dict.fromkeys(_OF_DEMAND)), forecast).plan(progress)
    return amended(plan, study=rival)


def _variant(study: Study, **changes: Any) -> Study:
    """`study.replace`, kept with the study, since the jobs of all a file's queues share that."""
    kept: dict[Any, Study] = vars(study).setdefault("_variants", {})
    key = tuple(changes.items())
    if key not in kept:
        kept[key] = study.replace(**changes)
    return kept[key]


def _patient(forecast: Forecast) -> Forecast:
    behaviour = behaviour_in(forecast).replace(patience=math.inf, preempted_patience=None)
    return with_behaviour(forecast, behaviour)


def check_agent_limits(study: Study) -> None:
    fewest = checks.one("min_agents", checks.counts("min_agents", study.min_agents))
    if study.max_agents is None:
        return
    if fewest > checks.one("max_agents", checks.counts("max_agents", study.max_agents)):
        raise InputError.of(
            "limits-cross",
            "{@min_agents} {fewest} is more than {@max_agents} {most}.",
            fewest=fewest,
            most=study.max_agents,
        )
