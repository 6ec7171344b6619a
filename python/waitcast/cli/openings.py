"""Running a calculation for each opening, from the start that `--start` means."""

import re
import warnings
from collections.abc import Callable
from typing import TypeVar, cast

from ..io import Forecast, Opening
from ..methods import Progress
from ..model.errors import InputError, NoRegimeError, OvertimeWarning
from ..model.scenario import Start
from .progress import ProgressBar

_Result = TypeVar("_Result")
_FILE_TERMS = {
    "arrival_rate": "the volumes",
    "service_time": "the handle times",
    "servers": "agents",
    "a patience": "--patience",
    "a capacity": "--capacity",
}


def run_openings(
    forecast: Forecast,
    start: str | int,
    calculate: Callable[[Opening, Start, Progress], _Result],
    bar: ProgressBar,
    label: str,
) -> tuple[list[_Result], Start]:
    """The result for each opening, and the start that was used."""

    def run(chosen: Start) -> tuple[list[_Result], Start]:
        results: list[_Result] = []
        for opening in forecast.openings:
            # A head count is observed once; the later openings find nobody waiting.
            own = "empty" if results and isinstance(chosen, int) else chosen
            first, last = opening.rows.start / len(forecast), opening.rows.stop / len(forecast)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", OvertimeWarning)  # Said once, from the totals.
                try:
                    results.append(calculate(opening, own, bar.part(label, first, last)))
                except InputError as error:
                    raise type(error)(f"{forecast.source}: {_in_file_terms(str(error))}") from None
        return results, chosen

    if start == "periodic" and len(forecast.openings) > 1:
        raise InputError(
            f"--start periodic needs rows without a break, and {forecast.source} has "
            f"{len(forecast.openings):,} openings. Use --start empty, or --open 24/7."
        )
    if start == "auto" and not forecast.never_closes:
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


def _in_file_terms(message: str) -> str:
    """A message of the library's, which names its arguments, for someone who has only a file."""
    for argument, term in _FILE_TERMS.items():
        message = re.sub(rf"\b{argument}\b", term, message)
    return message
