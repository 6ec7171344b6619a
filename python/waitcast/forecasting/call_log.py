"""What single calls tell: how long callers will wait, and how many agents were really there.

Of a caller who was answered we know only that their patience was longer than their wait. Names
overstate the agents, since people take breaks.
"""

import math
from typing import NamedTuple

import numpy as np

from ..model.calendar import HOUR, MINUTE
from ..model.checks import Counts, Flags, Floats
from ..model.distributions import SurvivalCurve
from ..model.notes import Listed, Note, assumption, finding, phrase
from ..model.wording import counted
from ..readers.calls import CallLog

MOST_MISSING = 0.1
"""With more of the calls' times missing than this, the rest cannot speak for them."""
# A caller may wait this long for an agent who is free, while the phone rings.
_RINGING = 15
# A longer gap between an agent's calls is taken for time off.
_LONGEST_IDLE_IN_CALLS = 5
_LONGEST_IDLE_LIMITS = (30 * MINUTE, 4 * HOUR)
_HANG_UPS_A_POINT = 30
# The shares of all hang-ups that come by each point of the curve. They crowd at its two ends.
_CURVE_POINTS = (0.04, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 0.995)


class Patience(NamedTuple):
    mean: float | None = None
    curve: SurvivalCurve | None = None


def fitted_patience(log: CallLog, notes: list[Note]) -> Patience:
    """The mean is all waiting over all abandonments, which is likeliest for an exponential."""
    known = ~np.isnan(log.wait)
    for calls, which in ((~log.answered, "abandoned"), (log.answered, "answered")):
        if calls.any() and known[calls].mean() < 1 - MOST_MISSING:
            template = "Patience is unknown: it takes the waits of {which} calls{?wait_column}."
            notes.append(finding("patience-unknown", template, which=which))
            return Patience()
    if not known.all():
        template = "Patience leaves out {calls} whose wait is unknown."
        notes.append(assumption("waits-unknown", template, calls=counted((~known).sum(), "call")))
    wait, abandoned = log.wait[known], ~log.answered[known]
    if not (hung_up := int(abandoned.sum())):
        template = "Patience is unknown: nobody in the log hung up while waiting."
        notes.append(finding("patience-unknown", template))
        return Patience()
    mean, factor = float(wait.sum() / hung_up), math.exp(1.96 / math.sqrt(hung_up))
    notes.append(
        finding(
            "patience",
            "Mean patience {mean:seconds} (95% interval {low:seconds} to {high:seconds}): all "
            "waiting, divided by {calls}.",
            mean=mean,
            low=mean / factor,
            high=mean * factor,
            calls=counted(hung_up, "abandoned call"),
        )
    )
    if curve := patience_curve(wait, abandoned):
        points = curve.times[curve.times > 0]
        times = points[[0, points.size // 2, -1]]
        shares = [
            phrase("{share:.0%} by {time:seconds}", share=1 - curve.sf(time), time=time)
            for time in dict.fromkeys(times.tolist())
        ]
        notes.append(
            finding(
                "patience-curve",
                "By the Kaplan-Meier curve, {at_once:.1%} of those who must wait leave at once, "
                "{shares}. Plans made from the output follow that curve, whose own mean is "
                "{mean:seconds}.",
                at_once=1 - curve.sf(0),
                shares=Listed(shares),
                mean=curve.mean,
            )
        )
    return Patience(max(round(mean, 1), 0.1), curve)


def patience_curve(wait: Floats, abandoned: Flags) -> SurvivalCurve | None:
    """The Kaplan-Meier estimate at a dozen times or fewer. None if too few hung up."""
    # A caller who was answered at once had no chance to leave.
    tried = abandoned | (wait > 0)
    times, which = np.unique(wait[tried], return_inverse=True)
    ended, left = np.bincount(which), np.bincount(which, abandoned[tried])
    at_risk = ended[::-1].cumsum()[::-1]
    shares = np.cumprod(1 - left / at_risk)
    later = (left * (times > 0)).cumsum()
    points = [0] if times[0] == 0 else []
    last = 0.0
    for point in np.searchsorted(later, later[-1] * np.array(_CURVE_POINTS)).tolist():
        if later[point] - last >= _HANG_UPS_A_POINT and shares[point] > 0:
            points.append(point)
            last = later[point]
    # A wait in whole seconds stands for those up to half a second longer.
    ends = times[points] + 0.5 * (times[points] > 0) * (times % 1 == 0).all()
    ends, first = np.unique(ends.round(2), return_index=True)
    kept = shares[points][first].round(5)
    if not last or kept[-1] == (kept[0] if ends[0] == 0 else 1):
        return None
    return SurvivalCurve(ends, kept)


def effective_agents(log: CallLog, starts: Counts, step: int) -> Floats:
    """The mean number, in each slot, on a call or idle between two with nobody left waiting."""
    begin = log.arrival + np.nan_to_num(log.wait)
    end = begin + np.nan_to_num(log.handle)
    named = np.flatnonzero(log.answered & (log.agent >= 0))
    named = named[np.lexsort((begin[named], log.agent[named]))]
    this, following = named[:-1], named[1:]
    longest = np.clip(_LONGEST_IDLE_IN_CALLS * np.nanmean(log.handle), *_LONGEST_IDLE_LIMITS)
    stayed = (log.agent[this] == log.agent[following]) & (begin[following] - end[this] < longest)
    idle_until = begin[following[stayed]]
    # Whoever let a caller wait was away, and can have come back only after that.
    idle_from = np.maximum(end[this[stayed]], _last_waiting(log, idle_until))
    return _mean_number(
        np.concatenate([begin[log.answered], np.minimum(idle_from, idle_until)]),
        np.concatenate([end[log.answered], idle_until]),
        starts,
        step,
    )


def named_agents(log: CallLog, starts: Counts, step: int) -> Floats:
    """How many different agents answered a call in each slot."""
    begin = log.arrival + np.nan_to_num(log.wait)
    slot = np.searchsorted(starts.ravel(), begin, side="right") - 1
    counts = log.answered & (log.agent >= 0) & (begin < starts.ravel()[slot] + step)
    pairs = np.unique(log.agent[counts] * starts.size + slot[counts])
    names = np.bincount(pairs % starts.size, minlength=starts.size)
    return names.reshape(starts.shape).astype(float)


def _last_waiting(log: CallLog, times: Floats) -> Floats:
    """The last moment before each time at which a caller was waiting for want of an agent."""
    wait = np.nan_to_num(log.wait)
    grace = _RINGING + np.quantile(wait[log.answered], 0.1)
    long = wait > grace
    until = np.maximum.accumulate(np.append(-np.inf, (log.arrival + wait)[long]))
    return until[np.searchsorted(log.arrival[long] + grace, times)]


def _mean_number(begin: Floats, end: Floats, starts: Counts, step: int) -> Floats:
    """The time-average number of spans in progress, in each slot."""
    moments = np.concatenate([begin, end])
    order = np.argsort(moments, kind="stable")
    moments, number = moments[order], np.cumsum(np.where(order < begin.size, 1, -1))
    area = np.append(0, np.cumsum(number[:-1] * np.diff(moments)))
    within: Floats = np.interp(starts + step, moments, area) - np.interp(starts, moments, area)
    return within / step
