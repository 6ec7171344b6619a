"""A data frame as a table. No frame library is imported: the frame brings its own."""

from typing import Any

from ...model.errors import InputError
from .. import limits
from ..table import Table
from .header import IsHeader, find_table
from .typed import cell_text, text_rows

_SOURCE = "the data frame"


def frame_table(frame: Any, is_header: IsHeader, most_rows: int) -> Table:
    """The table in a frame of pandas or Polars. Rows are numbered from 0, as `iloc` counts them."""
    if hasattr(frame, "to_frame"):  # A series of volumes, with the times as its index.
        frame = frame.to_frame()
    if not (hasattr(frame, "columns") and hasattr(frame, "to_dict")):
        raise InputError(
            f'The source must be a path, "-" or a data frame, not a {type(frame).__name__}.'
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
    rows, numbers = text_rows(enumerate(zip(*values, strict=True)))
    if not rows:
        raise InputError(f"{_SOURCE} is empty.")
    header = tuple(map(cell_text, names))
    # A frame that was loaded with its titles, or without a header, has its names in a row.
    unnamed = all(name.isdecimal() for name in header)
    if unnamed or (not is_header(header) and any(map(is_header, rows[:20]))):
        return find_table(_SOURCE, rows, numbers, is_header, separator="")
    return Table(_SOURCE, header, rows, numbers, separator="", file=_SOURCE)
