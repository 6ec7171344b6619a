"""Every setting of a run, and how it is stored."""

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
from ..readers.durations import FEW_SECONDS
from .kinds import NUMBER, checked
from .settings import BY_NAME, LOAD, METHOD, READING, Field, fields_of

_FORMAT, _VERSION = "waitcast study", 1
_FLOOR_BELOW_GOAL = 0.1
_CEILINGS = {"max_occupancy": Occupancy, "max_asa": Asa, "max_abandon": Abandonment}
_SPELL_TARGETS = ("target", "definition", "short", "over", "floor", "chance", *_CEILINGS)
_THOUGHT_OF_IN_MINUTES = ("aht", "patience", "preempted_patience", "retry_time", "clear_within")
_OF_ANY_FILE = ("encoding", "decimal")  # The files of groups and queues take these too.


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
            name: _checked(_known(fields, name, job), value)
            for name, value in settings.items()
            if value is not None
        }

    def __getattr__(self, name: str) -> Any:
        if name not in BY_NAME:
            raise AttributeError(f"There is no setting called {name!r}.")
        value = self.given.get(name, fields_of(self.job).get(name, BY_NAME[name]).default)
        vars(self)[name] = value  # The job of each queue in a file reads it many times.
        return value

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
        fields = fields_of(self.job)
        sources: list[Any] = []
        for name, value in self.given.items():
            if fields[name].kind.takes_file:
                sources += value if fields[name].repeats else [value]
        return [os.fspath(each) for each in sources if isinstance(each, str | os.PathLike)]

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
            floor = self.given.get("floor", round(max(goal - _FLOOR_BELOW_GOAL, goal / 2), 9))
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
        for name, ceiling in _CEILINGS.items():
            if name in self.given:
                targets.append(ceiling(self.given[name], chance=self.chance))
        return tuple(targets)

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
    def from_keywords(cls, job: str, /, **keywords: Any) -> "Study":
        """For a forecast that is already read. It refuses a keyword that would do nothing."""
        study = cls(job, **keywords)
        for name in study.given:
            if is_for_reading(BY_NAME[name]) and not (study.shares_agents and name in _OF_ANY_FILE):
                template = "{setting} cannot change a forecast. Give it when you read or make one."
                raise InputError.of("setting-unused", template, setting=Setting(name))
        # Beside targets for named queues, or queues' own settings, they spell the others' targets.
        has_general = any(not getattr(each, "of", None) for each in study.given.get("targets", ()))
        spelled = [name for name in _SPELL_TARGETS if name in study.given]
        if spelled and has_general and study.queues is None:
            template = "{setting} has no effect beside target objects. Give one or the other."
            raise InputError.of("setting-unused", template, setting=Setting(spelled[0]))
        if "floor" in study.given and not study._applies("floor"):
            raise _unused("floor")
        return study

    @classmethod
    def from_text(
        cls, job: str, texts: Mapping[str, Any], stored: "Study | None" = None
    ) -> "Study":
        """From settings as people write them, by their flags' names, on top of any `stored` ones.

        A list stands for a flag that is repeated, and None puts a stored setting back to its
        default.
        """
        settings, cleared, notes = {}, [], []
        for key, value in texts.items():
            field = field_of(job, key)
            values = [_as_text(each) for each in (value if isinstance(value, list) else [value])]
            if value is None:
                cleared.append(field.name)
            elif values:
                settings[field.name] = values if field.repeats else values[-1]
                notes += _doubts(field, values)
        kept = {}
        if stored is not None:
            kept = stored.replace(**dict.fromkeys(cleared))._kept_beside(job, settings)
        study = cls(job, **(kept | settings))
        for name in [name for name in study.given if not study._applies(name)]:
            if name in settings:
                raise _unused(name)
            del study.given[name]
        study.notes = tuple(notes)
        return study

    def to_dict(self, scenarios: "Mapping[str, Study] | None" = None) -> dict[str, Any]:
        """The stored form: data for JSON, with the flags' names and spellings, in their order."""
        settings = {}
        for name, field in fields_of(self.job).items():
            value = self.given.get(name)
            if field.repeats and value:
                settings[field.flag] = list(map(field.kind.spell, value))
            elif not field.repeats and value is not None:
                settings[field.flag] = field.kind.spell(value)
        stored = {"format": _FORMAT, "version": _VERSION, "job": self.job, "settings": settings}
        if scenarios:
            stored["scenarios"] = {n: each.to_dict()["settings"] for n, each in scenarios.items()}
        return stored

    def to_json(self, scenarios: "Mapping[str, Study] | None" = None) -> str:
        import json  # Most runs store nothing.

        return json.dumps(self.to_dict(scenarios), indent=2, ensure_ascii=False) + "\n"

    @classmethod
    def from_dict(cls, stored: object, source: str) -> "Study":
        """From the stored form. `source` names its file."""
        place = Place(source)
        if not (
            isinstance(stored, dict)
            and stored.get("format") == _FORMAT
            and isinstance(stored.get("settings"), dict)
            and fields_of(str(stored.get("job")))
        ):
            raise InputError.of(
                "not-a-study", "this is no study. Make one with {@save_study}.", place
            )
        if stored.get("version") not in (_VERSION, str(_VERSION)):
            raise InputError.of(
                "study-too-new",
                "this study is of version {version}, and this waitcast reads version {known}. "
                "Upgrade waitcast.",
                place,
                version=quoted(str(stored.get("version"))),
                known=_VERSION,
            )
        job, settings = stored["job"], stored["settings"]
        try:
            return cls(job, **{field_of(job, k).name: _as_text(v) for k, v in settings.items()})
        except InputError as error:
            raise InputError(error.note.at(place)) from None

    def _applies(self, name: str) -> bool:
        """Whether a setting that is given has one of those that it needs."""
        if self.given[name] is False or not BY_NAME[name].needs:
            return True
        for need in BY_NAME[name].needs:
            other, _, wanted = need.partition("=")
            value = self.given.get(other, False)
            if value is not False and wanted in ("", value):
                return True
        return False

    def _kept_beside(self, job: str, overrides: Mapping[str, Any]) -> dict[str, Any]:
        """Those of these settings that hold for another run, with some given anew."""
        ours, theirs = fields_of(self.job), fields_of(job)
        kept = {name: v for name, v in self.given.items() if theirs.get(name) == ours[name]}
        if overrides.get("method", self.method) != self.method or job != self.job:
            kept = {name: v for name, v in kept.items() if ours[name].section != METHOD}
        if overrides.keys() & _SPELL_TARGETS:
            kept.pop("targets", None)
        return kept


def is_for_reading(field: Field) -> bool:
    """Whether a setting acts as the forecast is made, and so not on one that exists."""
    return field.section in (LOAD, READING) or field.name == "aht"


def field_of(job: str, flag: str) -> Field:
    """The setting that people write so, with dashes or underscores."""
    fields = {field.flag: field for field in fields_of(job).values()}
    return fields.get(flag.replace("_", "-")) or _known(fields, flag, job)


def _unused(name: str) -> InputError:
    needs = [Setting(*need.split("=")) for need in BY_NAME[name].needs]
    template = "{setting} applies only with {needs}."
    return InputError.of(
        "setting-unused", template, setting=Setting(name), needs=Listed(needs, "or")
    )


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
    if is_bare and 0 < float(last.replace(",", ".")) <= FEW_SECONDS:
        notes.append(
            warning(
                "bare-seconds",
                "A bare {text} is seconds. Write {text}min for minutes, or {text}s to confirm.",
                text=last,
            )
        )
    return notes


def _known(fields: Mapping[str, Field], name: str, job: str) -> Field:
    if name in fields:
        return fields[name]
    from difflib import get_close_matches

    close = get_close_matches(name, list(fields), 1)
    raise InputError.of(
        "unknown-setting",
        "{job} has no setting {name}.{hint}",
        job=job,
        name=quoted(name),
        hint=f" Did you mean {quoted(close[0])}?" if close else "",
    )
