"""`waitcast evaluate`."""

from typing import Any

import click

from .. import methods
from ..planning import Scoring
from ..readers import Forecast
from . import method_flags, options, queues, values
from .destination import Destination
from .reading import READING
from .settings import Settings
from .status import Status

_OPTIONS = [
    *method_flags.SAMPLING,
    method_flags.switch("antithetic", "For g-case: draw each path alone, not in mirrored pairs."),
]


@click.command(
    cls=options.Command,
    short_help="Score a roster: the service that its agents give.",
    params=[
        options.FORECAST,
        *options.SERVICE_LEVEL,
        *options.DAILY,
        options.CHANCE,
        *options.CEILINGS,
        options.flag(
            options.MODEL,
            "--agents",
            "N|COLUMN",
            "One number for all rows, or the column to read. Default: a column such as agents.",
            values.agents,
        ),
        *options.BEHAVIOUR,
        options.FORECAST_ERROR,
        *options.REDIALS,
        *options.HORIZON,
        *options.WHAT_IFS,
        options.method(methods.EVALUATE),
        *_OPTIONS,
        *method_flags.SPREAD,
        *READING,
        *queues.FLAGS,
        *options.WRITING,
        options.BY,
    ],
)
def evaluate(agents: float | str | None, **flags: Any) -> Status:
    """Score a roster: the service that its agents give in every interval of FILE.

    FILE is a CSV or a workbook, or - for standard input, with a row for each interval: its start,
    its calls, their mean handle time and the agents. A TIME is 240, 240s, 4min, 4:00 or 1.5h; a
    bare number is seconds.
    """
    settings = Settings(flags)
    engine = method_flags.engine(methods.EVALUATE, _OPTIONS, flags)
    destination = Destination.checked(flags["format"], flags["output"], settings.file)
    number = agents if isinstance(agents, float) else None

    def prepare(forecast: Forecast) -> Scoring:
        compare = destination.format != "csv"
        return Scoring.checked(settings.study(forecast), number, engine, compare)

    readers = settings.readers(agents if isinstance(agents, str) else number is None)
    return queues.run_queues(readers, prepare, "Evaluating", destination, flags)
