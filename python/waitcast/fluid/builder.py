"""Building a ready-made network from queues."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..model import checks
from ..model.checks import Floats
from ..model.errors import InputError
from ..model.notes import assumption
from ..model.queue import Queue
from .bands import ENDLESS, Band, BandRate
from .limits import PRE_EMPTS, check_markovian, check_one_patience
from .network import Network
from .transitions import Transition

_Network = TypeVar("_Network", bound=Network)

_OVERFLOW_SHARE = 1e-3  # of the shortest service time


class Builder:
    """Collects the transitions of queues that share their edges."""

    def __init__(self, queues: Sequence[Queue], nodes: Sequence[str]) -> None:
        for queue in queues:
            check_markovian(queue, "A network")
            check_one_patience(queue, "A network")
            if not np.array_equal(queue.edges, queues[0].edges):
                raise InputError.of(
                    "queues-differ", "The queues have different edges. Give them all the same ones."
                )
        self._edges, self._nodes = queues[0].edges, nodes
        self._transitions: list[Transition] = []
        self._notes = [PRE_EMPTS]

    def servers(self, name: str, servers: ArrayLike | None) -> Floats:
        """None stands for as many as are ever needed."""
        if servers is None:
            return np.full(self._edges.size - 1, ENDLESS)
        counts = checks.by_interval(name, checks.counts(name, servers), self._edges.size - 1)
        return counts.astype(float)

    def arrive(self, node: int, queue: Queue) -> None:
        self._add("arrival", BandRate(self._edges, base=queue.arrival_rate), None, node)

    def move(
        self, name: str, node: int, bands: Sequence[Band], shares: Mapping[int, float] | None = None
    ) -> None:
        """Customers leave a node at this rate. Shares go to other nodes, and the rest for good."""
        shares = shares or {}
        for target, share in [*shares.items(), (None, 1 - sum(shares.values()))]:
            if bands and share > 1e-12 and target != node:
                rate = BandRate(self._edges, [band.times(share) for band in bands])
                self._add(name, rate, node, target)

    def station(
        self,
        node: int,
        queue: Queue,
        servers: Floats,
        after_service: Mapping[int, float] | None = None,
        after_impatience: Mapping[int, float] | None = None,
        overflow_time: float | None = None,
    ) -> None:
        serving = np.minimum(servers, queue.capacity or ENDLESS)
        losses = [Band((node,), serving, ENDLESS, 1 / queue.patience)] if queue.patience else []
        if queue.capacity is not None:
            stay = overflow_time or _OVERFLOW_SHARE * queue.service_time.min()
            losses.append(Band((node,), queue.capacity, ENDLESS, 1 / stay))
            note = assumption(
                "capacity-as-impatience",
                "The capacity of {node} is approximated by impatience: those beyond it leave after "
                "{stay:.3g} on average.",
                node=self._nodes[node],
                stay=stay,
            )
            self._notes.append(note)
        self.arrive(node, queue)
        service = Band((node,), 0, serving, 1 / queue.service_time)
        self.move("service", node, [service], after_service)
        self.move("abandonment", node, losses, after_impatience)

    def build(self, kind: type[_Network], start: ArrayLike | str) -> _Network:
        network = kind(
            self._transitions, self._start(start), nodes=self._nodes, start_time=self._edges[0]
        )
        network.notes = tuple(self._notes)
        return network

    def _start(self, start: ArrayLike | str) -> Floats:
        wanted = f'Give "empty", or the number at each of: {", ".join(self._nodes)}.'
        if isinstance(start, str):
            if start != "empty":
                raise InputError.of(
                    "bad-start", "{@start} is {start}. {wanted}", start=repr(start), wanted=wanted
                )
            return np.zeros(len(self._nodes))
        counts = np.atleast_1d(checks.non_negative("start", start))
        if counts.shape != (len(self._nodes),):
            template = "{@start} has {count} entries. {wanted}"
            raise InputError.of("bad-start", template, count=counts.size, wanted=wanted)
        return counts

    def _add(self, name: str, rate: BandRate, source: int | None, target: int | None) -> None:
        jump = [(node == target) - (node == source) for node in range(len(self._nodes))]
        ends = [("from", source), ("to", target)]
        route = "".join(f" {way} {self._nodes[node]}" for way, node in ends if node is not None)
        self._transitions.append(Transition(rate, jump, name + route))
