"""A source's tables, as one table of intervals for each queue."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...model.errors import InputError
from ...model.wording import counted, listed, numbered, quoted
from .. import columns, limits, names
from ..table import Table
from . import file_metadata
from .options import Options
from .rows import check_lengths
from .shapes import tidied, unfolded

_TOTALS = ("total", "totals", "grandtotal", "subtotal", "summary")


def by_queue(tables: Sequence[Table], options: Options) -> dict[str, Table]:
    """Each queue's table, by the name in its queue column, or else by that of its sheet."""
    if len(tables) == 1:
        tables = [tidied(unfolded(tables[0], options), options)]
    else:
        from .sheets import interval_sheets  # Late, as only workbooks need it.

        tables = interval_sheets(tables, options)
    found = [(table.sheet, *queue) for table in tables for queue in _split(table, options).items()]
    uses = Counter(name for _, name, _ in found)
    queues = {}
    for sheet, name, table in found:
        if len(tables) > 1 and (not name or uses[name] > 1):
            name = f"{sheet} / {name}" if name else sheet
        if name in queues:
            raise InputError(f"{table.file}: two queues are called {quoted(name)}. Give --sheet.")
        queues[name] = table
    return queues


def _split(table: Table, options: Options) -> dict[str, Table]:
    positions = _queue_columns(table, options)
    if not positions:
        return {"": table}
    check_lengths(table, max(positions))
    notes = list(table.notes)
    rows: dict[str, list[int]] = {}
    written = _queue_names(table, positions, notes)
    limits.check(table.source, len(set(written)), limits.MOST_QUEUES, "queues")
    meant = _first_spellings(written, notes)
    for index, name in enumerate(written):
        rows.setdefault(meant[name], []).append(index)
    for name in [name for name in rows if names.key(name) in _TOTALS]:
        if len(rows) > 1 and not file_metadata.is_own_output(table):
            totals = [table.row_numbers[index] for index in rows.pop(name)]
            notes.append(f"Dropped as totals: {numbered('row', totals)}.")

    table = replace(table, notes=tuple(notes))
    return {
        name: replace(
            table.select(indices),
            source=f"{table.source}, queue {quoted(name)}" if len(rows) > 1 else table.source,
        )
        for name, indices in rows.items()
    }


def _first_spellings(written: list[str], notes: list[str]) -> dict[str, str]:
    """Names that differ only in case, spacing or a last full stop are those of one queue."""
    first: dict[str, str] = {}
    meant = {}
    for name in dict.fromkeys(written):
        key = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        meant[name] = first.setdefault(key, name)
    if others := [f"{quoted(name)} as {quoted(own)}" for name, own in meant.items() if name != own]:
        notes.append(f"Read the queue {listed(others)}.")
    return meant


def _queue_columns(table: Table, options: Options) -> list[int]:
    """The queue column, and any other that is needed to tell rows of one time apart."""
    if options.queue_column:
        return columns.find_joined(table, names.QUEUE, options.queue_column, "--queue-column")
    named = [at for at in names.QUEUE.matches(table.header) if not table.column(at).is_empty()][:1]
    others = names.KIND_OF_QUEUE.matches(table.header)
    if not named and not others:
        return []
    times = columns.find_times(table, options.time_column, options.date_column).positions()

    def kinds(positions: list[int]) -> int:
        return len(set(zip(*(table.column(at).cells for at in times + positions), strict=True)))

    if named and not file_metadata.is_own_output(table):
        # A column called "Queue" may also count those who wait.
        cells = table.column(named[0]).distinct()
        counts = len(cells) > 1 and all(re.fullmatch(r"[\d.,]+", cell) for cell in cells)
        named = [] if counts and kinds([]) == len(table.rows) else named
    for at in others:
        if kinds([*named, at]) > kinds(named):
            named.append(at)
    return named


def _queue_names(table: Table, positions: list[int], notes: list[str]) -> list[str]:
    first, *others = (table.column(at) for at in positions)
    cells = list(first.cells)
    if file_metadata.is_own_output(table):
        # The apostrophe kept a spreadsheet from taking the name for a formula.
        cells = [cell[1:] if cell[:2] in ("'=", "'+", "'-", "'@") else cell for cell in cells]
    elif cells[0] and (blanks := cells.count("")):
        notes.append(f"The queue above was carried down to {counted(blanks, 'row')} without one.")
        for index in range(1, len(cells)):
            cells[index] = cells[index] or cells[index - 1]
    if not others:
        return cells
    parts = zip(cells, *(other.cells for other in others), strict=True)
    return [" / ".join(filter(None, name)) for name in parts]
