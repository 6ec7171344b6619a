"""Every setting of a run, and how it is stored."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from ..model.errors import InputError
from ..model.notes import Listed, Note, Place, Setting, warning
from ..model.request import reported_threshold
from ..model.targets import Abandonment, Asa, Occupancy, ServiceLevel, Target
from ..model.threshold import Threshold
from ..model.wording import percent, quoted
from .kinds import NUMBER, checked
from .settings import BY_NAME, METHOD, READING, Field, fields_of

_FORMAT, _VERSION = "waitcast study", 1
_FLOOR_BELOW_GOAL = 0.1
_CEILINGS = {"max_occupancy": Occupancy, "max_asa": Asa, "max_abandon": Abandonment}
_SPELL_TARGETS = ("target", "definition", "short", "over", "floor", "chance", *_CEILINGS)
_THOUGHT_OF_IN_MINUTES = ("aht", "patience", "preempted_patience", "retry_time", "clear_within")
_FEW_SECONDS = 15


class Study:
    """The settings of one job, such as "staff". Each is an attribute, and has a default.

    Durations are seconds, and shares fractions. A value may also be text, as a flag would take it.
    """

    def __init__(self, job: str, /, **settings: Any) -> None:
        self.job = job
        self.notes: tuple[Note, ...] = ()
        """Doubts about how the settings were written."""
        fields = fields_of(job)
        self.given = {
            name: _checked(fields.get(name) or _refuse_unknown(name, job, fields), value)
            for name, value in settings.items()
            if value is not None
        }

    def __getattr__(self, name: str) -> Any:
        if name not in BY_NAME:
            raise AttributeError(f"There is no setting called {name!r}.")
        return self.given.get(name, fields_of(self.job).get(name, BY_NAME[name]).default)

    def __repr__(self) -> str:
        return f"<Study for {self.job}: {self.to_dict()['settings']}>"

    def replace(self, **changes: Any) -> "Study":
        """A copy with some settings changed, or with None back to their defaults."""
        return Study(self.job, **(self.given | changes))

    def for_job(self, job: str) -> "Study":
        """The settings that another job shares with this one."""
        return Study(job, **self._kept_beside(job, {}))

    def section(self, *sections: str) -> dict[str, Any]:
        """The settings given in these sections of the table."""
        fields = fields_of(self.job)
        return {name: v for name, v in self.given.items() if fields[name].section in sections}

    @property
    def shares_agents(self) -> bool:
        """Whether the queues are one system, and are not planned apart."""
        return bool(self.given.keys() & {"groups", "queues", "priority"})

    @property
    def paths(self) -> list[str]:
        """The files that its settings name, which must not be written over."""
        files = (n for n, field in fields_of(self.job).items() if field.kind.takes_file)
        values = (self.given.get(name) for name in files)
        given = (each for v in values for each in (v if isinstance(v, tuple) else [v]))
        return [os.fspath(each) for each in given if isinstance(each, str | os.PathLike)]

    @property
    def reading(self) -> dict[str, Any]:
        """The settings for reading the main file, as the readers take them."""
        keywords = self.section(READING)
        ignored = dict.fromkeys(keywords.pop("ignored_columns", ()), "ignore")
        if columns := dict(keywords.pop("columns", ())) | ignored:
            keywords["columns"] = columns
        return keywords

    @cached_property
    def targets(self) -> tuple[Target, ...]:
        """Those given as objects, or else those that the other settings spell out."""
        if given := self.given.get("targets"):
            return tuple(given)
        goal, within = self.target
        counting = within, self.definition, self.short
        targets: list[Target] = [ServiceLevel(goal, *counting, chance=self.chance)]
        if self.over == "day":
            floor = self.floor or round(max(goal - _FLOOR_BELOW_GOAL, goal / 2), 9)
            if floor > goal:
                raise InputError.of(
                    "floor-above-target",
                    "{@floor} {floor} is above the target, {goal}.",
                    floor=percent(floor),
                    goal=percent(goal),
                )
            targets = [
                ServiceLevel(goal, *counting, over="horizon", chance=self.chance),
                ServiceLevel(floor, *counting, chance=self.chance),
            ]
        limits = ((kind, self.given.get(name)) for name, kind in _CEILINGS.items())
        return (*targets, *(kind(limit, chance=self.chance) for kind, limit in limits if limit))

    @property
    def method_options(self) -> dict[str, Any]:
        return {name: value for name, value in self.section(METHOD).items() if name != "method"}

    @cached_property
    def fresh_seed(self) -> int:
        """For a run that samples without a `seed`. It is short enough to type again."""
        return int.from_bytes(os.urandom(3), "little")

    @cached_property
    def threshold(self) -> Threshold:
        """How the service level that is reported is counted."""
        return reported_threshold(self.targets, None)

    @classmethod
    def from_text(
        cls, job: str, texts: Mapping[str, Any], stored: "Study | None" = None
    ) -> "Study":
        """From settings as people write them, by their flags' names, on top of any `stored` ones.

        A list stands for a flag that is repeated.
        """
        fields = {field.flag: field for field in fields_of(job).values()}
        settings, notes = {}, []
        for key, value in texts.items():
            field = fields.get(key.replace("_", "-")) or _refuse_unknown(key, job, fields)
            values = [_as_text(each) for each in (value if isinstance(value, list) else [value])]
            if values:
                settings[field.name] = values if field.repeats else values[-1]
                notes += _doubts(field, values)
        kept = {} if stored is None else stored._kept_beside(job, settings)
        study = cls(job, **(kept | settings))
        for name in [name for name in study.given if not study._applies(name)]:
            if name in settings:
                needs = [Setting(*need.split("=")) for need in BY_NAME[name].needs]
                raise InputError.of(
                    "setting-unused",
                    "{setting} applies only with {needs}.",
                    setting=Setting(name),
                    needs=Listed(needs, "or"),
                )
            del study.given[name]
        study.notes = tuple(notes)
        return study

    def to_dict(self) -> dict[str, Any]:
        """The stored form: data for JSON, with the flags' names and spellings."""
        fields, settings = fields_of(self.job), {}
        for name, value in self.given.items():
            spell = fields[name].kind.spell
            if spelled := list(map(spell, value)) if fields[name].repeats else [spell(value)]:
                settings[fields[name].flag] = spelled if fields[name].repeats else spelled[0]
        return {"format": _FORMAT, "version": _VERSION, "job": self.job, "settings": settings}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, ensure_ascii=False) + "\n"

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Study":
        """From a saved study, or from a result in JSON or a workbook."""
        from ..readers.study import read_study

        return cls.from_dict(read_study(path), os.fspath(path))

    @classmethod
    def from_dict(cls, stored: object, source: str) -> "Study":
        """From the stored form, or from a result in JSON that carries it."""
        place = Place(source)
        if isinstance(stored, dict) and "format" not in stored:
            stored = stored.get("study")
        if not (
            isinstance(stored, dict)
            and stored.get("format") == _FORMAT
            and isinstance(stored.get("settings"), dict)
            and fields_of(str(stored.get("job")))
        ):
            raise InputError.of(
                "not-a-study", "this is no study. Make one with {@save_study}.", place
            )
        if stored.get("version") != _VERSION:
            raise InputError.of(
                "study-too-new",
                "this study is of version {version}, and this waitcast reads version {known}. "
                "Upgrade waitcast.",
                place,
                version=quoted(str(stored.get("version"))),
                known=_VERSION,
            )
        job = stored["job"]
        fields = {field.flag: field for field in fields_of(job).values()}
        try:
            named = {
                (fields.get(key) or _refuse_unknown(key, job, fields)).name: value
                for key, value in stored["settings"].items()
            }
            return cls(job, **{name: _as_text(value) for name, value in named.items()})
        except InputError as error:
            raise InputError(error.note.at(place)) from None

    def _applies(self, name: str) -> bool:
        needs = [need.partition("=") for need in BY_NAME[name].needs]
        return (
            not needs
            or self.given[name] is False
            or any(n in self.given and value in ("", self.given[n]) for n, _, value in needs)
        )

    def _kept_beside(self, job: str, overrides: Mapping[str, Any]) -> dict[str, Any]:
        """Those of these settings that hold for another run, with some given anew."""
        ours, theirs = fields_of(self.job), fields_of(job)
        kept = {name: v for name, v in self.given.items() if theirs.get(name) == ours[name]}
        if overrides.get("method", self.method) != self.method or job != self.job:
            kept = {name: v for name, v in kept.items() if ours[name].section != METHOD}
        if overrides.keys() & _SPELL_TARGETS:
            kept.pop("targets", None)
        return kept


def _checked(field: Field, value: Any) -> Any:
    if not field.repeats:
        return checked(field.kind, field.name, value)
    several = value.items() if isinstance(value, Mapping) else value
    if isinstance(several, str) or not isinstance(several, Iterable):
        several = [value]
    return tuple(checked(field.kind, field.name, each) for each in several)


def _as_text(value: object) -> object:
    """A number in JSON means what it would after a flag."""
    return str(value) if isinstance(value, int | float) else value


def _doubts(field: Field, texts: list[Any]) -> list[Note]:
    notes, last = [], str(texts[-1])
    if not field.repeats and any(text != texts[-1] for text in texts):
        notes.append(
            warning(
                "setting-repeated",
                "{setting} is given {count} times, and only the last counts: {text}.",
                setting=Setting(field.name),
                count=len(texts),
                text=quoted(last),
            )
        )
    if field.kind is NUMBER and re.fullmatch(r"[1-9]\d{0,2},\d{3}", last):
        notes.append(
            warning(
                "comma-is-decimal",
                "{setting} is taken as {number}. For thousands, leave out the comma.",
                setting=Setting(field.name),
                number=field.kind.spell(field.kind.parse(last)),
            )
        )
    is_bare = field.name in _THOUGHT_OF_IN_MINUTES and re.fullmatch(r"\d+([.,]\d+)?", last)
    if is_bare and 0 < float(last.replace(",", ".")) <= _FEW_SECONDS:
        notes.append(
            warning(
                "bare-seconds",
                "A bare {text} is seconds. Write {text}min for minutes, or {text}s to confirm.",
                text=last,
            )
        )
    return notes


def _refuse_unknown(name: str, job: str, known: Iterable[str]) -> Field:
    from difflib import get_close_matches

    close = get_close_matches(name, list(known), 1)
    raise InputError.of(
        "unknown-setting",
        "{job} has no setting {name}.{hint}",
        job=job,
        name=quoted(name),
        hint=f" Did you mean {quoted(close[0])}?" if close else "",
    )
