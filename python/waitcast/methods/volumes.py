"""Forecast error: a lognormal factor, with mean 1, on the arrival rates of a run or of each day."""

from collections.abc import Iterable, Sequence

from .. import _core
from ..model.errors import NoRegimeError
from ..model.notes import Setting
from ..model.queue import Queue
from ..model.scenario import Start
from ..model.targets import Target
from .averaging import deviate as deviate

BAD_DAY = 0.9
"""The chance that a day is no busier than the bad day."""

KNOWN = _core.exact.ForecastError([], [], False, [], True, 0, False)


def chances(queue: Queue, wanted: Iterable[float | None]) -> list[float | None]:
    """The volumes to report on, each once. None, which is first, stands for the average."""
    return list(dict.fromkeys([None, *wanted])) if queue.forecast_error else [None]


def place(target: Target, reported: Sequence[float | None]) -> int:
    """Where among those chances a target's is."""
    return reported.index(target.chance) if len(reported) > 1 else 0


def forecast_error(
    queue: Queue,
    start: Start,
    reported: Sequence[float | None] = (None,),
    least_level: int = 0,
    *,
    needs_average: bool = True,
    rough: bool = False,
) -> _core.exact.ForecastError:
    """As the exact engine takes it."""
    if not queue.forecast_error:
        return KNOWN
    check_regime(queue, start)
    return _core.exact.ForecastError(
        queue.day_starts.tolist(),
        queue.daily_forecast_error.tolist(),
        bool(queue.forecast_days),
        [deviate(chance) for chance in reported if chance is not None],
        needs_average,
        least_level,
        rough and bool(queue.forecast_days),
    )


def check_regime(queue: Queue, start: Start) -> None:
    """Refuse a start that needs one volume, however high, to have lasted for ever."""
    endless = queue.patience is None and queue.capacity is None and queue.arrival_rate.any()
    lasts = start == "steady" or (start == "periodic" and not queue.forecast_days)
    if queue.forecast_error and endless and lasts:
        raise NoRegimeError.of(
            "no-regime-at-high-volume",
            "With a {@forecast_error} there is no regime for {start}: at a high enough volume the "
            "queue grows without end. Use {@start=empty}, or add a {@patience}.",
            start=Setting("start", start),
        )
