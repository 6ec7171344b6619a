"""Where the queues of a file are worked on: this machine's threads, or a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from ..model.errors import InputError
from ..model.extras import require_extra
from ..model.sampled import usable_cpus
from ..model.wording import quoted
from ..planning.batches.entry import MOST_JOBS
from . import console

CONNECT_SECONDS = 10


@contextmanager
def workers(address: str | None, jobs: int | None) -> Iterator[tuple[Executor | None, int]]:
    """The executor, or None for threads, and how many queues to work on at once."""
    if address is None:
        yield None, min(jobs or usable_cpus(), MOST_JOBS)
        return
    try:
        distributed = require_extra("distributed", "cluster")
    except ImportError as error:
        raise InputError(f"--cluster: {error}") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"--cluster: no Dask scheduler answers at {quoted(address)}. Give the address that "
            "it prints as it starts, as tcp://HOST:PORT."
        ) from None
    with client:
        threads = sum(client.nthreads().values())
        if not threads:
            console.print_remark("The cluster has no workers yet. Waiting for one; Ctrl-C stops.")
        yield client.get_executor(pure=False), jobs or max(threads, usable_cpus())
