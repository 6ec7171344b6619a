"""Flags in titled sections, and the sections that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

import click

from ..model.queue import ShiftEnd
from ..model.threshold import Definition
from ..model.wording import listed
from . import values

SHIFTS = "Shifts"
GOALS = "Targets"
MODEL = "Callers and agents"
WHAT_IF = "What if"
METHOD = "Method"
FILE = "Reading the file"
BULK = "Files of many queues"
OUTPUT = "Output"


class Flag(click.Option):
    """An option with a place in the help."""

    section = OUTPUT


class Command(click.Command):
    """A command whose help lists its flags by section."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {
            title: [] for title in (SHIFTS, GOALS, MODEL, WHAT_IF, METHOD, FILE, BULK)
        }
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (entry := parameter.get_help_record(ctx)):
                title = parameter.section if isinstance(parameter, Flag) else OUTPUT
                sections.setdefault(title, []).append(entry)
        sections[OUTPUT] = sections.pop(OUTPUT, [])
        for title, entries in sections.items():
            if entries:
                with formatter.section(title):
                    formatter.write_dl(entries)


def flag(
    section: str,
    names: str,
    metavar: str,
    description: str,
    parse: Callable[[str], object] | None = None,
    **settings: Any,
) -> Flag:
    """A flag whose value goes through `parse`, one of the functions in `values`."""
    if parse:
        settings["callback"] = values.reading(parse)
    made = Flag(names.split(), metavar=metavar, help=description, show_default=True, **settings)
    made.section = section
    return made


def choice(section: str, names: str, description: str, choices: Any, **settings: Any) -> Flag:
    """A flag that takes one of several words. Its `description` should name them."""
    kind = click.Choice(list(choices), case_sensitive=False)
    return flag(section, names, "NAME", description, type=kind, **settings)


def count(section: str, names: str, description: str, least: int, **settings: Any) -> Flag:
    """A flag that takes a whole number."""
    return flag(section, names, "N", description, values.whole_number(least), **settings)


FORECAST = click.Argument(
    ["file"], type=click.Path(readable=False, allow_dash=True, path_type=Path)
)

SERVICE_LEVEL = [
    flag(GOALS, "--target", "GOAL/TIME", "80/20 is 80% in 20 s.", values.goal, default="80/20"),
    choice(
        GOALS,
        "--definition",
        "How the service level counts hang-ups: offered, exclude-short, credit-short or answered.",
        get_args(Definition),
        default="offered",
    ),
    flag(
        GOALS,
        "--short",
        "TIME",
        "Under exclude-short, hang-ups this quick do not count. Default: the target's time.",
        values.duration_or_zero,
    ),
]

DAILY = [
    choice(
        GOALS,
        "--over",
        "Meet --target in every interval, or over each day: interval or day.",
        ("interval", "day"),
        default="interval",
    ),
    flag(
        GOALS,
        "--floor",
        "SHARE",
        "With --over day, the least service level of any interval. Default: 10 points less.",
        values.goal_share,
    ),
]

CHANCE = flag(
    GOALS,
    "--chance",
    "SHARE",
    "With a forecast error, meet the targets this often, such as 90%. Default: on average.",
    values.chance,
)

CEILINGS = [
    flag(GOALS, "--max-occupancy", "SHARE", "The busiest that agents may be.", values.limit),
    flag(GOALS, "--max-asa", "TIME", "The longest average speed of answer.", values.duration),
    flag(GOALS, "--max-abandon", "SHARE", "The most callers that may hang up.", values.limit),
]

BEHAVIOUR = [
    flag(
        MODEL,
        "--patience",
        "TIME",
        "How long callers wait, on average, before they hang up. Default: for ever (inf), unless "
        "a file's column gives it.",
        values.patience,
    ),
    choice(
        MODEL,
        "--shift-end",
        "What a busy agent does when the shift ends: finish, handoff or preempt.",
        get_args(ShiftEnd),
        default="finish",
    ),
    flag(
        MODEL,
        "--preempted-patience",
        "TIME",
        "Under preempt, the patience of interrupted callers, or inf. Default: --patience.",
        values.patience,
    ),
]

HORIZON = [
    flag(MODEL, "--aht", "TIME", "One mean handle time for all rows.", values.mean_time),
    flag(
        MODEL,
        "--shrinkage",
        "SHARE",
        "The share of scheduled time spent off the phones, such as 30%.",
        values.shrinkage,
    ),
    count(MODEL, "--capacity", "The lines: a caller who finds them all taken is blocked.", 1),
    flag(
        MODEL,
        "--start",
        "NAME|N",
        "The queue at the start: auto, empty, steady, periodic or a number of callers.",
        values.start,
        default="auto",
    ),
]

FORECAST_ERROR = flag(
    MODEL,
    "--forecast-error",
    "SHARE",
    "How uncertain a day's volume is, such as 7%. Default: the file's column, or none.",
    values.forecast_error,
)

REDIALS = [
    flag(
        MODEL,
        "--retry-probability",
        "SHARE",
        "The share of lost callers who redial. The results are then approximate.",
        values.share,
    ),
    flag(MODEL, "--retry-time", "TIME", "The mean time until they do.", values.duration),
]

WHAT_IFS = [
    flag(WHAT_IF, "--volume-change", "SHARE", "More or fewer calls: +10%, -5%.", values.shift),
    flag(WHAT_IF, "--aht-change", "SHARE", "Longer or shorter handle times.", values.shift),
    flag(WHAT_IF, "--absent", "N|SHARE", "So many of those scheduled stay away.", values.absent),
]

WRITING = [
    choice(
        OUTPUT,
        "--format",
        "table, csv, json, xlsx or html. Default: table.",
        ("table", "csv", "json", "xlsx", "html"),
    ),
    flag(
        OUTPUT,
        "-o --output",
        "FILE",
        "Write to a file, in the format of its extension: .csv, .json, .xlsx, .html or .txt.",
        type=click.Path(readable=False, path_type=Path),
    ),
]

BY = choice(
    OUTPUT,
    "--by",
    "A table line for each interval or each day. Default: interval, for up to 24 hours.",
    ("interval", "day"),
)


def method(names: Any) -> Flag:
    """The `--method` flag of a command with these methods."""
    return choice(METHOD, "--method", f"{listed(list(names), 20, 'or')}.", names, default="exact")
