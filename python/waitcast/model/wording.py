"""Small phrases that notes and errors share, and the words of each kind of service."""

import math
from collections.abc import Sequence

Z_95 = 1.959963984540054
"""So many standard errors either side make a 95% confidence interval."""

_LONGEST_QUOTE = 40

_KEYS = ("call", "customer", "server", "handle time", "answered", "hang up", "on the phones")
_TERMS = {
    "calls": ("call", "caller", "agent", "handle time", "answered", "hang up", "on the phones"),
    "patients": ("patient", "patient", "doctor", "treatment time", "seen", "walk out", "on duty"),
    "chats": ("chat", "customer", "agent", "handle time", "answered", "give up", "on chat"),
    "tickets": ("ticket", "customer", "agent", "handle time", "started", "withdraw", "on tickets"),
    "customers": ("visit", "customer", "server", "service time", "served", "walk out", "on duty"),
}
_OTHERS = {
    "patients": {"asa": "wait", "aht": "stay", "speed of answer": "wait to be seen"},
    "tickets": {"asa": "wait", "speed of answer": "wait to be started"},
    "customers": {"asa": "wait", "aht": "service", "speed of answer": "wait to be served"},
}

SETTINGS = tuple(_TERMS)


def words_of(setting: str) -> dict[str, str]:
    """For one of `SETTINGS`: what takes the place of each `{#word}` in a note."""
    words = dict(zip(_KEYS, _TERMS[setting], strict=True))
    words |= {"caller": words["customer"], "agent": words["server"]}
    words["hang\nup"] = words["hang up"].replace(" ", "\n")  # As a heading of two lines.
    nouns = ("call", "customer", "caller", "server", "agent", "handle time")
    words |= {f"{noun}s": f"{words[noun]}s" for noun in nouns}
    return words | _OTHERS.get(setting, {})


def quoted(text: str) -> str:
    """A user's text in quotes, cut short and safe to print on a terminal."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text)
    if len(shown) > _LONGEST_QUOTE:
        shown = shown[: _LONGEST_QUOTE - 3] + "..."
    return f'"{shown}"'


def counted(count: float, noun: str) -> str:
    """For example "1 row" or "1,200 rows"."""
    number = f"{count:,.0f}"
    return f"{number} {noun}" if number == "1" else f"{number} {noun}s"


def listed(items: Sequence[object], most: int = 6, last: str = "and") -> str:
    """For example "a, b and c", or "a, b and 7 more"."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def numbered(noun: str, numbers: Sequence[int]) -> str:
    """For example "row 4" or "rows 4 and 9"."""
    return f"{noun}{'s' if len(numbers) > 1 else ''} {listed(numbers, most=10)}"


def percent(share: float) -> str:
    """A share that the user gave, with the digits that it needs."""
    return f"{share * 100:.6g}%"


def rounded_down(share: float) -> str:
    """A service level to a tenth of a percent, so that a miss never reads as 80.0%."""
    return f"{math.floor(share * 1000 + 1e-5) / 10:.1f}%" if math.isfinite(share) else ""


def describe_duration(seconds: float) -> str:
    """For example "20 s", "5 min", "4 min 30 s" or "1 h 30 min"."""
    if seconds == float("inf"):
        return "for ever"
    if seconds < 59.95:
        return f"{seconds:.3g} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {rest} s" if rest else f"{minutes} min"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:,} h {minutes} min" if minutes else f"{hours:,} h"
