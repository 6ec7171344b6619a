"""Progress, once the work has proved long: a bar on a terminal, or now and then a line."""

import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from . import console

if TYPE_CHECKING:
    import rich.progress

_QUIET_SECONDS = 0.4
_SECONDS_TO_FIRST_LINE, _SECONDS_A_LINE = 5.0, 20.0


class ProgressBar:
    """A context manager, which wipes the bar on leaving."""

    def __init__(self) -> None:
        self._on_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._due = time.monotonic() + (
            _QUIET_SECONDS if self._on_terminal else _SECONDS_TO_FIRST_LINE
        )
        self._bar: rich.progress.Progress | None = None

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def part(self, label: str) -> Callable[[float], None]:
        """The `progress` argument for one stage of the work."""
        return lambda done: self._show(label, done)

    def _show(self, label: str, done: float) -> None:
        if self._bar is None:
            if time.monotonic() < self._due:
                return
            if not self._on_terminal:
                self._due = time.monotonic() + _SECONDS_A_LINE
                console.print_remark(f"{label}: {done:.0%} done.")
                return
            self._bar = _new_bar()
            self._bar.add_task(label, total=1.0)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], description=label, completed=done)


def _new_bar() -> "rich.progress.Progress":
    # Importing rich takes longer than staffing a day.
    from rich import progress
    from rich.console import Console

    return progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
