"""The routes, and the running of the server."""

import socket
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from .. import __version__, output
from ..model.errors import InputError
from ..model.notes import Note
from ..planning.commands import COMMANDS
from . import form, live, openapi, samples, screens
from .api import command_task
from .config import MEGABYTE, Config
from .guards import Guard, is_loopback
from .jobs import Exchange
from .predictors import Predictors
from .replies import Reply
from .workers import Pool

_STATIC = Path(__file__).parent / "static"
# Windows takes these from its registry, where a script is often called plain text.
_MEDIA_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".svg": "image/svg+xml",
}
_SECONDS_TO_STOP = 2


def application(config: Config) -> ASGIApp:
    limits = config.limits
    predictors = Predictors(config.state, limits.predictors)
    jobs = Pool(limits, is_background=True)
    # The calculator has a worker of its own, so that it never waits behind a plan.
    quick = replace(limits, workers=1, seconds=limits.calculator_seconds, upload=MEGABYTE // 10)
    calculator = Pool(quick, is_background=False)

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        calculator.warm()
        jobs.warm()
        yield
        calculator.close()
        jobs.close()
        predictors.close()

    def command(job: str) -> Route:
        async def start(request: Request) -> ASGIApp:
            task = command_task(job, request.query_params.get("format", "json"), config.spelling)
            return Exchange(jobs, task).whole

        return Route(f"/v1/{job}", start, methods=["POST"])

    def screen(name: str) -> Route:
        exchange = Exchange(calculator if name == "calculator" else jobs, screens.screen_task(name))
        return Route(f"/app/{name}", _always(exchange.streamed), methods=["POST"])

    routes = [
        Route("/healthz", _always(Reply.of({"status": "ok", "version": __version__}))),
        *live.routes(predictors, config),
        *map(command, COMMANDS),
        *map(screen, screens.SCREENS),
        Route("/app/form", _always(Reply.of(form.description(limits)))),
        Route("/app/samples", _always(Reply.of(samples.files()))),
        Route("/openapi.json", _always(Reply.of(openapi.schema(config)))),
        *(Route(path, _always(reply)) for path, reply in _files().items()),
    ]
    handlers: Any = {HTTPException: _no_such_route}
    return Guard(Starlette(routes=routes, lifespan=lifespan, exception_handlers=handlers), config)


def run(config: Config, port: int, announce: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. `announce` gets the address, once it takes connections."""
    is_shared = bool(config.names) or not is_loopback(config.host)
    if is_shared and config.token is None:
        raise InputError.of(
            "token-needed",
            "Others could reach this server, so it needs a token. Give {@token_file=token.txt}, "
            "which is made if it is absent.",
        )
    app = application(config)
    with _listener(config.host, port) as listener, suppress(KeyboardInterrupt):
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(config.host, config.host)
        announce(f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/")
        settings = uvicorn.Config(
            app,
            log_level="warning",
            access_log=False,
            server_header=False,
            proxy_headers=False,
            # The quicker parser sets no limit to a request's headers, which come before its token.
            http="h11" if is_shared else "auto",
            ws="none",
            lifespan="on",
            timeout_graceful_shutdown=_SECONDS_TO_STOP,
        )
        uvicorn.Server(settings).run([listener])


def _listener(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, UnicodeError) as error:
        raise InputError.of(
            "cannot-listen",
            "Cannot listen on {host}, port {port} ({reason}). Give another {@port} or {@host}.",
            host=host,
            port=port,
            reason=str(getattr(error, "strerror", error)).partition(" (")[0],
        ) from None
    # Otherwise a reply's body waits until its headers are acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _always(reply: ASGIApp) -> Callable[[Request], Awaitable[ASGIApp]]:
    async def endpoint(request: Request) -> ASGIApp:
        return reply

    return endpoint


def _files() -> dict[str, Reply]:
    """The page's files by their paths. They are read once, so no request ever opens a file."""
    files = {
        f"/static/{path.name}": Reply(path.read_bytes(), 200, _MEDIA_TYPES[path.suffix])
        for path in _STATIC.iterdir()
        if path.suffix in _MEDIA_TYPES
    }
    files["/static/report.css"] = Reply(output.stylesheet().encode(), 200, _MEDIA_TYPES[".css"])
    files["/"] = files.pop("/static/index.html")
    return files


async def _no_such_route(request: Request, error: HTTPException) -> Response:
    template = "{reason}. The routes are in /openapi.json."
    reply = Reply.of_note(Note("error", "no-such-route", template, {"reason": error.detail}), 404)
    return Response(reply.body, error.status_code, error.headers, reply.media_type)
