"""Running a calculation for each opening, from the start that "auto" or a number means."""

from collections.abc import Callable
from typing import TypeVar, cast

from ..methods import Progress
from ..model.errors import InputError, NoRegimeError
from ..model.scenario import Start
from ..readers import Forecast, Opening

_Result = TypeVar("_Result")


def run_openings(
    forecast: Forecast,
    start: str | int,
    calculate: Callable[[Opening, Start, Progress], _Result],
    progress: Progress = None,
) -> tuple[list[_Result], Start]:
    """The result for each opening, and the start that was used."""

    def run(chosen: Start) -> tuple[list[_Result], Start]:
        results: list[_Result] = []
        for opening in forecast.openings:
            # A head count is observed once; the later openings find nobody waiting.
            own = "empty" if results and isinstance(chosen, int) else chosen
            first, last = opening.rows.start / len(forecast), opening.rows.stop / len(forecast)
            try:
                results.append(calculate(opening, own, part(progress, first, last)))
            except InputError as error:
                raise type(error)(f"{forecast.source}: {error}") from None
            if progress is not None:
                progress(last)
        return results, chosen

    return from_start(forecast, start, run)


def from_start(forecast: Forecast, start: str | int, run: Callable[[Start], _Result]) -> _Result:
    """The start "auto" is periodic for whole days without a closing, if such a regime exists."""
    if start == "periodic" and len(forecast.openings) > 1:
        raise InputError(
            f"--start periodic needs rows without a break, and {forecast.source} has "
            f"{len(forecast.openings):,} openings. Use --start empty, or --open 24/7."
        )
    if start == "auto" and not forecast._never_closes:
        return run("empty")
    try:
        return run("periodic" if start == "auto" else cast(Start, start))
    except NoRegimeError:
        if start == "auto":
            return run("empty")
        raise InputError(
            f"--start {start}: the agents cannot keep up and nobody hangs up, so the queue grows "
            "without end. Use --start empty, or give --patience."
        ) from None


def part(progress: Progress, first: float, last: float) -> Progress:
    """The `progress` of a call that takes the whole from the share `first` to `last`."""
    if progress is None:
        return None
    return lambda done: progress(first + done * (last - first))
