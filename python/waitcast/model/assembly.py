"""How a method's tallies become a `Performance`, and how results are pooled."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .checks import Counts, Floats, frozen
from .notes import Note, finding, phrase
from .queue import Queue
from .results import (
    MEASURES,
    REDIAL_FIELDS,
    Figures,
    Performance,
    RedialTallies,
    Summary,
    counted_by,
    redial_tallies_of,
    tally_of,
    weights_of,
)
from .scenario import Scenario
from .system import as_one_queue, skill_table
from .tally import Tally, measures, merged, pooled, pooled_mean
from .threshold import Definition, Threshold

_SERVER_FIELDS = ("server_time", "busy_time", "overtime", "work_left")
_OF_THE_RUN = ("approximate", "replications", "seed")  # A system's parts share these.


class Part(NamedTuple):
    """What a method knows of one queue, one group or a whole system."""

    tally: Tally
    weights: Floats | None = None
    """How many customers each interval stands for. None: the expected arrivals."""
    redial_tallies: RedialTallies | None = None
    function_mean: Floats | None = None
    stderr: Figures | None = None
    spread: Figures | None = None


def performance_of(
    tally: Tally,
    queue: Queue,
    servers: Counts,
    threshold: Threshold,
    method: str,
    *,
    approximate: bool = False,
    weights: Floats | None = None,
    function_mean: Floats | None = None,
    redial_tallies: RedialTallies | None = None,
    **others: Any,
) -> Performance:
    """`others` are the optional fields, such as `stderr`, `bad_day` and `notes`.

    `tally` counts any redials, and `queue` does not.
    """
    if redial_tallies is not None:
        fields_by_kind, note = _by_kind(queue.arrivals, redial_tallies, threshold)
        notes = [each for each in others.get("notes", ()) if each.code != note.code]
        others |= fields_by_kind | {"notes": (*notes, note), "_redial_tallies": redial_tallies}
        rates = queue.arrival_rate + redial_tallies.count / queue.lengths
        queue = queue.replace(arrival_rate=rates, redials=None)
    arrivals = queue.arrivals
    weights = arrivals if weights is None else weights
    values = measures(tally, threshold.definition)
    others |= {name: frozen(values[name]) for name in MEASURES}
    return Performance(
        work_left=float(tally.work_left[-1]),
        function_mean=None if function_mean is None else frozen(function_mean),
        overall=_summary(tally, arrivals, weights, function_mean, threshold.definition),
        queue=queue,
        servers=servers,
        within=threshold.within,
        definition=threshold.definition,
        method=method,
        approximate=approximate,
        overloaded=frozen(np.isinf(tally.queue_time)),
        _tally=tally,
        _threshold=threshold,
        _weights=weights,
        **others,
    )


def system_performance_of(
    queues: Sequence[Part],
    groups: Sequence[Part],
    scenario: Scenario,
    threshold: Threshold,
    method: str,
    *,
    total: Part | None = None,
    **others: Any,
) -> Performance:
    """From a part for each queue and each group, in the system's order.

    Of a group's tally only `server_time`, `busy_time`, `overtime` and `work_left` are read, and
    of a queue's all else. `total` is for a method with its own figures for all customers, such
    as their standard errors. `others` are as in `performance_of`.
    """
    system, servers = scenario.system, scenario.servers
    assert system is not None
    shared = {name: others[name] for name in _OF_THE_RUN if name in others}
    by_group = np.array([[getattr(g.tally, name) for name in _SERVER_FIELDS] for g in groups])

    def built(part: Part, queue: Queue, crews: Any, counted: Threshold, **more: Any) -> Performance:
        """With the servers of the groups that `crews` selects."""
        staffed = dict(zip(_SERVER_FIELDS, by_group[crews].sum(axis=0), strict=True))
        part = part._replace(tally=part.tally._replace(**staffed))
        on_duty = frozen(servers[crews].sum(axis=0))
        return _of_part(part, queue, on_duty, counted, method, shared | more)

    serves = skill_table(system)
    each = [
        built(part, queue, serves[:, i], threshold.of(i))
        for i, (part, queue) in enumerate(zip(queues, system.queues.values(), strict=True))
    ]
    by_name = {}
    for g, ((name, group), part) in enumerate(zip(system.groups.items(), groups, strict=True)):
        served = [each[i] for i in np.flatnonzero(serves[g])]
        queue = as_one_queue([result.queue for result in served])
        customers = together(served)
        waits = part._replace(tally=customers.tally, weights=customers.weights, redial_tallies=None)
        by_name[name] = built(waits, queue, [g], threshold, _unit_cost=group.cost)
    total = total or together(each)._replace(redial_tallies=_by_kind_together(each))
    others |= {"queues": dict(zip(system.queues, each, strict=True)), "groups": by_name}
    return built(total, scenario.queue, slice(None), threshold, **others)


def parts_of(result: Performance) -> list[Performance]:
    """The queues and then the groups; or, for a lone queue, itself."""
    return [*result.queues.values(), *result.groups.values()] or [result]


def with_parts(
    result: Performance, parts: Sequence[Part], scenario: Scenario, **others: Any
) -> Performance:
    """A result of the same method and threshold, with a new part for each of `parts_of`."""
    kept = {name: getattr(result, name) for name in (*_OF_THE_RUN, "notes")} | others
    threshold, method = counted_by(result), result.method
    if not result.queues:
        return _of_part(parts[0], scenario.queue, scenario.servers, threshold, method, kept)
    queues, groups = parts[: len(result.queues)], parts[len(result.queues) :]
    return system_performance_of(queues, groups, scenario, threshold, method, **kept)


def together(queues: Sequence[Performance]) -> Part:
    """The customers of several queues of a system, as those of one, with redials not apart."""
    tallies, weights = list(map(tally_of, queues)), list(map(weights_of, queues))
    clearing_time = np.max([tally.clearing_time for tally in tallies], axis=0)
    tally = merged(tallies, weights)._replace(length=tallies[0].length, clearing_time=clearing_time)
    return Part(tally, np.sum(weights, axis=0))


def summarize(parts: Iterable[tuple[Performance, Any]]) -> Summary:
    """Pool chosen intervals (an index, a slice or a mask) of results with one threshold."""
    tables, has_function = [], True
    for result, chosen in parts:
        has_function &= result.function_mean is not None
        function = weights_of(result) if result.function_mean is None else result.function_mean
        columns = (*tally_of(result), result.queue.arrival_rate, weights_of(result), function)
        tables.append(np.vstack([column[chosen] for column in columns]))
    *totals, rate, weights, function = np.hstack(tables)
    tally = Tally(*totals)
    return _summary(
        tally, rate * tally.length, weights, function if has_function else None, result.definition
    )


def _of_part(
    part: Part,
    queue: Queue,
    servers: Counts,
    threshold: Threshold,
    method: str,
    others: dict[str, Any],
) -> Performance:
    given = part._asdict() | others
    return performance_of(given.pop("tally"), queue, servers, threshold, method, **given)


def _by_kind_together(queues: Sequence[Performance]) -> RedialTallies | None:
    """Of several queues, as of one. A queue without redials has only first calls."""
    kinds = list(map(redial_tallies_of, queues))
    redialled = [kind for kind in kinds if kind is not None]
    if not redialled:
        return None
    first = merged(
        [kind.first if kind else tally_of(each) for kind, each in zip(kinds, queues, strict=True)],
        [each.arrivals if each.first_calls is None else each.first_calls for each in queues],
    )
    counts = [kind.count for kind in redialled]
    again = merged([kind.again for kind in redialled], counts)
    return RedialTallies(np.sum(counts, axis=0), first, again)


def _by_kind(
    first_calls: Floats, kinds: RedialTallies, threshold: Threshold
) -> tuple[dict[str, Any], Note]:
    """The fields of a result with redials, and a note that sums them up."""
    counts = first_calls, kinds.count
    levels = [measures(tally, threshold.definition)["service_level"] for tally in kinds[1:]]
    first, again = map(_calls_phrase, ("first calls", "redials"), counts, levels)
    note = finding(
        "redial-counts", "The arrivals are {first} and {again}.", first=first, again=again
    )
    return dict(zip(REDIAL_FIELDS, map(frozen, (*counts, *levels)), strict=True)), note


def _calls_phrase(kind: str, calls: Floats, levels: Floats) -> Note:
    if not calls.any():
        return phrase("0.0 {kind}", kind=kind)
    template = "{count:,.1f} {kind} (service level {level:level})"
    return phrase(template, count=calls.sum(), kind=kind, level=np.average(levels, weights=calls))


def _summary(
    tally: Tally, arrivals: Floats, weights: Floats, function: Floats | None, definition: Definition
) -> Summary:
    total = pooled(tally, weights)
    values = measures(total, definition)
    return Summary(
        **{name: values[name].item() for name in (*MEASURES, "work_left")},
        function_mean=None if function is None else pooled_mean(function, tally, weights),
        arrivals=float(arrivals.sum()),
        server_time=total.server_time.item(),
    )
