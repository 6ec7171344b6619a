"""A study's job for each queue of a history: fit, forecast, calibrate or replay."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from ..forecasting.past import Record, record_readers
from ..methods.progress import Progress, equal_stages
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Note
from ..readers.sources import Source
from .queues import left_out
from .settings import HISTORY, LOG
from .study import Study


class Outcome(NamedTuple):
    result: Any
    """For a source of several queues: a dictionary of those that could be done, by name."""
    failures: list[Note]
    """Why each of the others is missing."""


def history_readers(study: Study, source: Source | Forecast) -> Mapping[str, Callable[[], Record]]:
    """For each queue, the call that gives its record."""
    keywords = study.section(HISTORY, LOG) | study.reading
    if study.outcomes:
        keywords["outcomes"] = dict(study.outcomes)
    return record_readers(source, **keywords)


def learn(study: Study, source: Source | Forecast, progress: Progress = None) -> Outcome:
    """Does a study of "fit", "forecast", "calibrate" or "replay"."""
    readers = history_readers(study, source)
    return for_each_queue(
        {name: partial(_learn, study, read) for name, read in readers.items()}, progress
    )


def for_each_queue(jobs: Mapping[str, Callable[[Progress], Any]], progress: Progress) -> Outcome:
    """A bad queue does not lose the others."""
    results, errors = {}, {}
    for (name, job), stage in zip(jobs.items(), equal_stages(progress, len(jobs)), strict=True):
        try:
            results[name] = job(stage)
        except InputError as error:
            errors[name] = error
        if stage is not None:
            stage(1)
    if not results:
        raise next(iter(errors.values()))
    failures = [left_out(name, error) for name, error in errors.items()]
    return Outcome(results if len(jobs) > 1 else results.popitem()[1], failures)


def _learn(study: Study, read: Callable[[], Record], progress: Progress) -> Any:
    # The imports are late because SciPy is slow to load, and `fit` has no need of it.
    if study.job == "fit":
        from ..forecasting.typical_week import typical_week

        return typical_week(read())
    if study.job == "calibrate":
        from ..forecasting.calibration import WITHIN, calibration_of

        within = WITHIN if study.within is None else study.within
        return calibration_of(read(), within, study.definition, study.paid_time, progress)
    if study.job == "replay":
        from ..forecasting.replay import replay_of

        return replay_of(read(), dict(study.head_start or ()), progress)
    if study.backtest:
        from ..forecasting.backtest import backtest_of

        if study.first_date is not None:
            template = (
                "{@backtest} judges the history's own last dates. Give {@until}, not {@first_date}."
            )
            raise InputError.of("backtest-with-start", template)
        return backtest_of(read(), study.days, study.dates, study.holidays, study.adjust, progress)
    from ..forecasting.dated import dated_forecast

    return dated_forecast(read(), study.first_date, study.days, study.holidays, study.adjust)
