"""What the methods that sample have in common: their options, and results with standard errors."""

import os
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _core
from .assembly import performance_of
from .checks import Counts, Floats, at_least_one, frozen
from .errors import InputError
from .results import MEASURES, Figures, Measures, Performance
from .scenario import Scenario
from .tally import Tally
from .threshold import Threshold

MOST_REPLICATIONS = 10**10
_MOST_THREADS = 1024

Estimates: TypeAlias = _core.simulation.Estimates
"""From the core. For each interval: the mean tally, the customers that it stands for and the mean
of a user's function. Then standard errors and spreads, with a last row for the horizon."""


class Pool(NamedTuple):
    """Some queues' customers together, with the time of some groups' servers; each by its place."""

    queues: Sequence[int] = (0,)
    groups: Sequence[int] = (0,)
    bounds: Counts | None = None
    """The first interval of each row of figures, and the end of the last. None: every interval."""
    first_calls: bool = True
    redials: bool = True


class Sampling(NamedTuple):
    replications: int
    seed: int
    threads: int

    @classmethod
    def checked(cls, replications: int, seed: int | None, threads: int | None) -> "Sampling":
        """No seed gives a fresh one, and no number of threads one for each CPU that we may use."""
        return cls(
            at_least_one("replications", replications, MOST_REPLICATIONS),
            checked_seed(seed),
            usable_cpus() if threads is None else at_least_one("threads", threads, _MOST_THREADS),
        )


def performance(
    estimates: Estimates,
    scenario: Scenario,
    threshold: Threshold,
    method: str,
    sampling: Sampling,
    *,
    has_function: bool = False,
    has_spread: bool = True,
    **others: Any,
) -> Performance:
    """A sampled result. `others` are further arguments of `performance_of`."""
    return performance_of(
        Tally.of(estimates.table),
        scenario.queue,
        scenario.servers,
        threshold,
        method,
        weights=estimates.weights,
        function_mean=estimates.function_mean if has_function else None,
        stderr=figures(estimates.errors, has_function),
        spread=figures(estimates.spreads, has_function) if has_spread else None,
        replications=sampling.replications,
        seed=sampling.seed,
        **others,
    )


def figures(table: Floats, has_function: bool = False) -> Figures:
    """From a column for each measure, and a row for each interval and then for the horizon."""
    columns = dict(
        zip((*_core.MEASURES, "function_mean"), np.ascontiguousarray(table.T), strict=True)
    )
    names = (*MEASURES, "function_mean") if has_function else MEASURES
    work_left = float(columns["work_left"][-1])
    overall = Measures(**{name: float(columns[name][-1]) for name in names}, work_left=work_left)
    by_interval = {name: frozen(columns[name][:-1]) for name in names}
    return Figures(**by_interval, work_left=work_left, overall=overall)


def checked_seed(seed: object) -> int:
    if seed is None:
        return int.from_bytes(os.urandom(6), "little")
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or not 0 <= seed < 2**64:
        raise InputError.of(
            "bad-seed",
            "{@seed} is {seed}. Give a whole number from 0 to 2**64 - 1, or None.",
            seed=repr(seed),
        )
    return int(seed)


def usable_cpus() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
