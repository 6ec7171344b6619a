"""What the bunching of redials does to a Poisson queue's tally.

The exact engine takes the redials as a Poisson stream. Real ones come when the queue has just been
long, so they meet worse service, and make it worse. The core follows the queue both ways, and the
difference corrects the exact tally.
"""

from typing import NamedTuple

import numpy as np

from ..._core import networks as engine
from ...model.checks import Floats
from ...model.scenario import Scenario
from ...model.tally import Tally
from ...model.threshold import Threshold
from .. import core


class ArrivalOutcome(NamedTuple):
    """Per arrival, as `Outcome` in cpp/networks/outcomes.hpp. The first six add up to 1."""

    blocked: Floats
    at_once: Floats
    in_time: Floats
    slow: Floats
    abandoned_early: Floats
    abandoned_later: Floats
    late: Floats
    potential_wait: Floats
    actual_wait: Floats
    answered_wait: Floats

    @classmethod
    def of(cls, t: Tally) -> "ArrivalOutcome":
        in_time = np.clip(t.answered_in_time, 0, t.answered)  # as they are, but for rounding
        at_once = np.clip(t.admitted - t.delayed, 0, in_time)
        totals = (
            t.offered - t.admitted,
            at_once,
            in_time - at_once,
            t.answered - in_time,
            t.abandoned_early,
            t.abandoned - t.abandoned_early,
            t.late,
            t.potential_wait,
            t.actual_wait,
            t.answered_wait,
        )
        return cls(*np.maximum(totals, 0) / t.offered)


class Feedback:
    """The core's account of the redials, for each interval."""

    def __init__(self, scenario: Scenario, threshold: Threshold) -> None:
        redials = scenario.queue.redials
        assert redials is not None
        columns = engine.follow_orbit(
            core.schedule(scenario),
            redials.probability,
            1 / redials.time,
            core.threshold(threshold),
        )
        self.redial_rate = columns["redial_rate"]
        self._busy, self._waiting = (
            np.array([columns[name], columns[f"poisson_{name}"]]) for name in ("busy", "waiting")
        )
        self._first_call, self._redial, self._poisson = (
            np.array([columns[f"{kind}.{name}"] for name in ArrivalOutcome._fields])
            for kind in ("first_call", "redial", "poisson")
        )

    def corrected(self, poisson: Tally) -> tuple[Tally, Tally]:
        """The tallies of a first call and of a redial, from that of a Poisson stream."""
        busy = _moved(poisson.busy_time, *self._busy * poisson.length)
        base = poisson._replace(
            busy_time=np.minimum(busy, poisson.server_time),
            queue_time=_moved(poisson.queue_time, *self._waiting * poisson.length),
        )
        return self._seen_by(self._first_call, base), self._seen_by(self._redial, base)

    def _seen_by(self, kind: Floats, base: Tally) -> Tally:
        before = np.array(ArrivalOutcome.of(base))
        after = _moved(before, kind, self._poisson)
        total = after[:6].sum(axis=0)  # Less than 1 to begin with where a wait never ends.
        after[:6] *= before[:6].sum(axis=0) / np.where(total > 0, total, 1)
        o = ArrivalOutcome(*after)
        admitted = 1 - o.blocked
        delayed = np.maximum(admitted - o.at_once, 0)
        return base._replace(
            offered=np.ones_like(admitted),
            admitted=admitted,
            delayed=delayed,
            late=np.minimum(o.late, delayed),
            answered=o.at_once + o.in_time + o.slow,
            answered_in_time=o.at_once + o.in_time,
            abandoned=o.abandoned_early + o.abandoned_later,
            abandoned_early=o.abandoned_early,
            potential_wait=o.potential_wait,
            actual_wait=o.actual_wait,
            answered_wait=o.answered_wait,
        )


def _moved(exact: Floats, bunched: Floats, poisson: Floats) -> Floats:
    """`exact` plus the change from `poisson` to `bunched`, scaled so as to keep it positive."""
    scale = np.divide(exact, poisson, out=np.ones_like(exact), where=poisson > exact)
    moved: Floats = np.maximum(exact + scale * (bunched - poisson), 0)
    return moved
