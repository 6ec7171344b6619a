"""The command line: it parses, calls planning and shows a report."""

import os
import signal
from collections.abc import Sequence

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    # An extension that is interrupted as it loads reports some other error, so Ctrl-C ends the
    # process at once until the loading is done.
    is_guarded = arguments is None and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if is_guarded:
        signal.signal(signal.SIGINT, _stop)
    from . import app

    if is_guarded:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    return app.main(arguments)


def _stop(*signal_and_frame: object) -> None:
    os.write(2, b"Interrupted.\n")
    os._exit(130)
