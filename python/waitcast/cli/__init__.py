"""The command line: it parses, calls planning and shows a report."""

import gc
import os
import signal
from collections.abc import Sequence

__all__ = ["main"]

_ALLOCATIONS_A_COLLECTION = 100_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status. Without arguments it is the process."""
    if arguments is not None:
        from . import app

        return app.main(arguments)

    # The collector is spared its walks through all that loading makes: while loading, during the
    # run and at exit. On a small file those walks take longer than the work.
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)
    # An extension that is interrupted as it loads reports some other error, so Ctrl-C ends the
    # process at once until the loading is done.
    is_guarded = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if is_guarded:
        signal.signal(signal.SIGINT, _stop)
    from . import app

    if is_guarded:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    gc.freeze()
    try:
        return app.main(None)
    finally:
        gc.freeze()


def _stop(*signal_and_frame: object) -> None:
    os.write(2, b"Interrupted.\n")
    os._exit(130)
