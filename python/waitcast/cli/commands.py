"""The commands that take settings: their help, and the flags that are not settings."""

from functools import partial

import click

from ..planning.commands import COMMANDS
from ..planning.settings import WHAT_IF
from .flags import BULK, OUTPUT, PATH, Flag, SectionedCommand, setting_flags
from .running import run

_HELP = {
    "staff": """Find the fewest agents that meet the targets in every interval of FILE.

    FILE is a CSV or a workbook, or - for standard input, with a row for each interval: its start,
    its calls and their mean handle time. For one steady load, give --calls, --interval and --aht
    instead. A TIME is 240, 240s, 4min, 4:00 or 1.5h; a bare number is seconds.
    """,
    "evaluate": """Score a roster: the service that its agents give in every interval of FILE.

    FILE is a CSV or a workbook, or - for standard input, with a row for each interval: its start,
    its calls, their mean handle time and the agents. For one steady load, give --calls, --interval,
    --aht and --agents instead. A TIME is 240, 240s, 4min, 4:00 or 1.5h; a bare number is seconds.
    """,
    "shifts": """Choose how many people work each shift, to meet the targets in FILE at least cost.

    FILE is a forecast, as for staff. The file of shifts has a row for each: its start, and its end
    or length; and if you like its name, breaks, cost, days, and the min and max who work it.
    This does not give shifts to named people.
    """,
    "wait": """Predict the wait of a caller who joins the queue now, through the staffing changes to
    come.

    It needs --ahead, --agents and --aht. A TIME is 240, 240s, 4min, 4:00 or 1.5h; a bare number is
    seconds.
    """,
    "fit": """Find a typical week, and how far a new day strays from it, from the history in FILE.

    FILE is a CSV or a workbook, or - for standard input. It has a row for each interval or, as a
    log, for each call; a log also gives the patience and the agents who were really there.
    With -o week.csv, the week is written for staff, evaluate and shifts to read.
    """,
    "forecast": """Forecast the intervals of the dates to come, with 80% ranges, from the history in
    FILE.

    FILE is as for fit, and a workbook's sheet of daily totals counts too. Each date follows the
    recent level, the weekday, the trend, the day of the month, the season and the holidays. With
    -o forecast.csv, the rows are written for staff, evaluate, shifts and intraday to read.
    """,
    "intraday": """Update the rest of today from its --actuals, and set the agents required beside
    the roster.

    FILE is a forecast with its roster, as staff or shifts writes it. The answer also ranks the
    hours in which one more agent helps most, and those in which some can be spared.
    """,
    "calibrate": """Fit the patience, and the agents really available, to the service level and
    hang-ups in FILE.

    FILE has a row for each interval: its calls, handle time, service level and abandonment. With
    scheduled staff, in a column or a daily sheet, it gives the real shrinkage. The dates after
    --until are predicted, and test the fit.
    """,
    "replay": """Play the call log in FILE through the live wait predictor, and show how its bounds
    held.

    Each wait is predicted as the caller joins, from earlier events alone. With -o replay.html, the
    page plots the calibration.
    """,
}

_FORMATS = click.Choice(("table", "csv", "json", "xlsx", "html"), case_sensitive=False)
# fmt: off
_OF_ALL = (
    Flag(OUTPUT, "--format", "NAME", "table, csv, json, xlsx or html. Default: table.", _FORMATS),
    Flag(OUTPUT, "-o --output", "FILE",
         "Write to a file, in the format of its extension: .csv, .json, .xlsx, .html or .txt.",
         PATH),
    Flag(OUTPUT, "--study", "FILE",
         "Take the settings of a saved study, or of a result in JSON or a workbook. Flags "
         "override them.", PATH),
    Flag(OUTPUT, "--save-study", "FILE", "Save the settings, as JSON.", PATH),
)
_ROSTER = Flag(OUTPUT, "--roster", "FILE",
               "Also write just the shifts: .csv, .json or .xlsx.", PATH)
_OF_PLANS = (
    Flag(WHAT_IF, "--scenario", "TEXT",
         'Also run a named variation, as "Busy: volume-change=+10%; target=90/20". Repeatable.',
         multiple=True),
    Flag(BULK, "--jobs", "N", "Queues to work on at once. Default: one for each CPU.",
         click.IntRange(1, 1_000_000)),
    Flag(BULK, "--cluster", "ADDRESS", "Work on a Dask cluster: its scheduler's tcp://HOST:PORT."),
)
# fmt: on


def command_for(job: str) -> click.Command:
    command = COMMANDS[job]
    parameters: list[click.Parameter] = [*setting_flags(job), *_OF_ALL]
    if command.reads:
        parameters.append(click.Argument(["file"], type=PATH, required=command.needs_file))
    if job == "shifts":
        parameters.append(_ROSTER)
    if command.plans:
        parameters += _OF_PLANS
    return SectionedCommand(
        job,
        callback=partial(run, job),
        params=parameters,
        help=_HELP[job],
        short_help=command.summary,
    )
