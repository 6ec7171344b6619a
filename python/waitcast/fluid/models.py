"""The ready-made networks. In all of them, servers pre-empt at a shift's end.

`servers` is one number, or one for each interval. `start` is "empty", or the count at each node.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike

from ..model import checks
from ..model.errors import InputError
from ..model.notes import Setting
from ..model.queue import Queue, Redials
from ..model.scenario import Scenario
from .bands import ENDLESS, Band
from .builder import Builder
from .limits import check_no_capacity
from .network import MOST_NODES, Network
from .queue_network import QueueNetwork


def many_server(
    queue: Queue, servers: ArrayLike, *, start: ArrayLike | str = "empty"
) -> QueueNetwork:
    """The plain queue. Its one node counts everyone in the system."""
    scenario = Scenario.checked(queue, servers, "empty", None)
    builder = Builder([queue], ["queue"])
    builder.station(0, queue, builder.servers("servers", servers))
    return _with_delay(builder, scenario, start)


def retrials(
    queue: Queue,
    servers: ArrayLike,
    *,
    retry_probability: float,
    retry_time: float,
    start: ArrayLike | str = "empty",
) -> QueueNetwork:
    """A queue (node 0) whose customers, on hanging up, may join an orbit (node 1) and try again.

    Args:
        retry_probability: The chance of trying again, after each failed call.
        retry_time: The mean time in the orbit.
    """
    scenario = Scenario.checked(queue, servers, "empty", None)
    again = Redials(retry_probability, retry_time)
    builder = Builder([queue], ["queue", "orbit"])
    builder.station(0, queue, builder.servers("servers", servers), {}, {1: again.probability})
    builder.move("retrial", 1, [Band((1,), 0, ENDLESS, 1 / again.time)], {0: 1.0})
    return _with_delay(builder, scenario, start)


def priorities(
    high: Queue,
    low: Queue,
    servers: ArrayLike,
    *,
    promotion_time: float | None = None,
    start: ArrayLike | str = "empty",
) -> Network:
    """Two classes that share the servers. The `high` one (node 0) pre-empts the `low` (node 1).

    Each has its own arrivals, service time and patience.

    Args:
        promotion_time: A waiting customer of the low class joins the high one after this time, on
            average. None: never.
    """
    builder = Builder([high, low], ["high", "low"])
    for queue in (high, low):
        check_no_capacity(queue, "The model of priorities")
    staff = builder.servers("servers", servers)

    def of_low(floor: Any, ceiling: Any, weight: Any) -> list[Band]:
        """They stand behind the high class: count both, and take the high ones away."""
        return [Band((0, 1), floor, ceiling, weight), Band((0,), floor, ceiling, -weight)]

    builder.station(0, high, staff)
    builder.arrive(1, low)
    builder.move("service", 1, of_low(0, staff, 1 / low.service_time))
    if low.patience:
        builder.move("abandonment", 1, of_low(staff, ENDLESS, 1 / low.patience))
    if promotion_time is not None:
        rate = 1 / checks.mean_or_endless("promotion_time", promotion_time)
        builder.move("promotion", 1, of_low(staff, ENDLESS, rate), {0: 1.0})
    return builder.build(Network, start)


def stations(
    queues: Sequence[Queue],
    servers: Sequence[ArrayLike | None],
    *,
    after_service: ArrayLike | None = None,
    after_impatience: ArrayLike | None = None,
    nodes: Sequence[str] | None = None,
    start: ArrayLike | str = "empty",
) -> Network:
    """Several queues, between which customers move.

    Args:
        queues: One for each station, with its arrivals from outside.
        servers: An entry for each station. None: nobody waits there.
        after_service: `[i][j]` is the share of those served at i who go on to j. The rest leave.
        after_impatience: Likewise, of those who give up waiting at i, or find it full.
        nodes: The stations' names.
    """
    queues = _listed("queues", queues)
    servers = _listed("servers", servers, len(queues))
    numbered = [f"station {i}" for i in range(len(queues))]
    names = _listed("nodes", numbered if nodes is None else nodes, len(queues))
    served = _routing("after_service", after_service, len(queues))
    impatient = _routing("after_impatience", after_impatience, len(queues))
    builder = Builder(queues, [str(name) for name in names])
    for i, queue in enumerate(queues):
        staff = builder.servers(f"servers[{i}]", servers[i])
        builder.station(i, queue, staff, served[i], impatient[i])
    return builder.build(Network, start)


def finite_buffer(
    queue: Queue,
    servers: ArrayLike,
    *,
    overflow_time: float | None = None,
    start: ArrayLike | str = "empty",
) -> Network:
    """A queue with a `capacity`, approximated by letting those beyond it leave very soon.

    The other models but `priorities` treat a capacity likewise.

    Args:
        overflow_time: Their mean patience. None: a thousandth of the shortest service time.
    """
    builder = Builder([queue], ["queue"])
    if queue.capacity is None:
        raise InputError.of(
            "needs-capacity", "The queue has no {@capacity}. Give it one, or use many_server."
        )
    if overflow_time is not None:
        overflow_time = checks.one("overflow_time", checks.positive("overflow_time", overflow_time))
    builder.station(0, queue, builder.servers("servers", servers), overflow_time=overflow_time)
    return builder.build(Network, start)


def _with_delay(builder: Builder, scenario: Scenario, start: ArrayLike | str) -> QueueNetwork:
    network = builder.build(QueueNetwork, start)
    network._scenario = scenario
    return network


def _listed(name: str, values: object, queues: int | None = None) -> list[Any]:
    """An entry for each station, of which there are as many as `queues`."""
    is_list = isinstance(values, Iterable) and not isinstance(values, str | Mapping)
    entries = list(values) if is_list else []  # type: ignore[call-overload]
    if not 1 <= len(entries) <= MOST_NODES:
        raise InputError.of(
            "bad-stations",
            "{name} must be a list, with an entry for each of 1 to {most} stations.",
            name=Setting(name),
            most=MOST_NODES,
        )
    if queues not in (None, len(entries)):
        raise InputError.of(
            "wrong-length",
            "{name} has {count} entries for {queues} queues. Give one for each.",
            name=Setting(name),
            count=len(entries),
            queues=queues,
        )
    return entries


def _routing(name: str, shares: ArrayLike | None, count: int) -> list[dict[int, float]]:
    if shares is None:
        return [{} for _ in range(count)]
    table = checks.non_negative(name, shares)
    if table.shape != (count, count):
        raise InputError.of(
            "bad-routing",
            "{name} has shape {shape}. Give a row and a column for each of the {count} stations.",
            name=Setting(name),
            shape=table.shape,
            count=count,
        )
    totals = table.sum(axis=1)
    checks.require(f"The sum of {name}", totals, totals <= 1 + 1e-9, "Shares add up to at most 1.")
    return [dict(enumerate(row)) for row in table.tolist()]
