"""One piece of work for each of many items, with the results in order."""

import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from ...methods import Progress

_Result = TypeVar("_Result")
_Check = Callable[[int, float], None] | None

# Quick items go out in chunks, so that handing them over costs little beside the work.
_CHUNK_SECONDS = 0.2
_LARGEST_CHUNK = 64
_CHUNKS_A_JOB = 3
_SECONDS_A_REPORT = 0.2


@dataclass(frozen=True)
class Failure:
    """What stands in the results for a queue that raised an error."""

    index: int
    """The queue's place among those given, from 0."""
    error: Exception

    def __str__(self) -> str:
        return f"Queue {self.index}: {self.error}"


def stream(
    work: Callable[[Any, Progress], _Result],
    items: Iterable[Any],
    executor: Executor | None,
    jobs: int,
    report: Progress = None,
) -> Generator[_Result | Failure, None, None]:
    """`work(item, progress)` for each item, `jobs` at a time. No executor: threads of our own.

    `report` is called often, in the caller's thread, with the number of items done or partly done.
    """
    if executor is not None:
        yield from _in_order(work, items, executor, jobs, None, report)
        return
    stopped = threading.Event()
    shares: dict[int, float] = {}

    # Only the main thread sees Ctrl-C, so the others learn of it when they report progress.
    def check(index: int, done: float) -> None:
        if stopped.is_set():
            raise CancelledError
        if report is not None:
            shares[index] = done

    def report_shares(finished: float) -> None:
        if report is not None:
            report(finished + sum(d for index, d in shares.copy().items() if index >= finished))

    with ThreadPoolExecutor(jobs, thread_name_prefix="waitcast") as threads:
        try:
            yield from _in_order(work, items, threads, jobs, check, report and report_shares)
        finally:
            stopped.set()


def _in_order(
    work: Callable[[Any, Progress], _Result],
    items: Iterable[Any],
    executor: Executor,
    jobs: int,
    check: _Check,
    report: Progress,
) -> Generator[_Result | Failure, None, None]:
    broken: list[Exception] = []
    numbered, size = _numbered(items, broken), 1
    pending: deque[tuple[list[tuple[int, Any]], Future[Any]]] = deque()
    try:
        while True:
            while len(pending) < _CHUNKS_A_JOB * jobs and (chunk := list(islice(numbered, size))):
                pending.append((chunk, executor.submit(_run, work, chunk, check)))
            if not pending:
                break
            chunk, future = pending[0]
            while report is not None and not future.done():
                report(chunk[0][0])
                wait([future], _SECONDS_A_REPORT)
            pending.popleft()
            try:
                results, seconds = future.result()
            except Exception as error:
                if report is not None:
                    report(chunk[0][0])  # It raises if the executor is to blame.
                if len(chunk) == 1:
                    yield Failure(chunk[0][0], error)
                    continue
                # The executor lost the whole chunk. Alone, only the item to blame fails again.
                alone = [([item], executor.submit(_run, work, [item], check)) for item in chunk]
                pending.extendleft(reversed(alone))
                continue
            fitting = int(len(chunk) * _CHUNK_SECONDS / max(seconds, 1e-6))
            size = max(1, min(fitting, 2 * size, _LARGEST_CHUNK))
            yield from results
    finally:
        for _, future in pending:
            future.cancel()
    if broken:
        raise broken[0]


def _numbered(items: Iterable[Any], broken: list[Exception]) -> Iterator[tuple[int, Any]]:
    """An error of the source waits in `broken`, so that it loses none of the items before it."""
    try:
        yield from enumerate(items)
    except Exception as error:
        broken.append(error)


def _run(
    work: Callable[[Any, Progress], _Result], chunk: Sequence[tuple[int, Any]], check: _Check
) -> tuple[list[_Result | Failure], float]:
    started = time.perf_counter()
    results: list[_Result | Failure] = []
    for index, item in chunk:
        try:
            results.append(work(item, check and partial(check, index)))
        except CancelledError:
            raise
        except Exception as error:
            results.append(Failure(index, error))
    return results, time.perf_counter() - started
