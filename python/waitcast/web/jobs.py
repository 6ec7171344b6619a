"""A job as an HTTP exchange: admitted, uploaded, run by a worker, and cancelled with its client."""

import asyncio
import json
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import NamedTuple

from starlette.types import Receive, Scope, Send

from .replies import RefusalError, Reply, read_body_in_time
from .workers import AbandonedError, Event, Pool, Task


class Exchange(NamedTuple):
    pool: Pool
    task: Task

    async def whole(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Sends the task's one reply."""
        replies: list[Reply] = []

        async def keep(event: Event) -> None:
            if isinstance(event, Reply):
                replies.append(event)

        await self._run(scope, receive, keep)
        for reply in replies[-1:]:
            await reply(scope, receive, send)

    async def streamed(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Sends a line of JSON for each event: {"progress": 0.4}, {"result": …} or {"error": …}."""
        has_begun = False

        async def tell(event: Event) -> None:
            nonlocal has_begun
            if not has_begun:
                headers = [
                    (b"content-type", b"application/x-ndjson"),
                    (b"x-accel-buffering", b"no"),
                ]
                await send({"type": "http.response.start", "status": 200, "headers": headers})
                has_begun = True
            await send({"type": "http.response.body", "body": _line(event), "more_body": True})

        await self._run(scope, receive, tell)
        if has_begun:
            await send({"type": "http.response.body", "body": b""})

    async def _run(
        self, scope: Scope, receive: Receive, tell: Callable[[Event], Awaitable[None]]
    ) -> None:
        limits = self.pool.limits
        try:
            with self.pool.admission(), suppress(AbandonedError):
                body = await read_body_in_time(
                    scope, receive, limits.body, limits.upload, limits.sending_seconds
                )
                # After the body, the only message left is that the client has gone.
                client_gone = asyncio.ensure_future(receive())
                try:
                    await self.pool.run(self.task, body, tell, client_gone)
                finally:
                    client_gone.cancel()
        except RefusalError as refusal:
            await tell(refusal.reply)


def _line(event: Event) -> bytes:
    if not isinstance(event, Reply):
        return json.dumps({"progress": event}).encode() + b"\n"
    member = b"result" if event.status == 200 else b"error"
    return b'{"%s": %s}\n' % (member, event.body.replace(b"\n", b""))
