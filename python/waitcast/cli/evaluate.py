"""`waitcast evaluate`."""

from typing import Any

import click
import numpy as np

from .. import api, methods
from ..io import Forecast, Opening
from ..methods import Progress
from ..model.checks import Counts
from ..model.errors import InputError
from ..model.results import Performance
from ..model.scenario import Start
from . import assumptions, cautions, console, options, shrinkage, values
from .answer import Answer
from .destination import Destination
from .openings import run_openings
from .progress import ProgressBar
from .report import present
from .service import Service, by_row
from .settings import Settings
from .status import Status

# Within the engine's accuracy of the goal is on target, as `staff` judged it.
_TOLERANCE = 1e-8


@click.command(
    cls=options.Command,
    short_help="Score a roster: the service that its agents give.",
    params=[
        options.FORECAST,
        *options.SERVICE_LEVEL,
        options.flag(
            options.MODEL,
            "--agents",
            "N|COLUMN",
            "One number for all rows, or the column to read. Default: a column such as agents.",
            values.agents,
        ),
        *options.BEHAVIOUR,
        *options.HORIZON,
        options.method(methods.EVALUATE),
        *options.READING,
        *options.WRITING,
        options.BY,
    ],
)
def evaluate(agents: float | str | None, **flags: Any) -> Status:
    """Score a roster: the service that its agents give in every interval of FILE.

    FILE is a CSV with a row for each interval: its start, its calls, their mean handle time and
    the agents. A TIME is 240, 240s, 4min, 4:00 or 1.5h; a bare number is seconds.
    """
    settings = Settings.from_flags(flags)
    destination = Destination.checked(flags["format"], flags["output"], settings.file)
    if isinstance(agents, float):
        forecast = settings.read()
        roster = np.where(forecast.open, agents, 0.0)
    else:
        forecast = settings.read(agents=agents or True)
        assert forecast.agents is not None
        roster = np.where(forecast.open, forecast.agents, 0.0)
    on_phones = shrinkage.on_phones(roster, settings.shrinkage)
    _check_roster(forecast, on_phones)
    assumed = assumptions.of_roster(settings, forecast, int((roster != on_phones).sum()))
    console.print_assumptions(assumed)

    with ProgressBar() as bar:
        service = _score(forecast, on_phones, settings, bar)

    answer = Answer(settings, service, None if settings.shrinkage is None else roster)
    present(answer, destination, assumed, cautions.of_roster(answer))
    return Status.DONE


def _check_roster(forecast: Forecast, agents: Counts) -> None:
    row = int(agents.argmax())
    if agents[row] > values.MOST_AGENTS:
        raise InputError(
            f"{forecast.source}: {agents[row]:,} agents at {forecast.start[row]} are past the "
            f"limit of {values.MOST_AGENTS:,}. Check the column, or choose another with --agents."
        )


def _score(forecast: Forecast, agents: Counts, settings: Settings, bar: ProgressBar) -> Service:
    def score(opening: Opening, start: Start, progress: Progress) -> Performance:
        return api.evaluate(
            opening.queue,
            agents[opening.rows],
            within=settings.target.within,
            start=start,
            definition=settings.definition,
            short=settings.short,
            method=settings.method,
            progress=progress,
        )

    results, start = run_openings(forecast, settings.start, score, bar, "Evaluating")
    goal = settings.target.share - _TOLERANCE
    missed = [(result.service_level < goal) & (result.arrivals > 0) for result in results]
    return Service(forecast, results, by_row(forecast, missed, False), start)
