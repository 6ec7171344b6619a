"""The process that `workbook` starts: a workbook on standard input, its sheets on standard output.

It is run as a script and imports nothing of ours, so that it starts without NumPy.
"""

import contextlib
import io
import pickle
import sys

_MOST_MEMORY = 3 << 30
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


def _sheets(content: bytes, rows_left: int, cells_left: int) -> list[tuple[str, int, bytes]]:
    """Each sheet's name, the number of its first row, and its pickled rows."""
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
                sheets.append((about.name, sheet.start[0] + 1, pickle.dumps(sheet.to_python())))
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
        answer = ValueError(str(error))
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
