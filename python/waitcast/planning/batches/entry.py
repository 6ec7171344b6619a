"""`staff` and `evaluate` for many queues."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import Any

from ... import api
from ...methods import Progress, registry
from ...model.checks import at_least_one
from ...model.errors import InputError
from ...model.forecast import Forecast
from ...model.sampled import usable_cpus
from ..entry import evaluate_forecast, staff_forecast
from .stream import stream

MOST_JOBS = 4096


def staff_many(
    queues: Iterable[Any],
    *targets: Any,
    executor: Executor | None = None,
    jobs: int | None = None,
    progress: Callable[[int], object] | None = None,
    **keywords: Any,
) -> Iterator[Any]:
    """Staff each queue, and yield its `Plan`, or a `Failure`, in the order given.

    Queues are taken from `queues` only as fast as results are used, so memory stays bounded.

    Args:
        queues: Each is a `Queue` or a `System`, or a tuple of one and targets of its own. A
            `Forecast` may stand for it, or a dictionary of forecasts that share their agents: that
            goes to `staff_forecast`, and gives a `WorkPlan`.
        targets: For every queue.
        executor: Any `concurrent.futures.Executor`. None: threads.
        jobs: The number of threads, or of the executor's workers to keep busy. None: one for each
            CPU.
        progress: Called with the number of queues done, after each.
        keywords: Those of `staff`, or of `staff_forecast`, for every queue.
    """
    registry.check_options("staff", keywords.get("method", registry.AUTO), ())
    call = _Call(api.staff, staff_forecast, targets, keywords)
    return _many(call, queues, executor, jobs, progress)


def evaluate_many(
    queues: Iterable[Any],
    *,
    executor: Executor | None = None,
    jobs: int | None = None,
    progress: Callable[[int], object] | None = None,
    **keywords: Any,
) -> Iterator[Any]:
    """Evaluate each queue, and yield its `Performance`, or a `Failure`, in the order given.

    Each of `queues` is a pair of a `Queue` and its servers, as `zip` gives them. It may also be a
    `Forecast` with a roster, or a tuple of one and its targets, which goes to `evaluate_forecast`
    and gives a `WorkPlan`. `keywords` are those of `evaluate` or of `evaluate_forecast`, and the
    other arguments those of `staff_many`.
    """
    registry.check_options("evaluate", keywords.get("method", registry.AUTO), ())
    call = _Call(api.evaluate, evaluate_forecast, (), keywords)
    return _many(call, queues, executor, jobs, progress)


@dataclass(frozen=True)
class _Call:
    """Unlike a closure, it can be sent to another process."""

    for_queue: Callable[..., Any]
    for_forecast: Callable[..., Any]
    arguments: tuple[Any, ...]
    keywords: Mapping[str, Any]

    def __call__(self, item: Any, progress: Progress) -> Any:
        queue, *its_arguments = item if isinstance(item, tuple | list) and item else (item,)
        function = self.for_forecast if isinstance(queue, Forecast | Mapping) else self.for_queue
        return function(queue, *its_arguments, *self.arguments, progress=progress, **self.keywords)


def _many(
    call: _Call,
    queues: Iterable[Any],
    executor: Executor | None,
    jobs: int | None,
    progress: Callable[[int], object] | None,
) -> Iterator[Any]:
    """Not a generator, so that bad arguments are refused at once."""
    if isinstance(queues, Mapping):
        queues = queues.values()
    if not isinstance(queues, Iterable) or isinstance(queues, str):
        raise InputError.of(
            "not-iterable",
            "queues must be a list or other iterable, not {kind}.",
            kind=type(queues).__name__,
        )
    if executor is not None and not isinstance(executor, Executor):
        raise InputError.of(
            "not-an-executor",
            "executor must be a concurrent.futures.Executor, not {kind}. "
            "From Dask, give client.get_executor().",
            kind=type(executor).__name__,
        )
    if progress is not None and not callable(progress):
        raise InputError.of(
            "bad-progress",
            "progress is {given}. Give a function of the number done, or None.",
            given=repr(progress),
        )
    jobs = usable_cpus() if jobs is None else at_least_one("jobs", jobs, MOST_JOBS)
    return _counted(stream(call, queues, executor, jobs), progress)


def _counted(
    results: Generator[Any, None, None], progress: Callable[[int], object] | None
) -> Iterator[Any]:
    with closing(results):
        for done, result in enumerate(results, start=1):
            if progress is not None:
                progress(done)
            yield result
