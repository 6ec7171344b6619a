"""Each command as one call, from a study and a source to its result."""

from typing import Any, NamedTuple

from ..methods.progress import Progress, part
from ..readers.sources import Source
from .caller_wait import caller_wait
from .histories import Outcome, learn
from .queues import JobKind, QueueJobs
from .scoring import Scoring
from .staffing import Staffing
from .study import Study


class Command(NamedTuple):
    summary: str
    reads: str | None
    """What its file holds: a "forecast" or a "history"."""
    needs_file: bool = True
    plans: bool = False
    """Whether it gives a `WorkPlan`, so that it can have scenarios."""


COMMANDS = {
    "staff": Command("Find the fewest agents that meet the targets.", "forecast", False, True),
    "evaluate": Command("Score a roster: the service that it gives.", "forecast", False, True),
    "shifts": Command("Choose how many people work each shift.", "forecast", plans=True),
    "intraday": Command("Update the rest of today from its actuals so far.", "forecast"),
    "forecast": Command("Forecast dated intervals, with ranges, from history.", "history"),
    "fit": Command("Find a typical week, and its forecast error, from history.", "history"),
    "calibrate": Command("Find the patience and shrinkage that explain past service.", "history"),
    "wait": Command("Predict one caller's wait from their place in the queue.", None, False),
}


def job_kind(study: Study) -> JobKind:
    """For a study that gives a plan."""
    if study.job == "shifts":
        from .shifts.rostering import rostering_for  # The solver is slow to load.

        return rostering_for(study)
    return Staffing if study.job == "staff" else Scoring


def carry_out(
    study: Study, source: Source | None, progress: Progress = None, format: str = "json"
) -> Outcome:
    """The `format` that the result is for decides which comparisons are worked out."""
    if study.job == "wait":
        return Outcome(caller_wait(study), [])
    if study.job == "intraday":
        from .intraday import update_day

        return update_day(study, source, progress)
    if not COMMANDS[study.job].plans:
        return learn(study, source, progress)
    work = QueueJobs(job_kind(study), study, source, format != "csv", part(progress, 0, 0.05))
    plans: Any = work.run(part(progress, 0.05, 0.95))
    if format == "html":
        plans = work.beside_erlang_c(part(progress, 0.95, 1))
    return Outcome(plans if len(work.names) > 1 else plans[0], work.failures)
