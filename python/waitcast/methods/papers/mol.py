"""The modified offered load of Jennings, Mandelbaum, Massey and Whitt, "Server Staffing to Meet
Time-Varying Demand": steady-state staffing for the load that ample servers would carry."""

import math
from dataclasses import replace

import numpy as np

from ...model.checks import Floats
from ...model.distributions import Distribution, Empirical, Fixed, Gamma, LogNormal
from ...model.queue import Queue
from ...model.request import StaffingRequest
from ...model.results import Plan
from ...model.scenario import Start
from ...model.threshold import Threshold
from .. import Progress, erlang
from ..evaluator import judged_plan

_STRATA = 256


def staff(request: StaffingRequest, threshold: Threshold, progress: Progress) -> Plan:
    queue = request.queue
    rates = offered_load(queue, request.start) / queue.service_time * (queue.arrival_rate > 0)
    servers = erlang.steady_servers(replace(request, queue=queue.replace(arrival_rate=rates)))
    return judged_plan(request, servers, threshold, "mol", 1, progress)


def offered_load(queue: Queue, start: Start) -> Floats:
    """The mean number in service in each interval, were there no end of servers.

    On a clock that counts the work a server can do, each customer stays for a time with mean 1.
    So the number in service, integrated, is the work that has been done on all who have come.
    """
    spans = queue.lengths / queue.service_time
    clock = np.append(0, np.cumsum(spans))
    # The load that has always been there is taken out, and added back at the end.
    past_loads = {"steady": queue.load[0], "periodic": queue.arrivals.sum() / clock[-1]}
    base = past_loads.get(str(start), 0.0)
    rates = queue.load - base
    arrived = np.append(0, np.cumsum(rates * spans))
    if start == "periodic":  # A constant changes no load, and makes the integral repeat.
        arrived -= np.average(arrived[:-1] + arrived[1:], weights=spans) / 2
    areas = np.append(0, np.cumsum(spans * (arrived[:-1] + arrived[1:]) / 2))

    def integral(times: Floats) -> Floats:
        """Of the number that have arrived."""
        times = times % clock[-1] if start == "periodic" else np.maximum(times, 0)
        k = np.searchsorted(clock[1:-1], times, side="right")
        into = times - clock[k]
        total: Floats = areas[k] + into * (arrived[k] + rates[k] * into / 2)
        return total

    present = 0 if isinstance(start, str) else start
    done, come = np.zeros(clock.size), integral(clock)
    for work, share in zip(*_strata(queue.service_distribution), strict=True):
        # Those present at the start have a remainder of this work, each as likely as its length.
        begun = np.minimum(clock, work)
        done += share * (come - integral(clock - work) + present * begun * (work - begun / 2))
    load: Floats = np.maximum(base + np.diff(done) / spans, 0)
    return load


def _strata(times: Distribution | None) -> tuple[Floats, Floats]:
    """Values with mean 1, and their chances, that stand for the distribution."""
    if isinstance(times, Fixed):
        return np.ones(1), np.ones(1)
    cuts = (1 - np.cos(np.linspace(0, math.pi, _STRATA + 1))) / 2  # finer in the tails
    if isinstance(times, Empirical):
        sums = np.append(0, np.cumsum(np.sort(times.samples)))
        ranks = np.linspace(0, 1, sums.size)
        cuts = ranks if ranks.size <= _STRATA else cuts
        below = np.interp(cuts, ranks, sums / sums[-1])
    else:
        from scipy import special

        if isinstance(times, LogNormal):
            below = special.ndtr(special.ndtri(cuts) - math.sqrt(math.log1p(times.cv**2)))
        else:
            shape = times.cv**-2 if isinstance(times, Gamma) else 1.0
            below = special.gammainc(shape + 1, special.gammaincinv(shape, cuts))
    # `below` is the share of the mean that lies below each cut.
    return np.diff(below) / np.diff(cuts), np.diff(cuts)
