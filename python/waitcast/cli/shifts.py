"""`waitcast shifts`."""

import math
from pathlib import Path
from typing import Any

import click

from ..model.calendar import HOUR
from ..model.errors import InputError
from ..model.shift import Shift
from ..output import Document, save
from ..readers.durations import parse_duration
from . import console, options, values
from .destination import Destination
from .options import GOALS, MODEL, OUTPUT, SHIFTS, Flag, choice, count, flag
from .progress import ProgressBar
from .reading import READING
from .settings import Settings
from .status import Status

_BEST = {"service-level": "service_level", "abandonment": "abandon_probability", "asa": "asa"}
_PATH = click.Path(readable=False, allow_dash=True, path_type=Path)


def _shift_length(text: str) -> float:
    seconds = values.duration(text)
    if not HOUR / 2 <= seconds <= 48 * HOUR:
        raise ValueError("is not from 30 minutes to 48 hours. Write it with its unit, as 8h.")
    return seconds


def _hours(text: str) -> float:
    seconds = parse_duration(text, "h")
    if seconds is None or not 0 < seconds < 1e15:
        raise ValueError("is not a number of hours. Write 1200 or 1200h.")
    return seconds


_INCLUDES_BREAKS = Flag(
    ["--shrinkage-includes-breaks"],
    is_flag=True,
    help="--shrinkage counts the shifts' breaks already. Default: it comes on top of them.",
)
_INCLUDES_BREAKS.section = SHIFTS
_FLAGS = [
    flag(SHIFTS, "--shifts", "FILE", "A CSV or workbook of the shifts allowed.", type=_PATH),
    flag(SHIFTS, "--shifts-sheet", "NAME", "The sheet that lists them."),
    flag(
        SHIFTS,
        "--shift-length",
        "TIME",
        "Instead: shifts of this length, at any start.",
        _shift_length,
    ),
    flag(
        SHIFTS,
        "--every",
        "TIME",
        "How often those may start. Default: each row, or 30min if rows are shorter.",
        values.duration,
    ),
    _INCLUDES_BREAKS,
    flag(
        SHIFTS,
        "--overtime-premium",
        "FACTOR",
        "The cost of overtime, as a multiple of the shifts' cost an hour.",
        values.number,
        default="1",
    ),
    flag(
        SHIFTS,
        "--time-limit",
        "TIME",
        "Stop improving the roster after this long, or never (inf).",
        values.duration_or_endless,
        default="2min",
    ),
    flag(
        GOALS,
        "--budget",
        "HOURS",
        "Serve best within these paid hours; only report the target.",
        _hours,
    ),
    choice(
        GOALS,
        "--best",
        "What a budget makes best: service-level (the default), abandonment or asa.",
        _BEST,
    ),
    count(MODEL, "--min-agents", "The fewest on the phones while open.", 0, default="1"),
    count(MODEL, "--max-agents", "The most on the phones.", 1),
]


@click.command(
    cls=options.Command,
    short_help="Choose how many people work each shift.",
    params=[
        options.FORECAST,
        *options.SERVICE_LEVEL,
        *options.DAILY,
        options.CHANCE,
        *options.CEILINGS,
        *options.BEHAVIOUR,
        options.FORECAST_ERROR,
        *options.HORIZON,
        *_FLAGS,
        *(each for each in options.WHAT_IFS if each.name != "absent"),
        *READING,
        *options.WRITING,
        flag(
            OUTPUT,
            "--roster",
            "FILE",
            "Also write just the shifts: .csv, .json or .xlsx.",
            type=_PATH,
        ),
        options.BY,
    ],
)
def shifts(**flags: Any) -> Status:
    """Choose how many people work each shift, to meet the targets in FILE at least cost.

    FILE is a forecast, as for staff. The file of shifts has a row for each: its start, and its end
    or length; and if you like its name, breaks, cost, days, and the min and max who work it.
    This does not give shifts to named people, or route calls by skill.
    """
    # Loading the solver takes a while, which --help need not wait for.
    from ..planning.shifts.rostering import Rostering
    from ..planning.shifts.terms import Terms

    _check(flags)
    settings = Settings(flags)
    inputs = settings.file, flags["shifts"]
    destination = Destination.checked(flags["format"], flags["output"], *inputs)
    roster = flags["roster"] and _roster_destination(flags, *inputs)
    allowed, notes = _allowed(flags)
    study = settings.study(settings.read())
    same = (
        "budget",
        "every",
        "shrinkage",
        "shrinkage_includes_breaks",
        "overtime_premium",
    )
    terms = Terms(
        tuple(allowed),
        best=_BEST.get(flags["best"]),
        time_limit=None if math.isinf(flags["time_limit"]) else flags["time_limit"],
        min_servers=flags["min_agents"],
        max_servers=flags["max_agents"],
        **{name: flags[name] for name in same},
    )
    job = Rostering(study, terms, tuple(notes))
    assumed = job.assumptions
    console.print_assumptions(assumed)
    with ProgressBar() as bar:
        plan = job.run(bar.part("Planning shifts"))
    destination.deliver_plans([plan], assumed, flags["by"])
    if roster and roster.path:
        document = Document("Shifts", plan._answer.sheets, (), plan.assumptions, plan.warnings)
        save(roster.path, lambda format: document.render(format, str), format=roster.format)
        console.print_remark(f"Wrote {roster.path}.")
    return Status.OUT_OF_REACH if plan._out_of_reach else Status.DONE


def _check(flags: dict[str, Any]) -> None:
    if (flags["shifts"] is None) == (flags["shift_length"] is None):
        raise InputError(
            "Give either --shifts and a file of shifts, or --shift-length, such as 8h."
        )
    if str(flags["shifts"]) == str(flags["file"]) == "-":
        raise InputError("Standard input can hold the forecast or the shifts, but not both.")
    for name, needed in (
        ("best", "budget"),
        ("shrinkage_includes_breaks", "shrinkage"),
        ("shifts_sheet", "shifts"),
    ):
        if flags[name] and flags[needed] is None:
            raise InputError(f"--{name.replace('_', '-')} applies only with --{needed}.")


def _allowed(flags: dict[str, Any]) -> tuple[list[Shift], list[str]]:
    from ..readers.shifts import read_shift_file

    if flags["shifts"] is None:
        return [Shift(None, flags["shift_length"])], []
    return read_shift_file(flags["shifts"], flags["shifts_sheet"])


def _roster_destination(flags: dict[str, Any], *inputs: Path | None) -> Destination:
    path, output = flags["roster"], flags["output"]
    if path.suffix.lower() not in (".csv", ".json", ".xlsx"):
        raise InputError(f"--roster {path}: end the name with .csv, .json or .xlsx.")
    if output is not None and output.resolve() == path.resolve():
        raise InputError(f"--roster and -o both name {path}. Change either.")
    return Destination.checked(None, path, *inputs)
