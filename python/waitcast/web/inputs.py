"""From a request's JSON to a study and its files. Nothing in a request can name a path."""

import base64
import csv
import io
import re
from typing import Any

from ..model.errors import InputError
from ..model.notes import Listed, Setting, phrase
from ..model.wording import quoted
from ..planning.compound_kinds import AGENTS
from ..planning.settings import Field
from ..planning.study import Study, field_of
from ..readers.sources import NamedBytes

_LONGEST_NAME = 120
_UNWRITABLE = re.compile(r"[\x00-\x1f\ud800-\udfff]")
_CELLS = (str, int, float)


def writable(text: str) -> str:
    """JSON can carry characters that no flag could, and that no file can hold."""
    return _UNWRITABLE.sub("?", text)


def members(document: Any, what: str, *allowed: str) -> dict[str, Any]:
    """A JSON object, with only the members `allowed` if any are named."""
    if not isinstance(document, dict):
        raise InputError.of("bad-request", "{what} must be a JSON object.", what=what)
    for name in document:
        if allowed and name not in allowed:
            raise InputError.of(
                "bad-request",
                "{what} has no member {name}. It takes {allowed}.",
                what=what,
                name=quoted(name),
                allowed=Listed([quoted(each) for each in allowed]),
            )
    return document


def study_of(job: str, settings: Any, base: Study | None = None) -> Study:
    """As from flags. On top of a `base`, a null puts a setting back to its default."""
    texts: dict[str, Any] = {}
    for key, given in members(settings, '"settings"').items():
        field = field_of(job, key)
        if field.repeats and isinstance(given, list):
            texts[key] = [_value(field, each) for each in given]
        else:
            texts[key] = None if given is None else _value(field, given)
    return Study.from_text(job, texts, base)


def file_of(what: str, given: Any) -> NamedBytes:
    """From {"name", "text"}, {"name", "base64"}, or a list of cells under each heading."""
    if isinstance(given, dict) and given and all(isinstance(v, list) for v in given.values()):
        return NamedBytes.of(what, _as_csv(what, given))
    if isinstance(given, dict) and all(isinstance(value, str) for value in given.values()):
        name = writable(given.get("name", "")[:_LONGEST_NAME]) or what
        try:
            if given.keys() - {"name"} == {"text"}:
                return NamedBytes.of(name, given["text"].encode(errors="replace"))
            if given.keys() - {"name"} == {"base64"}:
                return NamedBytes.of(name, base64.b64decode(given["base64"], validate=True))
        except ValueError:
            raise InputError.of("bad-request", "{what} is not base64.", what=quoted(what)) from None
    raise InputError.of(
        "file-needed",
        '{what} needs a table: a list of cells under each heading, or a file\'s "text" or '
        '"base64" with its "name". The server reads none of its own files.',
        what=quoted(what),
    )


def _value(field: Field, value: Any) -> Any:
    if field.kind.takes_file and not (field.kind.takes_text and isinstance(value, str)):
        return file_of(field.flag, value)
    if field.kind is AGENTS and isinstance(value, list):
        return _roster(field, value)
    if field.kind is AGENTS and isinstance(value, dict):
        return {group: _roster(field, each) for group, each in value.items()}
    if not field.help:
        raise _bad_setting(field, "can be given only in Python")
    if not isinstance(value, _CELLS):
        raise _bad_setting(field, "takes text or a number")
    return writable(value) if isinstance(value, str) else value


def _roster(field: Field, given: Any) -> tuple[float, ...]:
    """A tuple, since a study takes a list for a setting that is repeated."""
    if isinstance(given, list) and all(type(n) in (int, float) and 0 <= n < 1e15 for n in given):
        return tuple(given)
    raise _bad_setting(field, "takes a number, 0 or more, for each row")


def _bad_setting(field: Field, problem: str) -> InputError:
    template = "{setting} {problem}."
    return InputError.of(
        "bad-setting", template, setting=Setting(field.name), problem=phrase(problem)
    )


def _as_csv(what: str, columns: dict[str, list[Any]]) -> bytes:
    """So that the readers treat it just as they would the command's file."""
    if len({len(cells) for cells in columns.values()}) > 1:
        lengths = [f"{quoted(name)} has {len(cells):,}" for name, cells in columns.items()]
        template = "The columns of {what} differ in length: {lengths}."
        raise InputError.of("lengths-differ", template, what=quoted(what), lengths=Listed(lengths))
    for name, cells in columns.items():
        if not all(cell is None or isinstance(cell, _CELLS) for cell in cells):
            template = "The column {name} must hold only text, numbers and nulls."
            raise InputError.of("bad-request", template, name=quoted(name))
    text = io.StringIO()
    csv.writer(text).writerows([list(columns), *zip(*columns.values(), strict=True)])
    return text.getvalue().encode(errors="replace")
