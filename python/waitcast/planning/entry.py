"""`staff` and `evaluate` for a planner's whole file."""

from typing import Any

from numpy.typing import ArrayLike

from .. import methods
from ..methods import Progress
from ..methods.progress import check_progress
from ..model.targets import Target
from ..readers import Forecast
from .engine import Engine
from .plan import WorkPlan
from .scoring import Scoring
from .staffing import Staffing
from .study import KEYWORDS, Study


def staff_forecast(
    forecast: Forecast,
    *targets: Target,
    patience: float | None = None,
    forecast_error: float | None = None,
    aht_cv: float | None = None,
    patience_cv: float | None = None,
    cv_shape: str = "lognormal",
    retry_probability: float | None = None,
    retry_time: float | None = None,
    shrinkage: float | None = None,
    volume_change: float = 0.0,
    aht_change: float = 0.0,
    absent: float = 0,
    min_agents: int = 1,
    max_agents: int | None = None,
    every: float | None = None,
    start: str | int = "auto",
    method: str = "exact",
    progress: Progress = None,
    **options: Any,
) -> WorkPlan:
    """The fewest agents that meet the targets in every row of a forecast, beside Erlang C's.

    Durations are seconds. Messages name arguments as the command line's flags.

    Args:
        forecast: From `read_forecast`.
        targets: As in `staff`; by default 80% in 20 s. `over="horizon"` means over each date.
        patience: The callers' mean patience. None: as the forecast was read, or else as its
            column says. `math.inf`: nobody hangs up.
        forecast_error: As in `Queue`. None: as the forecast's column says.
        aht_cv: The handle times' standard deviation over their mean, for the methods that take
            any distribution. 0: they never vary. None: as the forecast was read.
        patience_cv: The same for patience.
        cv_shape: The shape of such times: "lognormal" or "gamma".
        retry_probability: The chance that a caller who hung up or was blocked tries again.
        retry_time: The mean time until that redial.
        shrinkage: The share of scheduled time that is spent off the phones.
        volume_change: What if the volumes differ by this share: 0.1 for 10% more.
        aht_change: What if the handle times do.
        absent: What if so many of those scheduled stay away or, below 1, such a share.
        min_agents: The fewest on the phones while open.
        max_agents: The most on the phones.
        every: How often staffing may change. None: in every row, or each half-hour of the clock
            if rows are under 15 minutes.
        start: As in `evaluate`, or "auto": periodic for whole days without a closing, else empty.
        method: As in `staff`.
        progress: Called now and then with the share of the work done.
        options: The method's own options.
    """
    study = _study(locals())
    job = Staffing(
        study,
        Engine.checked(methods.STAFF, method, options, retry_probability, retry_time),
        min_agents,
        max_agents,
        every,
    )
    return _run(job, progress)


def evaluate_forecast(
    forecast: Forecast,
    *targets: Target,
    agents: ArrayLike | None = None,
    patience: float | None = None,
    forecast_error: float | None = None,
    aht_cv: float | None = None,
    patience_cv: float | None = None,
    cv_shape: str = "lognormal",
    retry_probability: float | None = None,
    retry_time: float | None = None,
    shrinkage: float | None = None,
    volume_change: float = 0.0,
    aht_change: float = 0.0,
    absent: float = 0,
    start: str | int = "auto",
    method: str = "exact",
    progress: Progress = None,
    **options: Any,
) -> WorkPlan:
    """The service that a roster gives in every row of a forecast, and where it misses the targets.

    `agents` are those scheduled: one number, or one for each row. None: the roster that
    `read_forecast(..., agents=True)` found. `method` is as in `evaluate`, and the other arguments
    are those of `staff_forecast`.
    """
    study = _study(locals())
    engine = Engine.checked(methods.EVALUATE, method, options, retry_probability, retry_time)
    return _run(Scoring.checked(study, agents, engine), progress)


def _study(arguments: dict[str, Any]) -> Study:
    keywords = {name: value for name, value in arguments.items() if name in KEYWORDS}
    return Study.checked(arguments["forecast"], arguments["targets"], **keywords)


def _run(job: Staffing | Scoring, progress: Progress) -> WorkPlan:
    check_progress(progress)
    plan = job.run(progress)
    if progress is not None:
        progress(1.0)
    return plan
