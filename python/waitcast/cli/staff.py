"""`waitcast staff`."""

from dataclasses import fields, replace
from typing import Any

import click

from .. import methods
from ..model.errors import InputError
from . import assumptions, cautions, console, options, shrinkage, values
from .answer import Answer
from .destination import Destination
from .options import GOALS, MODEL, count, flag
from .progress import ProgressBar
from .report import present
from .settings import Settings
from .staffing import Limits, Staffing
from .status import Status

_LIMITS = [
    flag(GOALS, "--max-occupancy", "SHARE", "The busiest that agents may be.", values.limit),
    flag(GOALS, "--max-asa", "TIME", "The longest average speed of answer.", values.duration),
    flag(GOALS, "--max-abandon", "SHARE", "The most callers that may hang up.", values.limit),
    count(MODEL, "--min-agents", "The fewest on the phones while open.", 0, default="1"),
    count(MODEL, "--max-agents", "The most on the phones.", 1),
    flag(
        MODEL,
        "--every",
        "TIME",
        "How often staffing may change. Default: each row, or 30min for rows under 15min.",
        values.duration,
    ),
]


@click.command(
    cls=options.Command,
    short_help="Find the fewest agents that meet a target in every interval.",
    params=[
        options.FORECAST,
        *options.SERVICE_LEVEL,
        *options.BEHAVIOUR,
        *options.HORIZON,
        *_LIMITS,
        options.method(methods.STAFF),
        *options.READING,
        *options.WRITING,
        options.BY,
    ],
)
def staff(**flags: Any) -> Status:
    """Find the fewest agents that meet the targets in every interval of FILE.

    FILE is a CSV with a row for each interval: its start, its calls and their mean handle time.
    A TIME is 240, 240s, 4min, 4:00 or 1.5h; a bare number is seconds.
    """
    settings = Settings.from_flags(flags)
    limits = Limits(**{field.name: flags[field.name] for field in fields(Limits)})
    if limits.max_abandon and settings.patience is None:
        raise InputError("--max-abandon needs --patience: without it nobody hangs up.")
    destination = Destination.checked(flags["format"], flags["output"], settings.file)
    staffing = Staffing(settings.read(), settings, limits)
    # Before the work, so that a wrong column need not be waited for.
    assumed = assumptions.of_staffing(staffing)
    console.print_assumptions(assumed)

    with ProgressBar() as bar:
        answer = _answer(staffing, bar, compare=destination.format != "csv")

    out_of_reach = _is_out_of_reach(answer, limits)
    present(answer, destination, assumed, cautions.of_staffing(answer, limits, out_of_reach))
    return Status.OUT_OF_REACH if out_of_reach else Status.DONE


def _answer(staffing: Staffing, bar: ProgressBar, compare: bool) -> Answer:
    settings = staffing.settings
    service = staffing.plan(settings.method, bar, "Staffing")
    answer = Answer(settings, service, shrinkage.scheduled(service.agents, settings.shrinkage))
    if settings.method == "erlang-c":
        return replace(answer, erlang_c_agents=service.agents)
    if not compare:
        return replace(answer, erlang_c_agents=staffing.erlang_c_agents())

    erlang_c = staffing.plan("erlang-c", bar, "Scoring Erlang C's plan")
    answer = replace(answer, erlang_c_agents=erlang_c.agents, erlang_c=erlang_c)
    if settings.patience is None or settings.method != "exact" or service.missed.any():
        return answer
    return replace(answer, patient_agents=staffing.patient_agents(bar))


def _is_out_of_reach(answer: Answer, limits: Limits) -> bool:
    """A steady-state method's plan can also miss where more agents would have met the target."""
    service = answer.service
    if answer.settings.method == "exact":
        return bool(service.missed.any())
    return bool((service.missed & (service.agents == limits.max_agents)).any())
