"""Replies as plain data, which pass between processes, and the reading of a request's body."""

import asyncio
import json
from dataclasses import dataclass
from typing import Any

from starlette.types import Receive, Scope, Send

from ..model.errors import InputError
from ..model.notes import FOR_FORECASTS, Note, Spelling
from ..output.formats.data import json_text

JSON = "application/json"


@dataclass(frozen=True)
class Reply:
    """It is an ASGI application, so a route may return it."""

    body: bytes
    status: int = 200
    media_type: str = JSON

    @classmethod
    def of(cls, document: dict[str, Any], status: int = 200) -> "Reply":
        return cls(json_text(document).encode(), status)

    @classmethod
    def of_note(cls, note: Note, status: int, spelling: Spelling = FOR_FORECASTS) -> "Reply":
        return cls.of(note.to_dict(spelling), status)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = [
            (b"content-type", self.media_type.encode()),
            (b"content-length", b"%d" % len(self.body)),
            *_HEADERS_BY_STATUS.get(self.status, ()),
        ]
        await send({"type": "http.response.start", "status": self.status, "headers": headers})
        await send({"type": "http.response.body", "body": self.body})


_HEADERS_BY_STATUS = {
    401: [(b"www-authenticate", b"Bearer")],
    408: [(b"connection", b"close")],
    503: [(b"retry-after", b"5")],
}


class RefusalError(Exception):
    """A request that the server will not or could not do, through no fault in its input."""

    def __init__(self, status: int, code: str, template: str, /, **values: Any) -> None:
        super().__init__(code)
        self.reply = Reply.of_note(Note("error", code, template, values), status)


async def read_body(scope: Scope, receive: Receive, most: int, stated: int) -> bytes:
    """Up to `most` bytes. `stated` is that limit as users know it."""
    size, chunks = 0, []
    declared = next((int(v) for name, v in scope["headers"] if name == b"content-length"), 0)
    while max(size, declared) <= most:
        message = await receive()
        if message["type"] == "http.disconnect":
            raise RefusalError(400, "cut-short", "The request was cut short.")
        chunks.append(message.get("body", b""))
        size += len(chunks[-1])
        if size <= most and not message.get("more_body"):
            return b"".join(chunks)
    raise too_large(stated)


async def read_body_in_time(
    scope: Scope, receive: Receive, most: int, stated: int, seconds: float
) -> bytes:
    try:
        return await asyncio.wait_for(read_body(scope, receive, most, stated), seconds)
    except asyncio.TimeoutError:
        template = "The request took more than {limit:time} to arrive."
        raise RefusalError(408, "too-slow", template, limit=seconds) from None


def too_large(limit: int) -> RefusalError:
    template = "This server takes up to {megabytes:g} MB at a time. Send less."
    return RefusalError(413, "too-large", template, megabytes=limit / 1e6)


def parsed(body: bytes) -> Any:
    """A request's JSON."""
    try:
        return json.loads(body)
    except (ValueError, RecursionError) as error:
        reason = str(error)[:100]
        raise InputError.of("not-json", "This is not JSON ({reason}).", reason=reason) from None
