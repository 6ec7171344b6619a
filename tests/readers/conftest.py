import openpyxl
import pytest

import waitcast as wc


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as calls.csv, and read it."""

    def save_and_read(content, **options):
        path = tmp_path / "calls.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return wc.read_forecast(path, **options)

    return save_and_read


@pytest.fixture
def workbook(tmp_path):
    """Save sheets, each a list of rows, as calls.xlsx."""

    def save(sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "calls.xlsx")
        return tmp_path / "calls.xlsx"

    return save


@pytest.fixture
def refusal(read):
    """The message with which a file is refused."""

    def message(content, **options):
        with pytest.raises(wc.InputError) as caught:
            read(content, **options)
        return str(caught.value)

    return message


@pytest.fixture
def refused(read):
    """The code of the note with which a file is refused, and the setting that it names."""

    def code_and_setting(content, **options):
        with pytest.raises(wc.InputError) as caught:
            read(content, **options)
        return caught.value.note.code, caught.value.note.setting

    return code_and_setting
