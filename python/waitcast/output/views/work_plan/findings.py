"""What a plan's totals come to, in sentences. Every comparison is of the hours worked."""

from collections.abc import Mapping, Sequence
from typing import Any

from ....model.notes import Listed, Note, finding, phrase
from ....model.wording import counted, percent
from ....planning.work_plan import WorkPlan, hours_of, study_of, workings
from ...styles import counting
from . import figures
from .periods import Periods

_NOTABLE_SHARE = 0.02


def of_totals(plan: WorkPlan, totals: Mapping[str, Any]) -> list[Note]:
    if plan.overall is None:
        return [finding("no-calls", "There are no {#calls}, so no {#agents} are needed.")]
    return [
        *_redials(totals),
        *_days_missed(plan),
        *_after_closing(plan, totals),
        *_after_shrinkage(plan, totals),
    ]


def of_cost(plan: WorkPlan, totals: Mapping[str, Any]) -> list[Note]:
    """Only where the study names a wage or the hours of a week."""
    if plan.overall is None or not study_of(plan).given.keys() & {"wage", "weekly_hours"}:
        return []
    amounts = {
        "make {fte:,.1f} full-time equivalents": "fte",
        "cost {wage_cost:,.0f}": "wage_cost",
    }
    parts = [phrase(text, **totals) for text, name in amounts.items() if totals.get(name)]
    hours = figures.hours_style(plan).spell(totals["paid_hours"])
    template = "With overtime, {hours} paid hours {amounts}."
    return [finding("cost", template, hours=hours, amounts=Listed(parts))] if parts else []


def against_erlang_c(plan: WorkPlan) -> list[Note]:
    # Hours saved by missing the target are no saving.
    if not (plan.erlang_c and plan.overall and plan.feasible and study_of(plan).job == "staff"):
        return []
    spell = figures.hours_style(plan).spell
    ours, theirs = hours_of(plan).worked, hours_of(plan.erlang_c).worked
    template = "With overtime, this plan takes as many {#agent}-hours as Erlang C's."
    if not _are_alike(ours, theirs):
        template = "With overtime, this plan takes {hours} {#agent}-hours"
        template += " ({share:.1%})" if theirs else ""
        template += f" {'fewer' if ours < theirs else 'more'} than Erlang C's."
    share = abs(ours - theirs) / theirs if theirs else None
    values: dict[str, Any] = {
        "hours": spell(abs(ours - theirs)),
        "share": share,
        "saved": theirs - ours,
    }
    saving = finding("against-erlang-c", template, **values)
    if (if_patient := workings(plan).if_patient) is None:
        return [saving]

    needed = if_patient.hours.worked
    about, almost = ("about ", "almost ") if if_patient.approximate else ("", "")
    template = "{#Callers} who {#hang up} make " + almost + "no difference to that."
    if (if_patient.agents != plan.agents).any() and not _are_alike(ours, needed):
        hours = about + "{hours}"
        effect = f"save {hours}" if needed > ours else f"cost {hours}"
        effect = f"account for {hours} of those" if ours < needed <= theirs else effect
        template = "{#Callers} who {#hang up} " + effect
        template += ": if nobody did, it would take " + about + "{needed} with overtime."
    values = {"hours": spell(abs(needed - ours)), "needed": spell(needed)}
    return [saving, finding("saved-by-hang-ups", template, **values)]


def of_bad_day(plan: WorkPlan) -> Note:
    usual, bad = plan.overall, plan.bad_day
    if usual is None or bad is None or not usual.arrivals:
        return finding(
            "no-bad-day",
            "The volumes are taken as certain, so these figures leave out the risk of a day that "
            "is busier than forecast.",
        )
    template = (
        "One day in ten is at least {rise:.0%} busier than forecast. The service level is then "
        "{bad:level} or lower, against {usual:level} on average"
    )
    template += ", and {lost:.1%} {#hang up}." if bad.abandon_probability else "."
    return finding(
        "bad-day",
        template,
        rise=bad.arrivals / usual.arrivals - 1,
        bad=bad.service_level,
        usual=usual.service_level,
        lost=bad.abandon_probability,
    )


def of_queues(plans: Sequence[WorkPlan]) -> Note:
    spell = figures.hours_style(*plans).spell
    hours = [hours_of(plan) for plan in plans]
    theirs = [hours_of(plan.erlang_c).worked for plan in plans if plan.erlang_c is not None]
    template = "In all, {on_phones} {#agent}-hours, or {worked} with overtime"
    template += ", against {theirs} for Erlang C's plan." if len(theirs) == len(plans) else "."
    return finding(
        "all-queues",
        template,
        on_phones=spell(sum(each.on_phones for each in hours)),
        worked=spell(sum(each.worked for each in hours)),
        theirs=spell(sum(theirs)),
    )


def _are_alike(hours: float, others: float) -> bool:
    return abs(hours - others) < 0.05


def _redials(totals: Mapping[str, Any]) -> list[Note]:
    if "redials" not in totals:
        return []
    first, again = (
        phrase(
            "{calls} (service level {level:level})" if totals[count] else "{calls}",
            calls=counted(totals[count], kind.replace("_", " ")),
            level=totals[f"{kind}_service_level"],
        )
        for kind, count in {"first_call": "calls", "redial": "redials"}.items()
    )
    return [
        finding("redial-counts", "The calls are {first} and {again}.", first=first, again=again)
    ]


def _days_missed(plan: WorkPlan) -> list[Note]:
    if plan.feasible or all(target.over != "horizon" for target in study_of(plan).targets):
        return []
    has_calls = plan.forecast.open & (plan.forecast.calls > 0)
    dates = [rows for rows in Periods(plan.forecast).days if has_calls[rows].any()]
    whole = [plan.missed[rows][has_calls[rows]].all() for rows in dates]
    template = (
        "The target for the day is missed on {missed:,} of {days}. Each interval of such a day "
        "counts as a miss."
    )
    days = counting(len(whole), "day")
    return [finding("days-missed", template, missed=sum(whole), days=days)] if any(whole) else []


def _after_closing(plan: WorkPlan, totals: Mapping[str, Any]) -> list[Note]:
    if totals["work_left_hours"] <= _NOTABLE_SHARE * totals["agent_hours"]:
        return []
    hours = figures.hours_style(plan).spell(totals["work_left_hours"])
    return [
        finding("after-closing", "Of the overtime, {hours} hours are after closing.", hours=hours)
    ]


def _after_shrinkage(plan: WorkPlan, totals: Mapping[str, Any]) -> list[Note]:
    study = study_of(plan)
    causes = [] if study.shrinkage is None else [f"{percent(float(study.shrinkage))} shrinkage"]
    causes += ["cover for the absence"] if study.absent and study.job == "staff" else []
    if not causes:
        return []
    hours = figures.hours_style(plan).spell(totals["scheduled_hours"])
    template = "With {causes}, {hours} hours are scheduled."
    return [finding("scheduled", template, causes=Listed(causes), hours=hours)]
