"""A forecast's roster in sentences."""

from typing import Any

import numpy as np

from ...model.calendar import DAY, HOUR, describe_clock
from ...model.wording import counted, describe_duration, listed, percent
from ...readers import Forecast
from .solution import Solution
from .terms import Terms

_AIMS = {
    "service_level": "the share answered late or never",
    "abandon_probability": "the share who hang up",
    "asa": "the average speed of answer",
    "mean_wait": "the mean wait",
    "tail_probability": "the share who face a long wait",
}


def assumed(terms: Terms, every: float | None) -> list[str]:
    lines = []
    if terms.budget is not None:
        lines.append(
            f"Within {_amount(terms.budget / HOUR)} paid hours, the aim is to lower "
            f"{_AIMS[terms.best or 'service_level']}. The target is only reported."
        )
    if lengths := sorted({shift.length for shift in terms.shifts if shift.start is None}):
        when = f"every {describe_duration(every)}" if every else "with any row"
        lines.append(
            f"Shifts of {listed(list(map(describe_duration, lengths)))} may start {when} (--every)."
        )
    priced = "at the shifts' mean cost an hour" if terms.shifts[0].cost else "too"
    rate = "" if terms.overtime_premium == 1 else f", times {terms.overtime_premium:g}"
    lines.append(f"Shifts are paid from start to end, and expected overtime {priced}{rate}.")
    return [*lines, _shrinkage(terms)]


def _shrinkage(terms: Terms) -> str:
    breaks = terms.break_share > 0
    if terms.shrinkage is None:
        return (
            "People are on the phones for all of their shift"
            + " but its breaks" * breaks
            + " (--shrinkage)."
        )
    text = f"Shrinkage of {percent(float(terms.shrinkage))}"
    if not breaks:
        return f"{text} must include any breaks, since the shifts list none."
    if not terms.shrinkage_includes_breaks:
        return f"{text} does not include the breaks: it comes on top (--shrinkage-includes-breaks)."
    rest = percent(round(float(1 - terms.present), 4))
    return f"{text} includes the breaks, so {rest} is taken off those who are not on one."


def on_times(found: Solution) -> list[str]:
    said = []
    if found.layout.row.size > found.problem.judge.rows:
        said.append(
            "Some shifts or breaks start inside a row. The service allows for that exactly, and "
            "such a row shows its mean agents, rounded."
        )
    if found.layout.demand.wall.changes:
        said.append(
            "Shifts keep their times when the clocks change, so those across the change last an "
            "hour more or less."
        )
    return said


def lines(found: Solution, terms: Terms, feasible: bool) -> list[str]:
    trial = found.trial
    overtime = _hours(float(trial.outcome.overtime.sum()))
    priced = terms.shifts[0].cost is not None or terms.overtime_premium != 1
    said = [
        f"{counted(trial.people.sum(), 'shift')} and {overtime} of expected "
        f"overtime make {_hours(trial.paid_time, 'paid ')}"
        + f", and cost {_amount(trial.cost)}" * priced
        + "."
    ]
    left = (terms.budget or 0) - trial.paid_time
    if left > 2 * found.layout.slots.lengths.max() and not found.timed_out:
        said.append(
            f"That leaves {_hours(left)} of the budget: more people would gain almost nothing, or "
            "the limits allow no more."
        )
    if (rival := found.erlang_c) is not None and rival.trial.cost > 0:
        text = "Covering Erlang C's need with the same shifts "
        text += f"{'costs' if priced else 'takes'} {_amount(rival.trial.cost)}"
        # Hours saved by missing the target are no saving.
        if feasible and (saving := 1 - trial.cost / rival.trial.cost) >= 0.0005:
            text += f", so this roster saves {saving:.1%}"
        missed = sum(plan.missed.size for plan in rival.plans)
        said.append(
            f"{text}."
            + f" That cover misses the target in {counted(missed, 'interval')}." * (missed > 0)
        )
    if found.gap is not None and not found.layout.slots.are_fixed:
        said.append(
            f"The solver's gap is {found.gap:.1%}. It is for a model of the rosters near this one, "
            "and no proof that none is better. The service shown is exact."
        )
    return said


def warnings(found: Solution, terms: Terms, forecast: Forecast) -> list[str]:
    said = []
    if periods := uncovered(found, forecast):
        spans = [f"{period['start']} to {period['end']}" for period in periods]
        calls = found.layout.arrivals[~found.problem.judge.covered].sum()
        said.append(
            f"No shift covers {listed(spans, most=8)}, with {counted(calls, 'call')} in all. The "
            "rest is planned. Allow a shift there, stagger the breaks, or close with --open."
        )
    if rows := out_of_reach(found).tolist():
        labels = [forecast.calendar.label(time) for time in forecast.times[forecast.open][rows]]
        said.append(
            f"The target is out of reach in {counted(len(rows), 'interval')} "
            f"({listed(labels, most=4)}). Raise the limits on shifts or agents, or ease the target."
        )
    if found.timed_out:
        said.append(
            f"The search stopped early, after {describe_duration(terms.time_limit or 0)}. The "
            "service shown is exact, but a better roster may be near. Raise --time-limit."
        )
    return said


def uncovered(found: Solution, forecast: Forecast) -> list[dict[str, str]]:
    label = forecast.calendar.label
    return [
        {"start": label(round(a)), "end": _end(forecast, round(a), round(b))}
        for a, b in found.uncovered
    ]


def out_of_reach(found: Solution) -> Any:
    """The rows that miss although shifts cover them."""
    problem, judge = found.problem, found.problem.judge
    rows = np.zeros(judge.rows, bool)
    for goal, binds in zip(judge.goals, problem.binding, strict=True):
        rows |= ~(binds if goal.groups is None else binds[goal.groups])
    missed = np.concatenate([~plan.met.all(axis=0) for plan in found.plans])
    return np.flatnonzero(rows & missed & (judge.arrivals > 0) & found.seeks_targets)


def _end(forecast: Forecast, start: int, end: int) -> str:
    same_day = start // DAY == (end - 1) // DAY
    return describe_clock((end - 1) % DAY + 1) if same_day else forecast.calendar.label(end)


def _hours(seconds: float, kind: str = "") -> str:
    amount = _amount(seconds / HOUR)
    return f"{amount} {kind}hour{'s' * (amount != '1')}"


def _amount(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0")
