"""`waitcast staff`."""

from typing import Any

import click

from .. import methods
from ..planning import Staffing
from ..readers import Forecast
from . import method_flags, options, queues, values
from .destination import Destination
from .options import METHOD, MODEL, choice, count, flag
from .reading import READING
from .settings import Settings
from .status import Status

_LIMITS = [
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
_OPTIONS = [
    *method_flags.SAMPLING,
    count(METHOD, "--max-iterations", "For solsa and isa: when to give up.", 1),
    count(METHOD, "--tolerance", "For solsa: it stops at changes of so few agents. Default: 1.", 0),
    flag(METHOD, "--step", "TIME", "For solsa: how finely it looks within a row.", values.duration),
    choice(
        METHOD,
        "--distributions",
        "For solsa: the queue's are sampled (the default) or exact.",
        ("sampled", "exact"),
    ),
    method_flags.switch("refine", "For isa: stop at the paper's own iteration."),
]


@click.command(
    cls=options.Command,
    short_help="Find the fewest agents that meet a target in every interval.",
    params=[
        options.FORECAST,
        *options.SERVICE_LEVEL,
        *options.DAILY,
        options.CHANCE,
        *options.CEILINGS,
        *options.BEHAVIOUR,
        options.FORECAST_ERROR,
        *options.REDIALS,
        *options.HORIZON,
        *_LIMITS,
        *options.WHAT_IFS,
        options.method(methods.STAFF),
        *_OPTIONS,
        *method_flags.SPREAD,
        *READING,
        *queues.FLAGS,
        *options.WRITING,
        options.BY,
    ],
)
def staff(min_agents: int, max_agents: int | None, every: float | None, **flags: Any) -> Status:
    """Find the fewest agents that meet the targets in every interval of FILE.

    FILE is a CSV or a workbook, or - for standard input, with a row for each interval: its start,
    its calls and their mean handle time. A TIME is 240, 240s, 4min, 4:00 or 1.5h; a bare number is
    seconds.
    """
    settings = Settings(flags)
    engine = method_flags.engine(methods.STAFF, _OPTIONS, flags)
    destination = Destination.checked(flags["format"], flags["output"], settings.file)

    def prepare(forecast: Forecast) -> Staffing:
        compare = destination.format != "csv"
        return Staffing(settings.study(forecast), engine, min_agents, max_agents, every, compare)

    return queues.run_queues(settings.readers(), prepare, "Staffing", destination, flags)
