"""The head of a plan's page: its verdict, and its main figures as tiles.

`total` is what `figures.together` gives for all rows. The queue opens in at least one of them.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ....model.calendar import HOUR
from ....model.notes import Note, phrase
from ....model.wording import Z_95, counted, describe_duration
from ....planning.work_plan import WorkPlan, is_sampled, shifts_of, study_of
from ...report import Tile
from ...styles import AMOUNT, LEVEL, SHARE, TENTHS, WHOLE, Text, counting
from . import figures, tables
from .periods import Periods


def headline(plan: WorkPlan, total: Mapping[str, Any]) -> Text:
    verdict = "meet the {target} throughout"
    if not plan.feasible:
        verdict = "miss the {target} in {missed:,} of {intervals}"
    hedge = ", by an approximate method." if plan.approximate else "."
    return phrase(
        "{hours} {#agent}-hours for {calls} " + verdict + hedge,
        hours=figures.hours_style(plan).spell(total["worked_hours"]),
        calls=counting(total["calls"], "call"),
        target="target" if len(study_of(plan).targets) == 1 and not plan.queues else "targets",
        missed=total["missed_intervals"],
        intervals=counted(plan.forecast.open.sum(), "interval"),
    )


def resources(plan: WorkPlan, periods: Periods, total: Mapping[str, Any]) -> list[Tile]:
    forecast, study, hours = plan.forecast, study_of(plan), figures.hours_style(plan).spell
    busiest = periods.moment(int(np.where(forecast.open, forecast.calls, -1).argmax()))
    peak = periods.moment(int(plan.agents.argmax()))
    overtime = f"{hours(total['overtime_hours'])} of them overtime"
    tiles = [
        Tile(phrase("{#Calls}"), AMOUNT.spell(total["calls"]), f"busiest {busiest}"),
        Tile(phrase("Peak {#agents}"), f"{total['peak_agents']:,}", peak),
        Tile("Paid hours", hours(total["paid_hours"]), overtime),
    ]
    if total["fte"] is not None:
        week = f"at {study.weekly_hours / HOUR:.4g} hours a week"
        tiles.append(Tile("Full-time equivalents", TENTHS.spell(total["fte"]), week))
    if study.wage is not None:
        wage = f"at {study.wage:,.2f} an hour"
        tiles.append(Tile("Cost", WHOLE.spell(total["wage_cost"]), wage))
    # A shift that was given no cost costs its hours, which the page shows already.
    elif (worked := shifts_of(plan)) and any(shift.cost is not None for shift in worked.shifts):
        tiles.append(Tile("Cost", WHOLE.spell(worked.totals["cost"]), "of these shifts"))
    return tiles


def service(plan: WorkPlan, total: Mapping[str, Any]) -> list[Tile]:
    remark = answered_within(plan)
    if is_sampled(plan):
        margin = Z_95 * total["service_level_stderr"]
        remark = phrase("{rule}, ±{margin:.1%}", rule=remark, margin=margin)
    tiles = [Tile("Service level", LEVEL.spell(total["service_level"]), remark)]
    if (bad := plan.bad_day) is not None:
        level = LEVEL.spell(bad.service_level)
        tiles.append(Tile("On a bad day", level, "one day in ten is worse"))
    tiles.append(speed_of_answer(total["asa"]))
    if "abandon_probability" in tables.service_columns(plan):
        share = total["abandon_probability"]
        lost = counting(share * (total["calls"] + total.get("redials", 0)), "call")
        tiles.append(Tile(phrase("{#Hang up}"), SHARE.spell(share), lost))
    busy = phrase("of the time {#on the phones}")
    return [*tiles, Tile("Occupancy", SHARE.spell(total["occupancy"]), busy)]


def answered_within(plan: WorkPlan) -> Note:
    """What the service level counts."""
    if plan.queues:
        return phrase("{#answered} within their queue's time")
    return phrase("{#answered} within {within:seconds}", within=study_of(plan).threshold.within)


def speed_of_answer(seconds: float) -> Tile:
    return Tile(phrase("{#Speed of answer}"), describe_duration(round(seconds, 1)), "on average")


def basis(plan: WorkPlan, periods: Periods, total: Mapping[str, Any]) -> list[Text]:
    """What the paid hours and the full-time equivalents count."""
    regular = "whole shifts" if shifts_of(plan) else "the hours scheduled"
    sentences: list[Text] = [
        phrase("The {#agent}-hours are those {#on the phones}, with overtime."),
        f"Paid hours are {regular}, with overtime, which includes the work after closing.",
    ]
    if total["fte"] is not None:
        days = counted(periods.days_a_week, "day")
        sentences.append(f"Full-time equivalents are for a service that opens {days} a week.")
    return sentences
