"""A study's job for each queue of a history: fit, forecast, calibrate or replay."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ..methods.progress import Progress
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..readers.history import PastReader, past_readers
from ..readers.sources import Source
from .outcome import Outcome, for_each_queue
from .settings import HISTORY, LOG
from .study import Study


def history_readers(study: Study, source: Source | Forecast) -> Mapping[str, PastReader]:
    """For each queue, the call that gives its past."""
    keywords = study.section(HISTORY, LOG) | study.reading
    if study.outcomes:
        keywords["outcomes"] = dict(study.outcomes)
    return past_readers(source, keywords, only_demand=study.job == "fit")


def learn(study: Study, source: Source | Forecast, progress: Progress = None) -> Outcome:
    """Does a study of "fit", "forecast", "calibrate" or "replay"."""
    readers = history_readers(study, source)
    return for_each_queue(
        {name: partial(_learn, study, read) for name, read in readers.items()}, progress
    )


def _learn(study: Study, read: PastReader, progress: Progress) -> Any:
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
