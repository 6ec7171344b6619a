"""The library's messages, which name its arguments, for someone who has only flags and a file."""

import re

_FLAGS = (
    *("forecast_error", "preempted_patience", "shift_end", "max_iterations", "retry_probability"),
    *("retry_time", "aht_cv", "patience_cv", "volume_change", "aht_change"),
)
_TERMS = {
    r'\bmethod="([\w-]+)"': r"--method \1",
    r'\bshift_end="(\w+)"': r"--shift-end \1",
    r'\bstart="(\w+)"': r"--start \1",
    r'\bover="horizon"': "--over day",
    r"\b(min|max)_servers\b": r"--\1-agents",
    r"\bleave the error out\b": "give --forecast-error 0%",
    r"\barrival_rate\b": "the volumes",
    r"\bservice_time\b": "the handle times",
    r"\bservers\b": "agents",
    r"\ba (patience|capacity)\b(?! of)": r"--\1",
    r"\ba (forecast_error)\b": r"\1",
    r"^(replications|seed|threads|jobs|chance|tolerance) is\b": r"--\1 is",
    r"\b(more|fewer) replications\b": r"\1 --replications",
    rf"\b({'|'.join(_FLAGS)})\b": lambda match: "--" + match[1].replace("_", "-"),
}
# What the user wrote stays as it is: quoted cells, and the file's name before a colon.
_USERS_TEXT = re.compile(r'(^[^ ]+?[:,] |(?<![=\w])"[^"]*")')


def in_flags(message: str) -> str:
    parts = _USERS_TEXT.split(message)
    for pattern, term in _TERMS.items():
        parts[::2] = [re.sub(pattern, term, part) for part in parts[::2]]  # type: ignore[call-overload]
    return "".join(parts)
