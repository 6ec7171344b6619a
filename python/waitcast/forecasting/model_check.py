"""The model, with all that was fitted to a log, beside what the log's callers met."""

import numpy as np

from ..api import evaluate_scenario
from ..model.assembly import summarize
from ..model.calendar import DAY
from ..model.checks import Counts
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Note, finding, warning
from ..model.scenario import Scenario
from ..model.threshold import Threshold
from ..readers.calls import CallLog
from .history import History
from .shape import recent_dates

_LARGE_MISS = 1.5


def checked_against(log: CallLog, history: History, week: Forecast, agents: Counts) -> list[Note]:
    """A finding that compares them on the recent dates, and then any warning."""
    recent = recent_dates(history)
    log = log.select(log.arrival >= history.days[recent][0] * DAY)
    if np.isnan(log.wait).all():
        return []
    try:
        # Not api.evaluate, whose OvertimeWarning could only be silenced for all threads at once.
        scenarios = (
            Scenario.of(each.queue, agents[each.rows], "empty", None) for each in week.openings
        )
        results = (evaluate_scenario(s, Threshold.checked(0), "exact", {}, None) for s in scenarios)
        model = summarize((result, slice(None)) for result in results)
    except InputError as error:
        template = "The model could not be checked against the log. {reason}"
        return [finding("not-checked", template, reason=error.note)]
    wait = float(np.nanmean(log.wait))
    check = finding(
        "checked",
        "With these, the model gives {abandon:.1%} abandonment and a mean wait of {wait:seconds}. "
        "{subject} {real_abandon:.1%} and {real_wait:seconds}.",
        abandon=model.abandon_probability,
        wait=model.mean_wait,
        subject="The log has" if recent.all() else "The log's last four weeks have",
        real_abandon=1 - log.answered.mean(),
        real_wait=wait,
    )
    low, high = sorted((wait, model.mean_wait))
    if high <= max(_LARGE_MISS * low, low + 5):
        return [check]
    miss = warning(
        "model-misses-waits",
        "The model's waits are far {side} than the log's. Look for work that the log omits, such "
        "as wrap-up, or for staffing that followed each day's demand, before you rely on the "
        "column of agents.",
        side="shorter" if model.mean_wait < wait else "longer",
    )
    return [check, miss]
