"""How many agents were really there to take calls. Names overstate it: people take breaks."""

import numpy as np

from ...model.calendar import HOUR, MINUTE
from ...model.checks import Counts, Floats
from ...readers.calls import CallLog

# A caller may wait this long for an agent who is free, while the phone rings.
_RINGING = 15
# A longer gap between an agent's calls is taken for time off.
_LONGEST_IDLE_IN_CALLS = 5
_LONGEST_IDLE_LIMITS = (30 * MINUTE, 4 * HOUR)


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
