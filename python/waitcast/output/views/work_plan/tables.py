"""A plan's tables for a person."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ....model.calendar import DAY, HOUR, describe_clock
from ....model.forecast import behaviour_in, calendar_of
from ....model.shift import Shift
from ....planning.work_plan import (
    WorkPlan,
    is_sampled,
    on_bad_day,
    overloaded_rows,
    shifts_of,
)
from ...styles import DATE, LABEL, MARGIN, TENTHS, Format, counting, field_of
from ...table import Estimate, Table
from . import figures
from .periods import Periods

_MOST_DAY_COLUMNS = 8
_SHIFT_KIND = ("group", "shift", "start", "end", "breaks")
_SHIFT_AMOUNTS = ("hours", "cost", "total_hours", "total_cost")


def service_columns(plan: WorkPlan, with_extras: bool = True) -> list[str]:
    """The measures that say something about this model. The extras qualify the service level."""
    behaviour = behaviour_in(plan.forecast)
    applies = {
        "service_level": True,
        "service_level_stderr": with_extras and is_sampled(plan),
        "bad_day_service_level": with_extras and on_bad_day(plan) is not None,
        "asa": True,
        "abandon_probability": behaviour.hangs_up
        or any(each.abandon_probability.any() for each in plan.performances),
        "block_probability": behaviour.capacity is not None,
        "occupancy": True,
    }
    return [name for name, is_shown in applies.items() if is_shown]


def hours_columns(plan: WorkPlan) -> list[str]:
    applies = {"scheduled_hours": figures.has_shrinkage(plan), "erlang_c_hours": plan.erlang_c}
    return ["agent_hours", *(name for name, is_shown in applies.items() if is_shown)]


def chosen(values: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Those of the figures that there are, with standard errors as margins."""
    kept = {name: values[name] for name in names if values.get(name) is not None}
    return {n: Estimate(None, v) if n.endswith("_stderr") else v for n, v in kept.items()}


def hours_fields(*plans: WorkPlan) -> dict[str, Format]:
    names = ("agent", "scheduled", "erlang_c", "overtime", "work_left", "worked", "paid")
    style = figures.hours_style(*plans)
    return {f"{name}_hours": field_of(f"{name}_hours")._replace(style=style) for name in names}


def shown_rows(plan: WorkPlan) -> Any:
    """Closed hours take one line, however many rows they have."""
    return np.flatnonzero(plan.forecast.open | np.append(True, plan.forecast.open[:-1]))


def by_interval(plan: WorkPlan, periods: Periods) -> Table:
    forecast, everything = plan.forecast, figures.intervals(plan)
    rows = shown_rows(plan)
    names = ["calls", "redials", "aht", "agents"]
    names += ["scheduled"] if figures.has_shrinkage(plan) else []
    names += ["erlang_c_agents"] if plan.erlang_c else []
    starts = [everything["start"][row] for row in rows]
    if not periods.spans_days:
        starts = [describe_clock(time % DAY) for time in forecast.times[rows].tolist()]
    columns: dict[str, Any] = {"start": starts}
    for name in (
        each for each in (*names, *service_columns(plan), "backlog") if each in everything
    ):
        values = np.where(forecast.open, everything[name], np.nan)[rows].tolist()
        if name.endswith("_stderr"):
            values = [None if np.isnan(value) else Estimate(None, value) for value in values]
        columns[name] = values
    columns["remark"] = [_remark(plan, row) for row in rows.tolist()]
    marks: dict[int, Any] = dict.fromkeys(np.flatnonzero(plan.missed[rows]).tolist(), "miss")
    return Table("Each interval", columns, marks=marks)


def by_period(
    plan: WorkPlan, kind: str, rows: Sequence[Mapping[str, Any]], with_cost: bool
) -> Table:
    """From the figures of each "day", "week" or "month", with its label under that name."""
    names = ["calls", "redials", "peak_agents", *hours_columns(plan), *service_columns(plan)]
    if with_cost:
        names = ["calls", "peak_agents", "paid_hours", "wage_cost", *service_columns(plan)]
    if kind != "day":
        names = ["days", "calls", "peak_agents", "paid_hours", "fte", "wage_cost"]
        names += [name for name in service_columns(plan) if name not in ("asa", "occupancy")]
    names += ["closing_backlog", *(["missed_intervals"] if plan.missed.any() else [])]
    lines = [
        {kind: row[kind], "remark": "closed"}
        if row["service_level"] is None
        else chosen(row, [kind, *names]) | {"remark": ""}
        for row in rows
    ]
    fields = hours_fields(plan)
    if calendar_of(plan.forecast).knows_months:
        fields["week"] = Format("Week of", DATE)
    return Table.of_rows(f"Each {kind}", lines, fields=fields)


def totals(
    plan: WorkPlan, lines: Mapping[str, tuple[WorkPlan, Mapping[str, Any]]], in_full: bool = False
) -> Table:
    """From each plan's label and figures, this one's first. `in_full` adds the hours worked."""
    measures = service_columns(plan, with_extras=False)
    hours = ["agent_hours", "overtime_hours", *(["worked_hours"] if in_full else [])]
    rows: list[dict[str, Any]] = []
    marks: dict[int, Any] = {}
    for label, (each, values) in lines.items():
        missed = f"{values['missed_intervals']:,} of {plan.forecast.open.sum():,}"
        rows.append({"plan": label, **chosen(values, hours + measures), "missed": missed})
        if is_sampled(each):
            margins = {name: Estimate(None, values[f"{name}_stderr"]) for name in measures}
            marks[len(rows)] = "under"
            rows.append({"plan": MARGIN, **margins})
        if each is plan and (bad := on_bad_day(plan)):
            of_bad_day = figures.together(bad, Periods(bad.forecast))
            marks[len(rows)] = "under"
            rows.append({"plan": "on a bad day", **chosen(of_bad_day, hours + measures)})
    assert plan.overall is not None
    fields = hours_fields(plan) | {
        "plan": Format(counting(plan.overall.arrivals, "call"), LABEL),
        "missed": Format("Intervals\nthat miss"),
    }
    return Table.of_rows("Totals", rows, fields=fields, marks=marks)


def shift_list(plan: WorkPlan, periods: Periods) -> Table:
    """A row for each shift and day, as the reader of shifts takes them back."""
    worked = shifts_of(plan)
    assert worked is not None
    shifts, starts, people, lengths, costs = worked[:5]
    clocks = [round(start) % DAY for start in starts.tolist()]
    spans = [_clock_span(at, shift.length) for at, shift in zip(clocks, shifts, strict=True)]
    columns = {
        "day": [periods.day_label(round(start) // DAY) for start in starts.tolist()],
        **shift_names(shifts),
        "start": [start for start, _ in spans],
        "end": [end for _, end in spans],
        "breaks": [
            "; ".join("-".join(_clock_span(at + after, length)) for after, length in shift.breaks)
            for at, shift in zip(clocks, shifts, strict=True)
        ],
        "people": people,
        "hours": [shift.length / HOUR for shift in shifts],
        "cost": costs,
        "total_hours": people * lengths / HOUR,
        "total_cost": people * costs,
    }
    fields = {name: field_of(name)._replace(style=TENTHS) for name in _SHIFT_AMOUNTS}
    return Table("Shifts", columns, fields | {"start": Format("Start", LABEL)})


def shift_names(shifts: Sequence[Shift]) -> dict[str, list[str]]:
    """The columns that name the shifts and, if there are several groups, who works each."""
    groups = ["".join(shift.groups or ()) for shift in shifts]
    return ({"group": groups} if any(groups) else {}) | {"shift": [shift.name for shift in shifts]}


def shift_grid(plan: WorkPlan, periods: Periods) -> Table:
    """The same with a column for each day, if there are few."""
    worked = shifts_of(plan)
    assert worked is not None
    listed, numbers = shift_list(plan, periods), (worked.starts.round() // DAY).astype(int)
    days = sorted(set(numbers.tolist()))
    if not 0 < len(days) <= _MOST_DAY_COLUMNS:
        return listed
    people: dict[tuple[str, ...], dict[int, int]] = {}
    for record, day in zip(listed.records(), numbers.tolist(), strict=True):
        counts = people.setdefault(tuple(record.get(name, "") for name in _SHIFT_KIND), {})
        counts[day] = counts.get(day, 0) + record["people"]
    kinds = sorted(people, key=lambda kind: (kind[0], kind[2:]))
    columns: dict[str, Any] = dict(zip(_SHIFT_KIND, zip(*kinds, strict=True), strict=True))
    columns = {name: cells for name, cells in columns.items() if any(cells)}
    name_of = periods.weekday_name if days[-1] - days[0] < 7 else periods.day_label
    fields = {"start": Format("Start", DATE)}
    for day in days:
        columns[str(day)] = [people[kind].get(day) for kind in kinds]
        fields[str(day)] = Format(name_of(day) if len(days) > 1 else "People")
    return Table("Shifts", columns, fields)


def _clock_span(start: float, length: float) -> tuple[str, str]:
    return describe_clock(round(start) % DAY), describe_clock((round(start + length) - 1) % DAY + 1)


def _remark(plan: WorkPlan, row: int) -> str:
    forecast = plan.forecast
    if not forecast.open[row]:
        return "closed"
    remarks = {
        "overloaded" if overloaded_rows(plan)[row] else "miss": plan.missed[row],
        "filled": forecast.filled[row] or forecast.aht_filled[row],
    }
    return ", ".join(remark for remark, applies in remarks.items() if applies)
