"""What the answer rests on, in sentences."""

import re
from collections.abc import Mapping, Sequence

from ..model.distributions import Distribution, Gamma, LogNormal
from ..model.queue import Queue
from ..model.wording import counted, describe_duration, listed, percent
from . import goals
from .service import Service
from .study import Study

_SHIFT_END = {
    "finish": "Agents finish their last call in overtime",
    "handoff": "Agents stay on after their shift until the call ends or a colleague takes it",
    "preempt": "Agents leave on time, and an interrupted caller goes to the head of the queue",
}
_TIME_UNITS = re.compile(r"(\d\S*) time units")
STEADY_STATE = {"erlang-c": "Erlang C", "erlang-a": "Erlang A"}


def of_study(
    study: Study, own: Sequence[str] = (), bounds: str = "", carries_over: bool = True
) -> list[str]:
    """All but the start. `own` follow the targets, whose sentence `bounds` continues."""
    model, forecast = study.model, study.forecast
    lines = [
        of_patience(model, "patience" in study.from_file),
        *goals.sentences(study.targets, bounds),
        *own,
        *_what_if(study),
        *_forecast_error(study),
        *forecast.assumptions,
    ]
    times = set(forecast.aht[forecast.open & (forecast.calls > 0)].tolist())
    if len(times) == 1:
        lines.append(f"Calls take {describe_duration(times.pop())} on average (--aht).")
    lines += of_shapes(model)
    if model.capacity is not None:
        lines.append(f"A caller who finds all {model.capacity:,} lines taken is blocked.")
    return [*lines, of_shift_end(model)] if carries_over else lines


def of_patience(model: Queue, from_file: bool = False) -> str:
    if model.patience is None:
        return "Nobody hangs up. If callers do, give their mean patience, such as --patience 5min."
    source = ", as the file says (--patience)" * from_file
    return f"Callers hang up after waiting {describe_duration(model.patience)} on average{source}."


def of_redials(redials: Mapping[str, float]) -> list[str]:
    if not redials:
        return []
    return [
        f"{percent(redials['retry_probability'])} of lost callers redial, after "
        f"{describe_duration(redials['retry_time'])} on average. The file holds first calls "
        "alone, and the targets count both kinds."
    ]


def of_shapes(model: Queue) -> list[str]:
    shapes = {"Handle times are": model.service_distribution}
    shapes["Patience is"] = model.patience_distribution
    return [f"{subject} {_shape(shape)}." for subject, shape in shapes.items() if shape]


def of_shift_end(model: Queue) -> str:
    text = _SHIFT_END[model.shift_end]
    if model.preempted_patience is not None:
        text += f" and will wait {describe_duration(model.preempted_patience)}"
    return f"{text} (--shift-end)."


def of_result(study: Study, service: Service) -> list[str]:
    """What only the work settles: how the queue starts, and how sure the figures are."""
    if all(performance.method in STEADY_STATE for performance in service.performances):
        return []
    first, lines = service.performances[0], [f"{_start(study, service)} (--start)."]
    if service.is_approximate:
        source = "model of redials" if service.has_redials else f"method {first.method}"
        lines.append(f"The figures are approximate: they come from the {source}.")
    if first.replications is not None:
        counts = [each.replications or 0 for each in service.performances]
        lines.append(of_sampling(min(counts), first.seed, min(counts) < max(counts)))
    # The caveats of redials are counts, which the totals sum. The exact method's are warnings.
    if service.has_redials or first.method == "exact":
        return lines
    caveats = dict.fromkeys(text for each in service.performances for text in each.caveats)
    return [*lines, *(_TIME_UNITS.sub(_as_duration, text) for text in caveats)]


def of_sampling(replications: int, seed: int | None, or_more: bool = False) -> str:
    how = counted(replications, "replication") + " or more" * or_more
    how += "" if seed is None else f" (--seed {seed})"
    return f"The figures are sampled, from {how}. +/- gives 95% confidence."


def _as_duration(match: re.Match[str]) -> str:
    return describe_duration(float(match[1]))


def _shape(shape: Distribution) -> str:
    if not isinstance(shape, LogNormal | Gamma):
        return f"{type(shape).__name__.lower()}, not exponential"
    return f"{type(shape).__name__.lower()}, with a coefficient of variation of {shape.cv:g}"


def _what_if(study: Study) -> list[str]:
    changes = {"volumes": study.what_if.volume, "handle times": study.what_if.aht}
    parts = [
        f"{name} are {percent(abs(change))} {'above' if change > 0 else 'below'} the file's"
        for name, change in changes.items()
        if change
    ]
    if absent := study.shrinkage.absent:
        away = percent(float(absent)) if absent < 1 else f"{int(absent):,}"
        parts.append(
            f"{away} of those scheduled {'is' if absent == 1 else 'are'} absent throughout"
        )
    return [f"What if {listed(parts)}."] if parts else []


def _forecast_error(study: Study) -> list[str]:
    if not study.model.forecast_error:
        return []
    source = ", as the file says" * ("forecast_error" in study.from_file)
    return [
        f"A day's volume is uncertain by {study.model.forecast_error * 100:.3g}%{source} "
        "(--forecast-error). The figures average over that, and one day in ten is worse than the "
        "bad day."
    ]


def _start(study: Study, service: Service) -> str:
    forecast, start = service.forecast, service.start
    several = len(forecast.openings) > 1
    subject = "Each opening" if several else "The queue"
    if isinstance(start, int):
        return f"The queue starts with {counted(start, 'caller')}" + ", and reopens empty" * several
    if start == "periodic":
        return "The rows repeat, so the queue starts as the last row leaves it"
    if start == "steady":
        return f"{subject} starts in its first row's steady state"
    if study.start == "auto" and forecast._never_closes:
        return "The queue starts empty, since it would grow without end if these days repeated"
    return f"{subject} starts empty"
