"""Green and Soares's Poisson sums, for queues that nobody leaves."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from ... import _core
from ...model import checks
from ...model.arrivals import Arrivals
from ...model.errors import InputError
from ...model.notes import assumption
from ...model.scenario import Scenario
from ...model.waits import Wait
from .. import core

Bound: TypeAlias = Literal["lower", "upper"]

_METHOD = "poisson-sums"


def wait(
    scenario: Scenario,
    arrivals: Arrivals,
    *,
    bound: Bound | None = None,
    lookahead: float | None = None,
) -> Wait:
    """With `bound`, the tail and the quantiles are the paper's bounds on that side.

    With `lookahead` too, so are the mean and the variance, which then read only the staffing of
    that much time after the arrival.
    """
    _check_model(scenario, arrivals)
    if bound is not None:
        checks.choice("bound", bound, get_args(Bound))
    if lookahead is not None:
        lookahead = _checked_lookahead(lookahead, bound, scenario)
    law = core.Law(_core.poisson.Waits, scenario, arrivals, bound, lookahead)
    if bound is None:
        return Wait(law, arrivals, None, _METHOD)
    template = "sf and the quantiles are {bound} bounds. The mean and variance are "
    template += (
        "exact." if lookahead is None else "too, from the staffing of the next {lookahead:time}."
    )
    caveat = assumption("bounds", template, bound=bound, lookahead=lookahead)
    return Wait(law, arrivals, None, f"{_METHOD}, {bound} bound", True, (caveat,))


def _check_model(scenario: Scenario, arrivals: Arrivals) -> None:
    """The sums count completions at the rate of the servers on duty, and no other departures."""
    queue, servers = scenario.queue, scenario.servers
    if scenario.start == "periodic":
        servers = np.append(servers, servers[0])
    if not (np.diff(servers) < 0).any() and not arrivals.displaced.any():
        return
    if queue.shift_end == "handoff":
        raise InputError.of(
            "method-refuses",
            "{@method=poisson-sums} cannot treat {#servers} who work on under "
            "{@shift_end=handoff}. Use {@method=exact} or {@method=matrix}.",
        )
    if queue.preempted_patience not in (None, np.inf):
        raise InputError.of(
            "method-refuses",
            "{@method=poisson-sums} needs a queue that nobody leaves, and this one has a "
            "{@preempted_patience}. Use {@method=exact} or {@method=matrix}, or leave it out.",
        )


def _checked_lookahead(lookahead: object, bound: Bound | None, scenario: Scenario) -> float:
    time: float = checks.one("lookahead", checks.non_negative("lookahead", lookahead))
    if bound is None:
        raise InputError.of(
            "lookahead-needs-bound",
            "{@lookahead} gives a bound on the mean: add {@bound=lower} or {@bound=upper}.",
        )
    fix = "The bounds from a lookahead need a server in every interval: leave lookahead out."
    checks.require("servers", scenario.servers, scenario.servers > 0, fix)
    return time
