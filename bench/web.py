"""Live events over HTTP, beside an empty route of the same server, while a long plan runs.

One client on the loopback address sends a fixed number of requests, each after the last reply.
"""

import json
import re
import select
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from itertools import count, islice

import numpy as np
import psutil

from .report import Row, duration

ROUNDS, REQUESTS, BATCH = 5, 1000, 500
LONG_PLAN = {
    "forecast": {"start": ["09:00", "09:30"], "calls": [1200, 1500], "aht": [240, 240]},
    "settings": {"agents": 200, "method": "simulation", "replications": 10**7, "threads": 1},
}


def events():
    """A call every 5 s on average, of which about ten wait at a time."""
    gaps = np.random.default_rng(1)
    now = 0.0
    for call in count():
        now = round(now + gaps.exponential(2.5), 2)
        yield {"event": "join", "call": f"call-{call}", "time": now}
        if call >= 10:
            now = round(now + gaps.exponential(2.5), 2)
            yield {"event": "answer", "call": f"call-{call - 10}", "time": now}


def request(path, body=None):
    content = b"" if body is None else json.dumps(body).encode()
    head = f"{'POST' if content else 'GET'} {path} HTTP/1.1\r\nHost: localhost\r\n"
    return f"{head}Content-Length: {len(content)}\r\n\r\n".encode() + content


@contextmanager
def server():
    with tempfile.TemporaryDirectory() as state:
        flags = ["--no-browser", "--port", "0", "--state", state]
        command = [sys.executable, "-m", "waitcast", "serve", *flags]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            try:
                port = int(re.search(r":(\d+)/", process.stderr.readline())[1])
                yield ("127.0.0.1", port), psutil.Process(process.pid)
            finally:
                process.terminate()


def exchange(address, process, requests):
    """The elapsed time and the server's CPU time that these take."""
    with socket.create_connection(address) as connection, connection.makefile("rb") as replies:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        before = time.perf_counter(), sum(process.cpu_times()[:2])
        for each in requests:
            connection.sendall(each)
            assert b" 200 " in replies.readline()
            head = b"".join(iter(replies.readline, b"\r\n"))
            replies.read(int(re.search(rb"content-length: (\d+)", head)[1]))
        return np.subtract((time.perf_counter(), sum(process.cpu_times()[:2])), before)


def check_running(plan, seconds):
    assert not select.select([plan], [], [], seconds)[0], plan.recv(1000)


def run():
    stream = events()

    def live(requests, size):
        return [request("/v1/live/a/events", list(islice(stream, size))) for _ in range(requests)]

    with server() as (address, process), socket.create_connection(address) as plan:
        plan.sendall(request("/v1/evaluate", LONG_PLAN))
        exchange(address, process, live(4, BATCH))
        while max(sum(child.cpu_times()[:2]) for child in process.children()) < 2:
            check_running(plan, 0.1)  # Until it is well under way.
        empty, single, batched = np.zeros((3, 2))
        for _ in range(ROUNDS):
            empty += exchange(address, process, [request("/healthz")] * REQUESTS) / REQUESTS
            single += exchange(address, process, live(REQUESTS, 1)) / REQUESTS
            batched += exchange(address, process, live(40, BATCH)) / (40 * BATCH)
        check_running(plan, 0)

    def rate(times):
        return f"{ROUNDS / times[0]:,.0f} a second ({duration(times[1] / ROUNDS)} of server CPU)"

    for case, times, target in (
        ("one a request", single, 0.5),
        (f"{BATCH} a request", batched, 10),
    ):
        yield Row(
            f"Live events over HTTP, {case}, kept on disk, beside a long plan (elapsed time)",
            rate(times),
            f"`/healthz`: {rate(empty)}",
            f"{empty[0] / times[0]:.2f} times the rate",
            f"at least {target}",
            bool(empty[0] / times[0] >= target),
        )
