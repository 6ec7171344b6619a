"""Small tables for the readers."""

from waitcast.readers.history import past_readers

CALLS = [40, 90, 60, 20]
ANSWERED, ABANDONED = [38, 85, 57, 20], [2, 5, 3, 0]


def table(**columns):
    """Half-hours from 08:00. In a heading, a double underscore stands for a space."""
    rows = zip(*(c if isinstance(c, list) else [c] * 4 for c in columns.values()), strict=True)
    lines = [
        f"{8 + n // 2}:{n % 2 * 30:02},{','.join(map(str, row))}" for n, row in enumerate(rows)
    ]
    return "\n".join([",".join(["time", *columns]).replace("__", " "), *lines])


def warned(forecast):
    return [note.code for note in forecast.notes if note.kind == "warning"]


def past(text, **keywords):
    source = text.encode() if isinstance(text, str) else text
    readers = past_readers(source, keywords)
    return next(iter(readers.values()))()
