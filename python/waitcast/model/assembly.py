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
from .system import pooled_queue, skill_table
from .tally import Tally, measures, merged, pooled, pooled_mean
from .threshold import Definition, Threshold

_SERVER_FIELDS = ("server_time", "busy_time", "overtime", "work_left")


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
    weights = queue.arrivals if weights is None else weights
    values = measures(tally, threshold.definition)
    others |= {name: frozen(values[name]) for name in MEASURES}
    return Performance(
        work_left=float(tally.work_left[-1]),
        function_mean=None if function_mean is None else frozen(function_mean),
        overall=_summary(tally, queue.arrivals, weights, function_mean, threshold.definition),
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
    shared = {k: others[k] for k in ("approximate", "replications", "seed") if k in others}
    by_group = np.array([[getattr(g.tally, name) for name in _SERVER_FIELDS] for g in groups])

    def built(part: Part, queue: Queue, chosen: Any, counted: Threshold, **more: Any) -> Any:
        staffed = dict(zip(_SERVER_FIELDS, by_group[chosen].sum(axis=0), strict=True))
        given = part._asdict() | shared | more
        tally = given.pop("tally")._replace(**staffed)
        on_duty = frozen(servers[chosen].sum(axis=0))
        return performance_of(tally, queue, on_duty, counted, method, **given)

    each = [
        built(part, queue, skill_table(system)[:, i], threshold.of(i))
        for i, (part, queue) in enumerate(zip(queues, system.queues.values(), strict=True))
    ]
    by_name = {}
    for g, (name, part) in enumerate(zip(system.groups, groups, strict=True)):
        served = [each[i] for i in np.flatnonzero(skill_table(system)[g])]
        queue = pooled_queue(system).replace(arrival_rate=sum(r.queue.arrival_rate for r in served))
        waits = together(served)._replace(
            redial_tallies=None, stderr=part.stderr, spread=part.spread
        )
        by_name[name] = built(waits, queue, [g], threshold)
    whole: Performance = built(
        total or together(each),
        pooled_queue(system),
        slice(None),
        threshold,
        system=system,
        queues=dict(zip(system.queues, each, strict=True)),
        groups=by_name,
        **others,
    )
    return whole


def parts_of(result: Performance) -> list[Performance]:
    """The queues and then the groups; or, for a lone queue, itself."""
    return [*result.queues.values(), *result.groups.values()] or [result]


def with_parts(
    result: Performance, parts: Sequence[Part], scenario: Scenario, **others: Any
) -> Performance:
    """A result of the same method and threshold, with a new part for each of `parts_of`."""
    kept = {
        n: getattr(result, n) for n in ("approximate", "replications", "seed", "notes")
    } | others
    counting = counted_by(result), result.method
    if result.system is not None:
        count = len(result.queues)
        return system_performance_of(parts[:count], parts[count:], scenario, *counting, **kept)
    given = parts[0]._asdict() | kept
    return performance_of(given.pop("tally"), scenario.queue, scenario.servers, *counting, **given)


def together(queues: Sequence[Performance]) -> Part:
    """The customers of several queues of a system, as those of one."""
    weights = [weights_of(result) for result in queues]
    tally = merged([tally_of(result) for result in queues], weights)._replace(
        length=tally_of(queues[0]).length,
        clearing_time=np.max([tally_of(result).clearing_time for result in queues], axis=0),
    )
    redials = None
    if kinds := list(filter(None, map(redial_tallies_of, queues))):
        counts = [each.count for each in kinds]
        first = merged(
            [(redial_tallies_of(r) or (0, tally_of(r)))[1] for r in queues],
            [r.arrivals if r.first_calls is None else r.first_calls for r in queues],
        )
        redials = RedialTallies(
            np.sum(counts, axis=0), first, merged([k.again for k in kinds], counts)
        )
    return Part(tally, np.sum(weights, axis=0), redials)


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


def _by_kind(
    first_calls: Floats, kinds: RedialTallies, threshold: Threshold
) -> tuple[dict[str, Any], Note]:
    """The fields of a result with redials, and a note that sums them up."""
    counts = first_calls, kinds.count
    levels = [measures(tally, threshold.definition)["service_level"] for tally in kinds[1:]]
    first, again = (
        phrase(
            "{count:,.1f} {kind} (service level {level:level})"
            if calls.any()
            else "{count:,.1f} {kind}",
            count=calls.sum(),
            kind=kind,
            level=np.average(level, weights=calls) if calls.any() else None,
        )
        for kind, calls, level in zip(("first calls", "redials"), counts, levels, strict=True)
    )
    note = finding(
        "redial-counts", "The arrivals are {first} and {again}.", first=first, again=again
    )
    return dict(zip(REDIAL_FIELDS, map(frozen, (*counts, *levels)), strict=True)), note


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
