"""Forecast error: a lognormal factor, with mean 1, on the arrival rates of a run or of each day."""

from collections.abc import Iterable, Sequence

from .. import _core
from ..model.errors import NoRegimeError
from ..model.notes import Setting, phrase
from ..model.queue import Queue, daily_errors, day_starts
from ..model.scenario import Start
from ..model.system import Model, queues_of
from ..model.targets import Target

BAD_DAY = 0.9
"""The chance that a day is no busier than the bad day."""

KNOWN = _core.exact.ForecastError([], [], False, [], True, 0, False)


class Rule:
    """What a wait pickled by the first release holds in place of its scenario's forecast error."""

    error: float


def deviate(chance: float) -> float:
    """The standard normal deviate that the volume stays below with this chance."""
    from statistics import NormalDist

    return NormalDist().inv_cdf(chance)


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
        day_starts(queue).tolist(),
        daily_errors(queue).tolist(),
        bool(queue.forecast_days),
        [deviate(chance) for chance in reported if chance is not None],
        needs_average,
        least_level,
        rough and bool(queue.forecast_days),
    )


def check_regime(model: Model, start: Start) -> None:
    """Refuse a start that needs one volume, however high, to have lasted for ever."""
    for queue in queues_of(model):
        lasts = start == "steady" or (start == "periodic" and not queue.forecast_days)
        all_return = queue.redials is not None and queue.redials.probability == 1
        loses_nobody = all_return or (queue.patience is None and queue.capacity is None)
        if queue.forecast_error and lasts and loses_nobody and queue.arrival_rate.any():
            raise NoRegimeError.of(
                "no-regime-at-high-volume",
                "With a {@forecast_error} there is no regime for {start}: at a high enough volume "
                "the queue grows without end. Use {@start=empty}, or {fix}.",
                start=Setting("start", start),
                fix=phrase("lower {@retry_probability}" if all_return else "add a {@patience}"),
            )
