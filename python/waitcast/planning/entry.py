"""`staff` and `evaluate` for a whole forecast, from Python."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from ..api import either_bound
from ..methods.progress import Progress, check_progress
from ..model.targets import Target
from .job import Forecasts, Job
from .kinds import GOAL
from .scoring import Scoring
from .settings import Field, fields_of
from .staffing import Staffing
from .study import Study, is_for_reading
from .work_plan import WorkPlan

_Function = TypeVar("_Function", bound=Callable[..., Any])


def taking_settings(fields: Iterable[Field]) -> Callable[[_Function], _Function]:
    """Adds settings to a function's own keywords, in its signature and its docstring."""

    def described(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *named, rest = signature.parameters.values()
        added = [field for field in fields if field.name not in signature.parameters]
        keywords = [
            inspect.Parameter(field.name, inspect.Parameter.KEYWORD_ONLY, default=_shown(field))
            for field in added
        ]
        vars(function)["__signature__"] = signature.replace(parameters=[*named, *keywords, rest])
        lines = [f"    {field.name}: {field.help}" for field in added]
        function.__doc__ = "\n".join([inspect.getdoc(function) or "", *lines])
        return function

    return described


def _shown(field: Field) -> Any:
    """Its default, as a caller could write it."""
    return field.kind.spell(field.default) if field.kind is GOAL else field.default


def _keywords_of(job: str) -> list[Field]:
    return [f for f in fields_of(job).values() if f.help and not is_for_reading(f)]


@taking_settings(_keywords_of("staff"))
def staff_forecast(
    forecast: Forecasts, *targets: Target, progress: Progress = None, **options: Any
) -> WorkPlan:
    """The fewest agents that meet the targets in every row of a forecast, beside Erlang C's.

    Durations are seconds and shares fractions, or either is text such as "5min" or "30%". A
    setting that is not given is as the forecast was made, or else as its file's column says.

    Args:
        forecast: A `Forecast`, as from `read_forecast`; or a dictionary of them, for queues that
            share their agents. `groups` may then be a dictionary of `Group`, and `queues` one of
            settings, as in {"vip": {"target": "90/10"}}.
        targets: As in `staff`; by default `target`. `over="horizon"` means over each date.
        progress: Called now and then with the share of the work done.
    """
    for end in ("min", "max"):
        servers, agents = options.pop(f"{end}_servers", None), options.get(f"{end}_agents")
        options[f"{end}_agents"] = either_bound(end, servers, None, agents)
    study = Study.from_keywords("staff", targets=targets or None, **options)
    return _run(Staffing(study, forecast), progress)


@taking_settings(_keywords_of("evaluate"))
def evaluate_forecast(
    forecast: Forecasts, *targets: Target, progress: Progress = None, **options: Any
) -> WorkPlan:
    """The service that a roster gives in every row of a forecast, and where it misses the targets.

    `agents` are those scheduled: one number, or one for each row. None: the forecast's own, as
    `read_forecast(..., agents=True)` finds them. Settings are written as in `staff_forecast`.

    Args:
        forecast: As in `staff_forecast`. With groups, `agents` is a dictionary by group.
        targets: As in `staff_forecast`.
        progress: Called now and then with the share of the work done.
    """
    study = Study.from_keywords("evaluate", targets=targets or None, **options)
    return _run(Scoring(study, forecast), progress)


def _run(job: Job, progress: Progress) -> WorkPlan:
    check_progress(progress)
    job.check_settings_matter()
    plan = job.run(progress)
    if progress is not None:
        progress(1.0)
    return plan
