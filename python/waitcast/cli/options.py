"""Flags in titled sections, and the sections that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

import click

from ..io.dates import ORDERS
from ..io.durations import UNITS
from ..io.numbers import MARKS
from ..io.wording import listed
from ..model.queue import ShiftEnd
from ..model.threshold import Definition
from . import values

GOALS = "Targets"
MODEL = "Callers and agents"
FILE = "Reading the file"
OUTPUT = "Output"


class Flag(click.Option):
    """An option with a place in the help."""

    section = OUTPUT


class Command(click.Command):
    """A command whose help lists its flags by section."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {GOALS: [], MODEL: [], FILE: [], OUTPUT: []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (entry := parameter.get_help_record(ctx)):
                sections[parameter.section if isinstance(parameter, Flag) else OUTPUT].append(entry)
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


FORECAST = click.Argument(["file"], type=click.Path(readable=False, path_type=Path))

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

BEHAVIOUR = [
    flag(
        MODEL,
        "--patience",
        "TIME",
        "How long callers wait, on average, before they hang up. Default: nobody does.",
        values.duration,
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
        values.duration_or_endless,
    ),
]

HORIZON = [
    flag(MODEL, "--aht", "TIME", "One mean handle time for all rows.", values.duration),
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

READING = [
    flag(
        FILE,
        "--open open_hours",
        "HOURS",
        '24/7, 08:00-20:00 or "Mon-Fri 8-20, Sat 9-13". Default: as the calls show.',
    ),
    flag(FILE, "--time-column", "NAME", "The column with each row's start."),
    flag(FILE, "--date-column", "NAME", "The column with the date, if that stands apart."),
    flag(FILE, "--calls-column", "NAME", "The column with the volume."),
    flag(FILE, "--aht-column", "NAME", "The column with the mean handle time."),
    choice(FILE, "--aht-unit", "The unit of that column: ms, s, min, h or day.", UNITS),
    flag(FILE, "--interval", "TIME", "The length of a row.", values.duration),
    count(FILE, "--year", "The year of the first date, if dates have none.", 0),
    choice(FILE, "--date-order", "For dates such as 01/02/26: dmy, mdy or ymd.", ORDERS),
    choice(FILE, "--decimal", "For numbers such as 1,234: point or comma.", MARKS),
    flag(FILE, "--encoding", "NAME", "The text's encoding, such as cp1251."),
]

WRITING = [
    choice(OUTPUT, "--format", "table, csv or json. Default: table.", ("table", "csv", "json")),
    flag(
        OUTPUT,
        "-o --output",
        "FILE",
        "Write to a file, in the format of its extension: .csv, .json or .txt.",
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
    return choice(MODEL, "--method", f"{listed(list(names), 20, 'or')}.", names, default="exact")
