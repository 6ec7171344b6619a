"""What a file holds and how it would be read, for a person to check before any work."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ..model.errors import InputError
from ..model.notes import Note
from ..readers import vocabulary
from ..readers.columns import Finder
from ..readers.intervals.layouts import is_header
from ..readers.sources import Source, read_tables
from .commands import COMMANDS
from .histories import history_readers
from .queues import forecast_readers
from .study import Study

_ROWS_SHOWN, _COLUMNS_SHOWN = 8, 60


class Preview(NamedTuple):
    notes: Sequence[Note]
    """What was assumed in reading the first queue, or the error that stopped it."""
    header: Sequence[str] = ()
    guesses: Sequence[str | None] = ()
    """The role that each heading suggests."""
    rows: Sequence[Sequence[str]] = ()
    row_count: int = 0
    sheets: Sequence[str] = ()
    queues: Sequence[str] = ()


def roles_of(job: str) -> Sequence[vocabulary.Role]:
    """What a column of this job's file may hold."""
    of_logs = vocabulary.OF_LOGS if COMMANDS[job].reads == "history" else ()
    return (*vocabulary.OF_INTERVALS, *of_logs)


def preview(study: Study, source: Source) -> Preview:
    """The source must bear reading more than once. A file that has cells shows them in any case."""
    try:
        cells = _cells(study, source)
    except InputError as error:
        return Preview([error.note])
    queues: list[str] = []
    try:
        is_history = COMMANDS[study.job].reads == "history"
        readers = (history_readers if is_history else forecast_readers)(study, source)
        queues = list(readers)
        first = readers[queues[0]]()
        notes = list(first.notes)
    except InputError as error:
        notes = [error.note]
    return cells._replace(notes=notes, queues=queues)


def _cells(study: Study, source: Source) -> Preview:
    roles = roles_of(study.job)
    finder = Finder(roles, None)
    read = partial(read_tables, source, partial(is_header, finder=finder), encoding=study.encoding)
    tables = read()
    sheets = [table.sheet for table in tables if table.sheet]
    if study.sheet is not None:
        tables = read(sheet=study.sheet)
    table = next((each for each in tables if is_header(each.header, finder)), tables[0])
    guesses: dict[int, str] = {}
    for role in roles:
        for position in finder.matches(table.header, role):
            guesses.setdefault(position, role.name)
    header = table.header[:_COLUMNS_SHOWN]
    return Preview(
        notes=(),
        header=header,
        guesses=[guesses.get(position) for position in range(len(header))],
        rows=[row[:_COLUMNS_SHOWN] for row in table.rows[:_ROWS_SHOWN]],
        row_count=len(table.rows),
        sheets=sheets,
    )
