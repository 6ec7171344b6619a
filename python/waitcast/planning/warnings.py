"""Warnings: each gives the symptom, the likely cause and the setting to change."""

import math
from collections.abc import Callable, Mapping

import numpy as np

from ..model.calendar import HOUR
from ..model.checks import Counts, Flags
from ..model.forecast import behaviour_in, calendar_of, stated_in
from ..model.intervals import runs
from ..model.notes import Listed, Note, Setting, phrase, warning
from ..model.results import NOTABLE_OVERTIME
from ..model.targets import ServiceLevel
from ..model.wording import counted, listed, percent, quoted
from .assumptions import of_several
from .centre import Centre
from .kinds import Goal
from .openings import closes
from .study import Study
from .work_plan import WorkPlan, hours_of, measure_of, overloaded_rows, study_of, workings

_Check = Callable[[WorkPlan, Study], Note | None]

_HIGH_OCCUPANCY = 0.9
_NOTABLE_AFTER_CLOSING = 0.05
# In a backlog the queue almost never empties, and most callers wait past the target.
_BACKLOG_DELAYED = 0.9
_BACKLOG_LATE = 0.5


def of_plan(plan: WorkPlan) -> list[Note]:
    study, queues = study_of(plan), plan.queues
    whole: dict[str, WorkPlan] = {}
    # Where queues share agents, a check is of each queue, of each group, or of the whole.
    checks: dict[_Check, Mapping[str, WorkPlan]] = {
        _other_target: queues,
        _other_shrinkage: queues,
        _other_concurrency: queues,
        _history: queues,
        _no_steady_state: whole,
        _falls_behind: whole,
        _overload: whole,
        _occupancy: plan.groups,
        _overtime: whole,
        _after_closing: whole,
        _backlog: queues,
    }
    if study.job == "staff":
        checks |= {_unsettled: whole, _misses: whole}
    notes = []
    for check, parts in checks.items():
        if parts:
            found = {name: check(part, study_of(part)) for name, part in parts.items()}
            notes += of_several({name: [note] if note else [] for name, note in found.items()})
        elif note := check(plan, study):
            notes.append(note)
    return notes + (_misses_by_name(plan) if workings(plan).out_of_reach else [])


def _other_target(plan: WorkPlan, study: Study) -> Note | None:
    stated = stated_in(plan.forecast)
    used = next((t for t in study.targets if isinstance(t, ServiceLevel)), None)
    if used is None:
        return None
    asked = Goal(stated.goal or used.goal, used.within if stated.within is None else stated.within)
    if math.isclose(asked.share, used.goal) and math.isclose(asked.within, used.within):
        return None
    wish = phrase("{goal} in {within:seconds}", goal=percent(asked.share), within=asked.within)
    if stated.within is None:
        wish = phrase("{goal}, with no time", goal=percent(asked.share))
    elif stated.goal is None:
        wish = phrase("answers in {within:seconds}", within=asked.within)
    return warning(
        "other-target",
        "The file's columns ask for {wish}, but the target used is {used_goal} in "
        "{used_within:seconds}. To follow the file, give {target}.",
        wish=wish,
        used_goal=percent(used.goal),
        used_within=used.within,
        target=Setting("target", f"{asked.share * 100:.6g}/{asked.within:g}"),
    )


def _other_shrinkage(plan: WorkPlan, study: Study) -> Note | None:
    stated = stated_in(plan.forecast).shrinkage
    if study.shrinkage is not None or stated is None or not np.any(stated):
        return None
    return warning(
        "column-unused",
        "The file has a column of shrinkage, which was not applied. For its mean, give {setting}.",
        setting=Setting("shrinkage", round(float(np.mean(stated)), 3)),
    )


def _other_concurrency(plan: WorkPlan, study: Study) -> Note | None:
    stated = stated_in(plan.forecast).concurrency
    if stated in (None, behaviour_in(plan.forecast).concurrency) or "concurrency" in study.given:
        return None
    return warning(
        "column-unused",
        "The file has a column with a concurrency of {stated:g}, which was not applied. To apply "
        "it, give {@concurrency}.",
        stated=stated,
    )


def _history(plan: WorkPlan, study: Study) -> Note | None:
    sign = stated_in(plan.forecast).sign_of_history
    if sign is None or study.job == "evaluate":
        return None
    return warning(
        "raw-history",
        "The file looks like raw history, not a forecast: {sign}. A plan for past counts follows "
        "their noise. Make a forecast of them with waitcast fit.",
        sign=sign,
    )


def _no_steady_state(plan: WorkPlan, study: Study) -> Note | None:
    start = workings(plan).start
    if study.start != "auto" or isinstance(start, str):
        return None
    if isinstance(plan.forecast, Centre) and start == plan.forecast.setting("backlog"):
        return None
    redials = behaviour_in(plan.forecast).redials
    all_return = redials is not None and redials.probability == 1
    return warning(
        "no-steady-state",
        "With a forecast error and {cause}, the queue has no steady state. It starts with nobody "
        "waiting, which flatters the first rows. Give {fix}, or whole days.",
        cause=phrase("every {#caller} redialling" if all_return else "nobody hanging up"),
        fix=phrase("a lower {@retry_probability}" if all_return else "{@patience}"),
    )


def _falls_behind(plan: WorkPlan, study: Study) -> Note | None:
    """Work that never closes is started empty only if it has no lasting state."""
    if study.start != "auto" or workings(plan).start != "empty" or not plan.forecast.openings:
        return None
    if closes(study, plan.forecast):
        return None
    return warning(
        "falls-behind",
        "The {#servers} cannot keep up, so waits grow for as long as this load lasts. The figures "
        "are for a start with nobody waiting, and flatter. Add {#servers}, or give {@patience}.",
    )


def _overload(plan: WorkPlan, study: Study) -> Note | None:
    overloaded = overloaded_rows(plan)
    if not overloaded.any():
        return None
    return warning(
        "overloaded",
        "The {#servers} are overloaded in {where}, where this method has no answer. "
        "{@method=exact} has one.",
        where=_where(plan, overloaded),
    )


def _occupancy(plan: WorkPlan, study: Study) -> Note | None:
    occupancy = measure_of(plan, "occupancy")
    high = np.count_nonzero(occupancy > _HIGH_OCCUPANCY + 1e-8)
    if not high:
        return None
    peak = int(np.nanargmax(occupancy))
    # A peak just above the limit needs more decimals, or it would read as the limit itself.
    decimals = max(1, math.ceil(-math.log10(100 * (occupancy[peak] - _HIGH_OCCUPANCY))))
    advice = "To cap it, give {@max_occupancy=0.9} or less."
    return warning(
        "high-occupancy",
        "Occupancy is above {limit} in {count}, and reaches "
        + f"{{peak:.{decimals}%}}"
        + " at {time}. {advice}",
        limit=percent(_HIGH_OCCUPANCY),
        count=counted(int(high), "interval"),
        peak=occupancy[peak],
        time=_label(plan, peak),
        advice=phrase(advice if study.job == "staff" else "Few teams keep that up for long."),
    )


def _overtime(plan: WorkPlan, study: Study) -> Note | None:
    hours = hours_of(plan)
    overtime = hours.overtime - hours.after_closing
    if not 0 < NOTABLE_OVERTIME * hours.on_phones < overtime:
        return None
    advice = "change staffing less often{?every}" if study.job == "staff" else "use longer shifts"
    return warning(
        "overtime",
        "Overtime adds {share:.1%} to the {#server}-hours, because {#calls} are long beside the "
        "time between staffing changes. Budget for it, {advice}, or check {@shift_end}.",
        share=overtime / hours.on_phones,
        advice=phrase(advice),
    )


def _after_closing(plan: WorkPlan, study: Study) -> Note | None:
    hours = hours_of(plan)
    # The calls in hand at closing are no surprise, however short the opening.
    in_hand = sum(float(p.servers[-1] * p.queue.service_time[-1]) for p in plan.performances) / HOUR
    if not hours.after_closing > max(_NOTABLE_AFTER_CLOSING * hours.on_phones, in_hand):
        return None
    return warning(
        "work-after-closing",
        "A queue is left at closing, and clearing it takes {hours:,.1f} hours of overtime. Add "
        "{#servers} before then.",
        hours=hours.after_closing,
    )


def _backlog(plan: WorkPlan, study: Study) -> Note | None:
    forecast = plan.forecast
    behind = measure_of(plan, "delay_probability") >= _BACKLOG_DELAYED
    if not behind.any() or (plan.feasible and plan.backlog is not None):
        return None
    behind &= measure_of(plan, "tail_probability") >= _BACKLOG_LATE
    behind &= (measure_of(plan, "mean_queue") >= 1) & ~overloaded_rows(plan)
    spans = runs(behind, forecast.times, forecast.interval)
    lengths = [(rows.stop - rows.start) * forecast.interval for rows in spans]
    long = sum(length > HOUR for length in lengths)
    if not long:
        return None
    return warning(
        "backlog",
        "A backlog lasts {length:seconds} from {time}{others}. The {#servers} fall behind there, "
        "so add some at or before its start.",
        length=max(lengths),
        time=_label(plan, spans[lengths.index(max(lengths))].start),
        others=f", the longest of {long:,} that outlast an hour" if long > 1 else "",
    )


def _unsettled(plan: WorkPlan, study: Study) -> Note | None:
    if plan.converged:
        return None
    plans = workings(plan).plans
    unsettled, openings = sum(not each.converged for each in plans), len(plans)
    where = f" in {unsettled:,} of {openings:,} openings" if openings > 1 else ""
    # Only the papers' methods iterate. The general search ends early only for want of time.
    if study.time_limit and not any(each.method in ("isa", "solsa") for each in plans):
        template = (
            "The search ran out of time{where}, so a cheaper plan may exist. Raise {@time_limit}."
        )
        return warning("timed-out", template, where=where)
    return warning(
        "not-converged",
        "The method did not converge{where}: its {#servers} still changed from one iteration to "
        "the next. Raise {@replications} or {@max_iterations}.",
        where=where,
    )


def _misses(plan: WorkPlan, study: Study) -> Note | None:
    if plan.feasible or (plan.queues and workings(plan).out_of_reach):
        return None
    where = _where(plan, plan.missed)
    if not workings(plan).out_of_reach:
        template = "This plan misses the target in {where}. Use {@method=auto} for one that holds."
        return warning("plan-misses", template, where=where)
    fix = "Ease the target"
    if study.max_agents is not None:
        fix = "Raise {@max_agents}, or ease the target"
    elif behaviour_in(plan.forecast).capacity is not None:
        fix = "Raise {@capacity}, or ease the target"
    template = "The target is out of reach in {where}. {fix}."
    return warning("out-of-reach", template, where=where, fix=phrase(fix))


def _misses_by_name(plan: WorkPlan) -> list[Note]:
    """For each queue or group that misses: where, and which group's limit stands in the way."""
    if not isinstance(centre := plan.forecast, Centre) or study_of(plan).job != "staff":
        return []

    def reaches(group: str, most: Counts | None) -> bool:
        return most is not None and bool((plan.groups[group].agents >= most).any())

    notes = []
    for parts in (plan.queues, plan.groups):
        for name, part in ((name, part) for name, part in parts.items() if not part.feasible):
            serving = [
                key
                for key, group in centre.groups.items()
                if (name in group.queues if parts is plan.queues else name == key)
            ]
            limited = [
                quoted(key) for key in serving if reaches(key, centre.groups[key].max_servers)
            ]
            fix = "Ease the target"
            if limited:
                fix = (
                    "Raise the max of {groups}, give the skill to another group, or ease the target"
                )
            elif any(reaches(key, study_of(plan).max_agents) for key in serving):
                fix = "Raise {@max_agents}, or ease the target"
            notes.append(
                warning(
                    "out-of-reach",
                    "The target for {name} is out of reach in {where}. " + fix + ".",
                    name=quoted(name),
                    where=_where(part, part.missed),
                    groups=Listed(limited, "or"),
                )
            )
    return notes


def _where(plan: WorkPlan, rows: Flags) -> str:
    labels = [_label(plan, row) for row in np.flatnonzero(rows).tolist()]
    return f"{counted(len(labels), 'interval')} ({listed(labels, most=4)})"


def _label(plan: WorkPlan, row: int) -> str:
    return calendar_of(plan.forecast).label(plan.forecast.times[row])
