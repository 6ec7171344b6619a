"""`waitcast staff`, `evaluate`, `shifts` and `wait`."""

from pathlib import Path
from typing import Any

import click

from ..model.errors import InputError
from ..model.notes import Place
from ..output.report import merged_notes
from ..planning.queues import JobKind, QueueJobs
from ..planning.scoring import Scoring
from ..planning.settings import WHAT_IF
from ..planning.staffing import Staffing
from ..planning.work_plan import WorkPlan
from .console import Status
from .flags import BULK, OUTPUT, PATH, Flag, command, file_argument
from .invocation import Invocation
from .progress import ProgressBar

_SCENARIO = Flag(
    WHAT_IF,
    "--scenario",
    "TEXT",
    'Also run a named variation, as "Busy: volume-change=+10%; target=90/20". Repeatable.',
    multiple=True,
)
_BULK = (
    Flag(
        BULK,
        "--jobs",
        "N",
        "Queues to work on at once. Default: one for each CPU.",
        type=click.IntRange(1, 1_000_000),
    ),
    Flag(BULK, "--cluster", "ADDRESS", "Work on a Dask cluster: its scheduler's tcp://HOST:PORT."),
)
_ROSTER = Flag(
    OUTPUT, "--roster", "FILE", "Also write just the shifts: .csv, .json or .xlsx.", type=PATH
)


@command(
    "staff",
    "Find the fewest agents that meet a target in every interval.",
    file_argument(required=False),
    _SCENARIO,
    *_BULK,
)
def staff(**flags: Any) -> Status:
    """Find the fewest agents that meet the targets in every interval of FILE.

    FILE is a CSV or a workbook, or - for standard input, with a row for each interval: its start,
    its calls and their mean handle time. For one steady load, give --calls, --interval and --aht
    instead. A TIME is 240, 240s, 4min, 4:00 or 1.5h; a bare number is seconds.
    """
    return _plan(Staffing, "Staffing", Invocation("staff", flags), flags)[1]


@command(
    "evaluate",
    "Score a roster: the service that its agents give.",
    file_argument(required=False),
    _SCENARIO,
    *_BULK,
)
def evaluate(**flags: Any) -> Status:
    """Score a roster: the service that its agents give in every interval of FILE.

    FILE is a CSV or a workbook, or - for standard input, with a row for each interval: its start,
    its calls, their mean handle time and the agents. For one steady load, give --calls, --interval,
    --aht and --agents instead. A TIME is 240, 240s, 4min, 4:00 or 1.5h; a bare number is seconds.
    """
    return _plan(Scoring, "Evaluating", Invocation("evaluate", flags), flags)[1]


@command(
    "shifts", "Choose how many people work each shift.", file_argument(), _ROSTER, _SCENARIO, *_BULK
)
def shifts(roster: Path | None, **flags: Any) -> Status:
    """Choose how many people work each shift, to meet the targets in FILE at least cost.

    FILE is a forecast, as for staff. The file of shifts has a row for each: its start, and its end
    or length; and if you like its name, breaks, cost, days, and the min and max who work it.
    This does not give shifts to named people.
    """
    # Loading the solver takes a while, which --help need not wait for.
    from ..output.views.roster import ShiftList
    from ..planning.shifts.rostering import rostering_for

    invocation = Invocation("shifts", flags)
    if roster is not None:
        if invocation.scenarios:
            template = "{@roster} holds one plan's shifts. Use a workbook for scenarios'."
            raise InputError.of("roster-of-scenarios", template)
        if roster.suffix.lower() not in (".csv", ".json", ".xlsx"):
            template = "end the name of {@roster} with .csv, .json or .xlsx."
            raise InputError.of("format-unknown", template, Place(str(roster)))
        invocation.reserve(roster)
    plans, status = _plan(rostering_for(invocation.study), "Planning shifts", invocation, flags)
    if roster is not None and plans:
        invocation.write(ShiftList(plans), roster)
    return status


@command("wait", "Predict one caller's wait from their place in the queue.")
def wait(**flags: Any) -> Status:
    """Predict the wait of a caller who joins the queue now, through the staffing changes to come.

    It needs --ahead, --agents and --aht. A TIME is 240, 240s, 4min, 4:00 or 1.5h; a bare number is
    seconds.
    """
    from ..planning.caller_wait import caller_wait

    invocation = Invocation("wait", flags)
    invocation.deliver(caller_wait(invocation.study))
    return Status.DONE


def _plan(
    kind: JobKind, label: str, invocation: Invocation, flags: dict[str, Any]
) -> tuple[list[WorkPlan], Status]:
    """Do a job for each queue of the file, and deliver those that can be done."""
    if invocation.scenarios:
        return [], _compare(label, invocation, flags)
    with ProgressBar() as bar:
        compare = invocation.format != "csv"
        work = QueueJobs(kind, invocation.study, flags["file"], compare, bar.part("Reading"))
    invocation.announce(merged_notes({name: job.notes for name, job in work.jobs.items()}))

    status = Status.DONE
    with ProgressBar() as bar:
        if len(work.names) == 1 and flags["cluster"] is None:
            work.run(bar.part(label))
        else:
            from .cluster import run_on_workers

            status = run_on_workers(work, flags["cluster"], flags["jobs"], bar.part(label))
        plans = work.plans
        if invocation.format == "html":
            plans = work.beside_erlang_c(bar.part("Comparing"))
    if plans and len(work.names) > 1:
        invocation.deliver(plans, failures=work.failures)
    elif plans:
        invocation.deliver(plans[0])

    if status == Status.DONE and work.failures:
        status = Status.BAD_INPUT
    if status == Status.DONE and any(plan.out_of_reach for plan in plans):
        status = Status.OUT_OF_REACH
    return plans, status


def _compare(label: str, invocation: Invocation, flags: dict[str, Any]) -> Status:
    from ..planning.scenarios import compare

    if flags["cluster"] is not None:
        raise InputError.of("scenarios-on-cluster", "Scenarios run here. Leave out {@cluster}.")
    with ProgressBar() as bar:
        outcome = compare(invocation.scenarios, flags["file"], bar.part(label), invocation.format)
    invocation.deliver(outcome.result)
    is_short = any(plan.out_of_reach for plan in outcome.result.values())
    return Status.OUT_OF_REACH if is_short else Status.DONE
