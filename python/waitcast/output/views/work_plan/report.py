"""The report of one queue's plan."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from ....model.forecast import calendar_of
from ....model.notes import FOR_FORECASTS, Note, phrase
from ....planning.study import Study
from ....planning.work_plan import WorkPlan, shifts_of, study_of, workings
from ...chart import Chart
from ...report import (
    Block,
    Heading,
    Headline,
    HeatMaps,
    Report,
    Sentences,
    Tiles,
    assumptions,
    of_kind,
    titled,
)
from ...table import Table
from . import centre, charts, figures, findings, overview, tables
from .charts import MOST_DAYS_BY_INTERVAL, Timeline
from .periods import Periods

_ERLANG_C = (
    "Erlang C is the usual formula. It takes each interval alone, as if it lasted for ever and "
    "nobody left the queue. Its line shows what its {#agents} would really deliver to the same "
    "{#callers}."
)
_ITS_AGENTS = {
    "shifts": " They work the same shifts, chosen to cover its need at least cost.",
    "evaluate": " Unlike a roster's, they may come and go in any interval.",
}


class WorkPlanReport(Report[WorkPlan]):
    spelling = FOR_FORECASTS

    @cached_property
    def periods(self) -> Periods:
        return Periods(self.result.forecast)

    @cached_property
    def total(self) -> dict[str, Any]:
        """The figures of all rows together."""
        return figures.together(self.result, self.periods)

    def title(self) -> str:
        study = self.study
        return study.title or ("Staffing plan" if study.job == "staff" else "Roster and service")

    def subtitle(self) -> str:
        return self.periods.subtitle()

    @property
    def study(self) -> Study:
        return study_of(self.result)

    def sources(self) -> list[str]:
        return [self.result.forecast.source, *super().sources()]

    def notes(self) -> list[Note]:
        return [*self.result.notes, *self._worked_out]

    def caveats(self) -> list[Note]:
        """These need no totals, which CSV does without."""
        return [note for note in self.result.notes if note.kind != "finding"]

    def data(self) -> Iterator[Table]:
        plan = self.result
        yield Table("Intervals", figures.intervals(plan) | centre.intervals(plan))
        yield Table.of_rows("Days", self._figures_of("day"))
        lines = ({"plan": label, **values} for label, (_, values) in self._totals.items())
        yield Table.of_rows("Totals", lines)
        yield from centre.data(plan, self.periods)
        if shifts_of(plan) is not None:
            yield tables.shift_list(plan, self.periods)
        for kind in self._long_periods:
            yield Table.of_rows(f"{kind.capitalize()}s", self._figures_of(kind))

    def members(self) -> dict[str, Any]:
        plan = self.result
        totals = self.total | {"approximate": plan.approximate, "converged": plan.converged}
        totals |= {key: self._totals[label][1] for key, (label, _) in figures.rivals(plan).items()}
        if (if_patient := workings(plan).if_patient) is not None:
            needed = if_patient.hours
            totals["agent_hours_if_nobody_hung_up"] = needed.on_phones
            totals["agent_hours_saved_by_hang_ups"] = needed.on_phones - plan.agent_hours
            totals["worked_hours_if_nobody_hung_up"] = needed.worked
            totals["approximate_if_nobody_hung_up"] = if_patient.approximate
        if shifts := shifts_of(plan):
            totals |= shifts.totals
        listed = {table.key: table for table in self.data() if table.key != "totals"}
        intervals = listed.pop("intervals")
        return {"method": plan.method, "totals": totals, **listed, "intervals": intervals}

    def tables(self) -> list[Table]:
        shifts = [tables.shift_grid(self.result, self.periods)] if shifts_of(self.result) else []
        return [*shifts, self._lines(self.by), *self.totals()]

    def totals(self) -> list[Table]:
        plan, lines = self.result, dict(self._totals)
        if plan.overall is None:
            return []
        if plan.approximate:
            label = next(iter(lines))
            lines = {f"{label}, approximately": lines.pop(label), **lines}
        return [*centre.for_a_person(plan, self.periods), tables.totals(plan, lines)]

    def charts(self) -> list[Chart]:
        plan, timeline = self.result, self.timeline_to_scale
        if plan.queues:
            return centre.pictures(plan, timeline) + charts.backlog(plan, timeline)
        staffing = charts.staffing(plan, timeline, with_rival=True, with_load=True)
        service = charts.service(plan, timeline, with_rival=True)
        return [staffing, service, *charts.backlog(plan, timeline)]

    @cached_property
    def timeline_to_scale(self) -> Timeline:
        return Timeline.of_intervals(self.periods, self.periods.everything, to_scale=True)

    @cached_property
    def timeline(self) -> Timeline:
        """On the page, up to a week is drawn by interval, and more by day."""
        if len(self.periods.numbers) > MOST_DAYS_BY_INTERVAL:
            return Timeline.of_days(self.periods)
        return Timeline.of_intervals(self.periods, self.periods.everything, to_scale=False)

    def page(self) -> list[Block]:
        """For a manager: demand, people and cost first, then the service, and the detail last."""
        plan, total = self.result, self.total
        if plan.overall is None:
            return [Headline(findings.of_totals(plan, total)[0]), *assumptions(plan.notes)]
        # Several queues' targets are in their table.
        targets = [note for note in plan.notes if note.code == "target" and not plan.queues]
        # What the choice of shifts found stands with the shifts.
        of_result = of_kind(plan.notes, "finding")
        leading = targets if shifts_of(plan) else targets + of_result
        blocks: list[Block] = [
            Headline(overview.headline(plan, total), plan.feasible),
            Sentences([*leading, *findings.of_totals(plan, total)]),
            Tiles(overview.resources(plan, self.periods, total)),
            Tiles(overview.service(plan, total)),
            Sentences([findings.of_bad_day(plan)]),
            Sentences(overview.basis(plan, self.periods, total), "small"),
            Sentences(of_kind(plan.notes, "warning"), "warnings"),
        ]
        for table in centre.for_a_person(plan, self.periods):
            blocks += titled(table)
        blocks.append(Sentences(centre.findings(plan)))
        for kind in reversed(self._long_periods):
            blocks += titled(self._lines(kind))
        blocks += self._pictures()
        if shifts_of(plan) is not None:
            blocks += [*titled(tables.shift_grid(plan, self.periods)), Sentences(of_result)]
            blocks += [] if self.timeline.rows is None else [charts.shifts(plan, self.timeline)]
        return [
            *blocks,
            *titled(self._lines(None, with_cost=True)),
            *self._comparison(),
            *assumptions(plan.notes),
        ]

    @cached_property
    def _worked_out(self) -> list[Note]:
        """The findings that rest on the totals."""
        plan, total = self.result, self.total
        return [
            *findings.against_erlang_c(plan),
            *findings.of_totals(plan, total),
            *centre.findings(plan),
            *findings.of_cost(plan, total),
        ]

    @cached_property
    def _totals(self) -> dict[str, tuple[WorkPlan, dict[str, Any]]]:
        """This plan and its rivals, by their labels."""
        plan, periods = self.result, self.periods
        lines = {f"This {figures.noun(plan)}": (plan, self.total)}
        for label, rival in figures.rivals(plan).values():
            lines[label] = rival, figures.together(rival, periods)
        return lines

    @property
    def _long_periods(self) -> list[str]:
        """Weeks and months, where there are several or they were asked for."""
        counts = {kind: len(self.periods.of(kind)) for kind in ("week", "month")}
        is_long = self.periods.numbers[-1] - self.periods.numbers[0] >= 7
        return [k for k, n in counts.items() if (n > 1 and is_long) or (n and k == self.by)]

    def _figures_of(self, kind: str) -> list[dict[str, Any]]:
        plan, periods, lines = self.result, self.periods, []
        for label, rows in periods.of(kind):
            line: dict[str, Any] = {kind: label}
            if kind != "day":
                line["days"] = periods.working_days(rows)
            elif calendar_of(plan.forecast).days == "none":
                line[kind] = None
            lines.append(line | figures.together(plan, periods, rows))
        return lines

    def _lines(self, kind: str | None, with_cost: bool = False) -> Table:
        """A line for each interval, day, week or month; by default, what the length suggests."""
        periods, kind = self.periods, kind or ("day" if self.periods.spans_days else "interval")
        if kind == "interval":
            return centre.beside(tables.by_interval(self.result, periods), self.result)
        kind = kind if periods.of(kind) else "week"  # Without dates there are no months.
        rows = self._figures_of(kind)
        if kind == "day":
            days = zip(rows, periods.numbers, strict=True)
            rows = [row | {"day": periods.day_name(day)} for row, day in days]
        return tables.by_period(self.result, kind, rows, with_cost)

    def _pictures(self) -> list[Block]:
        plan, periods = self.result, self.periods
        timelines = {"Interval by interval": self.timeline}
        if self.timeline.rows is None:
            day, busiest = periods.busiest_day()
            by_interval = Timeline.of_intervals(periods, busiest, to_scale=False)
            title = f"The busiest day, {periods.day_name(day)}"
            timelines = {"Day by day": self.timeline, title: by_interval}
        blocks: list[Block] = []
        for title, timeline in timelines.items():
            blocks += [Heading(title), charts.demand(plan, timeline)]
            if plan.queues:
                blocks += centre.pictures(plan, timeline)
            else:
                blocks.append(charts.staffing(plan, timeline, with_rival=False))
                blocks.append(charts.service(plan, timeline, with_rival=False))
            blocks += charts.backlog(plan, timeline)
        if periods.spans_days:
            note = "Each cell averages the intervals that start in it"
            if (
                not calendar_of(plan.forecast).knows_weekdays
                and periods.numbers[-1] - periods.monday >= 7
            ):
                note += ", on every seventh day from the one named"
            note += ". Red is below the target." if charts.goals(plan) else "."
            maps = HeatMaps(charts.heat_maps(plan, periods))
            blocks += [Heading("The week at a glance"), maps, Sentences([note], "small")]
        return blocks

    def _comparison(self) -> list[Block]:
        plan = self.result
        table = tables.totals(plan, self._totals, in_full=True)
        if plan.erlang_c is None:
            return titled(table)
        explained = phrase(_ERLANG_C + _ITS_AGENTS.get(self.study.job, ""))
        return [
            Heading("Beside Erlang C"),
            Sentences(findings.against_erlang_c(plan)),
            replace(table, footnotes=[explained]),
            charts.staffing(plan, self.timeline, with_rival=True),
            charts.service(plan, self.timeline, with_rival=True),
        ]
