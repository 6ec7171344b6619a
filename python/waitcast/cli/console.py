"""Data to standard output, and everything else to standard error."""

import os
import shutil
import sys
from collections.abc import Sequence
from typing import TextIO

import click

from ..model.errors import InputError
from ..output import display

WIDTH = display.WIDTH


def wrap(text: str, first: str = "", rest: str = "") -> str:
    """A paragraph that fits the terminal, without breaking a flag, a duration or a time."""
    width = WIDTH
    if sys.stderr is not None and sys.stderr.isatty():
        width = max(40, min(WIDTH, shutil.get_terminal_size((WIDTH, 0)).columns))
    return display.wrap(text, first, rest, width)


def bold(text: str) -> str:
    """The text in bold, where it reaches a terminal."""
    return click.style(text, bold=True)


def print_data(data: str | bytes) -> None:
    try:
        _write(sys.stdout, data)
    except OSError as error:
        raise InputError(f"The output cannot be written ({error.strerror}).") from None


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
    if isinstance(data, str):
        encoding = stream.encoding or "utf-8"
        data = data.encode(encoding, errors="replace").decode(encoding)
    try:
        click.echo(data, stream, nl=False, color=False if os.environ.get("NO_COLOR") else None)
    except OSError as error:
        # Python flushes the stream again at exit, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # A reader that has seen enough, as `head` does, is no failure.
        if not isinstance(error, BrokenPipeError):
            raise
