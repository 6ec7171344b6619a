"""`evaluate`, `wait` and `distribution` by simulation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ...model import checks
from ...model.arrivals import Arrivals, checked_times
from ...model.checks import Counts, Floats
from ...model.errors import InputError
from ...model.notes import Note, assumption
from ...model.queue import Queue
from ...model.results import Performance
from ...model.sampled import Estimates, Pool, Sampling
from ...model.sampled_waits import SampledWait
from ...model.scenario import Scenario
from ...model.system import by_name
from ...model.threshold import Threshold
from ...model.waits import Wait, WaitFunction, WaitKind
from ...model.wording import quoted
from .. import Progress, volumes
from ..progress import two_stages
from .experiment import EVALUATION, Budget, Experiment, Run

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
    arrival_times: ArrayLike | Mapping[str, ArrayLike] | None = None,
    records: bool = False,
    function: Callable[[Any], Any] | None = None,
    function_of: WaitKind = "potential",
) -> Performance:
    wait_function = WaitFunction.checked(function, function_of)
    checks.flag("records", records)
    replayed = None if arrival_times is None else _checked_replay(arrival_times, scenario)
    experiment = Experiment(scenario, replayed)
    budget = _RECORDING if records else EVALUATION
    sampling = budget.sampling(experiment.steps, replications, seed, threads)
    customers = experiment.arrivals.sum() * sampling.replications
    if records and customers > _MOST_RECORDS:
        raise InputError.of(
            "too-many-records",
            "{replications:,} replications would make about {count:,.0f} records, past the limit "
            "of {most:,}. Use fewer {@replications}.",
            replications=sampling.replications,
            count=customers,
            most=_MOST_RECORDS,
        )
    run = _reported(
        scenario, experiment, threshold, sampling, (), progress, wait_function, replayed, records
    )
    return run.performance


def estimate(
    scenario: Scenario,
    threshold: Threshold,
    pools: Sequence[Pool],
    progress: Progress,
    chance: float | None,
    at_starts: bool,
    reported: bool,
    *,
    replications: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> tuple[Performance | None, list[Estimates]]:
    """For the `Evaluator`: each pool's figures and, if `reported`, the result of `evaluate` too."""
    experiment = Experiment(scenario, deviate=None if chance is None else volumes.deviate(chance))
    sampling = EVALUATION.sampling(experiment.steps, replications, seed, threads)
    if reported:
        return _reported(scenario, experiment, threshold, sampling, pools, progress)
    return None, experiment.estimates(threshold, sampling, pools, progress, at_starts=at_starts)


def _reported(
    scenario: Scenario,
    experiment: Experiment,
    threshold: Threshold,
    sampling: Sampling,
    pools: Sequence[Pool],
    progress: Progress,
    function: WaitFunction | None = None,
    replayed: Sequence[Floats | None] | None = None,
    records: bool = False,
) -> Run:
    """The run, with the bad day where the volume is uncertain."""
    uncertain = scenario.queue.forecast_error > 0
    first, second = two_stages(progress, 0.5) if uncertain else (progress, None)
    run = experiment.run(threshold, sampling, pools, first, records=records, function=function)
    if not uncertain:
        return run
    busy = Experiment(scenario, replayed, deviate=volumes.deviate(volumes.BAD_DAY))
    bad_day = busy.run(threshold, sampling, (), second, function=function).performance
    return Run(replace(run.performance, bad_day=bad_day), run.pools)


def distribution(
    scenario: Scenario,
    times: Floats,
    *,
    replications: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Floats:
    experiment = Experiment(scenario, events=True)
    assert isinstance(experiment.setup, _core.simulation.SystemSetup)
    sampling = EVALUATION.sampling(experiment.steps + times.size, replications, seed, threads)
    rising, places = np.unique(times - scenario.queue.edges[0], return_inverse=True)
    return experiment.setup.counts(rising, sampling)[places] / sampling.replications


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
    setup = experiment.setup
    if ahead is None:
        # Each day of forecast error that has one of the customers needs a run of its own.
        days = np.unique(np.searchsorted(scenario.queue.forecast_days, at, side="right")).size
        steps = experiment.steps * days + at.size
    else:
        steps = _steps_to_clear(scenario, ahead + arrivals.displaced)
        if isinstance(setup, _core.simulation.SystemSetup):
            steps += at.size * setup.lead_time * scenario.queue.arrival_rate.max()
    sampling = EVALUATION.sampling(steps, replications, seed, threads)
    if at.size * sampling.replications > _MOST_SAMPLES:
        raise InputError.of(
            "too-many-waits",
            "{replications:,} replications for {customers:,} {#customers} are past the limit of "
            "{most:,} sampled waits. Use fewer {@replications}, or fewer {#customers} at once.",
            replications=sampling.replications,
            customers=at.size,
            most=_MOST_SAMPLES,
        )

    # One run of the queue meets the unobserved customers in order of time.
    order = np.argsort(at) if ahead is None else np.arange(at.size)
    asked = at[order] - edges[0], ahead, arrivals.displaced, sampling
    if isinstance(setup, _core.simulation.SystemSetup):
        potential, actual, cut_short = setup.waits(arrivals.of, *asked)
    else:
        potential, actual, cut_short = setup.waits(*asked)
    if (np.diff(order) < 0).any():
        potential, actual = (table[np.argsort(order)] for table in (potential, actual))
    never_in = np.isnan(potential).all(axis=1)
    if never_in.any():
        raise InputError.of(
            "always-blocked",
            "An arrival at time {time:g} was blocked in all {replications:,} replications, so "
            "there is no wait to report. Use more, or raise the {@capacity}.",
            time=at[never_in][0],
            replications=sampling.replications,
        )
    rounding = 32 * np.finfo(float).eps * (abs(edges[0]) + edges[-1] - edges[0])
    notes = experiment.notes(cut_short) + _observation_notes(scenario, arrivals)
    return SampledWait(potential, actual, arrivals, rounding, notes)


def _observation_notes(scenario: Scenario, arrivals: Arrivals) -> tuple[Note, ...]:
    names = list(scenario.system.queues) if scenario.system else []
    if arrivals.ahead is None or len(names) < 2:
        return ()
    note = assumption(
        "those-ahead",
        "Those ahead count as {#customers} of {queue}, and no {#server} with that skill is free "
        "for it. What the others are doing is simulated.",
        queue=quoted(names[arrivals.of]),
    )
    return (note,)


def _steps_to_clear(scenario: Scenario, waiting: Counts) -> float:
    """Roughly, for all of these queues: their customers, and the changes that they wait through."""
    queue, servers = scenario.queue, np.atleast_2d(scenario.servers).sum(axis=0)
    steps = float((waiting + servers.max() * queue.concurrency + 1).sum())
    served = float(servers @ (queue.lengths / queue.service_time))
    changes = np.abs(servers - np.roll(servers, 1)).sum()
    if scenario.start == "periodic" and served > 0:
        steps += float((waiting + 1).sum()) / served * (queue.intervals + changes)
    return steps


def _checked_replay(arrival_times: Any, scenario: Scenario) -> list[Floats | None]:
    """By queue. One that a system's `arrival_times` leave out keeps its Poisson arrivals."""
    if scenario.system is None:
        return [_checked_arrivals("arrival_times", arrival_times, scenario.queue, scenario)]
    queues = scenario.system.queues
    given = by_name("arrival_times", arrival_times, queues, "queue")
    return [
        _checked_arrivals(f"arrival_times[{quoted(name)}]", given[name], queue, scenario)
        if name in given
        else None
        for name, queue in queues.items()
    ]


def _checked_arrivals(name: str, given: ArrayLike, queue: Queue, scenario: Scenario) -> Floats:
    times = checked_times(name, given, scenario)
    if times.ndim != 1:
        raise InputError.of(
            "bad-arrival-times",
            "{name} must be one list of times, with one for each {#customer}.",
            name=name,
        )
    if queue.forecast_error:
        raise InputError.of(
            "replay-with-error",
            "{@arrival_times} fix the volume, so the queue's {@forecast_error} has no meaning. "
            "Leave out the one or the other.",
        )
    return np.sort(times)
