"""The process that `workbook` starts: a workbook on standard input, its sheets on standard output.

It is run as a script and imports nothing of ours, so that it starts without NumPy.
"""

import contextlib
import datetime
import io
import pickle
import sys
from typing import Any

_MOST_MEMORY = 2 << 30
_BATCH = 5000
_MOST_CPU_SECONDS = 120
_DAY_ZERO = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}


def _limit_this_process() -> None:
    if sys.platform != "win32":
        import resource

        for kind, most in (
            (resource.RLIMIT_CORE, 0),
            (resource.RLIMIT_CPU, _MOST_CPU_SECONDS),
            (resource.RLIMIT_AS, _MOST_MEMORY),
        ):
            with contextlib.suppress(ValueError, OSError):  # A lower limit stands already.
                resource.setrlimit(kind, (most, most))


def _sheets(content: bytes, rows_left: int, cells_left: int) -> list[tuple[str, bool, list[bytes]]]:
    """Each sheet's name, whether it is visible, and its numbered rows in pickled batches."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            rows_left -= sheet.height
            cells_left -= sheet.height * sheet.width
            if rows_left < 0 or cells_left < 0:
                raise MemoryError
            if sheet.start:
                cells = sheet.to_python()
                _restore_long_times(cells)
                _unmerge(cells, sheet.start, sheet.merged_cell_ranges or [])
                numbered = enumerate(cells, start=sheet.start[0] + 1)
                rows = [(number, row) for number, row in numbered if row.count("") < len(row)]
                batches = (rows[at : at + _BATCH] for at in range(0, len(rows), _BATCH))
                is_visible = about.visible == SheetVisibleEnum.Visible
                sheets.append((about.name, is_visible, list(map(pickle.dumps, batches))))
    return sheets


def _restore_long_times(cells: list[list[Any]]) -> None:
    """A time from 24:00 on arrives as one of the first dates of the workbook's calendar."""
    for row in cells:
        for at, value in enumerate(row):
            if isinstance(value, datetime.date) and value.year in _DAY_ZERO and value.month < 3:
                moment = datetime.datetime.fromisoformat(value.isoformat())
                row[at] = moment - _DAY_ZERO[value.year]


def _unmerge(cells: list[list[Any]], origin: tuple[int, int], merged: list[Any]) -> None:
    """Give a merged cell's value to each row of figures that it spans, and a number to each column.

    The copy of a number is put in a tuple, by which the readers know it.
    """
    for (top, left), (bottom, right) in merged:
        top, bottom, left, right = (
            *(row - origin[0] for row in (top, bottom)),
            *(column - origin[1] for column in (left, right)),
        )
        if not (0 <= top < len(cells) and 0 <= left < len(cells[top])):
            continue
        value = cells[top][left]
        is_number = isinstance(value, float | int)
        for row in cells[top : bottom + 1]:
            if any(not isinstance(cell, str) or cell[:1].isdigit() for cell in row):
                for at in range(left, min(right if is_number else left, len(row) - 1) + 1):
                    if row[at] == "":
                        row[at] = (value,) if is_number else value


def main() -> None:
    _limit_this_process()
    answer: object
    try:
        answer = _sheets(sys.stdin.buffer.read(), *map(int, sys.argv[1:]))
    except MemoryError:
        sys.exit(1)
    except ImportError as error:
        answer = error
    except BaseException as error:  # A panic in Rust is no Exception.
        if "limit exceeded" in str(error):  # Newer versions refuse the largest ranges themselves.
            sys.exit(1)
        answer = ValueError(str(error))
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
