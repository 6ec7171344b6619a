"""The methods, each thin over the C++ core, and the registry that chooses among them."""

from collections.abc import Callable, Mapping
from typing import Any

from ..model.queue import Queue
from . import registry
from .features import features_of
from .progress import Progress as Progress

# By name, for the callers that still dispatch by themselves.
EVALUATE, STAFF, WAIT = (
    {row.name: job for row in registry.METHODS if row.job == job and row.name != "redials"}
    for job in ("evaluate", "staff", "wait")
)


def check_treats(method: str, queue: Queue, *, reads_arrivals: bool = True) -> None:
    job = "evaluate" if method in EVALUATE and reads_arrivals else "staff"
    registry.choose(job, method, features_of(queue))  # type: ignore[arg-type]


def find(table: Mapping[str, Any], method: str, options: Mapping[str, Any]) -> Callable[..., Any]:
    registry.check_options(job := table["exact"], method, options)
    return registry.rows(job, method)[0].run
