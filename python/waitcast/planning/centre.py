"""Queues that share their agents, as one forecast on one timeline."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..model import checks
from ..model.checks import Counts
from ..model.errors import InputError
from ..model.forecast import (
    Forecast,
    Opening,
    SharedOpening,
    behaviour_in,
    calendar_of,
    elapsed_of,
    open_rows,
    stated_in,
)
from ..model.notes import Note
from ..model.system import Group, System, pooled_queue
from ..model.targets import Occupancy, Target, names_of
from ..model.wording import quoted
from .study import Study

# What a queue's row gives beside these is for the system, and is no setting of a study.
_OF_A_STUDY = ("target", "patience", "aht", "concurrency", "slowdown", "carry_over")


class Centre(Forecast):
    """The forecast of all queues together, whose openings are systems.

    Args:
        queues: Their forecasts, which have the same rows.
        groups: As in `System`. Their limits may be by row.
        settings: By queue: what is said of it alone, such as its target.
        notes: What was assumed in putting them together.
        source: What messages call it.
        head_counts: By group: its agents in every row, where the file of groups gives them.
    """

    queues: Mapping[str, Forecast]
    groups: Mapping[str, Group]
    settings: Mapping[str, Mapping[str, Any]]
    head_counts: Mapping[str, float]

    def __init__(
        self,
        queues: Mapping[str, Forecast],
        groups: Mapping[str, Group],
        settings: Mapping[str, Mapping[str, Any]],
        notes: Sequence[Note],
        source: str,
        head_counts: Mapping[str, float],
    ) -> None:
        each = list(queues.values())
        calls = np.array([np.where(queue.open, queue.calls, 0) for queue in each])
        work = np.nansum(calls * [queue.aht for queue in each], axis=0)
        total, first = calls.sum(axis=0), each[0]
        super().__init__(
            first.times,
            total,
            work / np.where(work > 0, total, np.nan) if _have_times(each) else None,
            interval=first.interval,
            open=np.any([queue.open for queue in each], axis=0),
            source=source,
            forecast_error=np.fmax.reduce([queue.forecast_error for queue in each]),
            filled=np.any([queue.filled for queue in each], axis=0),
            aht_filled=np.any([queue.aht_filled for queue in each], axis=0),
            _calendar=calendar_of(first),
            _elapsed=elapsed_of(first),
            notes=notes,
            carry_over=any(queue.carry_over for queue in each),
            _behaviour=behaviour_in(next((q for q in each if behaviour_in(q).hangs_up), first)),
        )
        self.__dict__.update(
            queues=dict(queues), groups=dict(groups), settings=settings, head_counts=head_counts
        )

    def with_queues(self, queues: Mapping[str, Forecast]) -> "Centre":
        return Centre(queues, self.groups, self.settings, self.notes, self.source, self.head_counts)

    def setting(self, name: str) -> dict[str, Any]:
        """Its value for each queue that has one."""
        return {queue: given[name] for queue, given in self.settings.items() if name in given}

    def study_of(self, queue: str, study: Study) -> Study:
        """The study as it holds for one queue, whose own settings come first."""
        given = {n: v for n, v in self.settings.get(queue, {}).items() if n in _OF_A_STUDY}
        of_waits = [t for t in study.given.get("targets", ()) if not isinstance(t, Occupancy)]
        named = [target for target in of_waits if queue in names_of(target)]
        general = [target for target in of_waits if not names_of(target)]
        spelled = study.replace(**given, targets=None, max_occupancy=None)
        if not of_waits:
            return spelled
        if "target" in given or not (named or general):
            general = list(spelled.targets)
        return spelled.replace(targets=[*named, *general])

    def targets(self, study: Study) -> tuple[Target, ...]:
        """Every queue's by its name, and then those for the groups."""
        asked = {name: self.study_of(name, study).targets for name in self.queues}
        of_groups = [target for target in study.targets if isinstance(target, Occupancy)]
        each = (
            target if names_of(target) else replace(target, of=name)
            for name, targets in (*asked.items(), *((name, of_groups) for name in self.groups))
            for target in targets
        )
        # One that names no known queue is kept, for the request to refuse.
        return tuple(dict.fromkeys([*each, *(t for t in study.targets if names_of(t))]))

    @cached_property
    def openings(self) -> tuple[Opening, ...]:
        """Each unbroken stretch in which some queue is open, with its system."""
        openings = []
        for parts in zip(*(queue.openings for queue in self.queues.values()), strict=True):
            rows = open_rows(self, parts[0])
            system = System(
                {name: part.queue for name, part in zip(self.queues, parts, strict=True)},
                {name: self._within(name, rows) for name in self.groups},
                self.setting("head_start"),
            )
            openings.append(SharedOpening(parts[0].rows, pooled_queue(system), system))
        return tuple(openings)

    def _within(self, name: str, rows: Counts | slice) -> Group:
        """The group, with any limits by row cut down to these rows."""
        group = self.groups[name]
        limits = {
            limit: checks.by_interval(f"{limit} of {quoted(name)}", values, len(self))[rows]
            for limit in ("min_servers", "max_servers")
            if np.ndim(values := getattr(group, limit))
        }
        return group.replace(**limits) if limits else group


def on_one_timeline(forecasts: Mapping[str, Forecast]) -> dict[str, Forecast]:
    """Each forecast with every row that any has. The rows that it lacked are closed."""
    first_name, first = next(iter(forecasts.items()))
    elapsed = np.unique(np.concatenate([elapsed_of(each) for each in forecasts.values()]))
    places = {name: np.searchsorted(elapsed, elapsed_of(each)) for name, each in forecasts.items()}
    times = np.zeros_like(elapsed)
    for name, each in reversed(list(forecasts.items())):
        times[places[name]] = each.times
    for name, each in forecasts.items():
        same_days = calendar_of(each).days == calendar_of(first).days
        is_alike = each.interval == first.interval and same_days
        in_step = not ((elapsed_of(each) - elapsed_of(first)[0]) % first.interval).any()
        if not (is_alike and in_step and np.array_equal(times[places[name]], each.times)):
            raise InputError.of(
                "timelines-differ",
                "Queues that share {#servers} need rows of one length on one clock, but {first} "
                "has rows of {length:seconds} from {start}, and {name} of {other:seconds} from "
                "{other_start}. Give them the same, if need be with {@interval}.",
                first=quoted(first_name),
                length=first.interval,
                start=calendar_of(first).label(first.times[0]),
                name=quoted(name),
                other=each.interval,
                other_start=calendar_of(each).label(each.times[0]),
            )
    return {
        name: each if len(each) == times.size else _widened(each, places[name], times, elapsed)
        for name, each in forecasts.items()
    }


def _widened(forecast: Forecast, places: Counts, times: Counts, elapsed: Counts) -> Forecast:
    def spread(values: Any, absent: float = np.nan) -> Any:
        if not np.ndim(values):
            return values
        wide = np.full(times.size, absent)
        wide[places] = values
        return wide

    stated = stated_in(forecast)
    optional = ("aht", "agents", "calls_low", "calls_high")
    columns: dict[str, Any] = {name: spread(getattr(forecast, name)) for name in optional}
    for name in ("calls", "open", "forecast_error", "filled", "aht_filled"):
        columns[name] = spread(getattr(forecast, name), 0)
    return forecast.replace(
        start=times,
        _elapsed=elapsed,
        _calendar=calendar_of(forecast),
        **columns,
        _stated=replace(
            stated,
            forecast_error=spread(stated.forecast_error, 0),
            rosters={heading: spread(values) for heading, values in stated.rosters.items()},
        ),
    )


def _have_times(forecasts: Sequence[Forecast]) -> bool:
    return not any(((each.calls > 0) & each.open & np.isnan(each.aht)).any() for each in forecasts)
