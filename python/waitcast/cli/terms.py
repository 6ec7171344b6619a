"""The library's messages, which name its arguments, for someone who has only flags and a file."""

import re

from ..model.notes import ForecastSpelling


class _FlagSpelling(ForecastSpelling):
    def setting(self, name: str, value: object) -> str:
        name = {"open_hours": "open"}.get(name, name).replace("_servers", "_agents")
        return f"--{name.replace('_', '-')}" + ("" if value is None else f" {value}")


FOR_FLAGS = _FlagSpelling()

_CHOICES = "method|shift_end|start|bound|definition|closure"
_FLAGS = (
    "forecast_error|preempted_patience|max_iterations|retry_probability|retry_time|aht_cv|"
    "patience_cv"
)
_FIRST_WORDS = "replications|seed|threads|lookahead|tolerance|step|every(?= is )"
_TERMS = {
    r"\b(min|max)_servers\b": r"--\1-agents",
    r"\barrival_rate\b": "the volumes",
    r"\bservice_time\b": "the handle times",
    r"\bservers\b": "agents",
    r"\bleave the error out\b": "give --forecast-error 0%",
    r"\bLeave the error out\b": "Give --forecast-error 0%",
    r"\bGive the plain mean\b": "Leave out --aht-cv and --patience-cv",
    r"\bor give the plain mean\b": "or leave out --aht-cv and --patience-cv",
    r"\ba (patience|capacity)\b(?! of)": r"--\1",
    rf"^({_FIRST_WORDS})\b": r"--\1",
    r"\b(more|fewer) replications\b": r"\1 --replications",
}
# What the user wrote stays as it is: a file's name at the front, and anything in quotes.
_PARTS = re.compile(
    rf'(?P<name>\b(?:{_CHOICES}))=(?P<values>"[\w-]+"(?:(?:,| or) "[\w-]+")*)'
    r'|(?P<kept>^[^:"]*?\.\w+[:,] |"[^"]*"|\S*[/\\]\S*)'
    rf"|\b(?P<flag>{_FLAGS})\b"
)


def in_flags(message: str) -> str:
    message = message.replace('over="horizon"', "--over day")
    parts, done = [], 0
    for match in _PARTS.finditer(message):
        parts += [_reworded(message[done : match.start()]), _respelled(match)]
        done = match.end()
    text = "".join([*parts, _reworded(message[done:])])
    return re.sub(r"\ba (?=--(?:forecast-error|preempted-patience))", "", text)


def _reworded(text: str) -> str:
    for pattern, term in _TERMS.items():
        text = re.sub(pattern, term, text)
    return text


def _respelled(match: re.Match[str]) -> str:
    if match["kept"]:
        return match["kept"]
    flag = "--" + (match["name"] or match["flag"]).replace("_", "-")
    return flag if match["flag"] else flag + " " + match["values"].replace('"', "")
