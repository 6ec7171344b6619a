"""What a forecast's roster assumes, finds and warns of."""

from itertools import compress

import numpy as np

from ...model.calendar import DAY, HOUR, WEEKDAYS, describe_clock
from ...model.checks import Flags
from ...model.forecast import Forecast, calendar_of
from ...model.notes import Listed, Note, assumption, finding, phrase, warning
from ...model.targets import names_of
from ...model.wording import counted, listed, percent, quoted
from ..study import Study
from .options import break_share, objective_of
from .solution import SolvedRoster

_AIMS = {
    "service_level": "the share {#answered} late or never",
    "abandon_probability": "the share who {#hang up}",
    "asa": "the average speed of answer",
    "mean_wait": "the mean wait",
    "tail_probability": "the share who face a long wait",
}


def of_study(study: Study, every: float | None, has_groups: bool) -> list[Note]:
    """`every` is how often a shift without a start may start, if not with each row."""
    notes, shifts = [], study.shift_list
    if objective := objective_of(study):
        template = (
            "Within {hours} paid hours, the aim is to lower {aim}. The target is only reported."
        )
        aim = phrase(_AIMS[objective])
        notes.append(assumption("budget", template, hours=_amount(study.budget / HOUR), aim=aim))
    if lengths := sorted({shift.length for shift in shifts if shift.start is None}):
        when = phrase("every {time:seconds}", time=every) if every else "with any row"
        template = "Shifts of {lengths:seconds} may start {when}{?every}."
        notes.append(assumption("free-starts", template, lengths=Listed(lengths), when=when))
    if study.unsocial_hours:
        first, last = (describe_clock(round(time)) for time in study.unsocial_hours)
        template = "None of those starts or ends between {first} and {last}{?unsocial_hours}."
        notes.append(assumption("unsocial-hours", template, first=first, last=last))
    if study.max_starts:
        template = "Shifts start at no more than {times} of day{?max_starts}."
        notes.append(assumption("max-starts", template, times=counted(study.max_starts, "time")))
    for alike in study.same_days:
        template = "The shifts are the same on {days}{?same_days}."
        notes.append(assumption("same-days", template, days=Listed([WEEKDAYS[d] for d in alike])))
    if study.stagger or any(shift.break_windows for shift in shifts):
        template = "Breaks are staggered within their windows, as suits the service."
        notes.append(assumption("staggered-breaks", template))
    if not has_groups and any(shift.groups for shift in shifts):
        template = "The shifts name groups, but one queue is planned. Each is open to everyone."
        notes.append(warning("groups-unused", template))
    pay = assumption(
        "shift-pay",
        "Shifts are paid from start to end, and expected overtime {price}{premium}.",
        price="at the shifts' mean cost an hour" if shifts[0].cost else "too",
        premium="" if study.overtime_premium == 1 else f", times {study.overtime_premium:g}",
    )
    return [*notes, pay, _shrinkage(study)]


def _shrinkage(study: Study) -> Note:
    has_breaks, share = break_share(study) > 0, study.shrinkage
    if share is None:
        return assumption(
            "no-shrinkage",
            "People are {#on the phones} for all of their shift{but}{?shrinkage}.",
            but=" but its breaks" if has_breaks else "",
        )
    if not has_breaks:
        rule = phrase("must include any breaks, since the shifts list none")
    elif study.shrinkage_includes_breaks:
        rest = percent(round(1 - (1 - share) / (1 - break_share(study)), 4))
        rule = phrase("includes the breaks, so {rest} is taken off those not on one", rest=rest)
    else:
        rule = phrase("does not include the breaks: it comes on top{?shrinkage_includes_breaks}")
    return assumption("shrinkage", "Shrinkage of {share} {rule}.", share=percent(share), rule=rule)


def of_roster(roster: SolvedRoster, study: Study, forecast: Forecast) -> list[Note]:
    notes, layout = [], roster.layout
    if layout.row.size > layout.demand.rows:
        template = (
            "Some shifts or breaks start inside a row. The service allows for that exactly, and "
            "such a row shows its mean {#servers}, rounded."
        )
        notes.append(assumption("rows-cut", template))
    if roster.follows_load:
        template = (
            "{#Calls} may wait longer than a shift lasts, so the roster keeps at least the "
            "{#servers} of a smooth plan. Otherwise it could leave them all to the last crew."
        )
        notes.append(assumption("follows-load", template))
    if len(layout.demand.wall.changes) > len(layout.demand.wall.closings):
        template = (
            "Shifts keep their times when the clocks change, so those across the change last an "
            "hour more or less."
        )
        notes.append(assumption("clocks-change", template))
    return [*notes, *_findings(roster, study), *_warnings(roster, study, forecast)]


def _findings(roster: SolvedRoster, study: Study) -> list[Note]:
    chosen, slots = roster.chosen, roster.layout.slots
    is_priced = study.shift_list[0].cost or not np.isclose(chosen.cost, chosen.paid_time / HOUR)
    notes = [
        finding(
            "roster-totals",
            "{shifts} and {overtime} of expected overtime make {paid}{cost}.",
            shifts=counted(roster.worked.people.sum(), "shift"),
            overtime=_hours(chosen.paid_time - float(slots.lengths @ chosen.people)),
            paid=_hours(chosen.paid_time, "paid "),
            cost=f", and cost {_amount(chosen.cost)}" if is_priced else "",
        )
    ]
    left = (study.budget or 0) - chosen.paid_time
    if left > 2 * slots.lengths.max() and not roster.timed_out:
        template = (
            "That leaves {left} of the budget: more people would gain almost nothing, or the "
            "limits allow no more."
        )
        notes.append(finding("budget-left", template, left=_hours(left)))
    if (rival := roster.erlang_c) is not None and rival.chosen.cost > 0:
        # Hours saved by missing the target are no saving.
        saving = 1 - chosen.cost / rival.chosen.cost
        saves = saving >= 0.0005 and all(plan.feasible for plan in roster.plans)
        missed = sum(plan.missed.size for plan in rival.plans)
        misses = f" That cover misses the target in {counted(missed, 'interval')}."
        notes.append(
            finding(
                "erlang-c-cover",
                "Covering Erlang C's need with the same shifts {verb} {cost}{saves}.{misses}",
                verb="costs" if is_priced else "takes",
                cost=_amount(rival.chosen.cost),
                saves=f", so this roster saves {saving:.1%}" if saves else "",
                misses=misses if missed else "",
            )
        )
    if roster.gap is not None and not slots.are_fixed:
        template = (
            "The solver's gap is {gap:.1%}. It is for a model of the rosters near this one, and no "
            "proof that none is better."
        )
        notes.append(finding("solver-gap", template, gap=roster.gap))
    return notes


def _warnings(roster: SolvedRoster, study: Study, forecast: Forecast) -> list[Note]:
    notes, layout = [], roster.layout
    if periods := uncovered(roster, forecast):
        notes.append(
            warning(
                "uncovered",
                "No shift covers {periods}, with {calls:,.0f} {#calls} in all. The rest is "
                "planned. {fix}, stagger the breaks{?stagger}, or close with {@open_hours}.",
                periods=Listed([f"{each['start']} to {each['end']}" for each in periods], most=8),
                calls=layout.arrivals[~layout.covered].sum(),
                fix=phrase("Raise {@max_starts}" if study.max_starts else "Allow a shift there"),
            )
        )
    # A day's target is missed in all its rows, and a gap in the cover is then the likely cause.
    gaps = layout.row_sums((~layout.covered * layout.arrivals).sum(axis=0)) > 0
    for criterion in roster.problem.criteria:
        gaps = gaps | np.isin(criterion.scopes, criterion.scopes[gaps])
    missed = np.concatenate([plan.misses for plan in roster.plans]) & ~gaps
    if missed.any() and roster.seeks_targets:
        labels = [
            calendar_of(forecast).label(time) for time in forecast.times[forecast.open][missed]
        ]
        template = (
            "The target{whose} is out of reach in {count} ({where}). Raise the limits on shifts or "
            "{#servers}, or ease the target."
        )
        names = _names_that_miss(roster, missed)
        whose = phrase(" for {names}", names=Listed(names)) if names else ""
        count, where = counted(len(labels), "interval"), listed(labels, most=4)
        notes.append(warning("out-of-reach", template, whose=whose, count=count, where=where))
    if roster.timed_out:
        template = (
            "The search stopped early, after {time:seconds}. The service shown is this roster's "
            "own, but a better one may be near. Raise {@time_limit}."
        )
        notes.append(warning("timed-out", template, time=study.time_limit))
    return notes


def _names_that_miss(roster: SolvedRoster, rows: Flags) -> list[str]:
    """The queues and groups whose targets are missed in these rows. None for a lone queue."""
    met = np.hstack([plan.met for plan in roster.plans])
    targets = compress(roster.plans[0].targets, [not each[rows].all() for each in met])
    return list(dict.fromkeys(quoted(name) for each in targets for name in names_of(each)))


def uncovered(roster: SolvedRoster, forecast: Forecast) -> list[dict[str, str]]:
    periods, label = [], calendar_of(forecast).label
    for start, end in np.rint(roster.uncovered).astype(np.int64).tolist():
        same_day = start // DAY == (end - 1) // DAY
        until = describe_clock((end - 1) % DAY + 1) if same_day else label(end)
        periods.append({"start": label(start), "end": until})
    return periods


def _hours(seconds: float, kind: str = "") -> str:
    amount = _amount(seconds / HOUR)
    return f"{amount} {kind}{'hour' if amount == '1' else 'hours'}"


def _amount(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0")
