"""`waitcast fit`, `forecast`, `calibrate`, `replay` and `intraday`."""

from collections.abc import Callable
from typing import Any

from .. import output
from ..planning.histories import Outcome, learn
from . import console
from .console import Status
from .flags import FOR_FLAGS, command, file_argument
from .invocation import Invocation
from .progress import ProgressBar


@command("fit", "Find a typical week, and its forecast error, from history.", file_argument())
def fit(**flags: Any) -> Status:
    """Find a typical week, and how far a new day strays from it, from the history in FILE.

    FILE is a CSV or a workbook, or - for standard input. It has a row for each interval or, as a
    log, for each call; a log also gives the patience and the agents who were really there.
    With -o week.csv, the week is written for staff, evaluate and shifts to read.
    """
    return _run("fit", "Fitting", learn, flags)


@command("forecast", "Forecast dated intervals, with ranges, from history.", file_argument())
def forecast(**flags: Any) -> Status:
    """Forecast the intervals of the dates to come, with 80% ranges, from the history in FILE.

    FILE is as for fit, and a workbook's sheet of daily totals counts too. Each date follows the
    recent level, the weekday, the trend, the day of the month, the season and the holidays. With
    -o forecast.csv, the rows are written for staff, evaluate, shifts and intraday to read.
    """
    return _run("forecast", "Forecasting", learn, flags)


@command("calibrate", "Find the patience and shrinkage that explain past service.", file_argument())
def calibrate(**flags: Any) -> Status:
    """Fit the patience, and the agents really available, to the service level and hang-ups in FILE.

    FILE has a row for each interval: its calls, handle time, service level and abandonment. With
    scheduled staff, in a column or a daily sheet, it gives the real shrinkage. The dates after
    --until are predicted, and test the fit.
    """
    return _run("calibrate", "Calibrating", learn, flags)


@command("replay", "Test live wait predictions on a call log.", file_argument())
def replay(**flags: Any) -> Status:
    """Play the call log in FILE through the live wait predictor, and show how its bounds held.

    Each wait is predicted as the caller joins, from earlier events alone. With -o replay.html, the
    page plots the calibration.
    """
    return _run("replay", "Replaying", learn, flags)


@command("intraday", "Update the rest of today from its actuals so far.", file_argument())
def intraday(**flags: Any) -> Status:
    """Update the rest of today from its --actuals, and set the agents required beside the roster.

    FILE is a forecast with its roster, as staff or shifts writes it. The answer also ranks the
    hours in which one more agent helps most, and those in which some can be spared.
    """
    from ..planning.intraday import update_day

    return _run("intraday", "Updating", update_day, flags)


def _run(job: str, label: str, work: Callable[..., Outcome], flags: dict[str, Any]) -> Status:
    invocation = Invocation(job, flags)
    with ProgressBar() as bar:
        result, failures = work(invocation.study, flags["file"], bar.part(label))
    invocation.deliver(result, **({"failures": failures} if failures else {}))
    if invocation.path is None and invocation.format != "table":
        # The rows went to a program, and a person still wants the findings.
        console.print_remark(str(output.render(result, "totals", FOR_FLAGS, console.bold)))
    return Status.BAD_INPUT if failures else Status.DONE
