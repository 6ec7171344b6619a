"""Warnings: each gives the symptom, the likely cause and the setting to change."""

import math

import numpy as np

from ..model.calendar import HOUR
from ..model.checks import Flags
from ..model.runs import runs
from ..model.wording import counted, describe_duration, listed, percent
from ..output.figures import share
from .answer import Answer
from .service import Service

_HIGH_OCCUPANCY = 0.9
_NOTABLE_OVERTIME = 0.02
# In a backlog the queue almost never empties, and most callers wait past the target.
_BACKLOG_DELAYED = 0.9
_BACKLOG_LATE = 0.5


def of_staffing(answer: Answer, max_agents: int | None) -> list[str]:
    found = [
        _other_target(answer),
        _history(answer),
        _zigzag(answer.service),
        _occupancy(answer.service, "To cap it, give --max-occupancy 90% or less."),
        _overtime(answer.service, "change staffing less often (--every)"),
        _backlog(answer.service),
        _unsettled(answer.service),
        _misses(answer, max_agents),
    ]
    return [text for text in found if text]


def of_roster(answer: Answer) -> list[str]:
    found = [
        _other_target(answer),
        _history(answer) if answer.has_shifts else None,
        _overload(answer.service),
        _occupancy(answer.service, "Few teams keep that up for long."),
        _overtime(answer.service, "use longer shifts"),
        _backlog(answer.service),
    ]
    return [text for text in found if text]


def _other_target(answer: Answer) -> str | None:
    forecast, used = answer.forecast, answer.study.service_level
    if used is None:
        return None
    goal = forecast._stated_goal or used.goal
    within = used.within if forecast._stated_within is None else forecast._stated_within
    if math.isclose(goal, used.goal) and math.isclose(within, used.within):
        return None
    return (
        f"The file's columns ask for {percent(goal)} in {describe_duration(within)}, but the "
        f"target used is {percent(used.goal)} in {describe_duration(used.within)}. "
        f"To follow the file, give --target {goal * 100:.6g}/{within:g}."
    )


def _history(answer: Answer) -> str | None:
    if answer.forecast._sign_of_history is None:
        return None
    return (
        f"The file looks like raw history, not a forecast: {answer.forecast._sign_of_history}. "
        "A plan for past counts follows their noise. Make a forecast of them with waitcast fit."
    )


def _zigzag(service: Service) -> str | None:
    if not any(each.method == "exact" and each.caveats for each in service.performances):
        return None
    return (
        "Staffing swings far more than demand, because a brief dip does little harm where waits "
        "or calls outlast a row. Let it change less often, with --every."
    )


def _occupancy(service: Service, advice: str) -> str | None:
    occupancy = np.nan_to_num(service.measure("occupancy"))
    high = int((occupancy > _HIGH_OCCUPANCY + 1e-8).sum())
    if not high:
        return None
    peak = int(occupancy.argmax())
    return (
        f"Occupancy is above {percent(_HIGH_OCCUPANCY)} in {counted(high, 'interval')}, and "
        f"reaches {share(occupancy[peak])} at {_label(service, peak)}. {advice}"
    )


def _overtime(service: Service, advice: str) -> str | None:
    total = service.overall
    if total is None or not 0 < _NOTABLE_OVERTIME * total.server_time < total.overtime:
        return None
    return (
        f"Overtime adds {share(total.overtime / total.server_time)} to the agent-hours, because "
        f"calls are long beside the time between staffing changes. Budget for it, {advice}, or "
        "check --shift-end."
    )


def _backlog(service: Service) -> str | None:
    forecast = service.forecast
    behind = (
        (service.measure("delay_probability") >= _BACKLOG_DELAYED)
        & (service.measure("tail_probability") >= _BACKLOG_LATE)
        & (service.measure("mean_queue") >= 1)
        & ~service.overloaded
    )
    spans = runs(behind, forecast.times, forecast.interval)
    lengths = [(rows.stop - rows.start) * forecast.interval for rows in spans]
    long = sum(length > HOUR for length in lengths)
    if not long:
        return None
    worst = spans[lengths.index(max(lengths))]
    others = f", the longest of {long:,} that outlast an hour" if long > 1 else ""
    return (
        f"A backlog lasts {describe_duration(max(lengths))} from {_label(service, worst.start)}"
        f"{others}. The agents fall behind there, so add some at or before its start."
    )


def _overload(service: Service) -> str | None:
    if not service.overloaded.any():
        return None
    return (
        f"The agents are overloaded in {_where(service, service.overloaded)}, where this method "
        "has no answer. --method exact has one."
    )


def _unsettled(service: Service) -> str | None:
    if not service.unsettled:
        return None
    openings = len(service.performances)
    where = f" in {service.unsettled:,} of {openings:,} openings" * (openings > 1)
    return (
        f"The method did not converge{where}: its agents still changed from one iteration to the "
        "next. Raise --replications or --max-iterations."
    )


def _misses(answer: Answer, max_agents: int | None) -> str | None:
    service = answer.service
    if not service.missed.any():
        return None
    where = _where(service, service.missed)
    if not answer.out_of_reach:
        return f"This plan misses the target in {where}. Use --method exact for one that holds."
    cause = "Ease the target"
    if max_agents is not None:
        cause = "Raise --max-agents, or ease the target"
    elif answer.study.model.capacity is not None:
        cause = "Raise --capacity, or ease the target"
    return f"The target is out of reach in {where}. {cause}."


def _where(service: Service, rows: Flags) -> str:
    labels = [_label(service, row) for row in np.flatnonzero(rows).tolist()]
    return f"{counted(len(labels), 'interval')} ({listed(labels, most=4)})"


def _label(service: Service, row: int) -> str:
    return service.forecast._calendar.label(service.forecast.times[row])
