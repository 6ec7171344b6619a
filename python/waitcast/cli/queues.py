"""Doing one job for each queue of a file, and presenting what comes of it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

from ..methods import Progress
from ..model.errors import InputError
from ..model.wording import counted, quoted
from ..output.display import said_of
from ..planning.plan import WorkPlan
from ..readers import Forecast
from . import console
from .destination import Destination
from .options import BULK, count, flag
from .progress import ProgressBar
from .status import Status
from .terms import in_flags

FLAGS = [
    count(BULK, "--jobs", "Queues to work on at once. Default: one for each CPU.", 1),
    flag(BULK, "--cluster", "ADDRESS", "Work on a Dask cluster: its scheduler's tcp://HOST:PORT."),
]


class Job(Protocol):
    @property
    def assumptions(self) -> list[str]: ...

    def run(self, progress: Progress = None) -> WorkPlan: ...


def run_queues(
    readers: Mapping[str, Callable[[], Forecast]],
    prepare: Callable[[Forecast], Job],
    label: str,
    destination: Destination,
    flags: Mapping[str, Any],
) -> Status:
    """A bad queue among several is reported, and does not lose the others."""
    jobs: dict[str, Job] = {}
    errors: dict[str, Exception] = {}
    with ProgressBar() as bar:
        for done, (name, read) in enumerate(readers.items()):
            bar.part("Reading")(done / len(readers))
            try:
                jobs[name] = prepare(read())
            except InputError as error:
                errors[name] = error
    _require_some(jobs, errors)
    # Before the work, so that a wrong column need not be waited for.
    assumed = said_of(list(jobs), [job.assumptions for job in jobs.values()])
    console.print_assumptions(assumed)

    with ProgressBar() as bar:
        if len(readers) == 1 and flags["cluster"] is None:
            plans = [job.run(bar.part(label)) for job in jobs.values()]
        else:
            plans = _run_many(jobs, errors, flags, bar.part(label))
    _require_some(plans, errors)

    failures = [_failure(name, errors[name]) for name in readers if name in errors]
    destination.deliver_plans(plans, assumed, flags["by"], failures if len(readers) > 1 else None)
    for failure in failures:
        console.print_error(failure)
    if failures:
        return Status.BAD_INPUT
    return Status.OUT_OF_REACH if any(plan._out_of_reach for plan in plans) else Status.DONE


def _run_many(
    jobs: Mapping[str, Job],
    errors: dict[str, Exception],
    flags: Mapping[str, Any],
    progress: Callable[[float], None],
) -> list[WorkPlan]:
    from ..planning.batches.stream import Failure, stream
    from .cluster import workers

    plans = []
    with workers(flags["cluster"], flags["jobs"]) as (executor, at_once):
        results = stream(_run, jobs.values(), executor, at_once)
        try:
            for done, (name, result) in enumerate(zip(jobs, results, strict=True), start=1):
                progress(done / len(jobs))
                if isinstance(result, Failure):
                    errors[name] = result.error
                else:
                    plans.append(result)
        finally:
            results.close()
    return plans


def _run(job: Job, progress: Progress) -> WorkPlan:
    return job.run(progress)


def _require_some(done: Sequence[Any] | Mapping[str, Any], errors: Mapping[str, Exception]) -> None:
    if done:
        return
    reasons = list(dict.fromkeys(map(_reason, errors.values())))
    others = f" That is the first of {counted(len(errors), 'queue')}, and all of them fail."
    raise InputError(reasons[0] + others * (len(reasons) > 1))


def _failure(name: str, error: Exception) -> str:
    return f"The queue {quoted(name)} is left out. {in_flags(_reason(error))}"


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
