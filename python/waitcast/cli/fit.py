"""`waitcast fit`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ..forecasting.typical_week import Fit, summary
from ..forecasting.typical_week.steps import queue_fitters
from ..model.errors import InputError
from ..model.wording import quoted
from ..output import Document, Sheet
from ..output.display import said_of
from ..output.sheet import stacked
from ..readers.calls.outcomes import MEANINGS
from . import console, options, values
from .destination import Destination
from .options import flag
from .progress import ProgressBar
from .reading import READING
from .status import Status

_WEEK = "The typical week"
_LOG = "Reading a call log"
_COLUMNS = {
    "arrival": "When the call joined the queue.",
    "wait": "How long it waited, until answered or hanging up.",
    "answer": "When it was answered, if there is no wait.",
    "talk": "How long it was handled.",
    "end": "When it ended, if there is no talk time.",
    "outcome": "Whether it was answered or abandoned.",
    "agent": "Who answered it. In a history of intervals: how many were on duty.",
}
_ESTIMATES = ("dates", "mean_aht", "aht_cv", "patience", "forecast_error", "daily_error")


def _outcome(text: str) -> tuple[str, str]:
    word, _, meaning = text.rpartition("=")
    if not word or meaning.lower() not in MEANINGS:
        raise ValueError("needs a meaning: WORD=answered, WORD=abandoned or WORD=ignored.")
    return word, meaning.lower()


@click.command(
    cls=options.Command,
    short_help="Find a typical week, and its forecast error, from history.",
    params=[
        options.FORECAST,
        flag(
            _WEEK,
            "--interval",
            "TIME",
            "The length of its rows. Default: the history's, at least 15min; 30min for a log.",
            values.duration,
        ),
        flag(_WEEK, "--since", "DATE", "The first date to learn from, as 2026-01-31."),
        flag(_WEEK, "--until", "DATE", "The last one."),
        flag(_WEEK, "--skip", "DATES", "Dates to leave out, with commas between.", multiple=True),
        flag(_WEEK, "--aht", "TIME", "One mean handle time for all rows.", values.mean_time),
        *(flag(_LOG, f"--{what}-column", "NAME", text) for what, text in _COLUMNS.items()),
        flag(
            _LOG,
            "--outcome outcomes",
            "WORD=MEANING",
            "What one of the log's outcomes means: answered, abandoned or ignored. Repeatable.",
            _outcome,
            multiple=True,
        ),
        *(each for each in READING if each.name != "interval"),
        *options.WRITING,
    ],
)
def fit(file: Path, format: str | None, output: Path | None, **flags: Any) -> Status:
    """Find a typical week, and how far a new day strays from it, from the history in FILE.

    FILE is a CSV or a workbook, or - for standard input. It has a row for each interval or, as a
    log, for each call; a log also gives the patience and the agents who were really there.
    With -o week.csv, the week is written for staff, evaluate and shifts to read.
    """
    destination = Destination.checked(format, output, file)
    flags["skip"] = [date.strip() for dates in flags["skip"] for date in dates.split(",")]
    flags["outcomes"] = dict(flags["outcomes"]) or None
    fits: dict[str, Fit] = {}
    failures: dict[str, InputError] = {}
    with ProgressBar() as bar:
        progress = bar.part("Fitting")
        fitters = queue_fitters(file, **{n: v for n, v in flags.items() if v is not None})
        for done, (name, fitter) in enumerate(fitters.items()):
            progress(done / len(fitters))
            try:
                fits[name] = fitter()
            except InputError as error:
                failures[name] = error
    if not fits:
        raise next(iter(failures.values()))

    several = len(fitters) > 1
    document = _document(fits, several)
    console.print_assumptions(document.assumptions)
    overview = replace(document, sheets=[_sheet(fits, several, by_weekday=True)])
    if destination.format == "table":
        document = overview
    else:
        console.print_remark("\n" + str(overview.render("table")).rstrip("\n"))
    destination.deliver_document(document)
    for name, failure in failures.items():
        console.print_error(f"The queue {quoted(name)} is left out. {failure}")
    return Status.BAD_INPUT if failures else Status.DONE


def _document(fits: Mapping[str, Fit], several: bool) -> Document:
    def said(kind: str) -> list[str]:
        return said_of(list(fits), [getattr(each, kind) for each in fits.values()])

    estimates = [{name: getattr(each, name) for name in _ESTIMATES} for each in fits.values()]
    by_queue = [{"queue": name, **each} for name, each in zip(fits, estimates, strict=True)]
    return Document(
        "Typical weeks" if several else summary.title(next(iter(fits.values()))),
        [_sheet(fits, several, by_weekday=False)],
        lines=said("findings"),
        assumptions=said("assumptions"),
        warnings=said("warnings"),
        values={"queues": by_queue} if several else estimates[0],
    )


def _sheet(fits: Mapping[str, Fit], several: bool, by_weekday: bool) -> Sheet:
    def one(each: Fit) -> Sheet:
        if not by_weekday:
            return Sheet("Intervals", each._columns(), headings={"aht": "AHT"})
        return Sheet(
            "Weekdays",
            summary.by_weekday(each),
            {"calls": "amount", "peak_calls": "amount", "aht": "duration", "agent_hours": "hours"},
            {"aht": "AHT", "agent_hours": "Agent-hours"},
        )

    sheets = [(name, one(each)) for name, each in fits.items()]
    return stacked("queue", sheets) if several else sheets[0][1]
