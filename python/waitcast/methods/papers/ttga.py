"""The two-term Gaussian approximation (TTGA), the rival in Konrad and Liu's SOLSA.

For the arrivals at time u, of whom the share exp(-θτ) would still wait at u + τ:

    m' = exp(-θτ) λ - μ m       the mean number in service at u + τ
    V' = m' + 2 μ m - 2 θ V
    Y' = √V - μ Y
    s(u + τ) = m + z (√V - (μ - θ) Y),  where z is the normal quantile of the goal.
"""

import math
from statistics import NormalDist

import numpy as np

from ...model import checks
from ...model.checks import Counts, Floats
from ...model.errors import InputError
from ...model.request import StaffingRequest
from ...model.results import Plan
from ...model.scenario import Start
from ...model.targets import ServiceLevel, TailProbability, Target
from ...model.threshold import Threshold
from .. import Progress
from ..evaluator import judged_plan
from .grid import TimeCells, intervals_at, plan_for, shifted

_CELLS = 50  # in the shorter of the service time and the patience
_MOST_CELLS = 500_000


def staff(request: StaffingRequest, threshold: Threshold, progress: Progress) -> Plan:
    return judged_plan(request, formula(request), threshold, "ttga", 1, progress)


def formula(request: StaffingRequest) -> Counts:
    queue = request.queue
    assert queue.patience is not None
    shortest = min(queue.patience, queue.service_time.min())
    grid = TimeCells.checked(queue, max(shortest / _CELLS, queue.lengths.sum() / _MOST_CELLS))
    needed = [_servers(request, target, grid, 1 / queue.patience) for target in request.targets]
    return plan_for(request, np.max(needed, axis=0), grid.intervals)


def _servers(request: StaffingRequest, target: Target, grid: TimeCells, theta: float) -> Counts:
    """At the beginning of each cell."""
    queue, start = request.queue, request.start
    tau, alpha = _tail(target)
    mu = 1 / queue.service_time[intervals_at(queue, shifted(request, grid.begins, tau))]
    inflow = math.exp(-theta * tau) * queue.arrival_rate[grid.intervals]

    def over_cells(values: Floats) -> Floats:
        return (values[:-1] + values[1:]) / 2

    mean = _damped(inflow, mu, grid.lengths, start)
    root = np.sqrt(_damped(inflow + mu * over_cells(mean), 2 * theta, grid.lengths, start))
    memory = _damped(over_cells(root), mu, grid.lengths, start)
    spread = root - (np.append(mu, mu[-1]) - theta) * memory
    level = mean + NormalDist().inv_cdf(1 - min(alpha, 1 - 1e-12)) * spread
    arrivals = shifted(request, grid.begins, -tau)
    servers = np.interp(arrivals, np.append(grid.begins, queue.edges[-1]), level)
    servers *= queue.arrival_rate[intervals_at(queue, arrivals)] > 0
    whole: Counts = np.ceil(servers - 1e-9).clip(0, checks.MAX_COUNT).astype(np.int64)
    return whole


def _tail(target: Target) -> tuple[float, float]:
    """The threshold and the limit. The paper, too, reads a service level as a tail."""
    if isinstance(target, TailProbability):
        return target.within, target.limit
    if isinstance(target, ServiceLevel):
        return target.within, 1 - target.goal
    raise InputError.of(
        "method-refuses",
        "{@method=ttga} staffs for TailProbability or ServiceLevel, not {kind}. Use "
        "{@method=exact}.",
        kind=type(target).__name__,
    )


def _damped(source: Floats, rate: Floats | float, lengths: Floats, start: Start) -> Floats:
    """x at each cell's edge, where x' = source - rate * x and both are constant in a cell."""
    levels = source / rate
    kept, gained = np.exp(-rate * lengths), -np.expm1(-rate * lengths) * levels
    for power in range(lengths.size.bit_length()):  # Each pass doubles the cells composed.
        back = 2**power
        gained[back:] += kept[back:] * gained[:-back]
        kept[back:] = kept[back:] * kept[:-back]
    first = levels[0] if start == "steady" else 0.0
    if start == "periodic":
        first = gained[-1] / -np.expm1(-np.sum(rate * lengths))
    return np.append(first, gained + kept * first)
