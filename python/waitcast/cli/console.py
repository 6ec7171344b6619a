"""Data to standard output, and everything else to standard error."""

import enum
import io
import os
import sys
from collections.abc import Sequence
from typing import TextIO

import click

from ..model.errors import InputError
from ..output.formats import text as layout

WIDTH = layout.WIDTH


class Status(enum.IntEnum):
    """How the program ends."""

    DONE = 0
    OUT_OF_REACH = 1
    BAD_INPUT = 2
    CLUSTER_LOST = 3
    INTERRUPTED = 130


def wrap(text: str, first: str = "", rest: str = "") -> str:
    """A paragraph that fits the terminal, without breaking a flag, a duration or a time."""
    width = WIDTH
    if sys.stderr is not None and sys.stderr.isatty():
        from shutil import get_terminal_size  # It loads three compressors.

        width = max(40, min(WIDTH, get_terminal_size((WIDTH, 0)).columns))
    return layout.wrap(text, first, rest, width)


def bold(text: str) -> str:
    """The text in bold, where it reaches a terminal."""
    return click.style(text, bold=True)


def print_data(data: str | bytes) -> None:
    try:
        _write(sys.stdout, data)
    except OSError as error:
        template = "The output cannot be written ({reason})."
        raise InputError.of("cannot-write", template, reason=error.strerror) from None


def print_assumptions(assumptions: Sequence[str]) -> None:
    for line in assumptions:
        print_remark(wrap(line, "- ", "  "))


def print_warnings(warnings: Sequence[str]) -> None:
    label = "Warning:"
    styled = click.style(label, fg="yellow", bold=True)
    if warnings:
        lines = [styled + wrap(f"{label} {text}", rest="  ")[len(label) :] for text in warnings]
        print_remark("\n" + "\n".join(lines))


def print_error(message: str) -> None:
    print_remark(f"{click.style('Error:', fg='red', bold=True)} {message}")


def print_remark(text: str) -> None:
    try:
        _write(sys.stderr, text + "\n")
    except OSError:
        return  # There is nowhere left to say so.


def _write(stream: TextIO | None, data: str | bytes) -> None:
    if stream is None:
        return
    if isinstance(data, str) and (os.environ.get("NO_COLOR") or not stream.isatty()):
        data = click.unstyle(data)
    encoding = stream.encoding or "utf-8"
    try:
        if isinstance(raw := getattr(stream, "buffer", None), io.FileIO):
            # Unbuffered, a write that a full disk cuts short says so only by its count.
            left = memoryview(data.encode(encoding, "replace") if isinstance(data, str) else data)
            while left:
                left = left[raw.write(left) or 0 :]
        elif isinstance(data, str):
            click.echo(data.encode(encoding, "replace").decode(encoding), stream, nl=False)
        else:
            click.echo(data, stream, nl=False)
    except OSError as error:
        # Python flushes the stream again at exit, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # A reader that has seen enough, as `head` does, is no failure.
        if not isinstance(error, BrokenPipeError):
            raise
