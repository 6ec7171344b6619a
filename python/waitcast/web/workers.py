"""Processes that do the jobs, so that one which crashes or runs away can be ended alone."""

import asyncio
import multiprocessing
import os
import signal
import threading
import time
import traceback
import warnings
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias

import psutil

from ..model.errors import OvertimeWarning
from .config import MEGABYTE, Limits
from .replies import RefusalError, Reply

Task: TypeAlias = Callable[[bytes, Callable[[float], None]], Iterator[Reply]]
"""From a request's body and a `progress` to its replies. It must be picklable."""
Event: TypeAlias = Reply | float | None
"""A reply, the share of the work done, or None while the job waits for a worker."""

_TICK = 0.1
"""Seconds between looks at a job's progress, time, memory and client."""
_READY, _DONE, _OUT_OF_MEMORY = "ready", "done", "out of memory"
_STARTING_SECONDS = 120.0
_LOW_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5)


class AbandonedError(Exception):
    """The client has gone."""


class Pool:
    """Workers start when they are first needed, and stay for later jobs."""

    def __init__(self, limits: Limits, is_background: bool) -> None:
        self.limits, self._is_background = limits, is_background
        self.admitted = 0
        self._places = asyncio.Semaphore(limits.workers)
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._threads = ThreadPoolExecutor(limits.workers + 1, "waitcast-pool")

    def warm(self) -> None:
        """Have one worker ready, since starting one takes longer than most jobs."""
        if not self._idle and len(self._busy) < self.limits.workers:
            self._idle.append(_Worker(self._is_background))

    def close(self) -> None:
        for worker in (*self._idle, *self._busy):
            worker.end()
        self._threads.shutdown(wait=False)

    @contextmanager
    def admission(self) -> Iterator[None]:
        """A job's place, from before its upload until its end."""
        if self.admitted >= self.limits.workers + self.limits.waiting:
            template = "The server is busy with {count} jobs. Try again in a moment."
            raise RefusalError(503, "busy", template, count=self.admitted)
        self.admitted += 1
        try:
            yield
        finally:
            self.admitted -= 1

    async def run(
        self,
        task: Task,
        body: bytes,
        tell: Callable[[Event], Awaitable[None]],
        client_gone: "asyncio.Future[Any]",
    ) -> None:
        if self._places.locked():
            await tell(None)
        turn = asyncio.ensure_future(self._places.acquire())
        try:
            await asyncio.wait([turn, client_gone], return_when=asyncio.FIRST_COMPLETED)
            if client_gone.done():
                raise AbandonedError
            await self._supervise(task, body, tell, client_gone)
        finally:
            if not turn.cancel():
                self._places.release()

    async def _supervise(
        self,
        task: Task,
        body: bytes,
        tell: Callable[[Event], Awaitable[None]],
        client_gone: "asyncio.Future[Any]",
    ) -> None:
        loop = asyncio.get_running_loop()
        self._idle = [worker for worker in self._idle if worker.is_alive()]
        worker = self._idle.pop() if self._idle else _Worker(self._is_background)
        self._busy.add(worker)
        event = None
        try:
            await loop.run_in_executor(self._threads, worker.begin, task, body, self.limits)
            while (event := await loop.run_in_executor(self._threads, worker.next)) != _DONE:
                if client_gone.done():
                    raise AbandonedError
                if event is not None:
                    await tell(event)
        except (EOFError, OSError):
            raise _crashed() from None
        finally:
            self._busy.remove(worker)
            # A worker that has grown would count its old memory against the next job.
            if event == _DONE and worker.memory() < self.limits.memory / 4:
                self._idle.append(worker)
            else:
                worker.end()
                self.warm()


class _Worker:
    """The server's end of one process. `begin` and `next` block, so they run in a thread."""

    def __init__(self, is_background: bool) -> None:
        # Spawning is the one way that every platform has, and shares none of the server's memory.
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, is_background), daemon=True)
        self._process.start()
        far_end.close()
        self._is_ready = False

    def begin(self, task: Task, body: bytes, limits: Limits) -> None:
        if not self._is_ready:
            self._is_ready = self._pipe.poll(_STARTING_SECONDS) and self._pipe.recv() == _READY
        if not self._is_ready:
            raise EOFError
        self._pipe.send((task, body))
        self._limits, self._deadline = limits, time.monotonic() + limits.seconds

    def next(self) -> Any:
        """The job's next message, or None after a tick without one."""
        message = self._pipe.recv() if self._pipe.poll(_TICK) else None
        if isinstance(message, Reply) or message == _DONE:
            return message
        advice = "Plan fewer days or queues at a time, or check the volumes and handle times."
        if message == _OUT_OF_MEMORY or self.memory() > self._limits.memory:
            template = "This needs more than the server's limit of {limit:,} MB. " + advice
            limit = self._limits.memory // MEGABYTE
            raise RefusalError(422, "out-of-memory", template, limit=limit)
        if time.monotonic() > self._deadline:
            template = "This takes more than the server's limit of {limit:time}. " + advice
            raise RefusalError(422, "out-of-time", template, limit=self._limits.seconds)
        return message

    def memory(self) -> int:
        try:
            return int(psutil.Process(self._process.pid).memory_info().rss)
        except psutil.Error:
            return 0

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def end(self) -> None:
        self._process.kill()


def _crashed() -> RefusalError:
    template = "The job failed through a fault in waitcast. Please report it, with the file."
    return RefusalError(500, "job-crashed", template)


def _serve(pipe: Any, is_background: bool) -> None:
    """A worker's whole life."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this.
    threading.Thread(target=_end_with_server, daemon=True).start()
    warnings.simplefilter("ignore", OvertimeWarning)  # A report says it, from the totals.
    from ..planning import scoring  # noqa: F401 (loaded ahead of the first job)

    if is_background:
        with suppress(psutil.Error):
            psutil.Process().nice(_LOW_PRIORITY)
    with suppress(EOFError, OSError):
        pipe.send(_READY)
        while True:
            pipe.send(_work(pipe, *pipe.recv()))


def _work(pipe: Any, task: Task, body: bytes) -> str:
    due = time.monotonic() + _TICK

    def progress(done: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _TICK
            pipe.send(float(done))

    try:
        for reply in task(body, progress):
            pipe.send(reply)
    except MemoryError:
        return _OUT_OF_MEMORY
    except Exception:
        traceback.print_exc()
        pipe.send(_crashed().reply)
    return _DONE


def _end_with_server() -> None:
    """A server that was killed cannot end its workers."""
    server = multiprocessing.parent_process()
    assert server is not None
    server.join()
    os._exit(1)
