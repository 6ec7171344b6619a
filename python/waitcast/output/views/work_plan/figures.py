"""A plan's figures under their names in files. Durations are seconds, and shares fractions."""

from typing import Any

import numpy as np

from ....model.calendar import HOUR, MINUTE
from ....model.checks import Counts, Floats
from ....model.forecast import behaviour_in, stated_in
from ....planning.openings import by_row
from ....planning.work_plan import (
    WorkPlan,
    hours_of,
    is_sampled,
    measure_of,
    on_bad_day,
    opening_parts,
    shifts_of,
    study_of,
    summary_of,
    workings,
)
from ...styles import HUNDREDTHS, TENTHS, Style
from ..learnt import patience_columns
from .periods import Periods

MEASURES = (
    *("service_level", "asa", "abandon_probability", "occupancy"),
    *("delay_probability", "block_probability", "mean_wait", "mean_queue"),
)
_ON_A_BAD_DAY = ("service_level", "asa", "abandon_probability")
_OF_REDIALS = ("redials", "first_call_service_level", "redial_service_level")


def noun(plan: WorkPlan) -> str:
    return "plan" if study_of(plan).job == "staff" else "roster"


def has_shrinkage(plan: WorkPlan) -> bool:
    """Whether more are scheduled than are on the phones."""
    return study_of(plan).shrinkage is not None or bool(study_of(plan).absent)


def has_redials(plan: WorkPlan) -> bool:
    return any(each.redials is not None for each in plan.performances)


def hours_style(*plans: WorkPlan) -> Style:
    """With the decimals that rows of this length need."""
    is_coarse = all(plan.forecast.interval % (30 * MINUTE) == 0 for plan in plans)
    return TENTHS if is_coarse else HUNDREDTHS


def intervals(plan: WorkPlan) -> dict[str, Any]:
    """A column for each field, with a value for each row."""
    forecast, bad_day = plan.forecast, on_bad_day(plan)
    columns = {
        "start": forecast.start,
        "open": forecast.open,
        "filled": forecast.filled,
        "calls": forecast.calls,
        "aht": forecast.aht,
        "agents": plan.agents,
        "scheduled": _scheduled(plan),
        "leaving": plan.leaving,
        "erlang_c_agents": _erlang_c_agents(plan),
        **{name: measure_of(plan, name) for name in (*MEASURES, "overtime")},
        "missed": plan.missed,
        "aht_filled": forecast.aht_filled,
        "backlog": plan.backlog,
    }
    if bad_day is not None:
        columns |= {f"bad_day_{name}": measure_of(bad_day, name) for name in _ON_A_BAD_DAY}
    if has_redials(plan):
        columns |= {name: measure_of(plan, name) for name in _OF_REDIALS}
    if is_sampled(plan):
        columns |= {f"{name}_stderr": _stderr_by_row(plan, name) for name in MEASURES}
    columns |= _from_file(plan)
    return {name: column for name, column in columns.items() if column is not None}


def _from_file(plan: WorkPlan) -> dict[str, Any]:
    """The file's own columns that the plan rests on, so that scoring it later assumes the same."""
    forecast = plan.forecast
    columns: dict[str, Any] = {}
    stated, patience = stated_in(forecast), behaviour_in(forecast).patience
    if patience is not None and patience in (stated.patience, stated.patience_curve):
        curve = stated.patience_curve if patience == stated.patience_curve else None
        columns |= patience_columns(stated.patience, curve, len(forecast))
    if stated.forecast_error is not None and forecast.forecast_error.any():
        columns["forecast_error"] = forecast.forecast_error.tolist()
    return columns


def together(plan: WorkPlan, periods: Periods, rows: slice | None = None) -> dict[str, Any]:
    """What some rows, or all, come to: their demand, service, hours, people and cost."""
    summary = plan.overall if rows is None else summary_of(plan, rows)
    rows = rows or periods.everything
    forecast, hours = plan.forecast, hours_of(plan, rows)
    figures: dict[str, Any] = {
        "calls": float(forecast.calls[rows][forecast.open[rows]].sum()),
        "agent_hours": hours.on_phones,
        "overtime_hours": hours.overtime,
        "peak_agents": int(plan.agents[rows].max()),
        "missed_intervals": int(plan.missed[rows].sum()),
        **{name: summary and getattr(summary, name) for name in MEASURES},
    }
    if bad_day := on_bad_day(plan):
        bad = summary_of(bad_day, rows)
        figures |= {f"bad_day_{name}": bad and getattr(bad, name) for name in _ON_A_BAD_DAY}
    if plan.backlog is not None:
        waiting = plan.backlog[rows][forecast.open[rows]].tolist() or [None]
        figures |= {"peak_backlog": max(waiting), "closing_backlog": waiting[-1]}
    if has_redials(plan):
        figures |= _of_redials(plan, rows)
    if is_sampled(plan):
        figures |= {f"{n}_stderr": summary and _stderr(plan, n, rows) for n in MEASURES}
    counts = {"scheduled_hours": _scheduled(plan), "erlang_c_hours": _erlang_c_agents(plan)}
    figures |= {name: _hours(plan, n[rows]) for name, n in counts.items() if n is not None}
    figures |= {"work_left_hours": hours.after_closing, "worked_hours": hours.worked}

    study, weeks, regular = study_of(plan), periods.working_weeks(rows), _regular_hours(plan, rows)
    figures["paid_hours"] = paid = regular + hours.overtime
    figures["fte"] = paid * HOUR / (study.weekly_hours * weeks) if weeks else None
    if study.wage is not None:
        figures["wage_cost"] = study.wage * (regular + study.overtime_premium * hours.overtime)
    return figures


def rivals(plan: WorkPlan) -> dict[str, tuple[str, WorkPlan]]:
    """The other plans that the totals show, with their labels, by their names in JSON."""
    others = {
        "without_what_if": ("Without the what-if", plan.baseline),
        "erlang_c": ("Erlang C's plan", plan.erlang_c),
    }
    return {key: (label, other) for key, (label, other) in others.items() if other is not None}


def _scheduled(plan: WorkPlan) -> Counts | Floats | None:
    """A roster that was scored as it stands has no such column."""
    return plan.scheduled if study_of(plan).job != "evaluate" or has_shrinkage(plan) else None


def _erlang_c_agents(plan: WorkPlan) -> Counts | None:
    return plan.erlang_c.agents if plan.erlang_c else workings(plan).erlang_c_agents


def _hours(plan: WorkPlan, agents: Counts | Floats) -> float:
    return float(agents.sum()) * plan.forecast.interval / HOUR


def _regular_hours(plan: WorkPlan, rows: slice) -> float:
    """The paid hours without overtime. A shift counts whole, in the rows where it starts."""
    forecast, shifts = plan.forecast, shifts_of(plan)
    if shifts is None:
        return _hours(plan, plan.scheduled[rows])
    ends = np.maximum.accumulate(forecast.times) + forecast.interval
    first_rows = np.searchsorted(ends, shifts.starts, side="right").clip(max=len(forecast) - 1)
    counted = (first_rows >= rows.start) & (first_rows < rows.stop)
    return float(shifts.people[counted] @ shifts.lengths[counted]) / HOUR


def _of_redials(plan: WorkPlan, rows: slice) -> dict[str, Any]:
    """How many there are, and the service levels of both kinds of call."""
    figures = {"redials": float(np.nansum(measure_of(plan, "redials")[rows]))}
    for kind in ("first_call", "redial"):
        calls, levels = (measure_of(plan, kind + end)[rows] for end in ("s", "_service_level"))
        total = np.nansum(calls)
        level = float(np.nansum(calls * levels) / total) if total else np.nan
        figures[f"{kind}_service_level"] = level
    return figures


def _stderr_by_row(plan: WorkPlan, name: str) -> Floats:
    """The standard error of a sampled measure, with NaN in closed rows."""
    errors = [getattr(each.stderr, name) for each in plan.performances]
    values: Floats = by_row(plan.forecast, errors, np.nan)
    return values


def _stderr(plan: WorkPlan, name: str, rows: slice) -> float:
    """The same for these rows together.

    Openings are independent. Within a part of one, errors are added as if they all fell the same
    way, which can only overstate them.
    """
    variance = total = 0.0
    for result, intervals in opening_parts(plan, rows):
        assert result.stderr is not None
        # How much each interval counts in the pooled measure.
        lengths = result.queue.lengths
        by_time = {"occupancy": lengths * result.servers, "mean_queue": lengths}
        weights = by_time.get(name, result.arrivals)[intervals]
        counted = weights > 0
        if weights.size < lengths.size:
            errors = getattr(result.stderr, name)[intervals]
            variance += (weights[counted] @ errors[counted]) ** 2
        elif counted.any():
            variance += (weights.sum() * getattr(result.stderr.overall, name)) ** 2
        total += weights.sum()
    return float(variance**0.5 / total) if total else 0.0
