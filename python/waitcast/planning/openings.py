"""From a study and a forecast to each opening's queue, targets and start."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ..methods.progress import Progress, part
from ..model.behaviour import Behaviour, with_spread
from ..model.calendar import DAY
from ..model.distributions import Distribution
from ..model.errors import InputError, NoRegimeError
from ..model.forecast import (
    Forecast,
    Opening,
    behaviour_in,
    model_of,
    never_closes,
    open_rows,
    stated_in,
    with_behaviour,
)
from ..model.notes import Place, Setting
from ..model.queue import Queue, Redials
from ..model.scenario import Start
from ..model.targets import Target
from .carry_over import opened
from .centre import Centre
from .study import Study

_Result = TypeVar("_Result")


def modelled(study: Study, forecast: Forecast) -> Forecast:
    """The forecast with the study's callers, agents and what-if.

    A setting comes first, then what the forecast was read with, and then its own columns.
    """
    if not isinstance(forecast, Forecast):
        raise InputError.of(
            "not-a-forecast",
            "forecast must be a waitcast.Forecast, as from read_forecast, not a {kind}.",
            kind=type(forecast).__name__,
        )
    repeats = study.start in ("auto", "periodic")
    if isinstance(forecast, Centre):
        studies = {name: forecast.study_of(name, study) for name in forecast.queues}
        keeps = {n: each.carry_over or forecast.queues[n].carry_over for n, each in studies.items()}
        repeats &= not any(forecast.setting("backlog").values())
        return forecast.with_queues(
            {
                name: opened(
                    _with_settings(studies[name], queue), forecast.open, keeps[name], repeats
                ).replace(carry_over=any(keeps.values()))
                for name, queue in forecast.queues.items()
            }
        )
    forecast = _with_settings(study, forecast)
    if study.carry_over or forecast.carry_over:
        return opened(forecast, forecast.open, True, repeats).replace(carry_over=True)
    return forecast


def _with_settings(study: Study, forecast: Forecast) -> Forecast:
    """The same forecast if the study changes nothing, so that its queues are built only once."""
    stated = from_file(study, forecast)
    behaviour = behaviour_of(study, behaviour_in(forecast).replace(**_only(stated, "patience")))
    if behaviour != behaviour_in(forecast):
        forecast = with_behaviour(forecast, behaviour)
    error = stated.get("forecast_error", study.forecast_error)
    if error is not None and np.any(forecast.forecast_error != error):
        forecast = forecast.replace(forecast_error=error)
    if study.volume_change or study.aht_change:
        return forecast.replace(
            volume_factor=1 + study.volume_change, aht_factor=1 + study.aht_change
        )
    return forecast


def from_file(study: Study, forecast: Forecast) -> dict[str, Any]:
    """The settings that only the file's own columns give."""
    stated = stated_in(forecast)
    settings: dict[str, Any] = {}
    if study.patience is None and not behaviour_in(forecast).hangs_up:
        curve = stated.patience_curve if study.patience_cv is None else None
        settings["patience"] = curve or stated.patience
    if study.forecast_error is None and not forecast.forecast_error.any():
        settings["forecast_error"] = stated.forecast_error
    return {name: value for name, value in settings.items() if value is not None and np.any(value)}


def behaviour_of(study: Study, usual: Behaviour) -> Behaviour:
    """`usual`, with whatever the study says of callers and agents."""
    changes = _only(study.given, "patience", "shift_end", "preempted_patience", "capacity")
    if study.concurrency is not None or study.slowdown is not None:
        concurrency = study.concurrency or len(study.slowdown)
        # A slowdown for all queues passes by those whose agents hold one customer.
        is_for_others = concurrency == 1 and study.shares_agents
        changes |= {
            "concurrency": concurrency,
            "slowdown": None if is_for_others else study.slowdown,
        }
    if (study.retry_probability is None) != (study.retry_time is None):
        raise InputError.of(
            "setting-needs", "{@retry_probability} and {@retry_time} go together. Give both."
        )
    if study.retry_time is not None:
        changes["redials"] = Redials(study.retry_probability, study.retry_time)
    if study.aht_cv is not None:
        changes |= {"aht_cv": study.aht_cv, "aht_shape": study.cv_shape}
    if study.patience_cv is not None:
        changes["patience"] = _spread_patience(study, usual.replace(**changes))
    return usual.replace(**changes)


def _spread_patience(study: Study, behaviour: Behaviour) -> Distribution:
    mean = behaviour.mean_patience
    if mean is None:
        raise InputError.of(
            "setting-needs", "{@patience_cv} needs {@patience}, which gives the mean."
        )
    return with_spread(mean, study.patience_cv, study.cv_shape)


def _only(settings: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: settings[name] for name in names if name in settings}


def targets_of(study: Study, forecast: Forecast, opening: Opening) -> tuple[Target, ...]:
    """The study's targets for one opening, in which each date is a horizon."""
    targets = all_targets(study, forecast)
    if all(target.over != "horizon" for target in targets):
        return targets
    dates = forecast.times[open_rows(forecast, opening)] // DAY
    midnights = np.unique(dates, return_index=True)[1][1:]
    days = opening.queue.edges[midnights].tolist()
    return tuple(replace(t, days=days) if t.over == "horizon" else t for t in targets)


def all_targets(study: Study, forecast: Forecast) -> tuple[Target, ...]:
    return forecast.targets(study) if isinstance(forecast, Centre) else study.targets


def is_sustained(study: Study, forecast: Forecast) -> bool:
    """Whether there is one row, which then stands for a load that goes on hour after hour."""
    return len(forecast) == 1 and study.start in ("auto", "steady", "periodic")


def closes(study: Study, forecast: Forecast) -> bool:
    """Whether each opening ends in a closing, so that its last crew must clear the queue."""
    if forecast.carry_over:  # The last closing is then the only one.
        return True
    if study.open_hours == "24/7" or is_sustained(study, forecast):
        return False
    lasts_a_day = forecast.times[-1] + forecast.interval - forecast.times[0] >= DAY
    return not (lasts_a_day and forecast.open.all() and len(forecast.openings) == 1)


def clear_within(study: Study, forecast: Forecast) -> float | None:
    """How soon after its last row each opening must have started everyone, if it must."""
    is_free = math.isinf(study.clear_within) or is_sustained(study, forecast)
    return None if is_free else float(study.clear_within)


def from_start(study: Study, forecast: Forecast, run: Callable[[Start], _Result]) -> _Result:
    """`run` from the study's start. With "auto", that is the first of the likely ones to exist."""
    if study.start == "periodic" and len(forecast.openings) > 1:
        raise InputError.of(
            "periodic-with-breaks",
            "{@start=periodic} needs rows without a break, and {source} has {count:,} openings. "
            "Use {@start=empty}, or {@open_hours=24/7}.",
            source=forecast.source,
            count=len(forecast.openings),
        )
    given = study.start
    if isinstance(forecast, Centre) and any(forecast.setting("backlog").values()):
        given = forecast.setting("backlog") if given == "auto" else given
    for start in _likely_starts(study, forecast) if given == "auto" else [given]:
        try:
            return run(start)
        except NoRegimeError:
            continue
    raise InputError.of(
        "no-regime",
        "{setting}: the {#servers} cannot keep up and too few hang up, so the queue grows without "
        "end. Use {@start=empty}, or check {@patience}.",
        setting=Setting("start", study.start),
    )


def _likely_starts(study: Study, forecast: Forecast) -> Iterator[Start]:
    if forecast.openings and not closes(study, forecast):
        yield "periodic" if never_closes(forecast) else "steady"
        if forecast.forecast_error.any():
            # Some volume would overload any agents for good, so begin with the usual number served.
            model = model_of(forecast.openings[0])
            if isinstance(model, Queue):
                yield _usually_served(model)
            else:
                yield {name: _usually_served(queue) for name, queue in model.queues.items()}
    yield "empty"


def _usually_served(queue: Queue) -> int:
    busy = round(float(queue.load[0]))
    return min(busy, queue.capacity or busy)


def run_openings(
    forecast: Forecast,
    start: Start,
    calculate: Callable[[Opening, Start, Progress], _Result],
    progress: Progress = None,
) -> list[_Result]:
    """The result for each opening."""
    results: list[_Result] = []
    for opening in forecast.openings:
        # A head count is observed once; the later openings find nobody waiting.
        opening_start = "empty" if results and not isinstance(start, str) else start
        first, last = opening.rows.start / len(forecast), opening.rows.stop / len(forecast)
        try:
            results.append(calculate(opening, opening_start, part(progress, first, last)))
        except InputError as error:
            raise type(error)(error.note.at(Place(forecast.source))) from None
        if progress is not None:
            progress(last)
    return results


def by_row(forecast: Forecast, by_opening: Sequence[Any], closed: float) -> Any:
    """An array for each opening as one array for all rows."""
    values = np.full(len(forecast), closed)
    if by_opening:
        values[forecast.open] = np.concatenate(by_opening)
    return values
