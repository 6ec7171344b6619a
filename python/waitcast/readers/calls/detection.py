"""Whether a table is a call log. Interval reports use the same words, but count calls."""

import re
from collections import Counter
from itertools import groupby, pairwise

from ...model.calendar import MINUTE
from .. import vocabulary
from ..columns import Finder, Guess
from ..stamps import first_cells, first_stamps
from ..table import RawTable, Row
from .asterisk import as_call_table
from .moments import number_as_moment

ROWS_SAMPLED = 200
_OF_ONE_CALL = ("wait", "ring", "answer", "handle", "talk", "end", "duration", "outcome", "agent")
# A time of day, seconds since 1970, or a spreadsheet's days.
_MOMENT = re.compile(r":|^\d{9}|^\d{5}[.,]")


def is_log_header(row: Row, finder: Finder) -> bool:
    """Whether the row names an arrival and something else that a single call has."""
    if any(cell[:1].isdigit() and _MOMENT.search(cell) for cell in row):
        return False
    if not finder.matches(row, vocabulary.ARRIVAL):
        return False
    roles = (role for role in vocabulary.OF_LOGS if role.name in _OF_ONE_CALL)
    return finder.is_named(vocabulary.ARRIVAL) or any(finder.matches(row, role) for role in roles)


def is_log(table: RawTable, finder: Finder) -> bool:
    """A report's rows keep their pace and start on round times, as calls never do."""
    arrival = arrival_column(table, finder)
    if arrival is None:
        return False
    names_calls = is_log_header(table.header, finder)
    stamps = [clock for _, clock in first_stamps(table, arrival, ROWS_SAMPLED)]
    clocks = stamps or _numbered_clocks(table, arrival)
    counts = _count_columns(table, finder, arrival)
    if _keeps_pace(clocks):
        if not names_calls and clocks[0] % MINUTE == 0:
            return False
    elif names_calls:
        # A number under "Ticket" is then an id, as is one under "Anruf" if seconds vary too.
        seconds_vary = len({clock % MINUTE for clock in clocks}) > 3
        counts = [] if seconds_vary else [each for each in counts if not each.is_second]
    if stamps:
        is_counted = any(each.is_sure for each in counts)
        return not is_counted and any(clock % (5 * MINUTE) for clock in stamps)
    return names_calls and not counts and holds_moments(table, arrival)


def looks_like_a_log(table: RawTable) -> bool:
    """With no setting to go by."""
    finder = Finder(vocabulary.OF_LOGS)
    table = as_call_table(table)
    return bool(table.rows) and is_log_header(table.header, finder) and is_log(table, finder)


def arrival_column(table: RawTable, finder: Finder) -> int | None:
    guesses = [each.position for each in finder.guesses(table.header, vocabulary.ARRIVAL)]
    if finder.is_named(vocabulary.ARRIVAL):
        return next(iter(guesses), None)
    unnamed = [at for at, name in enumerate(table.header) if not name and first_stamps(table, at)]
    timed = [at for at in (*guesses, *unnamed) if holds_times(table, at)]
    return next(iter(timed or guesses), None)


def holds_times(table: RawTable, position: int) -> bool:
    """Whether the cells are plainly moments: not dates alone, yes and no, or counts."""
    if stamps := first_stamps(table, position, ROWS_SAMPLED):
        return any(clock for _, clock in stamps)
    return any(map(_MOMENT.search, first_cells(table, position, ROWS_SAMPLED)))


def holds_moments(table: RawTable, position: int) -> bool:
    """The same, or whether they may be fractions of a day."""
    cells = first_cells(table, position, ROWS_SAMPLED)
    return holds_times(table, position) or any(cell[:2] in ("0.", "0,") for cell in cells)


def _numbered_clocks(table: RawTable, position: int) -> list[int]:
    """The times of day of moments that are written as numbers."""
    moments = map(number_as_moment, first_cells(table, position, ROWS_SAMPLED))
    return [round(moment.clock) for moment in moments if moment]


def _keeps_pace(clocks: list[int]) -> bool:
    """Whether most times have as many rows as the others, and as many minutes until the next."""
    times = [(clock, len(list(rows))) for clock, rows in groupby(clocks)]
    steps = Counter(
        (rows, round((later - clock) / MINUTE)) for (clock, rows), (later, _) in pairwise(times)
    )
    usual = max((count for (_, minutes), count in steps.items() if minutes), default=0)
    return len(times) > 5 and usual >= 0.8 * steps.total()


def _count_columns(table: RawTable, finder: Finder, arrival: int) -> list[Guess]:
    # "Arrivals" and "Offered" may hold either the moments or the counts.
    return [
        guess
        for guess in finder.guesses(table.header, vocabulary.CALLS)
        if guess.position != arrival or not holds_times(table, arrival)
        if _counts_calls(table, guess.position)
    ]


def _counts_calls(table: RawTable, position: int) -> bool:
    """A column "Calls" may also number the rows, and "Arrival" or "Patient" hold no number."""
    cells = first_cells(table, position, ROWS_SAMPLED)
    numbers = [float(cell) for cell in cells if cell.replace(".", "", 1).isdecimal()]
    if 2 * len(numbers) <= len(cells):
        return False
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    is_counter = len(numbers) > 3 and (steps in ({1}, {-1}) or set(numbers) == {1})
    return not is_counter and min(numbers) < 1e5
