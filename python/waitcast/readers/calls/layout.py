"""Which column of a call log holds what."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ...model.notes import Note, Setting, warning
from .. import vocabulary
from ..columns import Finder, Guess, fits
from ..intervals.options import Options, check_text
from ..lexicon import concepts, words
from ..stamps import first_cells, unnamed_days
from ..table import Problems, RawTable
from .detection import ROWS_SAMPLED, arrival_column, holds_moments, holds_times
from .outcomes import names_outcomes

ROLES = {role.name: role for role in vocabulary.OF_LOGS}
_ONLY_IN_LOGS = ("arrival", "wait", "ring", "answer", "end", "outcome")
_SIGNS_OF_AN_ANSWER = ("outcome", "answer", "talk", "handle", "agent")


@dataclass(frozen=True, kw_only=True)
class LogLayout:
    """The arguments of `fit` that only a call log has. None leaves each to the reader."""

    arrival_column: str | None = None
    wait_column: str | None = None
    answer_column: str | None = None
    talk_column: str | None = None
    end_column: str | None = None
    outcome_column: str | None = None
    agent_column: str | None = None
    outcomes: Mapping[str, str] | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name.endswith("_column"):
                check_text(name, value)

    def finder(self, options: Options) -> Finder:
        """For a log, in which the settings for an interval's time and handle time serve too."""
        headings = {
            **{name: value for name, value in vars(self).items() if name.endswith("_column")},
            "arrival_column": self.arrival_column or options.time_column,
            "talk_column": self.talk_column or options.aht_column,
            "date_column": options.date_column,
            "queue_column": options.queue_column,
        }
        settings = {n.removesuffix("_column"): Setting(n, value) for n, value in headings.items()}
        synonyms = {"time": "arrival", "aht": "handle"}
        columns = {name: synonyms.get(role, role) for name, role in (options.columns or {}).items()}
        return Finder((*vocabulary.OF_LOGS, *vocabulary.OF_INTERVALS), columns, settings)

    def says_log(self, options: Options) -> bool:
        """Whether the user has named something that only a log has."""
        named = {"_".join(words(str(role))) for role in (options.columns or {}).values()}
        given = (value for name, value in vars(self).items() if name != "agent_column")
        return any(value is not None for value in given) or not named.isdisjoint(_ONLY_IN_LOGS)


def find_columns(table: RawTable, finder: Finder, notes: list[Note]) -> dict[str, int]:
    """The position of each thing that the log holds, by its role's name."""
    positions: dict[str, int] = {}
    problems = Problems()
    for name, role in ROLES.items():
        with problems.gathered():
            if finder.is_named(role):
                positions[name] = finder.find(table, role)[0]
    problems.raise_any()
    if (arrival := arrival_column(table, finder)) is None:
        raise finder.missing(table, vocabulary.ARRIVAL)
    positions["arrival"] = arrival

    for name, role in ROLES.items():
        if name in positions or not (free := _candidates(table, finder, name, positions.values())):
            continue
        best = positions[name] = free[0].position
        ties = [each.position for each in free[1:] if each.doubt == free[0].doubt]
        namesakes = [at for at in ties if table.header[at] == table.header[best]]
        finder.only(table, role, [best, *namesakes])
        is_used = name in ("wait", "handle", "talk") or (name == "ring" and "wait" not in positions)
        if is_used and (ties or not free[0].is_sure):
            notes.append(finder.unconfirmed(table, role, best, ties))
    _add_by_their_cells(table, finder, positions)
    if positions.keys().isdisjoint(_SIGNS_OF_AN_ANSWER):
        template = (
            "has no known outcome, so every call counts as answered. If it does say who hung up, "
            "name it with {@outcome_column}, and explain its codes with {@outcomes}."
        )
        unread = [g for g in finder.guesses(table.header, ROLES["outcome"]) if g.is_loose]
        notes += [warning("outcomes-unused", template, table.place(g.position)) for g in unread[:1]]
    return _without_spares(table, finder, positions)


def _candidates(table: RawTable, finder: Finder, role: str, taken: Collection[int]) -> list[Guess]:
    """The columns whose heading and cells suit a role, best first."""
    free = [
        each for each in finder.guesses(table.header, ROLES[role]) if each.position not in taken
    ]
    free = [each for each in free if _could_hold(table, each.position, role, each.is_sure)]
    if role == "outcome":  # Of "Status" and "Disposition", one may hold wrap-up codes.
        evident = [each for each in free if names_outcomes(table, each.position)]
        return evident or [each for each in free if not each.is_loose]
    return free


def _without_spares(table: RawTable, finder: Finder, positions: dict[str, int]) -> dict[str, int]:
    """Of columns that tell the same thing, only the better. A whole handle time is called talk."""
    # A whole handle time has hold and wrap-up in it, and a duration says directly what two
    # stamps may take from two clocks.
    if finder.is_named(ROLES["talk"]):
        is_whole = fits(ROLES["handle"], table.header[positions["talk"]])
        unused = ["handle", *(["hold", "wrap"] if is_whole else [])]
    elif "handle" in positions:
        positions["talk"], unused = positions["handle"], ["handle", "hold", "wrap"]
    else:
        unused = [] if "talk" in positions else ["hold"]
    if "wait" in positions:
        unused += ["ring"] if finder.is_named(ROLES["answer"]) else ["ring", "answer"]
    elif finder.is_named(ROLES["answer"]) and not finder.is_named(ROLES["ring"]):
        unused.append("ring")
    if "end" in positions:
        unused.append("duration")
    return {name: at for name, at in positions.items() if name not in unused}


def _could_hold(table: RawTable, position: int, role: str, is_sure: bool) -> bool:
    cells = first_cells(table, position, ROWS_SAMPLED)
    if role in ("answer", "end"):  # "Answered" may as well hold yes and no.
        return holds_moments(table, position)
    if role == "outcome":
        return not holds_times(table, position)
    if role == "direction":
        return any("outbound" in concepts(cell) for cell in table.column(position).distinct()[:50])
    if role == "ring" or (role in ("wait", "talk", "duration") and not is_sure):
        return bool(cells) and all(cell[0].isdigit() and len(cell) < 13 for cell in cells)
    return True


def _add_by_their_cells(table: RawTable, finder: Finder, positions: dict[str, int]) -> None:
    """A column of dates, outcomes or directions shows what it is, whatever its heading."""
    taken = {*positions.values(), *finder.claimed(table.header)}
    dates = None if "date" in positions else unnamed_days(table)
    if dates is not None and dates not in taken:
        positions["date"] = dates
    for at in (at for at in range(len(table.header)) if at not in taken):
        if "outcome" not in positions and names_outcomes(table, at, both=True):
            positions["outcome"] = at
        elif "direction" not in positions:
            cells = {cell.lower() for cell in first_cells(table, at, ROWS_SAMPLED)}
            if cells >= {"inbound", "outbound"} or cells >= {"incoming", "outgoing"}:
                positions["direction"] = at
