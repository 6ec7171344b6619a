"""Each command as one call, from a study and a source to its result.

The imports are late, so that a command starts without loading the others.
"""

from typing import TYPE_CHECKING, NamedTuple

from ..methods.progress import Progress, part
from ..readers.sources import Source
from .outcome import Outcome
from .study import Study

if TYPE_CHECKING:
    from .queues import QueueJobs


class Command(NamedTuple):
    summary: str
    activity: str
    """What its progress is called."""
    reads: str | None
    """What its file holds: a "forecast" or a "history"."""
    needs_file: bool = True
    plans: bool = False
    """Whether it gives a `WorkPlan`, so that it can have scenarios."""


# fmt: off
COMMANDS = {
    "staff": Command("Find the fewest agents that meet a target in every interval.",
                     "Staffing", "forecast", needs_file=False, plans=True),
    "evaluate": Command("Score a roster: the service that its agents give.",
                        "Evaluating", "forecast", needs_file=False, plans=True),
    "shifts": Command("Choose how many people work each shift.",
                      "Planning shifts", "forecast", plans=True),
    "wait": Command("Predict one caller's wait from their place in the queue.",
                    "Predicting", None, needs_file=False),
    "fit": Command("Find a typical week, and its forecast error, from history.",
                   "Fitting", "history"),
    "forecast": Command("Forecast dated intervals, with ranges, from history.",
                        "Forecasting", "history"),
    "intraday": Command("Update the rest of today from its actuals so far.",
                        "Updating", "forecast"),
    "calibrate": Command("Find the patience and shrinkage that explain past service.",
                         "Calibrating", "history"),
    "replay": Command("Test live wait predictions on a call log.", "Replaying", "history"),
}
# fmt: on


def carry_out(
    study: Study, source: Source | None, progress: Progress = None, format: str = "json"
) -> Outcome:
    """The `format` that the result is for decides which comparisons are worked out."""
    if COMMANDS[study.job].plans:
        work = jobs_of(study, source, format, part(progress, 0, 0.05))
        work.run(part(progress, 0.05, 1))
        return work.outcome
    if study.job == "wait":
        from .caller_wait import caller_wait

        return Outcome(caller_wait(study), [])
    if study.job == "intraday":
        from .intraday import update_day

        return update_day(study, source, progress)
    from .histories import learn

    return learn(study, source, progress)


def jobs_of(study: Study, source: Source | None, format: str, progress: Progress) -> "QueueJobs":
    """The first step of a command that plans: each queue read and checked, and none yet run."""
    from .queues import JobKind, QueueJobs

    if study.job == "staff":
        from .staffing import Staffing

        kind: JobKind = Staffing
    elif study.job == "evaluate":
        from .scoring import Scoring

        kind = Scoring
    else:
        from .shifts.rostering import rostering_for

        kind = rostering_for(study)
    return QueueJobs(kind, study, source, format, progress)
