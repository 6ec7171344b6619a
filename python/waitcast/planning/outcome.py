"""What a command gives for a source that may hold several queues."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..methods.progress import Progress, equal_stages
from ..model.errors import InputError
from ..model.notes import Note
from ..model.wording import quoted


class Outcome(NamedTuple):
    result: Any
    """For a source of several queues: those that could be done, as a list of plans or by name."""
    failures: list[Note]
    """Why each of the others is missing."""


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


def left_out(name: str, error: Exception) -> Note:
    values = {"queue": quoted(name), "reason": reason_of(error)}
    return Note("error", "queue-left-out", "The queue {queue} is left out. {reason}", values)


def reason_of(error: Exception) -> Note:
    if isinstance(error, InputError):
        return error.note
    return Note(
        "error", "fault", "{kind}: {text}", {"kind": type(error).__name__, "text": str(error)}
    )
