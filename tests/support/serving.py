"""A server of the tests' own, on a free port of the loopback address; and tasks that misbehave."""

import http.client
import json
import os
import re
import subprocess
import sys
import time
from typing import NamedTuple

_HUNG = 120  # seconds; only so that a hang ends as a failure

DAY = {"start": ["09:00", "09:30"], "calls": [120, 150], "aht": [240, 240]}
ENDLESS = {
    "forecast": DAY,
    "settings": {"agents": 20, "method": "simulation", "replications": 10**8, "threads": 1},
}
"""For /v1/evaluate: half an hour of work."""


class Answer(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    @property
    def refusal(self):
        return self.status, self.json.get("code")


class Server:
    def __init__(self, *flags):
        command = [sys.executable, "-m", "waitcast", "serve", "--no-browser", "--port", "0"]
        self.process = subprocess.Popen(
            [*command, *map(str, flags)], stderr=subprocess.PIPE, text=True
        )
        for line in self.process.stderr:
            if found := re.search(r"http://127\.0\.0\.1:(\d+)/", line):
                self.address, self.port = found[0], int(found[1])
                return
        raise AssertionError(f"The server ended with status {self.process.wait()}.")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.terminate()
        self.process.wait(_HUNG)
        self.process.stderr.close()

    def send(self, method, path, body=None, **headers):
        """The connection, whose answer is still to be read."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=_HUNG)
        content = body if isinstance(body, bytes | None) else json.dumps(body)
        connection.request(method, path, content, headers)
        return connection

    def ask(self, method, path, body=None, **headers):
        return answer_of(self.send(method, path, body, **headers))

    def post(self, path, body, **headers):
        return self.ask("POST", path, body, **headers)


def answer_of(connection):
    try:
        response = connection.getresponse()
        return Answer(response.status, response.headers, response.read())
    finally:
        connection.close()


def eventually(condition):
    deadline = time.monotonic() + _HUNG
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def misbehave(body, progress):
    """A worker's task, which does as its body says."""
    from waitcast.web.replies import Reply

    if body == b"die":
        os._exit(1)
    if body == b"raise":
        raise KeyError("a secret")
    held = b"x" * 400_000_000 if body == b"grow" else b""
    if held or body == b"hang":
        time.sleep(_HUNG)
    yield Reply(b"%d" % os.getpid())
