"""Doing a command's work, with its progress in view, and ending with the right status."""

from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.notes import Place
from ..output.report import merged_notes
from ..planning.commands import COMMANDS, carry_out, jobs_of
from ..planning.scenarios import compare
from .console import Status
from .invocation import Invocation
from .progress import ProgressBar


def run(job: str, roster: Path | None = None, **flags: Any) -> Status:
    invocation = Invocation(job, flags)
    if roster is not None:
        _reserve_roster(invocation, roster)
    if invocation.scenarios:
        return _compare(invocation, flags["cluster"])
    if COMMANDS[job].plans:
        return _plan(invocation, flags["cluster"], flags["jobs"], roster)
    with ProgressBar() as bar:
        outcome = carry_out(invocation.study, invocation.source, bar.part(COMMANDS[job].activity))
    invocation.deliver(outcome, always_findings=job != "wait")
    return Status.BAD_INPUT if outcome.failures else Status.DONE


def _plan(
    invocation: Invocation, cluster: str | None, jobs: int | None, roster: Path | None
) -> Status:
    """Do a job for each queue of the file, and deliver those that can be done."""
    study, format = invocation.study, invocation.format
    with ProgressBar() as bar:
        work = jobs_of(study, invocation.source, format, bar.part("Reading"))
    invocation.announce(merged_notes({name: job.notes for name, job in work.jobs.items()}))

    status = Status.DONE
    with ProgressBar() as bar:
        progress = bar.part(COMMANDS[study.job].activity)
        if len(work.names) == 1 and cluster is None:
            work.run(progress)
        else:
            from .cluster import run_on_workers

            status = run_on_workers(work, cluster, jobs, progress)
    outcome = work.outcome
    if work.plans:
        invocation.deliver(outcome)
    if work.plans and roster is not None:
        from ..output.views.roster import ShiftList

        invocation.write(ShiftList(work.plans), roster)

    if status != Status.DONE:
        return status
    return Status.BAD_INPUT if outcome.failures else _reach_of(work.plans)


def _compare(invocation: Invocation, cluster: str | None) -> Status:
    if cluster is not None:
        raise InputError.of("scenarios-on-cluster", "Scenarios run here. Leave out {@cluster}.")
    with ProgressBar() as bar:
        progress = bar.part(COMMANDS[invocation.study.job].activity)
        outcome = compare(invocation.scenarios, invocation.source, progress, invocation.format)
    invocation.deliver(outcome)
    return _reach_of(outcome.result.values())


def _reach_of(plans: Any) -> Status:
    from ..planning.work_plan import workings  # Commands that make no plan need not load it.

    is_short = any(workings(plan).out_of_reach for plan in plans)
    return Status.OUT_OF_REACH if is_short else Status.DONE


def _reserve_roster(invocation: Invocation, path: Path) -> None:
    if invocation.scenarios:
        template = "{@roster} holds one plan's shifts. Use a workbook for scenarios'."
        raise InputError.of("roster-of-scenarios", template)
    if path.suffix.lower() not in (".csv", ".json", ".xlsx"):
        template = "end the name of {@roster} with .csv, .json or .xlsx."
        raise InputError.of("format-unknown", template, Place(str(path)))
    invocation.reserve(path)
