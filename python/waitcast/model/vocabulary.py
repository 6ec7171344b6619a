"""The words of each kind of service, which take the place of a note's `{#word}`."""

from copy import copy

from .notes import Spelling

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


def worded(spelling: Spelling, setting: str | None) -> Spelling:
    """The same spelling, with the words of one of `SETTINGS`."""
    if setting is None:
        return spelling
    words = dict(zip(_KEYS, _TERMS[setting], strict=True))
    words |= {"caller": words["customer"], "agent": words["server"]}
    words["hang\nup"] = words["hang up"].replace(" ", "\n")  # As a heading of two lines.
    nouns = ("call", "customer", "caller", "server", "agent", "handle time")
    words |= {f"{noun}s": f"{words[noun]}s" for noun in nouns}
    changed = copy(spelling)
    changed.words = words | _OTHERS.get(setting, {})
    return changed
