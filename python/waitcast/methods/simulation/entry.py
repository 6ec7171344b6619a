"""`evaluate` and `wait` by simulation."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ...model.arrivals import Arrivals, checked_times
from ...model.checks import Counts, Floats
from ...model.errors import InputError
from ...model.results import Performance
from ...model.sampled import check_flag
from ...model.sampled_waits import SampledWait
from ...model.scenario import Scenario
from ...model.threshold import Threshold
from ...model.wait_function import WaitFunction, WaitKind
from ...model.waits import Wait
from .. import Progress, volumes
from ..progress import two_stages
from .experiment import EVALUATION, Budget, Experiment

_RECORDING = Budget(steps=1e6, most_replications=100)
_MOST_RECORDS = 10_000_000
_MOST_SAMPLES = 50_000_000


def evaluate(
    scenario: Scenario,
    threshold: Threshold,
    progress: Progress,
    *,
    replications: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    arrival_times: ArrayLike | None = None,
    records: bool = False,
    function: Callable[[Any], Any] | None = None,
    function_of: WaitKind = "potential",
) -> Performance:
    wait_function = WaitFunction.checked(function, function_of)
    check_flag("records", records)
    replayed = None if arrival_times is None else _checked_arrivals(arrival_times, scenario)
    experiment = Experiment(scenario, replayed)
    budget = _RECORDING if records else EVALUATION
    how = budget.sampling(experiment.steps, replications, seed, threads)
    customers = scenario.queue.arrivals.sum() if replayed is None else replayed.size
    if records and customers * how.replications > _MOST_RECORDS:
        raise InputError(
            f"{how.replications:,} replications would make about "
            f"{customers * how.replications:,.0f} records, past the limit of {_MOST_RECORDS:,}. "
            "Use fewer replications."
        )
    uncertain = scenario.queue.forecast_error > 0
    first, second = two_stages(progress, 0.5) if uncertain else (progress, None)
    result = experiment.performance(threshold, how, first, records=records, function=wait_function)
    if not uncertain:
        return result
    busy = Experiment(
        volumes.at_volume(scenario, volumes.quantile(scenario.queue, volumes.BAD_DAY))
    )
    return replace(result, bad_day=busy.performance(threshold, how, second, function=wait_function))


def wait(
    scenario: Scenario,
    arrivals: Arrivals,
    *,
    replications: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Wait:
    at, ahead, edges = arrivals.at, arrivals.ahead, scenario.queue.edges
    experiment = Experiment(scenario, from_start=ahead is None)
    steps = experiment.steps + at.size
    if ahead is not None:
        steps = _steps_to_clear(scenario, ahead + arrivals.displaced)
    how = EVALUATION.sampling(steps, replications, seed, threads)
    if at.size * how.replications > _MOST_SAMPLES:
        raise InputError(
            f"{how.replications:,} replications for {at.size:,} customers are past the limit of "
            f"{_MOST_SAMPLES:,} sampled waits. Use fewer replications, or fewer customers at once."
        )

    # One run of the queue meets the unobserved customers in order of time.
    order = np.argsort(at) if ahead is None else np.arange(at.size)
    tables = _core.simulation.waits(
        experiment.setup, at[order] - edges[0], ahead, arrivals.displaced, how
    )
    potential, actual = tables
    if (np.diff(order) < 0).any():
        potential, actual = (table[np.argsort(order)] for table in tables)
    never_in = np.isnan(potential).all(axis=1)
    if never_in.any():
        raise InputError(
            f"An arrival at time {at[never_in][0]:g} was blocked in all {how.replications:,} "
            'replications, so there is no wait to report. Use more, or method="exact".'
        )
    rounding = 32 * np.finfo(float).eps * (abs(edges[0]) + edges[-1] - edges[0])
    return SampledWait(potential, actual, arrivals, rounding, experiment.caveats)


def _steps_to_clear(scenario: Scenario, waiting: Counts) -> float:
    """Roughly, for all of these queues: their customers, and the changes that they wait through."""
    queue, servers = scenario.queue, scenario.servers
    steps = float((waiting + servers.max() + 1).sum())
    served = float(servers @ (queue.lengths / queue.service_time))
    changes = np.abs(servers - np.roll(servers, 1)).sum()
    if scenario.start == "periodic" and served > 0:
        steps += float((waiting + 1).sum()) / served * (queue.intervals + changes)
    return steps


def _checked_arrivals(arrival_times: ArrayLike, scenario: Scenario) -> Floats:
    times = checked_times("arrival_times", arrival_times, scenario)
    if times.ndim != 1:
        raise InputError("arrival_times must be one list of times, with one for each customer.")
    if scenario.queue.forecast_error:
        raise InputError(
            "arrival_times fix the volume, so the queue's forecast_error has no meaning. "
            "Leave out the one or the other."
        )
    return np.sort(times)
