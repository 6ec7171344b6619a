"""`waitcast serve`."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from ..model.errors import InputError, require_extra
from ..model.notes import Place
from ..web.config import MEGABYTE, Config, Limits
from . import console
from .console import Status
from .flags import FOR_FLAGS, PATH

_Function = TypeVar("_Function", bound=Callable[..., Any])

_SHORTEST_TOKEN = 16
_DEFAULT = Limits()


def _limit(
    flag: str, metavar: str, default: float, help: str, least: int = 1
) -> Callable[[_Function], _Function]:
    help = f"{help}  [default: {default:g}]"
    kind = click.IntRange(least, 1_000_000)
    return click.option(flag, metavar=metavar, type=kind, default=int(default), help=help)


@click.command("serve", short_help="Start the web app and the HTTP API.")
@click.option("--host", metavar="ADDRESS", default="127.0.0.1", help="Default: this machine only.")
@click.option(
    "--port", metavar="N", type=click.IntRange(0, 65535), default=8000, help="0 takes a free one."
)
@click.option("--no-browser", is_flag=True, help="Do not open the app.")
@click.option(
    "--token-file", metavar="FILE", type=PATH, help="The secret that users give. Made if absent."
)
@click.option(
    "--allow-host", metavar="NAME", multiple=True, help="Another name that users reach it by."
)
@click.option("--state", metavar="FOLDER", type=PATH, help="Where live predictors are kept.")
@_limit("--workers", "N", _DEFAULT.workers, "Jobs at once.")
@_limit("--max-waiting", "N", _DEFAULT.waiting, "Jobs that may wait for a worker.", least=0)
@_limit("--max-upload", "MB", _DEFAULT.upload / MEGABYTE, "The files of one job.")
@_limit("--max-seconds", "N", _DEFAULT.seconds, "The time of one job.")
@_limit("--max-memory", "MB", _DEFAULT.memory / MEGABYTE, "The memory of one job.")
@_limit("--max-predictors", "N", _DEFAULT.predictors, "Live predictors.", least=0)
def serve(**flags: Any) -> Status:
    """Start the web app and the HTTP API, and open the app in a browser. Ctrl-C stops it.

    To serve a team, give --host 0.0.0.0 and --token-file, and put a proxy in front for TLS.
    """
    try:
        for module in ("starlette", "uvicorn", "psutil"):
            require_extra(module, "web")
    except ImportError as error:
        raise InputError.of("extra-missing", "{error}", error=str(error)) from None
    from ..web.server import run

    limits = Limits(
        upload=flags["max_upload"] * MEGABYTE,
        seconds=flags["max_seconds"],
        memory=flags["max_memory"] * MEGABYTE,
        workers=flags["workers"],
        waiting=flags["max_waiting"],
        predictors=flags["max_predictors"],
    )
    token = flags["token_file"] and _token(flags["token_file"])
    config = Config(flags["host"], token, flags["allow_host"], flags["state"], limits, FOR_FLAGS)

    def announce(address: str) -> None:
        console.print_remark(f"waitcast is at {address}  Ctrl-C stops it.")
        if not flags["no_browser"]:
            import threading
            import webbrowser

            # A browser in the terminal would hold this thread until it closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    run(config, flags["port"], announce)
    return Status.DONE


def _token(path: Path) -> str:
    import secrets

    place = Place(str(path))
    try:
        if not path.exists():
            with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
                file.write(secrets.token_urlsafe(24) + "\n")
            console.print_remark(f"Wrote a new token to {path}.")
        token = path.read_text("utf-8-sig", errors="replace").strip()
    except OSError as error:
        template = "it cannot be read or made ({reason})."
        raise InputError.of("cannot-read", template, place, reason=error.strerror) from None
    if len(token) < _SHORTEST_TOKEN or not (token.isascii() and token.isprintable()):
        raise InputError.of(
            "weak-token",
            "a token is one line of at least {count} ASCII characters. Delete the file to have "
            "one made.",
            place,
            count=_SHORTEST_TOKEN,
        )
    return token
