"""What single calls add to the typical week: spread, patience, agents, and a check of it all."""

from dataclasses import replace

import numpy as np

from ...methods import exact
from ...model.calendar import DAY
from ...model.errors import InputError
from ...model.results import summarize
from ...model.scenario import Scenario
from ...model.threshold import Threshold
from ...model.wording import counted, describe_duration
from ...readers.calls import CallLog
from . import warnings
from .agents import effective_agents, named_agents
from .history import History
from .level import recent_dates
from .patience import mean_patience, patience_range
from .result import Fit
from .week import typical_agents

# With more of the calls' times missing than this, the rest cannot speak for them.
_MOST_MISSING = 0.1
_LARGE_MISS = 1.5


def with_calls(week: Fit, history: History, log: CallLog, has_aht: bool) -> Fit:
    if has_aht:
        cv = float(np.nanstd(log.handle) / np.nanmean(log.handle))
        spread = f"{week.findings[0][:-1]}, with a coefficient of variation of {cv:.2f}."
        week = replace(week, aht_cv=cv, findings=(spread, *week.findings[1:]))
    week = _with_agents(_with_patience(week, log), history, log)
    week = replace(week, warnings=(*week.warnings, *warnings.about_calls(log)))
    recent = recent_dates(history)
    if recent.all():
        return _with_check(week, log, "The log has")
    latest = log.select(log.arrival >= history.days[recent][0] * DAY)
    return _with_check(week, latest, "The log's last four weeks have")


def _saying(week: Fit, finding: str) -> Fit:
    return replace(week, findings=(*week.findings, finding))


def _with_patience(week: Fit, log: CallLog) -> Fit:
    known = ~np.isnan(log.wait)
    for calls, which in ((~log.answered, "abandoned"), (log.answered, "answered")):
        if calls.any() and known[calls].mean() < 1 - _MOST_MISSING:
            return _saying(
                week, f"Patience is unknown: it takes the waits of {which} calls (--wait-column)."
            )
    if not known.all():
        note = f"Patience leaves out {counted((~known).sum(), 'call')} whose wait is unknown."
        week = replace(week, assumptions=(*week.assumptions, note))
    abandoned = ~log.answered[known]
    patience = mean_patience(log.wait[known], abandoned)
    if patience is None:
        return _saying(week, "Patience is unknown: nobody in the log hung up while waiting.")
    low, high = map(describe_duration, patience_range(patience, abandoned.sum()))
    return _saying(
        replace(week, patience=max(round(patience, 1), 0.1)),
        f"Mean patience {describe_duration(patience)} (95% interval {low} to {high}): all waiting, "
        f"divided by {counted(abandoned.sum(), 'abandoned call')}.",
    )


def _with_agents(week: Fit, history: History, log: CallLog) -> Fit:
    if not (log.agent[log.answered] >= 0).any():
        return week
    if np.isnan(log.wait + log.handle)[log.answered].mean() > _MOST_MISSING:
        return _saying(week, "The agents on duty are unknown: it takes waits and handle times.")
    agents, named = (
        typical_agents(history, count(log, history.starts, history.step))
        for count in (effective_agents, named_agents)
    )
    assert agents is not None
    assert named is not None
    return _saying(
        replace(week, agents=agents, agents_named=named),
        f"Agents were there for {agents.sum() * week.interval / 3600:,.0f} hours a week: on a "
        f"call, or idle with nobody waiting. Counting names gives "
        f"{named.sum() * week.interval / 3600:,.0f}.",
    )


def _with_check(week: Fit, log: CallLog, subject: str) -> Fit:
    """The model, with all that was fitted, beside what the log's callers met."""
    if week.agents is None or week.aht is None or np.isnan(log.wait).all():
        return week
    try:
        forecast = week.to_forecast()
        assert forecast.agents is not None
        # Not api.evaluate, whose OvertimeWarning could only be silenced for all threads at once.
        scenarios = (
            Scenario.checked(each.queue, forecast.agents[each.rows], "empty", None)
            for each in forecast.openings
        )
        model = summarize(
            (exact.evaluate(each, Threshold.checked(0), None), slice(None)) for each in scenarios
        )
    except InputError as error:
        return _saying(week, f"The model could not be checked against the log. {error}")
    wait = float(np.nanmean(log.wait))
    week = _saying(
        week,
        f"With these, the model gives {model.abandon_probability:.1%} abandonment and a mean wait "
        f"of {describe_duration(model.mean_wait)}. {subject} {1 - log.answered.mean():.1%} and "
        f"{describe_duration(wait)}.",
    )
    low, high = sorted((wait, model.mean_wait))
    if high > max(_LARGE_MISS * low, low + 5):
        miss = (
            f"The model's waits are far {'shorter' if model.mean_wait < wait else 'longer'} than "
            "the log's. Look for work that the log omits, such as wrap-up, or for staffing that "
            "followed each day's demand, before you rely on the column of agents."
        )
        week = replace(week, warnings=(miss, *week.warnings))
    return week
