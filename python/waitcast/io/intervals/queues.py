"""A source's tables, as one table for each queue."""

from collections.abc import Sequence
from dataclasses import replace

from .. import columns, names
from ..sources import describe_unread
from ..table import Table
from ..wording import quoted
from .options import Options


def by_queue(tables: Sequence[Table], options: Options) -> dict[str, Table]:
    read = [
        t
        for t in tables
        if columns.is_header(t.header, options.time_column, options.calls_column)
        and names.TIME.matches(t.header)
    ] or list(tables[:1])
    unread = describe_unread([t.sheet for t in tables if all(t is not r for r in read)])
    queues = {}
    for table in read:
        table = replace(table, notes=(*table.notes, *unread))
        at = columns.find(table, names.QUEUE, options.queue_column, "--queue-column")
        if at is None:
            queues[table.sheet if len(read) > 1 else ""] = table
            continue
        rows: dict[str, list[int]] = {}
        for index, name in enumerate(table.column(at).cells):
            rows.setdefault(name, []).append(index)
        for name, indices in rows.items():
            source = f"{table.source}, queue {quoted(name)}"
            queues[name] = replace(table.select(indices), source=source)
    return queues
