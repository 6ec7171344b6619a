"""Data frames as tables, and the typed cells of frames and workbooks as text.

No frame library is imported: the frame brings its own.
"""

import datetime
import decimal
import math
import numbers
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from ...model.errors import InputError
from ...model.notes import Place
from .. import limits
from ..rows import IsHeader, find_table
from ..table import MergedNumber, Number, RawTable, Row

_NUMBERS: tuple[type, ...] = (float, int, numbers.Real, decimal.Decimal)
_SOURCE = "the data frame"


def frame_table(frame: Any, is_header: IsHeader, most_rows: int) -> RawTable:
    """The table in a frame of pandas or Polars. Rows are numbered from 0, as `iloc` counts them."""
    if hasattr(frame, "to_frame"):  # A series of volumes, with the times as its index.
        frame = frame.to_frame()
    if not (hasattr(frame, "columns") and hasattr(frame, "to_dict")):
        raise InputError.of(
            "bad-source",
            'The source must be a path, "-", bytes, an open file or a data frame, not a {kind}.',
            kind=type(frame).__name__,
        )
    limits.check(_SOURCE, len(frame), most_rows, "rows")
    limits.check(_SOURCE, len(frame) * len(frame.columns), limits.MOST_CELLS, "cells")
    names = list(frame.columns)
    if hasattr(frame, "iloc"):
        values = [frame.iloc[:, at].tolist() for at in range(len(names))]
        index = frame.index
        for level, name in reversed(list(enumerate(index.names))):
            # An index of bare row numbers holds no data.
            if name not in names and (name is not None or index.dtype.kind not in "iu"):
                names.insert(0, name)
                values.insert(0, index.get_level_values(level).tolist())
    else:
        values = [list(frame[name]) for name in names]
    rows, row_numbers = text_rows(enumerate(zip(*values, strict=True)))
    if not rows:
        raise InputError.of("empty-file", "it is empty.", Place(_SOURCE))
    header = tuple(map(cell_text, names))
    # A frame that was loaded with its titles, or without a header, has its names in a row.
    unnamed = all(name.isdecimal() for name in header)
    if unnamed or (not is_header(header) and any(map(is_header, rows[:20]))):
        return find_table(_SOURCE, rows, row_numbers, is_header, separator="")
    return RawTable(_SOURCE, header, rows, row_numbers, separator="")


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
    if type(value) is tuple and len(value) == 1 and isinstance(value[0], float | int):
        return MergedNumber(_number_text(value[0]))  # So `unpack` marks a merged cell's copies.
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
