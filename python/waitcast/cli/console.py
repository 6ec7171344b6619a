"""Data to standard output, and everything else to standard error."""

import os
import re
import shutil
import sys
import textwrap
from collections.abc import Sequence
from typing import TextIO

import click

from ..model.errors import InputError

WIDTH = 100
_INSIDE_A_FIGURE = re.compile(
    r"(?<=\d) (?=(?:s|min|h|more|\d\d:\d\d)\b)|(?<=\b(?:min|[A-Z][a-z]{2})) (?=\d)"
)


def wrap(text: str, first: str = "", rest: str = "") -> str:
    """A paragraph that fits the terminal, without breaking a flag, a duration or a time."""
    width = WIDTH
    if sys.stderr is not None and sys.stderr.isatty():
        width = max(40, min(WIDTH, shutil.get_terminal_size((WIDTH, 0)).columns))
    lines = textwrap.fill(
        _INSIDE_A_FIGURE.sub("\0", text),
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return lines.replace("\0", " ")


def bold(text: str) -> str:
    """The text in bold, where it reaches a terminal."""
    return click.style(text, bold=True)


def print_data(text: str) -> None:
    try:
        _write(sys.stdout, text)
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


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    printable = text.encode(encoding, errors="replace").decode(encoding)
    try:
        click.echo(printable, stream, nl=False, color=False if os.environ.get("NO_COLOR") else None)
    except OSError as error:
        # Python flushes the stream again at exit, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # A reader that has seen enough, as `head` does, is no failure.
        if not isinstance(error, BrokenPipeError):
            raise
