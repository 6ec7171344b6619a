"""How much is read. More is refused before it can fill the memory."""

from ..model.errors import InputError
from ..model.notes import Place

MOST_BYTES = 250_000_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_ROWS = 2_000_000
MOST_CALLS = 10_000_000
"""The rows of a call log, which are many and short."""
MOST_COLUMNS = 16_384
MOST_CELLS = 50_000_000
MOST_WORKBOOK_CELLS = 25_000_000
"""Empty cells count too, within the rectangle that holds a sheet's others."""
MOST_QUEUES = 100_000
MOST_SLOTS = 10_000_000
"""The intervals of all the dates that have a row, the absent intervals included."""


def check(source: str, count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError.of(
            "past-limit",
            "there are more than {limit:,} {what}, which is the limit. Split the file, or remove "
            "what is not needed.",
            Place(source),
            limit=limit,
            what=what,
        )
