"""The process that `workbook` starts: a workbook on standard input, its sheets on standard output.

It is run as a script and imports nothing of ours, so that it starts without NumPy.
"""

import contextlib
import io
import pickle
import sys

_MOST_MEMORY = 2 << 30
_BATCH = 5000
_MOST_CPU_SECONDS = 120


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


def _sheets(content: bytes, rows_left: int, cells_left: int) -> list[tuple[str, list[bytes]]]:
    """Each sheet's name, and its numbered rows in pickled batches."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum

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
                numbered = enumerate(sheet.to_python(), start=sheet.start[0] + 1)
                rows = [(number, row) for number, row in numbered if row.count("") < len(row)]
                batches = (rows[at : at + _BATCH] for at in range(0, len(rows), _BATCH))
                sheets.append((about.name, list(map(pickle.dumps, batches))))
    return sheets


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
