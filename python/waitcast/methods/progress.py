"""Reports of how much of a long call is done."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from ..model.errors import InputError

Progress: TypeAlias = Callable[[float], object] | None

_STAGE = 0.2


def check_progress(progress: object) -> None:
    if progress is not None and not callable(progress):
        raise InputError.of(
            "bad-progress",
            "progress is {given}. Give a function of the share done, or None.",
            given=repr(progress),
        )


def part(progress: Progress, first: float, last: float) -> Progress:
    """The report of a stage that takes the whole from the share `first` to `last`."""
    if progress is None:
        return None
    return lambda done: progress(first + done * (last - first))


def two_stages(progress: Progress, share: float) -> tuple[Progress, Progress]:
    """Reports for two stages, of which the first takes this share."""
    return part(progress, 0, share), part(progress, share, 1)


def equal_stages(progress: Progress, count: int) -> Iterator[Progress]:
    """Reports for so many stages of equal length."""
    for left in range(count, 0, -1):
        stage, progress = two_stages(progress, 1 / left)
        yield stage


def open_stages(progress: Progress) -> Iterator[Progress]:
    """Reports for stages whose number is not known: each takes a share of what is left."""
    left, reached = 1.0, 0.0

    def report(done: float) -> None:
        nonlocal reached
        reached = max(reached, 1 - left * (1 - _STAGE * done))  # Each target's run starts anew.
        if progress is not None:
            progress(reached)

    while True:
        yield report
        left *= 1 - _STAGE
