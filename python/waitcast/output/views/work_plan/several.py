"""Several plans in one report: a file's queues, or named scenarios side by side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ....model.notes import FOR_FORECASTS, Note
from ....model.wording import counted
from ....planning.work_plan import WorkPlan, study_of
from ...chart import COLOURS, Chart
from ...report import Block, Combined, Heading, Headline, Nested, Sentences, Tile, Tiles, titled
from ...styles import (
    AMOUNT,
    DURATION,
    LABEL,
    LEVEL,
    SIGNED_SHARE,
    TENTHS,
    WHOLE,
    Format,
    field_of,
)
from ...table import Table
from . import charts, figures, findings, tables
from .charts import Timeline
from .report import WorkPlanReport

_Plans = TypeVar("_Plans")
_SCENARIO_FIELDS = {
    "scenario": Format("Scenario", LABEL),
    "change": Format("Change", SIGNED_SHARE),
    "within": Format("Within", DURATION),
}


class _SeveralPlans(Combined[_Plans]):
    spelling = FOR_FORECASTS
    parts: Mapping[str, WorkPlanReport]

    @property
    def plans(self) -> list[WorkPlan]:
        return [part.result for part in self.parts.values()]

    def title(self) -> str:
        return next(iter(self.parts.values())).title()

    def subtitle(self) -> str:
        return counted(len(self.parts), self.part_name)

    def members(self) -> dict[str, Any]:
        return {
            f"{self.part_name}s": Nested(self.part_name, self.parts),
            "failures": Sentences(self.failures),
        }

    def tables(self) -> list[Table]:
        """A line for each, below each one's own tables if those were asked for."""
        shown = []
        for name, part in self.parts.items() if self.by else ():
            first, *others = part.tables()
            its_tables = [replace(first, caption=name), *others]
            shown += [*its_tables[:-1], replace(its_tables[-1], footnotes=part.findings())]
        return [*shown, *self.totals()]

    def _overview(self, name: str, columns: Mapping[str, Sequence[str]]) -> Table:
        """From the names of the figures that each part shows."""
        rows = (
            {self.part_name: label, **tables.chosen(self.parts[label].total, names)}
            for label, names in columns.items()
        )
        links = [f"part-{number}" for number in range(1, len(columns) + 1)]
        fields = tables.hours_fields(*self.plans) | {"fte": Format("FTE", TENTHS)}
        return Table.of_rows(name, rows, fields=fields, links=links)

    def _for_a_manager(self, name: str) -> Table:
        names = ["calls", "peak_agents", "paid_hours", "fte", "wage_cost"]
        return self._overview(
            name,
            {
                label: [*names, *tables.service_columns(part.result), "missed_intervals"]
                for label, part in self.parts.items()
            },
        )

    def _sections(self) -> Iterator[Block]:
        for number, (name, part) in enumerate(self.parts.items(), start=1):
            yield Heading(name, f"part-{number}")
            yield from part.page()


class QueuesReport(_SeveralPlans[Sequence[WorkPlan]]):
    @cached_property
    def parts(self) -> Mapping[str, WorkPlanReport]:  # type: ignore[override]
        parts: dict[str, WorkPlanReport] = {}
        for number, plan in enumerate(self.result, start=1):
            name = plan.forecast.name or plan.forecast.source
            parts[f"{name} ({number})" if name in parts else name] = WorkPlanReport(plan, self.by)
        return parts

    def findings(self) -> list[Note]:
        return [findings.of_queues(self.plans)]

    def totals(self) -> list[Table]:
        def names(plan: WorkPlan) -> list[str]:
            shown = [*tables.hours_columns(plan), *tables.service_columns(plan), "missed_intervals"]
            return ["calls", *(shown if plan.overall else [])]

        columns = {label: names(part.result) for label, part in self.parts.items()}
        return [self._overview("Queue by queue", columns)]

    def page(self) -> list[Block]:
        short, queues = sum(not plan.feasible for plan in self.plans), self.subtitle()
        headline = f"The targets are met in {'every queue' if len(self.parts) > 1 else queues}."
        if short:
            headline = f"{short:,} of {queues} {'misses' if short == 1 else 'miss'} a target."
        styles = {"calls": AMOUNT, "paid_hours": figures.hours_style(*self.plans)}
        tiles = []
        for name, style in (styles | {"fte": TENTHS, "wage_cost": WHOLE}).items():
            if values := [v for part in self.parts.values() if (v := part.total.get(name))]:
                tiles.append(Tile(field_of(name).label, style.spell(sum(values)), "in all queues"))
        return [
            Headline(headline, not (short or self.failures)),
            Tiles(tiles),
            Sentences(self.failures, "warnings"),
            *titled(self._for_a_manager("Queue by queue")),
            Sentences(self.findings(), "small"),
            *self._sections(),
        ]


class ScenariosReport(_SeveralPlans[Mapping[str, WorkPlan]]):
    """The first scenario is the one that the others are measured against."""

    part_name = "scenario"

    @cached_property
    def parts(self) -> Mapping[str, WorkPlanReport]:  # type: ignore[override]
        return {str(name): WorkPlanReport(plan, self.by) for name, plan in self.result.items()}

    def title(self) -> str:
        return study_of(self.plans[0]).title or "Scenarios"

    def subtitle(self) -> str:
        return next(iter(self.parts.values())).subtitle()

    def stored_study(self) -> dict[str, Any]:
        studies = {name: part.study for name, part in self.parts.items()}
        return next(iter(studies.values())).to_dict(studies)

    def findings(self) -> list[Note]:
        return []

    def data(self) -> Iterator[Table]:
        yield from super().data()
        yield Table.of_rows(
            "Scenarios", ({"scenario": n, **p.total} for n, p in self.parts.items())
        )

    def totals(self) -> list[Table]:
        table = self._for_a_manager("Side by side")
        first, *others = (part.total["paid_hours"] for part in self.parts.values())
        changes = [None, *(hours / first - 1 if first else None for hours in others)]
        added: dict[str, dict[str, Any]] = {"paid_hours": {"change": changes}}
        thresholds = [study_of(plan).threshold.within for plan in self.plans]
        if len(set(thresholds)) > 1:  # The service levels then count different things.
            added["service_level"] = {"within": thresholds}
        columns: dict[str, Any] = {}
        for name, cells in table.columns.items():
            columns |= {name: cells, **added.get(name, {})}
        return [replace(table, columns=columns, fields={**table.fields, **_SCENARIO_FIELDS})]

    def charts(self) -> list[Chart]:
        return self._charts(next(iter(self.parts.values())).timeline_to_scale)

    def page(self) -> list[Block]:
        met = sum(plan.feasible for plan in self.plans)
        verb = "meets its" if met == 1 else "meet their"
        headline = f"{met:,} of {counted(len(self.parts), 'scenario')} {verb} targets."
        return [
            Headline(headline, met == len(self.parts)),
            Sentences(self.failures, "warnings"),
            *titled(self.totals()[0]),
            Sentences(["The change is in paid hours, from the first scenario."], "small"),
            *self._charts(next(iter(self.parts.values())).timeline),
            *self._sections(),
        ]

    def _charts(self, timeline: Timeline) -> list[Chart]:
        """Of the scenarios that have the first one's rows, as many as there are colours."""
        times = self.plans[0].forecast.times
        alike = [
            (n, p.result)
            for n, p in self.parts.items()
            if np.array_equal(p.result.forecast.times, times)
        ]
        lines = [(*named, colour) for named, colour in zip(alike, COLOURS, strict=False)]
        agents = [charts.agents_line(timeline, *line)._replace(look="line") for line in lines]
        levels = [charts.level_line(timeline, *line) for line in lines]
        remark = (
            f"{len(lines)} of {len(self.parts)} scenarios" if len(lines) < len(self.parts) else ""
        )
        return [
            timeline.chart(charts.staffing_title(timeline), agents, AMOUNT, remark=remark),
            timeline.chart("Service level", levels, LEVEL),
        ]
