"""`waitcast wait`."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import click

from .. import api, methods
from ..io.durations import describe_duration
from ..io.wording import counted, listed
from ..io.writing import Document, Sheet, Style, figures, json_text
from ..io.writing.display import Display, Emphasis, paragraphs
from ..model.errors import InputError
from ..model.queue import Queue
from ..model.waits import Wait, WaitDistribution
from ..planning.workforce import assumptions
from . import console, options, values
from .destination import Destination
from .options import MODEL, OUTPUT, count, flag
from .settings import check_behaviour
from .status import Status

_BEHAVIOUR = ("patience", "shift_end", "preempted_patience")
_PERCENTILES = (10, 50, 80, 90, 95)


@click.command(
    cls=options.Command,
    short_help="Predict one caller's wait from their place in the queue.",
    params=[
        count(MODEL, "--ahead", "The callers waiting in front.", 0, required=True),
        count(MODEL, "--agents", "The agents on duty now, all of them busy.", 0, required=True),
        flag(MODEL, "--aht", "TIME", "The mean handle time.", values.duration, required=True),
        flag(
            MODEL,
            "--change changes",
            "N@TIME",
            "Staffing to come: +5@2min, -3@90s, or 25@10min for 25 in all. May be repeated.",
            values.change,
            multiple=True,
        ),
        *options.BEHAVIOUR,
        options.method(methods.WAIT),
        flag(
            OUTPUT,
            "--within",
            "TIME",
            "Also give the chance that the wait is over by then.",
            values.duration_or_zero,
        ),
        *options.WRITING,
    ],
)
def wait(
    ahead: int, agents: int, aht: float, changes: Sequence[values.Change], **flags: Any
) -> Status:
    """Predict the wait of a caller who joins the queue now, through the staffing changes to come.

    A TIME is 240, 240s, 4min, 4:00 or 1.5h; a bare number is seconds.
    """
    check_behaviour(flags)
    destination = Destination.checked(flags["format"], flags["output"], None)
    staffing = _staffing(agents, changes)

    # Later arrivals wait behind this caller, and the last crew stays until the queue is clear.
    queue = Queue([*staffing, max(staffing) + aht], 0, aht, *(flags[name] for name in _BEHAVIOUR))
    result = api.wait(queue, list(staffing.values()), at=0, ahead=ahead, method=flags["method"])

    assumed = _assumptions(queue, staffing, ahead, aht)
    console.print_assumptions(assumed)
    destination.deliver(partial(_report, result, queue, flags["within"], assumed))
    return Status.DONE


def _staffing(agents: int, changes: Sequence[values.Change]) -> dict[float, int]:
    """The agents on duty from each time on."""
    staffing = {0.0: agents}
    for change in sorted(changes, key=lambda change: change.at):
        agents = change.agents + agents * change.relative
        staffing[change.at] = agents
    for at, on_duty in staffing.items():
        if not 0 <= on_duty <= values.MOST_AGENTS:
            raise InputError(
                f"--change leaves {on_duty:,} agents after {describe_duration(at)}. "
                f"Keep them from 0 to {values.MOST_AGENTS:,}."
            )
    if agents == 0:
        raise InputError(
            "No agent is left to answer. Give --agents above 0, or end with a change that brings "
            "some, such as --change +5@2min."
        )
    return staffing


def _assumptions(queue: Queue, staffing: dict[float, int], ahead: int, aht: float) -> list[str]:
    now, *later = staffing.items()
    lines = [
        assumptions.of_patience(queue),
        f"{counted(ahead, 'caller')} ahead, {counted(now[1], 'busy agent')}, and calls of "
        f"{describe_duration(aht)} on average.",
    ]
    if later:
        steps = [f"{agents:,} after {describe_duration(at)}" for at, agents in later]
        lines.append(f"Agents on duty: {listed(steps, most=12)}.")
    if list(staffing.values()) != sorted(staffing.values()):
        lines.append(assumptions.of_shift_end(queue))
    return lines


def _report(
    result: Wait,
    queue: Queue,
    within: float | None,
    assumed: list[str],
    format: str,
    bold: Emphasis,
) -> str | bytes:
    potential, actual = _statistics(result, within), _statistics(result.actual, within)
    abandons = float(result.abandon_probability)
    if format == "json":
        document = {"potential": potential, "actual": actual, "abandon_probability": abandons}
        return json_text({"assumptions": assumed, **document})
    if format != "table":
        columns: dict[str, list[Any]] = {"wait": ["potential", "actual"]}
        columns |= {name: [potential[name], actual[name]] for name in potential}
        columns["abandon_probability"] = [0.0, abandons]
        styles: dict[str, Style] = dict.fromkeys(potential, "duration")
        styles |= {"within": "share", "abandon_probability": "share"}
        sheet = Sheet("Wait", columns, styles, decimals=dict.fromkeys(columns, 8))
        return Document("A caller's wait", [sheet], assumptions=assumed).render(format)

    def line(label: str, found: dict[str, float]) -> list[str]:
        spans = [figures.span(found[name]) for name in ("mean", *(f"p{p}" for p in _PERCENTILES))]
        return [label, *spans, *([] if within is None else [figures.share(found["within"])])]

    header = ["Wait", "Mean", *(f"{percentile}% by" for percentile in _PERCENTILES)]
    header += [] if within is None else [f"Within {describe_duration(within)}"]
    if queue.patience is None:
        return Display(header, [line("Until answered", potential)]).text(bold)
    lines = [line("If the caller holds on", potential), line("Until answered or gone", actual)]
    chance = f"The chance that the caller hangs up first is {figures.share(abandons)}."
    return f"{Display(header, lines).text(bold)}\n{paragraphs([chance])}"


def _statistics(wait: WaitDistribution, within: float | None) -> dict[str, float]:
    found = {"mean": float(wait.mean()), "std": float(wait.std())}
    found |= {f"p{percentile}": float(wait.ppf(percentile / 100)) for percentile in _PERCENTILES}
    return found if within is None else found | {"within": float(wait.cdf(within))}
