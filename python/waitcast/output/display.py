"""Tables and paragraphs for a person to read."""

import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

WIDTH = 100
_SHORTER = {"Occupancy": "Busy"}
_INSIDE_A_FIGURE = re.compile(
    r"(?<=\d) (?=(?:s|min|h|more|\d\d:\d\d)\b)|(?<=\b(?:min|[A-Z][a-z]{2})) (?=\d)"
)

Emphasis = Callable[[str], str]
"""What makes a heading stand out. `str` leaves it plain."""


class Display(NamedTuple):
    """A table whose figures are spelled already.

    The first column holds labels, and one with an empty heading remarks. A heading may have two
    lines.
    """

    header: Sequence[str]
    lines: Sequence[Sequence[str]]

    @classmethod
    def of(cls, columns: Mapping[str, Sequence[str]]) -> "Display":
        kept = {heading: cells for heading, cells in columns.items() if heading or any(cells)}
        return cls(list(kept), list(zip(*kept.values(), strict=True)))

    def text(self, bold: Emphasis = str) -> str:
        lines = [[printable(cell) for cell in line] for line in self.lines]
        aligned = _aligned(self.header, lines, gap="  ")
        if max(map(len, aligned)) > WIDTH:
            aligned = _aligned([_SHORTER.get(name, name) for name in self.header], lines, gap=" ")
        top = len(aligned) - len(lines)
        return "\n".join([*map(bold, aligned[:top]), *aligned[top:]]) + "\n"


def printable(text: str) -> str:
    """A user's text without what would break a line or steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def wrap(text: str, first: str = "", rest: str = "", width: int = WIDTH) -> str:
    """A paragraph that breaks no flag, duration or time."""
    lines = textwrap.fill(
        _INSIDE_A_FIGURE.sub("\0", printable(text)),
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return lines.replace("\0", " ")


def paragraphs(sentences: Sequence[str]) -> str:
    return "".join(f"{wrap(sentence)}\n" for sentence in sentences)


def said_of(names: Sequence[str], sentences: Sequence[Sequence[str]]) -> list[str]:
    """Each queue's sentences: once if all share them, and otherwise after the queue's name."""
    shared = set(sentences[0]).intersection(*sentences[1:])
    own = (
        f"{name}: {sentence}"
        for name, said in zip(names, sentences, strict=True)
        for sentence in said
        if sentence not in shared
    )
    return [*(sentence for sentence in sentences[0] if sentence in shared), *own]


def _aligned(header: Sequence[str], lines: Sequence[Sequence[str]], gap: str) -> list[str]:
    headings = [["", *heading.split("\n")][-2:] for heading in header]
    rows = [*(row for row in zip(*headings, strict=True) if any(row)), *lines]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.rjust if at and heading else str.ljust for at, heading in enumerate(header)]
    return [
        gap.join(pad(cell, n) for pad, cell, n in zip(pads, row, widths, strict=True)).rstrip()
        for row in rows
    ]
