"""`waitcast fit`."""

from typing import Any

from ..forecasting.typical_week import Fit
from ..forecasting.typical_week.steps import queue_fitters
from ..model.errors import InputError
from ..planning.queues import left_out
from .console import Status
from .flags import command, file_argument
from .invocation import Invocation
from .progress import ProgressBar


@command("fit", "Find a typical week, and its forecast error, from history.", file_argument())
def fit(**flags: Any) -> Status:
    """Find a typical week, and how far a new day strays from it, from the history in FILE.

    FILE is a CSV or a workbook, or - for standard input. It has a row for each interval or, as a
    log, for each call; a log also gives the patience and the agents who were really there.
    With -o week.csv, the week is written for staff, evaluate and shifts to read.
    """
    invocation = Invocation("fit", flags)
    study = invocation.study
    keywords = study.given | study.reading
    keywords.pop("ignored_columns", None)
    keywords["skip"] = [date.strip() for dates in study.skip or () for date in dates.split(",")]
    keywords["outcomes"] = dict(study.outcomes or ()) or None
    fits: dict[str, Fit] = {}
    errors: dict[str, InputError] = {}
    with ProgressBar() as bar:
        progress = bar.part("Fitting")
        fitters = queue_fitters(flags["file"], **keywords)
        for done, (name, fitter) in enumerate(fitters.items()):
            progress(done / len(fitters))
            try:
                fits[name] = fitter()
            except InputError as error:
                errors[name] = error
    if not fits:
        raise next(iter(errors.values()))
    if len(fitters) > 1:
        invocation.deliver(fits, failures=[left_out(*each) for each in errors.items()])
    else:
        invocation.deliver(*fits.values())
    return Status.BAD_INPUT if errors else Status.DONE
