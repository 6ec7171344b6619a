"""`waitcast wait`."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import click

from .. import api, methods
from ..model.errors import InputError
from ..model.queue import Queue
from ..model.wording import counted, describe_duration, listed
from ..planning import assumptions
from ..planning.what_if import with_spread
from . import console, method_flags, options, values
from .destination import Destination
from .options import METHOD, MODEL, OUTPUT, choice, count, flag
from .settings import check_behaviour
from .status import Status
from .wait_formats import render

_BEHAVIOUR = ("patience", "shift_end", "preempted_patience")
_OPTIONS = [
    *method_flags.SAMPLING,
    choice(METHOD, "--bound", "For poisson-sums: its lower or upper bound.", ("lower", "upper")),
    flag(
        METHOD,
        "--lookahead",
        "TIME",
        "With --bound: bound the mean too, from this much of the staffing to come.",
        values.duration_or_zero,
    ),
    choice(
        METHOD,
        "--closure",
        "For diffusion: fluid (the default) or gaussian.",
        ("fluid", "gaussian"),
    ),
]


@click.command(
    cls=options.Command,
    short_help="Predict one caller's wait from their place in the queue.",
    params=[
        count(MODEL, "--ahead", "The callers waiting in front.", 0, required=True),
        count(MODEL, "--agents", "The agents on duty now, all of them busy.", 0, required=True),
        flag(MODEL, "--aht", "TIME", "The mean handle time.", values.mean_time, required=True),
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
        *_OPTIONS,
        *method_flags.SPREAD,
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
    engine = method_flags.engine(methods.WAIT, _OPTIONS, flags)
    destination = Destination.checked(flags["format"], flags["output"], None)
    staffing = _staffing(agents, changes)

    # Later arrivals wait behind this caller, and the last crew stays until the queue is clear.
    queue = Queue([*staffing, max(staffing) + aht], 0, aht, *(flags[name] for name in _BEHAVIOUR))
    shape = flags["cv_shape"] or "lognormal"
    queue = with_spread(queue, flags["aht_cv"], flags["patience_cv"], shape)
    on_duty = list(staffing.values())
    result = api.wait(queue, on_duty, at=0, ahead=ahead, method=engine.method, **engine.options)

    assumed = _assumptions(queue, staffing, ahead, aht)
    if result.approximate:
        assumed.append(f"The figures are approximate: they come from the method {result.method}.")
    if result.replications:
        assumed.append(assumptions.of_sampling(result.replications, engine.options["seed"]))
    assumed += result.caveats
    console.print_assumptions(assumed)
    destination.deliver(
        partial(render, result, queue.patience is not None, flags["within"], assumed)
    )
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
        *assumptions.of_shapes(queue),
    ]
    if later:
        steps = [f"{agents:,} after {describe_duration(at)}" for at, agents in later]
        lines.append(f"Agents on duty: {listed(steps, most=12)}.")
    if list(staffing.values()) != sorted(staffing.values()):
        lines.append(assumptions.of_shift_end(queue))
    return lines
