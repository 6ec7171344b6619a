"""The typed cells of workbooks and data frames, as text that the column readers take."""

import datetime
import decimal
import math
import numbers
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from ..table import Number, Row

_NUMBERS: tuple[type, ...] = (float, int, numbers.Real, decimal.Decimal)


def text_rows(rows: Iterable[tuple[int, Iterable[object]]]) -> tuple[list[Row], list[int]]:
    """The numbered rows that hold anything, and their numbers."""
    texts: list[Row] = []
    kept = []
    for number, row in rows:
        if any(cells := tuple(map(cell_text, row))):
            texts.append(cells)
            kept.append(number)
    return texts, kept


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, _NUMBERS):
        return _number_text(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        clock = f"{int(minutes // 60)}:{int(minutes % 60):02}:{seconds:06.3f}".removesuffix(".000")
        return f"-{clock}" if value.days < 0 else clock
    return str(value).strip()


@lru_cache(maxsize=1 << 14)
def _number_text(value: Any) -> str:
    try:
        number = float(value)
    except (OverflowError, ValueError):
        return "NaN"  # Which is refused, where an empty cell is filled.
    return "" if math.isnan(number) else Number(repr(number).removesuffix(".0"))
