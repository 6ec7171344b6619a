"""Which column of a call log holds what, and whether a table is a call log at all."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise

from ...model.calendar import MINUTE
from ...model.notes import Note, Setting
from .. import vocabulary
from ..columns import Finder, Guess, fits
from ..intervals.options import Options, check_text
from ..lexicon import concepts, words
from ..stamps import first_cells, first_stamps, unnamed_days
from ..table import Problems, RawTable, Row
from .asterisk import as_call_table
from .outcomes import names_outcomes

ROLES = {role.name: role for role in vocabulary.OF_LOGS}
_OF_ONE_CALL = ("wait", "answer", "handle", "talk", "end", "duration", "outcome", "agent")
_ONLY_IN_LOGS = ("arrival", "wait", "answer", "end", "outcome")
_ROWS_SAMPLED = 200
# A time of day, seconds since 1970, or a spreadsheet's days.
_MOMENT = re.compile(r":|^\d{9}|^\d{5}[.,]")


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


def is_log_header(row: Row, finder: Finder) -> bool:
    """Whether the row names an arrival and something else that a single call has."""
    if any(cell[:1].isdigit() and _MOMENT.search(cell) for cell in row):
        return False
    if not finder.matches(row, vocabulary.ARRIVAL):
        return False
    is_named = finder.is_named(vocabulary.ARRIVAL)
    return is_named or any(finder.matches(row, ROLES[name]) for name in _OF_ONE_CALL)


def is_log(table: RawTable, finder: Finder) -> bool:
    """Interval reports use the same words, but count calls, and start on round times."""
    arrival = _arrival(table, finder)
    if arrival is None:
        return False
    # "Arrivals" and "Offered" may hold either the moments or the counts.
    volumes = finder.guesses(table.header, vocabulary.CALLS)
    volumes = [g for g in volumes if g.position != arrival or not _holds_times(table, arrival)]
    stamps = first_stamps(table, arrival, _ROWS_SAMPLED)
    names_calls = is_log_header(table.header, finder)
    if names_calls and len({clock % MINUTE for _, clock in stamps}) > 3:
        return True  # No report's rows start at all sorts of seconds, so "Anruf" is an id.
    # Rows of a minute or two keep their pace, as calls never do.
    gaps = {later - earlier for (_, earlier), (_, later) in pairwise(stamps)}
    is_steady = len(stamps) > 5 and len(gaps) == 1 and stamps[0][1] % MINUTE == 0
    counts = [g for g in volumes if _counts_calls(table, g.position)]
    counts = [g for g in counts if is_steady or not (g.is_loose and names_calls)]
    if any(each.is_sure for each in counts) or (is_steady and not names_calls):
        return False
    if stamps:
        return any(clock % (5 * MINUTE) for _, clock in stamps)
    are_moments = _holds_times(table, arrival) or _holds_parts_of_a_day(table, arrival)
    return are_moments and not counts and names_calls


def looks_like_a_log(table: RawTable) -> bool:
    """With no setting to go by."""
    finder = Finder(vocabulary.OF_LOGS)
    table = as_call_table(table)
    return bool(table.rows) and is_log_header(table.header, finder) and is_log(table, finder)


def _counts_calls(table: RawTable, position: int) -> bool:
    """A column "Calls" may also number the rows, and "Arrival" or "Patient" hold no number."""
    cells = first_cells(table, position, _ROWS_SAMPLED)
    numbers = [float(cell) for cell in cells if cell.replace(".", "", 1).isdecimal()]
    if 2 * len(numbers) <= len(cells):
        return False
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    is_counter = len(numbers) > 3 and (steps in ({1}, {-1}) or set(numbers) == {1})
    return not is_counter and min(numbers) < 1e5


def _arrival(table: RawTable, finder: Finder) -> int | None:
    guesses = [each.position for each in finder.guesses(table.header, vocabulary.ARRIVAL)]
    if finder.is_named(vocabulary.ARRIVAL):
        return next(iter(guesses), None)
    unnamed = [at for at, name in enumerate(table.header) if not name and first_stamps(table, at)]
    timed = [at for at in (*guesses, *unnamed) if _holds_times(table, at)]
    return next(iter(timed or guesses), None)


def _holds_times(table: RawTable, position: int) -> bool:
    """Whether the cells are moments: not dates alone, yes and no, or counts."""
    if stamps := first_stamps(table, position, _ROWS_SAMPLED):
        return any(clock for _, clock in stamps)
    return any(map(_MOMENT.search, first_cells(table, position, _ROWS_SAMPLED)))


def _holds_parts_of_a_day(table: RawTable, position: int) -> bool:
    return any(cell[:2] in ("0.", "0,") for cell in first_cells(table, position, _ROWS_SAMPLED))


def find_columns(table: RawTable, finder: Finder, notes: list[Note]) -> dict[str, int]:
    """The position of each thing that the log holds, by its role's name."""
    positions: dict[str, int] = {}
    problems = Problems()
    for name, role in ROLES.items():
        with problems.gathered():
            if finder.is_named(role):
                positions[name] = finder.find(table, role)[0]
    problems.raise_any()
    if (arrival := _arrival(table, finder)) is None:
        raise finder.missing(table, vocabulary.ARRIVAL)
    positions["arrival"] = arrival

    for name, role in ROLES.items():
        if name in positions or not (free := _candidates(table, finder, name, positions.values())):
            continue
        best = positions[name] = free[0].position
        ties = [each.position for each in free[1:] if each.doubt == free[0].doubt]
        namesakes = [at for at in ties if table.header[at] == table.header[best]]
        finder.only(table, role, [best, *namesakes])
        if name in ("wait", "handle", "talk") and (ties or not free[0].is_sure):
            notes.append(finder.unconfirmed(table, role, best, ties))
    _add_by_their_cells(table, finder, positions)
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
        # The agent's phone may ring for only the end of the wait, which the stamps give whole.
        rings = "ring" in concepts(table.header[positions["wait"]])
        has_stamps = "answer" in positions or {"talk", "end"} <= positions.keys()
        if rings and has_stamps and not finder.is_named(ROLES["wait"]):
            unused.append("wait")
        elif not finder.is_named(ROLES["answer"]):
            unused.append("answer")
    if "end" in positions:
        unused.append("duration")
    return {name: at for name, at in positions.items() if name not in unused}


def _could_hold(table: RawTable, position: int, role: str, is_sure: bool) -> bool:
    cells = first_cells(table, position, _ROWS_SAMPLED)
    if role in ("answer", "end"):  # "Answered" may as well hold yes and no.
        return _holds_times(table, position) or _holds_parts_of_a_day(table, position)
    if role == "outcome":
        return not _holds_times(table, position)
    if role == "direction":
        return any("outbound" in concepts(cell) for cell in table.column(position).distinct()[:50])
    if role in ("wait", "talk", "duration") and not is_sure:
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
            cells = {cell.lower() for cell in first_cells(table, at, _ROWS_SAMPLED)}
            if cells >= {"inbound", "outbound"} or cells >= {"incoming", "outgoing"}:
                positions["direction"] = at
