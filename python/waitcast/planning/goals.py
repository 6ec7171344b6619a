"""Targets in words, and the rows that miss them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..model.checks import Flags
from ..model.errors import InputError
from ..model.targets import ServiceLevel, TailProbability, Target
from ..model.wording import describe_duration, listed, percent
from .service import Service, days
from .study import Study, is_daily

# Within the engine's accuracy of the goal is on target, as staffing judges it.
_TOLERANCE = 1e-8
_SCOPES = {"horizon": "each day", "interval": "every interval", "start": "each interval's start"}


def sentences(targets: Sequence[Target], bounds: str = "") -> list[str]:
    """One for each scope. `bounds` continues the last."""
    found = [
        f"Target for {scope}: {listed(goals)}"
        for over, scope in _SCOPES.items()
        if (goals := [describe(target) for target in targets if target.over == over])
    ]
    return [f"{text}." for text in (*found[:-1], found[-1] + bounds)]


def describe(target: Target) -> str:
    return _goal(target) + (f" on {percent(target.chance)} of days" if target.chance else "")


def check_judgeable(study: Study, when: str) -> None:
    """Refuse targets that one evaluation's figures cannot settle."""
    for target in study.targets:
        other = target._threshold not in (None, study.threshold)
        if other or target.over == "start" or target.chance:
            raise InputError(
                f"{when}, this target cannot be judged: {describe(target)}. Targets must share one "
                "threshold, have no chance, and be for whole intervals or days."
            )


def missed(study: Study, service: Service) -> Flags:
    """The rows whose own figures miss a target, and those of the days that do."""
    forecast = service.forecast
    found = np.zeros(len(forecast), bool)
    for target in study.targets:
        if not is_daily(target):
            found |= _misses(target, service.measure(target.measure))
            if target.measure == "occupancy":
                found |= service.agents == 0
            continue
        for rows in days(forecast):
            if summary := service.summary(rows):
                found[rows] |= _misses(target, getattr(summary, target.measure))
    rows_missed: Flags = found & forecast.open & (forecast.calls > 0)
    return rows_missed


def _misses(target: Target, value: Any) -> Any:
    if isinstance(target, ServiceLevel):
        return value < target.goal - _TOLERANCE
    return value > target._bound + _TOLERANCE * max(target._bound, 1)


def _goal(target: Target) -> str:
    share, span = percent(target._bound), describe_duration(target._bound)
    if isinstance(target, TailProbability):
        return f"at most {share} facing a wait of over {describe_duration(target.within)}"
    if not isinstance(target, ServiceLevel):
        return {
            "asa": f"an ASA of at most {span}",
            "mean_wait": f"a mean wait of at most {span}",
            "abandon_probability": f"at most {share} hanging up",
            "occupancy": f"occupancy of at most {share}",
        }[target.measure]
    within, short = describe_duration(target.within), describe_duration(target._threshold.short)
    return {
        "offered": f"{share} of offered calls answered within {within}",
        "exclude-short": f"{share} answered within {within}, not counting hang-ups within {short}",
        "credit-short": f"{share} of offered calls answered or hung up within {within}",
        "answered": f"{share} of answered calls answered within {within}",
    }[target.definition]
