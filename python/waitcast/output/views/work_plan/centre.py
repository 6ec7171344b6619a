"""What a plan shows beyond its totals, where queues share agents: each queue, and each group."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....model.notes import Note, finding
from ....model.wording import Z_95, describe_duration, percent, quoted
from ....planning.centre import Centre
from ....planning.work_plan import WorkPlan, measure_of, study_of
from ....readers.intervals.own_files import VERSION, VERSION_COLUMN, heading
from ...chart import Chart, Series
from ...styles import AMOUNT, LABEL, LEVEL, TENTHS, Format, Style
from ...table import Estimate, Table
from . import charts, figures, tables
from .charts import Timeline
from .periods import Periods

_MOST_COLUMNS = 12
"""For queues and groups together, in a table for a person."""
_MOST_LINES = 7
_OF_A_QUEUE = (
    *("calls", "aht", "service_level", "service_level_stderr", "bad_day_service_level", "asa"),
    *("abandon_probability", "block_probability", "redials", "backlog", "missed"),
)
_OF_A_GROUP = ("agents", "scheduled", "leaving", "occupancy")
_GROUP_TOTALS = (
    *("peak_agents", "agent_hours", "scheduled_hours", "overtime_hours", "worked_hours"),
    *("paid_hours", "occupancy"),
)
_CHANGE = Style("{:+.1%}".format, "0.0%", "{:.1%}".format)
_FIELDS = {
    "group": Format("Group", LABEL),
    "skills": Format("Skills", LABEL),
    "target": Format("Target", LABEL),
    "cost": Format("Cost", TENTHS),
    "gain": Format("One more\nadds", _CHANGE),
    "organization": Format("Organization", LABEL),
    "change": Format("Change", _CHANGE),
}


def intervals(plan: WorkPlan) -> dict[str, Any]:
    """The columns of each queue and group, from which `evaluate` reads the plan back."""
    columns: dict[str, Any] = {}
    for parts, names in ((plan.queues, _OF_A_QUEUE), (plan.groups, _OF_A_GROUP)):
        for name, part in parts.items():
            every = figures.intervals(part)
            columns |= {heading(each, name): every[each] for each in names if each in every}
    return columns | {VERSION_COLUMN: np.full(len(plan.forecast), VERSION)} if columns else {}


def data(plan: WorkPlan, periods: Periods) -> list[Table]:
    if not (plan.queues and plan.overall):
        return []
    made = [
        Table.of_rows("Service by queue", _queues(plan, periods), fields=_FIELDS),
        Table.of_rows("Agents by group", _groups(plan, periods), fields=_FIELDS),
    ]
    return made + _alternatives(plan)


def for_a_person(plan: WorkPlan, periods: Periods) -> list[Table]:
    if not (plan.queues and plan.overall):
        return []
    names = ["queue", "calls", "target", *tables.service_columns(plan), "closing_backlog"]
    names = [name for name in names if name != "occupancy"] + ["missed_intervals"]
    queues = [dict.fromkeys(names) | tables.chosen(row, names) for row in _queues(plan, periods)]
    shown = [name for name in names if any(row[name] is not None for row in queues)]
    names = ["group", "skills", "peak_agents", *tables.hours_columns(plan), "overtime_hours"]
    groups = []
    for row in _groups(plan, periods):
        gain = row.get("gain")
        if "gain_stderr" in row:
            gain = Estimate(gain, row["gain_stderr"])
        groups.append(tables.chosen(row | {"gain": gain}, [*names, "occupancy", "cost", "gain"]))
    fields = tables.hours_fields(plan) | _FIELDS
    marks: dict[int, Any] = {at: "miss" for at, row in enumerate(queues) if row["missed_intervals"]}
    by_queue = {name: [row[name] for row in queues] for name in shown}
    return [
        Table("Service by queue", by_queue, fields, marks=marks),
        Table.of_rows("Agents by group", groups, fields=fields),
    ][: 2 if len(groups) > 1 else 1]  # The totals are those of a lone group.


def beside(table: Table, plan: WorkPlan) -> Table:
    """The table by interval, with each group's agents and each queue's service if they are few."""
    if not plan.queues or len(plan.queues) + len(plan.groups) > _MOST_COLUMNS:
        return table
    is_open, rows = plan.forecast.open, tables.shown_rows(plan)
    groups = plan.groups if len(plan.groups) > 1 else {}
    agents = {heading("agents", n): np.where(is_open, g.agents, np.nan) for n, g in groups.items()}
    levels = {
        heading("service_level", n): measure_of(q, "service_level") for n, q in plan.queues.items()
    }
    columns = {}
    for name, cells in table.columns.items():
        if name not in ("aht", "asa", "service_level", "service_level_stderr"):
            columns[name] = cells
        added = {"agents": agents, "service_level": levels}.get(name, {})
        columns |= {key: values[rows].tolist() for key, values in added.items()}
    return Table(table.name, columns, marks=table.marks)


def findings(plan: WorkPlan) -> list[Note]:
    if (comparison := plan.comparison) is None or not plan.overall:
        return []
    template = (
        "This plan costs {cost:,.1f}. Planned apart, the queues would cost about {apart:,.1f}"
    )
    if len(plan.groups) > 1:
        template += "; fully pooled, at the dearest group's cost, about {pooled:,.1f}"
    costs: dict[str, Any] = {
        "cost": plan.cost,
        "apart": comparison.apart,
        "pooled": comparison.pooled,
    }
    notes = [finding("against-alternatives", template + ".", **costs)]
    if len(plan.groups) > 1:
        best, errors = comparison.best_group, comparison.gain_stderr
        notes.append(
            finding(
                "best-group",
                "For its cost, one more person throughout does most in {group}: the service level "
                "rises by {points:.1f} points{margin}.",
                group=quoted(best),
                points=100 * comparison.gain[best],
                margin=f" (±{100 * Z_95 * errors[best]:.1f})" if errors else "",
            )
        )
    # Hours saved by missing the target are no saving.
    return notes if plan.feasible else notes[1:]


def pictures(plan: WorkPlan, timeline: Timeline) -> list[Chart]:
    """Agents by group and service by queue: of the largest, if there are many."""
    groups = _largest(plan.groups, {n: each.agent_hours for n, each in plan.groups.items()})
    agents = [
        charts.agents_line(timeline, name, group, "blue")._replace(colour=None)
        for name, group in groups.items()
    ]
    volumes = {name: float(each.forecast.calls.sum()) for name, each in plan.queues.items()}
    queues = _largest(plan.queues, volumes)
    levels = [
        charts.level_line(timeline, name, queue, "blue")._replace(colour=None)
        for name, queue in queues.items()
    ]
    goals = {target.goal for queue in queues.values() for target in charts.goals(queue)[:1]}
    for goal in sorted(goals):
        flat = np.full(len(timeline.names), goal)
        levels.append(Series(f"Target {percent(goal)}", timeline.edges, flat, "black", "goal"))
    levels += charts.misses(plan, timeline)
    return [
        timeline.chart(
            charts.staffing_title(timeline), agents, AMOUNT, remark=_of(groups, plan.groups)
        ),
        timeline.chart("Service level", levels, LEVEL, remark=_of(queues, plan.queues)),
    ]


def _largest(parts: Mapping[str, WorkPlan], sizes: Mapping[str, float]) -> dict[str, WorkPlan]:
    kept = sorted(parts, key=lambda name: -sizes[name])[:_MOST_LINES]
    return {name: part for name, part in parts.items() if name in kept}


def _of(shown: Mapping[str, WorkPlan], parts: Mapping[str, WorkPlan]) -> str:
    return f"the largest {len(shown)} of {len(parts)}" if len(shown) < len(parts) else ""


def _queues(plan: WorkPlan, periods: Periods) -> list[dict[str, Any]]:
    rows = []
    for name, queue in plan.queues.items():
        total = figures.together(queue, periods)
        # Queues share their agents, so their hours would not add up.
        kept = {
            k: v for k, v in total.items() if not k.endswith(("_hours", "_agents", "fte", "_cost"))
        }
        within = study_of(queue).threshold.within
        goal = next((target.goal for target in charts.goals(queue)), None)
        target = goal and f"{percent(goal)} in {describe_duration(within)}"
        rows.append({"queue": name, "target": target, "goal": goal, "within": within, **kept})
    return rows


def _groups(plan: WorkPlan, periods: Periods) -> list[dict[str, Any]]:
    assert isinstance(plan.forecast, Centre)
    rows, comparison = [], plan.comparison
    for name, group in plan.forecast.groups.items():
        total = figures.together(plan.groups[name], periods)
        row: dict[str, Any] = {"group": name, "skills": " > ".join(map(", ".join, group.skills))}
        row |= {key: total[key] for key in _GROUP_TOTALS if key in total}
        row["cost"] = group.cost * total["worked_hours"]
        if comparison:
            row["gain"] = comparison.gain[name]
        if comparison and comparison.gain_stderr:
            row["gain_stderr"] = comparison.gain_stderr[name]
        rows.append(row)
    return rows


def _alternatives(plan: WorkPlan) -> list[Table]:
    if (comparison := plan.comparison) is None:
        return []
    costs = {"this plan": plan.cost, "apart": comparison.apart, "pooled": comparison.pooled}
    changes = [cost / plan.cost - 1 if plan.cost else None for cost in costs.values()]
    columns = {"organization": list(costs), "cost": list(costs.values()), "change": changes}
    return [Table("Alternatives", columns, _FIELDS)]
