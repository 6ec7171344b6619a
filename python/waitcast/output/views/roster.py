"""A roster: its shifts, above the staffing and the service that they give."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...model.notes import FOR_FORECASTS, Note, finding, warning
from ...planning.assumptions import of_method
from ...planning.study import Study
from ...planning.work_plan import WorkPlan, study_of
from ..chart import Chart, timetable
from ..report import Report, merged_notes
from ..styles import LABEL, NUMBER
from ..table import Table, stacked
from .modelled import attribute_fields
from .performance import PlanReport
from .work_plan import charts, tables
from .work_plan.report import WorkPlanReport
from .work_plan.several import QueuesReport

if TYPE_CHECKING:
    from ...planning.shifts import Roster

_MOST_ROWS = 30


def view_of_roster(roster: "Roster", **options: Any) -> Report[Any]:
    if isinstance(roster.plan, WorkPlan):
        return ForecastRosterReport(roster.plan, **options)
    return QueueRosterReport(roster, **options)


class ForecastRosterReport(WorkPlanReport):
    """Its files are those of its plan."""

    frame = "shift"

    def charts(self) -> list[Chart]:
        return [charts.shifts(self.result, self.timeline_to_scale), *super().charts()]


class QueueRosterReport(Report["Roster"]):
    def title(self) -> str:
        met = self.result.feasible
        return f"Roster: {'every interval meets every target' if met else 'a target is missed'}"

    def notes(self) -> list[Note]:
        roster, overall = self.result, self.result.overall
        totals = finding(
            "roster-totals",
            "Cost {cost:,.6g}, with {overtime:,.3g} of overtime. Service level {level:level}, and "
            "{lost:.1%} abandon.",
            cost=roster.cost,
            overtime=overall.overtime + overall.work_left,
            level=overall.service_level,
            lost=overall.abandon_probability,
        )
        template = "No shift covers {start:.10g} to {end:.10g}."
        notes = [
            totals,
            *(warning("uncovered", template, start=a, end=b) for a, b in roster.uncovered[:8]),
        ]
        result = self._plan.performance
        counts = [result.replications] if result.replications else []
        notes += of_method(result.method, result.approximate, counts, self._plan.result.seed)
        if roster.timed_out:
            notes.append(warning("timed-out", "The time limit ended the search."))
        if roster.gap is not None:
            notes.append(finding("solver-gap", "The solver's gap is {gap:.1%}.", gap=roster.gap))
        return notes

    def data(self) -> Iterator[Table]:
        roster = self.result
        columns = {
            **tables.shift_names(roster.shifts),
            "start": roster.starts,
            "end": roster.starts + [shift.length for shift in roster.shifts],
            "people": roster.people,
        }
        breaks = [
            "; ".join(f"{start + after:g} to {start + after + span:g}" for after, span in s.breaks)
            for start, s in zip(roster.starts.tolist(), roster.shifts, strict=True)
        ]
        columns |= {"breaks": breaks} if any(breaks) else {}
        styles = dict.fromkeys(("group", "shift", "breaks"), LABEL) | {"people": NUMBER}
        yield Table("Shifts", columns, attribute_fields(columns, **styles))
        yield from self._plan.data()

    def members(self) -> dict[str, Any]:
        totals = {n: getattr(self.result, n) for n in ("cost", "paid_time", "gap", "timed_out")}
        return self._plan.members() | totals | {"shifts": next(self.data())}

    def tables(self) -> list[Table]:
        table = self.shortened(next(self.data()), _MOST_ROWS)
        if not any(shift.name for shift in self.result.shifts):
            table = table.without("shift")
        return [replace(table, caption=self.title(), footnotes=self.notes())]

    def charts(self) -> list[Chart]:
        from ...planning.shifts.roster import period_of  # The solver is slow to load.

        roster, below = self.result, self._plan.charts()
        first, last = self._plan.performance.queue.edges[[0, -1]].tolist()
        worked = roster.shifts, roster.starts, roster.people, period_of(roster)
        bars = timetable(*worked, lambda time: min(max(time, first), last))
        return [Chart("People on each shift", span=(first, last), bars=bars), *below]

    @cached_property
    def _plan(self) -> PlanReport:
        return PlanReport(self.result.plan, unit=self.unit)


class ShiftList(Report[Sequence[WorkPlan]]):
    """Only the shifts of some queues' plans, as the reader of shifts takes them back."""

    spelling = FOR_FORECASTS

    def title(self) -> str:
        return "Shifts"

    def notes(self) -> list[Note]:
        return merged_notes({name: part.result.notes for name, part in self._parts.items()})

    @property
    def study(self) -> Study:
        return study_of(self.result[0])

    def data(self) -> Iterator[Table]:
        lists = {n: tables.shift_list(part.result, part.periods) for n, part in self._parts.items()}
        yield stacked("queue", lists) if len(lists) > 1 else next(iter(lists.values()))

    @cached_property
    def _parts(self) -> dict[str, WorkPlanReport]:
        return dict(QueuesReport(self.result).parts)
