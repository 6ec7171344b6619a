"""Assumptions, findings, warnings and errors, which each front end spells in its own way.

A note's template is our own text. Users' text enters only as a value. Its fields are:

| Field | Stands for | In Python | On the command line |
|---|---|---|---|
| `{rows}`, `{share:.1%}` | A value, as in `str.format` | | |
| `{wait:time}` | A length of time | 270 time units | 4 min 30 s |
| `{step:seconds}` | One that is always in seconds | 4 min 30 s | 4 min 30 s |
| `{level:level}` | A service level, rounded down | 79.9% | 79.9% |
| `{@patience}` | A setting | patience | --patience |
| `{@start=empty}` | A setting with a value | start="empty" | --start empty |
| `{?every}` | A pointer to a setting | (every) | (--every) |
| `{#servers}`, `{#Servers}` | A word that depends on the reader | servers | agents |

A value may also be a `Setting`, a `Note` or a `Listed`, which are spelled in turn.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property
from string import Formatter
from typing import Any, Literal, NamedTuple, TypeAlias

from .wording import describe_duration, listed, quoted, rounded_down, words_of

Kind: TypeAlias = Literal["assumption", "finding", "warning", "error"]


class Setting(NamedTuple):
    """A setting by its name in Python, and perhaps a value for it."""

    name: str
    value: object = None


class Listed(NamedTuple):
    """Values to spell as "a, b and c"."""

    items: Sequence[object]
    last: str = "and"
    most: int = 20


class Place(NamedTuple):
    """Where in the user's input a note points. `source` is the file, with any sheet or queue."""

    source: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        row = "" if self.row is None else f", row {self.row}"
        column = "" if self.column is None else f", column {quoted(self.column)}"
        return self.source + row + column


class _Part(str):
    """The name of something taken from a source, which remembers that source's own name."""

    _whole: str


def part_of(source: str, kind: str, name: str) -> str:
    """What messages call a "sheet" or a "queue" of the source."""
    return taken_from(source, f"{source}, {kind} {quoted(name)}")


def taken_from(source: str, name: str) -> str:
    """The name, with the source as its `lineage`."""
    part = _Part(name)
    part._whole = source
    return part


def lineage(source: str) -> list[str]:
    """The source's file, then each smaller part of that file, down to the source itself."""
    return [*lineage(source._whole), source] if isinstance(source, _Part) else [source]


class Spelling:
    """How a front end names settings, times and things. This one is for a `Queue` in Python."""

    words: Mapping[str, str] = {}

    def setting(self, name: str, value: object) -> str:
        if value is None:
            return name
        return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"

    def pointer(self, name: str) -> str:
        return f" ({self.setting(name, None)})"

    def time(self, length: float) -> str:
        return f"{length:.3g} time units"

    def word(self, word: str) -> str:
        spelled = self.words.get(word.lower(), word)
        return spelled[0].upper() + spelled[1:] if word[0].isupper() else spelled

    def worded(self, setting: str | None) -> "Spelling":
        """The same spelling, with the words of one of `wording.SETTINGS`."""
        if setting is None:
            return self
        changed = copy(self)
        changed.words = words_of(setting)
        return changed


class ForecastSpelling(Spelling):
    """For a `Forecast` in Python, whose times are seconds and whose servers are agents."""

    words: Mapping[str, str] = {
        "server": "agent",
        "servers": "agents",
        "customer": "caller",
        "customers": "callers",
    }

    def time(self, length: float) -> str:
        return describe_duration(length)


FOR_QUEUES = Spelling()
FOR_FORECASTS = ForecastSpelling()


class Note:
    """Something that a result rests on, or that is wrong. `str(note)` is a sentence.

    Attributes:
        kind: "assumption", "finding", "warning" or "error".
        code: A name for what is said, which stays when the sentence is reworded.
        values: The figures and names in it.
        place: The file, row and column that it concerns, if any.
    """

    def __init__(
        self,
        kind: Kind,
        code: str,
        template: str,
        values: Mapping[str, Any],
        place: Place | None = None,
    ) -> None:
        self.kind, self.code, self.values, self.place = kind, code, values, place
        self._template = template

    @property
    def setting(self) -> str | None:
        """The first setting that it names, which is the one to change."""
        for _, field, _, _ in Formatter().parse(self._template):
            if field and (named := _first_setting(self._value(field))):
                return named
        return None

    def at(self, place: Place) -> "Note":
        """The same note about this place, unless it has one already."""
        return Note(self.kind, self.code, self._template, self.values, self.place or place)

    def renamed(self, settings: Mapping[str, str]) -> "Note":
        """The same note, for a caller who knows some settings by other names."""
        template = self._template
        for name, other in settings.items():
            for field in ("{@%s}", "{@%s=", "{?%s}"):
                template = template.replace(field % name, field % other)
        values = {name: _renamed(value, settings) for name, value in self.values.items()}
        return Note(self.kind, self.code, template, values, self.place)

    def spelled(self, spelling: Spelling = FOR_QUEUES) -> str:
        """The sentence, with settings and times as one front end writes them."""
        parts = [] if self.place is None else [f"{self.place}: "]
        for text, field, form, _ in Formatter().parse(self._template):
            parts.append(text)
            if not field:
                continue
            if field[0] == "#":
                parts.append(spelling.word(field[1:]))
            elif field[0] == "?":
                parts.append(spelling.pointer(field[1:]))
            else:
                parts.append(_spelled(self._value(field), form or "", spelling))
        return "".join(parts)

    def to_dict(self, spelling: Spelling = FOR_QUEUES) -> dict[str, Any]:
        """The note as data for JSON."""
        return {
            "kind": self.kind,
            "code": self.code,
            "message": self.spelled(spelling),
            "setting": self.setting,
            "place": self.place and self.place._asdict(),
            "values": {name: _plain(value, spelling) for name, value in self.values.items()},
        }

    def _value(self, field: str) -> object:
        if field[0] not in "@?":
            return self.values.get(field) if field[0] == "#" else self.values[field]
        name, _, value = field[1:].partition("=")
        return Setting(name, _literal(value))

    @cached_property
    def _identity(self) -> str:
        """Spelled once, since the notes of thousands of queues are compared with each other."""
        return f"<{self.kind} {self.code}: {self}>"

    def __str__(self) -> str:
        return self.spelled()

    def __repr__(self) -> str:
        return self._identity

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Note) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))


def assumption(code: str, template: str, /, place: Place | None = None, **values: Any) -> Note:
    return Note("assumption", code, template, values, place)


def finding(code: str, template: str, /, place: Place | None = None, **values: Any) -> Note:
    return Note("finding", code, template, values, place)


def warning(code: str, template: str, /, place: Place | None = None, **values: Any) -> Note:
    return Note("warning", code, template, values, place)


def phrase(template: str, /, **values: Any) -> Note:
    """Part of a sentence, to be a value of another note."""
    return Note("finding", "", template, values)


def sentences(
    notes: Iterable[Note], *kinds: Kind, spelling: Spelling = FOR_QUEUES
) -> tuple[str, ...]:
    """The notes of these kinds, or of all, as plain strings."""
    return tuple(note.spelled(spelling) for note in notes if not kinds or note.kind in kinds)


class Noted:
    """The base of a forecast, and of what is made from one: its `notes` by kind, as sentences."""

    notes: Sequence[Note]

    @property
    def assumptions(self) -> tuple[str, ...]:
        """Every rule that was applied, and what the answer rests on."""
        return sentences(self.notes, "assumption", spelling=FOR_FORECASTS)

    @property
    def findings(self) -> tuple[str, ...]:
        """The estimates and conclusions."""
        return sentences(self.notes, "finding", spelling=FOR_FORECASTS)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What could make the answer wrong: a symptom, its likely cause and what to change."""
        return sentences(self.notes, "warning", spelling=FOR_FORECASTS)


def _spelled(value: Any, form: str, spelling: Spelling) -> str:
    if isinstance(value, Note):
        return value.spelled(spelling)
    if isinstance(value, Setting):
        return spelling.setting(*value)
    if isinstance(value, Listed):
        items = [_spelled(item, form, spelling) for item in value.items]
        return listed(items, value.most, value.last)
    if form == "level":
        return rounded_down(value)
    if form == "seconds":
        return describe_duration(value)
    return spelling.time(value) if form == "time" else format(value, form)


def _renamed(value: object, settings: Mapping[str, str]) -> object:
    if isinstance(value, Listed):
        return value._replace(items=[_renamed(item, settings) for item in value.items])
    if isinstance(value, Setting):
        return value._replace(name=settings.get(value.name, value.name))
    return value.renamed(settings) if isinstance(value, Note) else value


def _first_setting(value: object) -> str | None:
    if isinstance(value, Listed):
        return next(filter(None, map(_first_setting, value.items)), None)
    if isinstance(value, Note):
        return value.setting
    return value.name if isinstance(value, Setting) else None


def _plain(value: Any, spelling: Spelling) -> object:
    if isinstance(value, Listed):
        return [_plain(item, spelling) for item in value.items]
    value = value.item() if hasattr(value, "item") and not getattr(value, "ndim", 0) else value
    return value if isinstance(value, int | float | None) else _spelled(value, "", spelling)


def _literal(text: str) -> object:
    """The value after the equals sign in a template: a number, True, False or a word."""
    if text.replace(".", "", 1).isdecimal():
        return float(text) if "." in text else int(text)
    return {"": None, "True": True, "False": False}.get(text, text)
