"""A source's sheets and rows, as one table of intervals for each queue."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...model.errors import InputError
from ...model.notes import Listed, Note, Place, assumption, part_of
from ...model.wording import quoted
from .. import limits, vocabulary
from ..clock import split_stamp
from ..columns import Finder, fits
from ..dates import is_day, month_named
from ..lexicon import bare_name, key, words
from ..rows import check_lengths, dropped_totals, names_a_total
from ..sources import describe_unread
from ..stamps import carried_down, find_times, first_cells
from ..table import RawTable, Row, all_quoted
from . import crosstabs
from .layouts import tidied, unfolded
from .own_files import is_own
from .volume import volume_columns

_ROWS_SAMPLED = 50


def by_queue(tables: Sequence[RawTable], finder: Finder, wanted: str | None) -> dict[str, RawTable]:
    """Each queue's table, or only the `wanted` one's, by its name in a column or its sheet's."""
    if len(tables) == 1:
        shaped = [unfolded(tables[0], finder)]
        finder.check_names([*tables, *shaped])
        tables = [tidied(shaped[0], finder)]
    else:
        tables = _interval_sheets(tables, finder)
    parts = [(table.sheet, *queue) for table in tables for queue in _split(table, finder).items()]
    uses = Counter(name for _, name, _ in parts)
    queues = {}
    for sheet, name, table in parts:
        if len(tables) > 1 and (not name or uses[name] > 1):
            name = f"{sheet} / {name}" if name else sheet
        if name in queues:
            problem = "two queues are called {name}. Give {@sheet}."
            raise InputError.of("repeated-queue", problem, Place(table.file), name=quoted(name))
        queues[name] = table
    if wanted is None:
        return queues
    name = chosen_queue(tables[0].file, list(queues), wanted)
    return {name: queues[name]}


def chosen_queue(file: str, names: Sequence[str], wanted: str) -> str:
    """The name that the user means, whatever its case."""
    alike = [name for name in names if name.casefold() == wanted.strip().casefold()]
    if wanted in names or len(alike) == 1:
        return wanted if wanted in names else alike[0]
    raise InputError.of(
        "no-such-queue",
        "no queue is called {wanted}. "
        + ("The queues are {queues}." if any(names) else "The one queue has no name.")
        + " Check {@queue}.",
        Place(file),
        wanted=quoted(wanted),
        queues=all_quoted(names),
    )


def _split(table: RawTable, finder: Finder) -> dict[str, RawTable]:
    positions = _queue_columns(table, finder)
    if not positions:
        return {"": table}
    check_lengths(table, max(positions))
    notes: list[Note] = []
    rows: dict[str, list[int]] = {}
    written = _queue_names(table, positions, notes)
    limits.check(table.source, len(set(written)), limits.MOST_QUEUES, "queues")
    meant = _first_spellings(written, notes)
    for index, name in enumerate(written):
        rows.setdefault(meant[name], []).append(index)
    # Cisco's reports call their totals a summary.
    for name in [name for name in rows if names_a_total(name) or key(name) == "summary"]:
        if len(rows) > 1 and not is_own(table):
            notes.append(dropped_totals([table.row_numbers[index] for index in rows.pop(name)]))

    table = table.noting(*notes)
    return {
        name: replace(
            table.select(indices),
            source=part_of(table.source, "queue", name) if len(rows) > 1 else table.source,
        )
        for name, indices in rows.items()
    }


def _first_spellings(written: Sequence[str], notes: list[Note]) -> dict[str, str]:
    """Names that differ only in case, spacing or a last full stop are those of one queue."""
    first: dict[str, str] = {}
    meant = {}
    for name in dict.fromkeys(written):
        meant[name] = first.setdefault(bare_name(name), name)
    if others := [f"{quoted(name)} as {quoted(one)}" for name, one in meant.items() if name != one]:
        spellings = Listed(others, most=6)
        notes.append(assumption("queue-spellings", "Read the queue {names}.", names=spellings))
    return meant


def _queue_columns(table: RawTable, finder: Finder) -> list[int]:
    """The queue column, and any other that is needed to tell rows of one time apart."""
    others = [guess.position for guess in finder.guesses(table.header, vocabulary.CHANNEL)]
    if finder.is_named(vocabulary.QUEUE):
        channels = others if finder.is_named(vocabulary.CHANNEL) else []
        return finder.find(table, vocabulary.QUEUE) + channels
    usual = (guess.position for guess in finder.guesses(table.header, vocabulary.QUEUE))
    named = [at for at in usual if not table.column(at).is_empty()][:1]
    if not named and not others:
        return []
    times = find_times(table, finder).positions()

    def kinds(positions: list[int]) -> int:
        return len(set(zip(*(table.column(at).cells for at in times + positions), strict=True)))

    if named and not is_own(table):
        # A column called "Queue" may also count those who wait.
        cells = table.column(named[0]).distinct()
        counts = len(cells) > 1 and all(re.fullmatch(r"[\d.,]+", cell) for cell in cells)
        named = [] if counts and kinds([]) == len(table.rows) else named
    for at in sorted(others):
        if kinds([*named, at]) > kinds(named):
            named.append(at)
    return named


def _queue_names(table: RawTable, positions: list[int], notes: list[Note]) -> Sequence[str]:
    first, *others = (table.column(at) for at in positions)
    cells = first.cells
    if is_own(table):
        # The apostrophe kept a spreadsheet from taking the name for a formula.
        cells = [cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell for cell in cells]
    elif cells[0]:
        cells = carried_down(cells, "queue", notes)
    if not others:
        return cells
    parts = zip(cells, *(other.cells for other in others), strict=True)
    return [" / ".join(filter(None, name)) for name in parts]


def _interval_sheets(sheets: Sequence[RawTable], finder: Finder) -> list[RawTable]:
    """A table for each sheet with times of day and volumes, or one for all if they are days."""
    # Beside our own intervals, the other sheets are only summaries of them.
    shaped = [unfolded(sheet, finder) for sheet in list(filter(is_own, sheets)) or sheets]
    finder.check_names([*sheets, *shaped])
    joined = crosstabs.with_companions(shaped)
    timed = [table for table in joined if has_times_of_day(table, finder)]
    read = [table for table in timed if volume_columns(table.header, finder)] or timed[:1]
    if not read:
        raise InputError.of(
            "no-sheet-of-intervals",
            "no sheet has a column with times of day. The sheets are {sheets}. Name the column "
            "with {@time_column}, or the sheet with {@sheet}.",
            Place(sheets[0].file),
            sheets=all_quoted(sheet.sheet for sheet in sheets),
        )
    companions = {table.sheet for table in shaped} - {table.sheet for table in joined}
    used = companions | {table.sheet for table in read}
    unread = describe_unread([sheet.sheet for sheet in sheets if sheet.sheet not in used])
    tables = [tidied(table, finder) for table in read]
    if len(tables) > 1 and _are_parts_of_one(tables, finder):
        tables = [_end_to_end(tables)]
    return [table.noting(*unread) for table in tables]


def has_times_of_day(table: RawTable, finder: Finder) -> bool:
    try:
        time = find_times(table, finder).time
    except InputError:
        return False
    cells = set(first_cells(table, time, _ROWS_SAMPLED))
    if any(stamp and stamp[1] for stamp in map(split_stamp, cells)):
        return True
    # Hours as 8, 830 or 0.354.
    numbers = [cell for cell in cells if re.fullmatch(r"\d{1,4}|\d+[.,]\d+", cell)]
    heading = table.header[time]
    is_date = fits(vocabulary.DATE, heading) and not fits(vocabulary.TIME, heading)
    return 2 * len(numbers) > len(cells) and not is_date


def _are_parts_of_one(tables: Sequence[RawTable], finder: Finder) -> bool:
    """Whether the sheets cover different days, and no name suggests that they are queues."""
    days = [_days(table, finder) for table in tables]
    if not all(days) or sum(map(len, days)) > len(set().union(*days)):
        return False
    return all(_names_a_period(table.sheet) for table in tables)


def _days(table: RawTable, finder: Finder) -> set[Row]:
    times = find_times(table, finder)
    if times.date is not None:
        return set(filter(all, table.picked(sorted(times.dates()))))
    stamps = map(split_stamp, table.column(times.time).distinct())
    return {(stamp[0],) for stamp in stamps if stamp and stamp[0]}


def _names_a_period(sheet: str) -> bool:
    """As do "Mon", "March", "Week 12" and "Sheet2"."""
    parts = re.findall(r"[^\W\d_]+", sheet.lower())
    usual = {"day", "week", "wk", "w", "kw", "q", "month", "sheet"}
    return is_day(sheet) or all(word in usual or month_named(word) is not None for word in parts)


def _end_to_end(tables: Sequence[RawTable]) -> RawTable:
    """One table, with the columns of all."""
    by_words = {words(name): name for table in tables for name in table.header}
    header = list(by_words.values())
    rows: list[Row] = []
    places: list[int] = []
    notes: list[Note] = []
    for table in tables:
        check_lengths(table, 0)
        headings = [words(name) for name in table.header]
        rows += table.picked([headings.index(n) if n in headings else None for n in by_words])
        places += table.labels(f"of sheet {quoted(table.sheet)}")
        notes += table.notes
    template = "The sheets {sheets} were read as one queue{?sheet}."
    sheets = all_quoted((table.sheet for table in tables), most=6)
    notes.append(assumption("sheets-joined", template, sheets=sheets))
    return RawTable(tables[0].file, header, rows, places, "", notes=tuple(dict.fromkeys(notes)))
