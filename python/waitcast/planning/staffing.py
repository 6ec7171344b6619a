"""Staffing every opening of a forecast, and the other plans that put the answer in context."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from .. import api
from ..methods.erlang import steady_servers
from ..methods.progress import Progress, part
from ..model import checks
from ..model.calendar import DAY, HOUR, MINUTE
from ..model.checks import Counts, Floats
from ..model.errors import InputError
from ..model.forecast import Opening
from ..model.notes import Note, assumption
from ..model.request import StaffingRequest
from ..model.results import Plan
from ..model.scenario import Start
from ..model.wording import percent
from . import assumptions
from .job import Forecasts, Job
from .openings import from_start, run_openings
from .study import Study
from .work_plan import WorkPlan, by_row


class Staffing(Job):
    def __init__(self, study: Study, forecast: Forecasts, compare: bool = True) -> None:
        super().__init__(study, forecast, compare)
        check_agent_limits(study)
        if study.every and study.every % self.forecast.interval:
            raise InputError.of(
                "every-splits-rows",
                "{@every} {every:time} is not a multiple of the rows' length, {interval:time}.",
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
                    "Staffing changes every {period:time} {origin}{?every}.",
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

    def run(self, progress: Progress = None) -> WorkPlan:
        share = 0.5 if self.compare else 1.0
        plan = self.plan(part(progress, 0, share))
        return self.concluded(self._compared(plan, part(progress, share, 1)))

    def plan(self, progress: Progress = None, rough: bool = False) -> WorkPlan:
        """The method's plan as it really performs, without notes or comparisons."""
        study, forecast = self.study, self.forecast

        def staff(opening: Opening, start: Start, progress: Progress) -> Plan:
            request = replace(self._request(opening, start), rough=rough)
            return api.staff_request(
                request, self.threshold, self.method, self.options_for(opening), progress
            )

        def run(start: Start) -> WorkPlan:
            plans = run_openings(forecast, start, staff, progress)
            servers: list[Any] = [plan.servers for plan in plans]
            if self.groups:
                agents = np.array(
                    [by_row(forecast, [s[g] for s in servers], 0) for g in self.groups]
                )
            else:
                agents = by_row(forecast, servers, 0)
            scheduled = self.shrinkage.scheduled(agents).reshape(agents.shape)
            return WorkPlan(study, forecast, plans, start, scheduled)

        plan = from_start(study, forecast, run)
        # Another method's plan can also miss where more agents would have met the target.
        limited = plan.missed & (self._is_ours or plan.agents == study.max_agents)
        return replace(plan, out_of_reach=bool(limited.any()))

    def _compared(self, plan: WorkPlan, progress: Progress) -> WorkPlan:
        study = self.study
        if study.method == "erlang-c":
            plan = replace(plan, erlang_c_agents=plan.agents)
        elif self.is_plain and self.compare:
            rival = Staffing(self.by_method("erlang-c"), self.as_read).plan(part(progress, 0, 0.2))
            plan = replace(plan, erlang_c=rival, erlang_c_agents=rival.agents)
        elif self.is_plain:
            plan = replace(plan, erlang_c_agents=self._erlang_c_agents())
        if not self.compare:
            return plan
        # Absence changes only the schedule, and not the plan.
        if study.volume_change or study.aht_change:
            baseline = Staffing(self.without_what_if, self.as_read).plan(part(progress, 0.2, 0.6))
            plan = replace(plan, baseline=baseline)
        if (
            self.is_plain
            and self.forecast.behaviour.hangs_up
            and self._is_ours
            and plan.method == "exact"
            and plan.feasible
        ):
            plan = replace(plan, if_patient=self._if_patient(part(progress, 0.6, 1)))
        return plan

    def _erlang_c_agents(self) -> Counts:
        """Erlang C's plan, without the cost of evaluating it."""
        patient = self.forecast.replace(patience=None, preempted_patience=None)
        requests = [self._request(opening, "empty") for opening in patient.openings]
        agents: Counts = by_row(self.forecast, list(map(steady_servers, requests)), 0)
        return agents

    def _if_patient(self, progress: Progress) -> WorkPlan | None:
        """None if the limits rule it out."""
        of_callers = ("patience_cv", "preempted_patience", "max_abandon")
        study = self.study.replace(patience=math.inf, **dict.fromkeys(of_callers))
        try:
            plan = Staffing(study, self.as_read.replace(preempted_patience=None)).plan(
                progress, rough=True
            )
        except InputError:  # Held to max_agents, patient callers can pile up without end.
            return None
        return plan if plan.feasible else None

    @property
    def _is_ours(self) -> bool:
        """Whether the plan is searched for on its own figures, and is not a rival's formula."""
        return self.study.method not in assumptions.RIVALS

    def _request(self, opening: Opening, start: Start) -> StaffingRequest:
        study = self.study
        is_asked = self._is_ours or "clear_within" in study.given  # A rival keeps to its own rule.
        more = {} if is_asked else {"clear_within": None}
        more |= (
            {"time_limit": study.time_limit * opening.queue.intervals / self.forecast.open.sum()}
            if study.time_limit
            else {}
        )
        return self.request(
            opening,
            start,
            self._changes(opening),
            smooth=False if self._is_level else study.smooth,
            **more,
        )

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
        if self._period is None and not self._is_level:
            return None
        edges, times = opening.queue.edges, self.forecast.times[opening.intervals]
        elapsed = self.forecast.elapsed[opening.intervals]
        if self._is_level:
            return edges[np.unique(times // DAY, return_index=True)[1]]
        # Crews keep to the wall clock when it changes. Rows need not start as a span does.
        spans = (
            elapsed - elapsed[0] + edges[0] if self._follows_clock else times - times[0]
        ) // self._period
        return edges[np.unique(spans, return_index=True)[1]]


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
