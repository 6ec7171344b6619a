"""Scoring a roster in every opening of a forecast."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..methods import registry
from ..methods.evaluator import Evaluator
from ..methods.progress import Progress, two_stages
from ..model import checks
from ..model.checks import MAX_COUNT, Counts, Floats
from ..model.errors import InputError
from ..model.forecast import Forecast, Opening, model_of, open_rows, stated_in
from ..model.notes import Listed, Note, Place, Setting, assumption, warning
from ..model.results import Plan
from ..model.scenario import Start, checked_start
from ..model.system import by_name
from ..model.wording import counted, percent, quoted
from . import assumptions
from .centre import Centre
from .job import Forecasts, Job
from .openings import from_start, run_openings, targets_of
from .staffing import erlang_c_plan
from .study import Study
from .work_plan import WorkPlan, amended, beside_erlang_c
from .workings import Workings


class Scoring(Job):
    def __init__(self, study: Study, forecast: Forecasts) -> None:
        super().__init__(study, forecast)
        is_in_file = study.agents is None or isinstance(study.agents, str)
        self._of_roster: list[Note] = []
        if isinstance(self.as_read, Centre):
            self._roster, leaving = self._by_group(self.as_read, is_in_file)
        else:
            given = self.as_read.agents if is_in_file else study.agents
            self._roster = checked_roster(self.as_read, given)
            leaving = stated_in(self.as_read).leaving
        self._leaving: Counts | None = None
        # The methods that "auto" may choose are those that can follow who leaves.
        if is_in_file and leaving is not None and registry.rows("evaluate", self.method)[0].auto:
            self._leaving = np.nan_to_num(leaving).clip(max=MAX_COUNT).astype(np.int64)

    @cached_property
    def notes(self) -> list[Note]:
        study, notes = self.study, list(self._of_roster)
        if study.shrinkage is not None:
            notes.append(
                assumption(
                    "shrinkage",
                    "The {#servers} {#on the phones} are those scheduled less {share}, rounded "
                    "down.",
                    share=percent(study.shrinkage),
                )
            )
        elif rounded := int((self._roster % 1 > 0).sum()):
            notes.append(
                assumption(
                    "agents-rounded",
                    "{#Servers} are rounded down to whole people in {rows}.",
                    rows=counted(rounded, "row"),
                )
            )
        if self._leaving is None and stated_in(self.forecast).leaving is not None:
            notes.append(
                assumption(
                    "leaving-unused",
                    'Only head counts are used here, and not the column "leaving".',
                )
            )
        if study.method in assumptions.STEADY_STATE:
            notes.append(assumptions.of_steady_state(study.method))
        return assumptions.of_study(study, self.as_read, self.forecast, notes)

    def run(self, progress: Progress = None, format: str = "json") -> WorkPlan:
        study, baseline = self.study, None
        progress, comparing = two_stages(progress, 0.7 if format == "html" else 1.0)
        if format != "csv" and (study.volume_change or study.aht_change or study.absent):
            unchanged, progress = two_stages(progress, 0.5)
            baseline = Scoring(self.without_what_if, self.as_read).plan(unchanged)
        plan = self.concluded(replace(self.plan(progress), baseline=baseline))
        if self.is_plain:
            plan = amended(plan, plan_by_erlang_c=partial(erlang_c_plan, study, self.forecast))
        return beside_erlang_c(plan, comparing) if format == "html" else plan

    def plan(self, progress: Progress = None) -> WorkPlan:
        """What the roster delivers, without notes or comparisons."""
        study, forecast = self.study, self.forecast
        agents = self.shrinkage.on_phones(self._roster)

        def judge(opening: Opening, start: Start, progress: Progress) -> Plan:
            model, rows = model_of(opening), open_rows(forecast, opening)
            servers, leaving = agents[..., rows], None
            if self._leaving is not None:  # After an edit or an absence, as near as counts allow.
                before = np.roll(servers, 1, axis=-1)
                leaving = self._leaving[..., rows].clip(np.maximum(before - servers, 0), before)
            evaluator = Evaluator(
                model,
                checked_start(model, start),
                targets_of(study, forecast, opening),
                self.threshold,
                self.method,
                self.options_for(opening),
                leaving=leaving is not None,
            )
            evaluation = evaluator(servers, leaving, progress)
            return evaluator.as_plan(evaluation, evaluation.performance.method, 0)

        def run(start: Start) -> WorkPlan:
            plans = run_openings(forecast, start, judge, progress)
            scheduled = self._roster if self.shrinkage.applies else agents
            return WorkPlan(forecast, Workings(study, plans, start, scheduled, self._leaving))

        return from_start(study, forecast, run)

    def _by_group(self, centre: Centre, is_in_file: bool) -> tuple[Floats, Floats | None]:
        """The roster by group and row, and those who leave if the file tells of every group's."""
        columns: dict[tuple[str, str], Floats] = {}
        for queue in centre.queues.values():  # Of a repeated column, the first queue's counts.
            columns = {**stated_in(queue).rosters, **columns}
        given = self._in_file(centre, columns) if is_in_file else self.study.agents
        if len(self.groups) == 1 and not isinstance(given, Mapping):
            given = dict.fromkeys(self.groups, given)
        if not hasattr(given, "keys"):
            example = Setting("agents", dict.fromkeys(self.groups[:3], 5))
            template = "Each group needs its own {#agents}. Give them by name, as in {example}."
            raise InputError.of("needs-names", template, example=example)
        named = by_name("agents", given, self.groups, "group", complete=True)
        rosters = [checked_roster(centre, each) for each in named.values()]
        leaving = [columns["leaving", g] for g in self.groups if ("leaving", g) in columns]
        return np.array(rosters), np.array(leaving) if len(leaving) == len(rosters) else None

    def _in_file(self, centre: Centre, columns: Mapping[tuple[str, str], Floats]) -> Any:
        """Each group's column, or else its head count. A lone group may pool its queues' agents."""
        given: dict[str, Any] = dict(centre.head_counts)
        preferred = "agents" if self.shrinkage.share is None else "scheduled"
        for group in self.groups:
            for kind in (preferred, "agents", "scheduled"):
                if (kind, group) in columns:
                    given[group] = np.nan_to_num(columns[kind, group])
                    break
        if len(self.groups) == 1 and not given:
            return self._pooled_roster(centre)
        if absent := [quoted(name) for name in self.groups if name not in given]:
            raise InputError.of(
                "no-roster",
                "There is no roster for {groups}. Add a column for each group, such as "
                "{example}, or give {setting}.",
                groups=Listed(absent),
                example=f'"agents: {absent[0][1:]}',
                setting=Setting("agents", dict.fromkeys(self.groups[:3], 10)),
            )
        return given

    def _pooled_roster(self, centre: Centre) -> Floats | None:
        """The queues' own agents, as one pool."""
        each = (stated_in(q).rosters.get(("agents", ""), q.agents) for q in centre.queues.values())
        rosters = [np.nan_to_num(roster) for roster in each if roster is not None]
        if len(rosters) > 1:
            template = "The pool is the sum of the queues' agents."
            if is_doubtful := all(np.array_equal(roster, rosters[0]) for roster in rosters):
                template += " They are alike: if they are the same people, keep them in one queue."
            self._of_roster.append(
                (warning if is_doubtful else assumption)("agents-pooled", template)
            )
        return np.sum(rosters, axis=0) if rosters else None


def checked_roster(forecast: Forecast, agents: object) -> Floats:
    """The agents scheduled in each row."""
    if agents is None:
        raise InputError.of(
            "no-roster",
            "There is no roster to score. Give {@agents}, or read the forecast with "
            "{@agents=True}.",
        )
    if forecast.agents is not None and agents is forecast.agents:  # It is NaN in closed rows.
        agents = np.where(forecast.open, forecast.agents, 0.0)
    given = checks.non_negative("agents", agents)
    if given.shape not in ((), (len(forecast),)):
        raise InputError.of(
            "lengths-differ",
            "{@agents} has {count:,} values, but the forecast has {rows:,} rows. Give one for each "
            "row, or one number for all.",
            count=given.size,
            rows=len(forecast),
        )
    roster = np.where(forecast.open, given, 0.0)
    row = int(roster.argmax())
    if roster[row] > MAX_COUNT:
        raise InputError.of(
            "past-limit",
            "{count:,.0f} {#servers} at {time} are past the limit of {limit:,}. Check the column, "
            "or choose another with {@agents}.",
            Place(forecast.source),
            count=roster[row],
            time=forecast.start[row],
            limit=MAX_COUNT,
        )
    return roster
