"""The table of methods. It alone says what each treats, and `auto` and every refusal follow it."""

import importlib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, Literal, TypeAlias

from ..model import checks
from ..model.errors import InputError
from ..model.notes import Listed, Note, Setting, phrase
from .features import (
    DESCRIPTIONS,
    DISTRIBUTIONS,
    EVERYTHING,
    MARKOVIAN,
    STARTS,
    UNCERTAINTY,
    Features,
)

Job: TypeAlias = Literal["evaluate", "staff", "wait", "distribution"]

AUTO = "auto"
SAMPLING = frozenset({"replications", "seed", "threads"})
"""The options that `auto` accepts even where the method that runs does not sample."""


@dataclass(frozen=True)
class Method:
    """One engine for one job. Several may share a name.

    | Job | Function |
    |---|---|
    | evaluate | `(scenario, threshold, progress, **options) -> Performance` |
    | staff | `(request, threshold, progress, **options) -> Plan` |
    | wait | `(scenario, arrivals, **options) -> Wait` |
    | distribution | `(scenario, times, **options) -> chances`, by time and number |

    The function's keyword-only arguments are its options. A method that can evaluate can also
    staff, through the general search.
    """

    name: str
    job: Job
    function: str
    """As "module.function". It loads on first use, so that a method costs only its users."""
    treats: Features
    needs: Features = frozenset()
    auto: bool = False
    """Whether `auto` may choose it. It takes the first such row that treats the model."""
    target_tallies: str | None = None
    """For the `Evaluator`, where one run can serve all the targets of a lone queue:
    `(scenario, threshold, targets, progress) -> (Performance, a Tally for each target)`."""
    pooled_estimates: str | None = None
    """Likewise, where a run gives standard errors for any pool of queues or intervals."""

    @property
    def run(self) -> Callable[..., Any]:
        return load(self.function)

    @property
    def options(self) -> Mapping[str, Any]:
        """With their defaults."""
        return self.run.__kwdefaults__ or {}

    @property
    def is_sampled(self) -> bool:
        return "seed" in self.options

    def taken(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Those of the options that it takes."""
        return {name: value for name, value in options.items() if name in self.options}

    def fits(self, features: Features) -> bool:
        return self.needs <= features <= self.treats


_EXACT = MARKOVIAN | UNCERTAINTY
_MEANS = MARKOVIAN | DISTRIBUTIONS  # The steady-state formulas read only the means, and say so.
# Their plans also ignore these, as their users do. The plan's evaluation does not.
_STEADY_PLANS = _MEANS | UNCERTAINTY | {"redials"}
_FLUID = MARKOVIAN - {"capacity"}
_REDIALS = Features({"redials"})
_PATIENCE = Features({"patience"})
_BY_DAY = Features({"forecast_days"})
_SYSTEM = Features({"system"})
_CONCURRENCY = Features({"concurrency"})
_FINISHING = STARTS | {"patience", "leaving", "forecast_error", "forecast_days"}
_ANY_PATIENCE = _FINISHING | {"patience_distribution"}
_PRIORITIES = _FINISHING | {"system", "shared_levels"}
_CHAT = _FINISHING | _CONCURRENCY | {"slowdown"}

# In the order in which `auto` tries them: exact, then deterministic approximations, then sampling.
METHODS = (
    Method(
        "exact",
        "evaluate",
        "exact.evaluate",
        _EXACT,
        auto=True,
        target_tallies="exact.judging.target_tallies",
    ),
    Method(
        "exact",
        "evaluate",
        "exact.patience.evaluate",
        _ANY_PATIENCE,
        Features({"patience_distribution"}),
        auto=True,
    ),
    Method("exact", "evaluate", "exact.priorities.evaluate", _PRIORITIES, _SYSTEM, auto=True),
    Method("even-spread", "evaluate", "exact.chat.evaluate", _CHAT, _CONCURRENCY, auto=True),
    Method(
        "redials",
        "evaluate",
        "redials.service.evaluate",
        MARKOVIAN | UNCERTAINTY | _REDIALS,
        _REDIALS,
        auto=True,
    ),
    Method("erlang-c", "evaluate", "erlang.evaluate_c", _MEANS),
    Method("erlang-a", "evaluate", "erlang.evaluate_a", _MEANS),
    Method(
        "simulation",
        "evaluate",
        "simulation.entry.evaluate",
        EVERYTHING,
        auto=True,
        pooled_estimates="simulation.entry.estimate",
    ),
    Method("q-case", "evaluate", "papers.case.evaluate_q", MARKOVIAN),
    Method("g-case", "evaluate", "papers.case.evaluate_g", _FLUID),
    Method("fluid", "evaluate", "papers.case.evaluate_fluid", _FLUID),
    # Planners.
    Method("exact", "staff", "exact.staff", _EXACT, auto=True),
    Method("erlang-c", "staff", "erlang.staff_c", _STEADY_PLANS),
    Method("erlang-a", "staff", "erlang.staff_a", _STEADY_PLANS),
    Method("solsa", "staff", "papers.solsa.staff", MARKOVIAN),
    Method("mol", "staff", "papers.mol.staff", _MEANS),
    Method("isa", "staff", "papers.isa.staff", _MEANS | UNCERTAINTY),
    Method("ttga", "staff", "papers.ttga.staff", MARKOVIAN - {"backlog"}, _PATIENCE),
    # One customer's wait.
    Method("exact", "wait", "exact.waits.wait", _EXACT, auto=True),
    Method("exact", "wait", "exact.priorities.wait", _PRIORITIES - _BY_DAY, _SYSTEM, auto=True),
    Method("even-spread", "wait", "exact.chat.wait", _CHAT - _BY_DAY, _CONCURRENCY, auto=True),
    Method("simulation", "wait", "simulation.entry.wait", EVERYTHING, auto=True),
    Method("matrix", "wait", "papers.matrix.wait", MARKOVIAN),
    Method("myopic", "wait", "papers.matrix.wait_myopic", MARKOVIAN),
    Method("poisson-sums", "wait", "papers.poisson_sums.wait", MARKOVIAN - _PATIENCE),
    Method("laplace", "wait", "papers.laplace.wait", MARKOVIAN),
    Method("diffusion", "wait", "papers.diffusion.wait", MARKOVIAN - {"preempted_patience"}),
    # The number in the system.
    Method("exact", "distribution", "exact.waits.distribution", _EXACT, auto=True),
    Method("simulation", "distribution", "simulation.entry.distribution", EVERYTHING, auto=True),
)


@cache
def rows(job: Job, name: str | None = None) -> tuple[Method, ...]:
    """The methods for a job: all, those of one name, or those that `auto` may choose."""
    jobs = ("staff", "evaluate") if job == "staff" else (job,)
    listed = (row for each in jobs for row in METHODS if row.job == each)
    return tuple(row for row in listed if name in (None, row.name) or (name == AUTO and row.auto))


@cache
def names(job: Job) -> tuple[str, ...]:
    """What `method` may be."""
    return (AUTO, *dict.fromkeys(row.name for row in rows(job)))


def options_of(job: Job, name: str) -> dict[str, Any]:
    """The options that a method of this name may take, with their defaults."""
    checks.choice("method", name, names(job))
    return {k: v for row in reversed(rows(job, name)) for k, v in row.options.items()}


def check_options(job: Job, name: str, options: Collection[str]) -> None:
    """Refuse an unknown method, or an option that it takes for no model."""
    checks.choice("method", name, names(job))
    for option in options:
        if not any(option in row.options for row in rows(job, name)):
            raise _no_such_option(job, name, option)


def choose(job: Job, name: str, features: Features, options: Collection[str] = ()) -> Method:
    """The first method of this name that treats the features and takes the options."""
    if not isinstance(name, str):  # Otherwise the cached call checks it.
        checks.choice("method", name, names(job))
    return _chosen(job, name, features, tuple(options))


@cache
def load(path: str) -> Callable[..., Any]:
    module, _, name = path.rpartition(".")
    function: Callable[..., Any] = getattr(importlib.import_module(f"..{module}", __name__), name)
    return function


@lru_cache(maxsize=256)
def _chosen(job: Job, name: str, features: Features, options: tuple[str, ...]) -> Method:
    required = set(options) - SAMPLING if name == AUTO else set(options)
    check_options(job, name, required)
    fitting = [row for row in rows(job, name) if row.fits(features)]
    if not fitting:
        raise _cannot_treat(job, name, features)
    for row in fitting:
        if required <= row.options.keys():
            return row
    able = [row for row in rows(job) if row.fits(features) and required <= row.options.keys()]
    raise InputError.of(
        "option-not-for-model",
        "For this model, {method} takes no argument {option}. {fix}",
        method=Setting("method", name),
        option=Setting(min(required - fitting[0].options.keys())),
        fix=_use_instead(able),
    )


def _cannot_treat(job: Job, name: str, features: Features) -> InputError:
    nearest = min(rows(job, name), key=lambda r: len((features - r.treats) | (r.needs - features)))
    untreated = features - nearest.treats
    feature = next(each for each in DESCRIPTIONS if each in (untreated or nearest.needs - features))
    values: dict[str, Any] = {
        "method": Setting("method", name),
        "feature": feature,
        "description": DESCRIPTIONS[feature],
        "fix": _use_instead([row for row in rows(job) if row.fits(features)]),
    }
    if untreated:
        return InputError.of("cannot-treat", "{method} cannot treat {description}. {fix}", **values)
    return InputError.of("method-needs", "{method} needs {description}. {fix}", **values)


def _use_instead(able: list[Method]) -> Note:
    if not able:
        return phrase("Leave it out.")
    best = next((row for row in able if row.auto), able[0])
    return phrase("Use {other}.", other=Setting("method", best.name))


def _no_such_option(job: Job, name: str, option: str) -> InputError:
    if takers := dict.fromkeys(row.name for row in rows(job) if option in row.options):
        return InputError.of(
            "no-such-option",
            "{option} applies only with {takers}.",
            option=Setting(option),
            takers=Listed([Setting("method", each) for each in takers], "or"),
        )
    template = "{method} takes no argument {option}."
    if takes := options_of(job, name):
        template += " Its options are {takes}."
    return InputError.of(
        "no-such-option",
        template,
        method=Setting("method", name),
        option=Setting(option),
        takes=Listed([Setting(each) for each in takes]),
    )
