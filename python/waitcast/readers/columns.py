"""The one column finder: by the name that the user gave, or else by the heading's concepts."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from ..model.errors import InputError
from ..model.notes import Listed, Note, Place, Setting, phrase, warning
from ..model.wording import quoted
from .lexicon import (
    LOOSE_CONCEPTS,
    LOOSE_WORDS,
    OTHER_CHANNELS,
    SECOND_CHOICES,
    concepts,
    key,
    words,
)
from .table import RawTable, Row, all_quoted
from .vocabulary import Role

IGNORE = "ignore"


class Guess(NamedTuple):
    """A column whose heading fits a role."""

    doubt: tuple[int, ...]
    """Less for a better fit."""
    position: int
    is_sure: bool
    """Whether the role accounts for every word of the heading."""
    is_loose: bool = False
    """Whether the fit rests on a word that often names something else."""
    is_second: bool = False
    """Whether it rests on such a word, or on a second choice."""

    @property
    def is_firm(self) -> bool:
        """Whether the heading alone is enough to go by."""
        return self.is_sure and not self.is_loose


@lru_cache(maxsize=1024)
def _guesses(role: Role, header: tuple[str, ...]) -> list[Guess]:
    guesses = []
    for position, heading in enumerate(header):
        meant = concepts(heading)
        doubts = [
            (not meant <= allowed, role.plain_first and meant != needed, rank, meant != needed)
            for rank, needed, allowed in _patterns(role)
            if needed <= meant
            if meant <= allowed or (role.never and (meant - allowed).isdisjoint(role.never.split()))
        ]
        if doubts:
            unsure, *rest = min(doubts)
            is_loose = _rests_on(LOOSE_WORDS, role, heading)
            is_second = _rests_on(f"{LOOSE_WORDS} {SECOND_CHOICES}", role, heading)
            numbered = any(map(str.isdigit, key(heading)))  # as in "Calls 2025"
            is_other_channel = not is_second and not OTHER_CHANNELS.isdisjoint(words(heading))
            doubt = is_loose, is_second, unsure, is_other_channel, *rest, numbered
            guesses.append(Guess(doubt, position, not unsure, is_loose, is_second))
    return sorted(guesses)


def _rests_on(weak_words: str, role: Role, heading: str) -> bool:
    """Whether the heading fits the role only through these words, or a loose concept."""
    firm = concepts(heading, without=weak_words)
    return not any(needed <= firm and needed - LOOSE_CONCEPTS for _, needed, _ in _patterns(role))


@cache
def _patterns(role: Role) -> list[tuple[int, frozenset[str], frozenset[str]]]:
    """Each pattern's rank, the concepts that it needs, and all that a sure fit may have."""
    return [
        (rank, needed, needed.union(role.may.split()))
        for rank, alike in enumerate(role.patterns.split("|"))
        for needed in (frozenset(pattern.split()) for pattern in alike.split(","))
    ]


def fits(role: Role, heading: str, surely: bool = False) -> bool:
    """Whether a heading, or a sheet's name, fits the role."""
    return any(guess.is_sure or not surely for guess in _guesses(role, (heading,)))


def called(header: Row, name: str) -> list[int]:
    """The columns with this name, or else with this name but for its case and punctuation."""
    for spelling in (str.strip, words, key):
        wanted = spelling(name)
        if wanted and (alike := [at for at, n in enumerate(header) if spelling(n) == wanted]):
            return alike
    return []


class MissingColumnError(InputError):
    """No column has a usual name for something that is needed."""


class Finder:
    """Finds the columns of one kind of file.

    Args:
        roles: What its columns can hold.
        columns: The user's setting: for a heading, the name of a role or "ignore".
        settings: For a role's name, a setting of its own, with the heading that it gives or None.
            That may join headings, as in "Talk + Wrap".
    """

    def __init__(
        self,
        roles: Sequence[Role],
        columns: Mapping[str, str] | None = None,
        settings: Mapping[str, Setting] | None = None,
    ) -> None:
        self._settings = dict(settings or {})
        self._columns = _checked_columns(columns, roles)
        # Each of a file's many queues asks the same.
        self._answers: dict[tuple[Role, tuple[str, ...]], list[Guess]] = {}

    def is_named(self, role: Role) -> bool:
        """Whether the user said which column has the role."""
        return bool(self._own_heading(role.name)) or role.name in self._columns.values()

    def claimed(self, header: Row) -> set[int]:
        """The columns that the user named or ignored."""
        return {at for heading, _ in self._named(header) for at in called(header, heading)}

    def guesses(self, header: Row, role: Role) -> list[Guess]:
        """The columns that the user named for the role, or else all that fit it, best first."""
        asked = role, tuple(header)
        if asked not in self._answers:
            if self.is_named(role):
                named = [heading for heading, name in self._named(header) if name == role.name]
                positions = [at for heading in named for at in called(header, heading)]
                self._answers[asked] = [Guess((), at, True) for at in positions]
            else:
                claimed = self.claimed(header)
                self._answers[asked] = [g for g in _guesses(*asked) if g.position not in claimed]
        return self._answers[asked]

    def matches(self, header: Row, role: Role) -> list[int]:
        """The columns that fit the role best."""
        guesses = self.guesses(header, role)
        return [guess.position for guess in guesses if guess.doubt == guesses[0].doubt]

    def first(self, header: Row, role: Role) -> int | None:
        """The first of those, where any will do."""
        return next(iter(self.matches(header, role)), None)

    def find(self, table: RawTable, role: Role) -> list[int]:
        """The columns that the user named, or else the one that fits best, if any does."""
        if not self.is_named(role):
            return self.only(table, role, self.matches(table.header, role))
        for heading in self._own_headings(table.header, role.name):
            if not self.only(table, role, called(table.header, heading)):
                raise _absent(table, [heading], self.setting(role))
        return self.matches(table.header, role)

    def only(self, table: RawTable, role: Role, rivals: list[int]) -> list[int]:
        """The columns, unless there are several to choose from."""
        if len(rivals) < 2:
            return rivals
        headings = [table.header[at] for at in rivals]
        choose = phrase("Choose one with {setting}.", setting=self.setting(role))
        raise InputError.of(
            "rival-columns",
            "{holds} could be {rivals}. {fix}",
            Place(table.source),
            holds=role.holds,
            role=role.name,
            rivals=all_quoted(headings, last="or"),
            fix=choose if len(set(headings)) > 1 else "Rename all but one.",
        )

    def check_names(self, tables: Sequence[RawTable]) -> None:
        """Refuse a heading in `columns` that no table has: it is likely misspelt."""
        if absent := [n for n in self._columns if not any(called(t.header, n) for t in tables)]:
            raise _absent(tables[0], absent, Setting("columns"))

    def setting(self, role: Role) -> Setting:
        """The setting that names the role's column."""
        dedicated = self._settings.get(role.name)
        return Setting(dedicated.name if dedicated else "columns")

    def missing(
        self, table: RawTable, role: Role, otherwise: Note | str = ""
    ) -> MissingColumnError:
        """The error for a role that no column has. `otherwise` ends its last sentence."""
        return MissingColumnError.of(
            "missing-column",
            "no column holds {holds}. The columns are {headings}. Name it with {setting}{more}.",
            Place(table.source),
            holds=role.holds,
            role=role.name,
            headings=all_quoted(filter(None, table.header)),
            setting=self.setting(role),
            more=otherwise,
        )

    def unconfirmed(
        self, table: RawTable, role: Role, position: int, rivals: Sequence[int]
    ) -> Note:
        """The warning for a guess that nothing in the file bears out."""
        others = all_quoted([table.header[at] for at in rivals], last="or")
        return warning(
            "column-guessed",
            "taken for {holds} by its heading alone{others}. Confirm or correct it with {setting}.",
            table.place(position),
            holds=role.holds,
            role=role.name,
            others=phrase(", though that could be {rivals}", rivals=others) if rivals else "",
            setting=self.setting(role),
        )

    def doubts(self, table: RawTable, role: Role) -> list[Note]:
        """That warning, if the heading that fits best has words that the role does not explain."""
        best, *others = self.guesses(table.header, role)
        rivals = [guess.position for guess in others if guess.is_sure]
        return [] if best.is_sure else [self.unconfirmed(table, role, best.position, rivals)]

    def _own_heading(self, role: str) -> str:
        return str(self._settings[role].value or "") if role in self._settings else ""

    def _own_headings(self, header: Row, role: str) -> list[str]:
        given = self._own_heading(role)
        parts = [given] if given in header else [part.strip() for part in given.split("+")]
        return list(filter(None, parts)) or ([given] if given else [])

    def _named(self, header: Row) -> list[tuple[str, str]]:
        """Each heading that the user gave, with its role's name."""
        own = [(n, role) for role in self._settings for n in self._own_headings(header, role)]
        return list(dict.fromkeys([*own, *self._columns.items()]))


def _checked_columns(columns: object, roles: Sequence[Role]) -> dict[str, str]:
    if not isinstance(columns, Mapping | None):
        raise InputError.of(
            "bad-setting",
            '{@columns} is {given}. Give a mapping, such as {{"Offer": "calls"}}.',
            given=repr(columns),
        )
    known = [*dict.fromkeys(role.name for role in roles), IGNORE]
    checked = {}
    for heading, role in (columns or {}).items():
        checked[str(heading)] = name = "_".join(words(str(role)))
        if name not in known:
            raise InputError.of(
                "unknown-role",
                "{@columns}: {heading} cannot hold {role}. Choose {roles}.",
                heading=quoted(str(heading)),
                role=quoted(str(role)),
                roles=Listed(known, "or", len(known)),
            )
    return checked


def _absent(table: RawTable, headings: list[str], setting: Setting) -> InputError:
    return InputError.of(
        "no-such-column",
        "no column is called {absent}. The columns are {headings}. Check {setting}.",
        Place(table.source),
        absent=all_quoted(headings, last="or"),
        headings=all_quoted(filter(None, table.header)),
        setting=setting,
    )
