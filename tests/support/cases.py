"""Seeded random cases, small enough for the dense solver."""

import math
import zlib
from dataclasses import dataclass

import numpy as np

import waitcast as wc

RULES = ("finish", "handoff", "preempt")
# Pre-empted customers with a patience of their own make a chain of their own.
VARIANTS = (*RULES, "preempt-own-patience")
STARTS = ("empty", "steady", "periodic", "observed")


@dataclass(frozen=True)
class Size:
    """Ranges to draw from. Lengths are in service times."""

    servers: tuple[int, int]
    length: tuple[float, float]
    intervals: int


# The engine takes different routes for a few events an interval and for thousands.
SIZES = {
    "brief": Size(servers=(0, 5), length=(0.1, 1.5), intervals=5),
    "long": Size(servers=(2, 5), length=(20, 300), intervals=3),
    "large": Size(servers=(50, 52), length=(2, 12), intervals=3),
    "swinging": Size(servers=(15, 80), length=(0.5, 10), intervals=4),
}


@dataclass(frozen=True)
class Case:
    queue: wc.Queue
    servers: np.ndarray
    options: dict  # start and leaving
    within: float
    short: float


def generator(*labels):
    """A random stream that is the same on every run, and differs with the labels."""
    return np.random.default_rng(zlib.crc32(repr(labels).encode()))


def random_case(size, variant, start, seed=0):
    random = generator(size, variant, start, seed)
    ranges = SIZES[size]
    n = ranges.intervals
    servers = random.integers(*ranges.servers, n, endpoint=True)
    servers[0] = max(servers[0], 1)
    lengths = random.uniform(*ranges.length, n)
    service_time = random.uniform(0.7, 1.4, n)
    patience = None if random.random() < 0.25 else random.uniform(0.3, 1.5)
    capacity = int(servers.max() + random.integers(-1, 8)) if random.random() < 0.3 else None

    if patience is None and capacity is None and (size != "brief" or start in STARTS[1:3]):
        load = servers * random.uniform(0.3, 0.65, n)  # so that a regime exists, and a short queue
    else:
        load = np.maximum(servers, 1.5) * random.uniform(0.5, 1.25, n)
    load[1:] *= random.random(n - 1) > 0.12

    own_patience = None
    if variant == "preempt-own-patience":
        own_patience = random.choice([0.2, 4.0, math.inf])
    queue = wc.Queue(
        edges=random.uniform(-3, 3) + np.append(0, lengths.cumsum()),
        arrival_rate=load / service_time,
        service_time=service_time,
        patience=patience,
        shift_end=variant.split("-")[0],
        preempted_patience=own_patience,
        capacity=capacity and max(capacity, 1),
    )

    leaving = None
    if random.random() < 0.4:
        before = np.roll(servers, 1)
        leaving = random.integers(np.maximum(before - servers, 0), before, endpoint=True)
    if start == "observed":
        start = int(random.integers(1, queue.capacity or servers[0] + 10, endpoint=True))
    within, short = random.choice([0.05, 0.3, 2.0] if size == "brief" else [0.03, 0.2], 2)
    return Case(queue, servers, {"start": start, "leaving": leaving}, within, short / 2)


def kinds(seeds):
    """The arguments of `random_case`, with this many brief cases of each kind."""
    brief = [("brief", v, s, seed) for v in VARIANTS for s in STARTS for seed in range(seeds)]
    long = [("long", variant, start, 0) for variant in VARIANTS for start in STARTS]
    large = [("large", v, start, 0) for v, start in zip(VARIANTS, STARTS[::-1], strict=True)]
    swinging = [("swinging", "finish", start, 0) for start in STARTS]
    return brief + long + large + swinging


def label(kind):
    return "-".join(map(str, kind))
