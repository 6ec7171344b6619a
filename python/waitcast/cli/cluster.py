"""Where the queues of a file are worked on: this machine's threads, or a Dask cluster."""

import logging
import time
from contextlib import suppress
from typing import Any

from ..methods.progress import Progress
from ..model.errors import InputError, require_extra
from ..model.sampled import usable_cpus
from ..model.wording import quoted
from ..planning.batches.entry import MOST_JOBS
from ..planning.queues import QueueJobs
from . import console
from .console import Status

CONNECT_SECONDS = 10
WORKER_SECONDS = 30
"""How long a cluster that has lost all of its workers is given to bring one back."""
_SECONDS_A_CHECK = 1


class _ClusterLost(Exception):
    pass


def run_on_workers(
    work: QueueJobs, address: str | None, jobs: int | None, progress: Progress
) -> Status:
    """Run the jobs. If the cluster is lost, the plans that were finished stay in `work`."""
    if address is None:
        work.run(progress, None, min(jobs or usable_cpus(), MOST_JOBS))
        return Status.DONE
    client = _connect(address)
    watch = _Watch(client)
    try:
        threads = watch.threads()
        work.run(
            progress, client.get_executor(pure=False), jobs or max(threads, usable_cpus()), watch
        )
    except Exception as error:
        # A lost scheduler first shows as whatever error the call in progress meets.
        reason = error if isinstance(error, _ClusterLost) else watch.fault()
        if reason is None:
            raise
        work.give_up(InputError.of("cluster-lost", "The cluster was lost before it was done."))
        console.print_error(
            f"{reason} {len(work.plans):,} of {len(work.jobs):,} queues were done, and are kept."
        )
        return Status.CLUSTER_LOST
    finally:
        with suppress(Exception):
            client.close(timeout=2)
    return Status.DONE


def _connect(address: str) -> Any:
    try:
        distributed = require_extra("distributed", "cluster")
    except ImportError as error:
        raise InputError.of("extra-missing", "{@cluster}: {error}", error=str(error)) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # Its tracebacks say no more.
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError.of(
            "no-scheduler",
            "{@cluster}: no Dask scheduler answers at {address}. Give the address that it prints "
            "as it starts, as tcp://HOST:PORT.",
            address=quoted(address),
        ) from None


class _Watch:
    """Called while results are awaited. It raises if the cluster can no longer give them."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._due = 0.0
        self._has_had_workers = False
        self._idle_since: float | None = None

    def __call__(self) -> None:
        now = time.monotonic()
        if now < self._due and self._client.status == "running":
            return
        self._due = now + _SECONDS_A_CHECK
        if self.threads():
            self._idle_since = None
        elif self._idle_since is None:
            self._idle_since = now
            wait = f"left. Waiting {WORKER_SECONDS} s" if self._has_had_workers else "yet. Waiting"
            console.print_remark(f"The cluster has no workers {wait} for one; Ctrl-C stops.")
        elif self._has_had_workers and now - self._idle_since > WORKER_SECONDS:
            raise _ClusterLost("The Dask cluster has no workers left.")

    def threads(self) -> int:
        try:
            if self._client.status != "running":
                raise OSError
            ask = self._client.scheduler.ncores
            threads: int = sum(self._client.sync(ask, callback_timeout=CONNECT_SECONDS).values())
        except Exception:
            raise _ClusterLost("The connection to the Dask scheduler was lost.") from None
        self._has_had_workers |= threads > 0
        return threads

    def fault(self) -> Exception | None:
        try:
            self.threads()
        except _ClusterLost as error:
            return error
        return None
