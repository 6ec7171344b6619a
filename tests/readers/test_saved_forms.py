"""One small table, as different programs and people save it."""

import pytest

import waitcast as wc

PLAIN = "time,calls,aht\n08:00,10,200.5\n08:30,1200,210\n09:00,30,220\n"
HEADER, BODY = PLAIN.split("\n", 1)
SEMICOLONS = PLAIN.replace(",", ";")

SAME_TABLE = {
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-be"),
    "utf-32": PLAIN.encode("utf-32"),
    "windows-1252": ("Prévision\n" + PLAIN).encode("cp1252"),
    "windows line ends": PLAIN.replace("\n", "\r\n"),
    "old mac line ends": PLAIN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "decimal commas": SEMICOLONS.replace("200.5", "200,5"),
    "excel's separator line": "sep=;\n" + SEMICOLONS,
    "markdown": "|time|calls|aht|\n|-|-|-|\n"
    + "".join(f"|{r}|\n" for r in BODY.replace(",", "|").split()),
    "thousands commas": PLAIN.replace("1200", '"1,200.00"'),
    "thousands spaces": PLAIN.replace("1200", "1\u00a0200"),
    "spaces after commas": PLAIN.replace(",", ", "),
    "blank rows": PLAIN.replace("\n", "\n\n,,\n"),
    "trailing separators": PLAIN.replace("\n", ",\n"),
    "title": "Calls, by time of day\nExported,2026-03-01\n\n" + PLAIN,
    "title in the header's words": "Time of day,Call volume\n" + PLAIN,
    "units": f"{HEADER}\nhh:mm,calls,s\n{BODY}",
    "totals": PLAIN + "Total,1240,210\n",
    "footnote": PLAIN + "\nPrinted by Anna on 3 May 2026 09:14\n",
    "header again": PLAIN.replace("09:00", f"{HEADER}\n09:00"),
    "other names": "Interval Start,Calls Offered,Avg Handle Time (s)\n" + BODY,
    "no name for the time": ",calls,aht\n" + BODY,
    "joined names": "CallsDateTime,CallsOffered,CallsAHT\n" + BODY,
    "note on one row": PLAIN.replace("aht", "aht,note").replace("210", '210,"a\nb"'),
}


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_gives_the_same_rows(read, content):
    forecast = read(content)
    assert forecast.start == ["08:00", "08:30", "09:00"]
    assert forecast.calls.tolist() == [10, 1200, 30]
    assert forecast.aht.tolist() == [200.5, 210, 220]


@pytest.mark.parametrize(
    ("form", "report"),
    [
        ("windows-1252", "read as Windows-1252"),
        ("decimal commas", "decimal comma"),
        ("title", "Skipped above the header: rows 1 and 2."),
        ("units", "Row 2 has no figures"),
        ("totals", "Dropped as totals: row 5."),
        ("footnote", "Dropped below the table: row 6."),
        ("header again", "Dropped as the header again: row 4."),
    ],
)
def test_reports_what_it_passed_over(read, form, report):
    assert report in " ".join(read(SAME_TABLE[form]).assumptions)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (",,\n,,\n", "every cell is empty"),
        (HEADER, "no rows with a time"),
        (BODY, "there is no header"),
        (PLAIN.replace(",", " "), "only one column"),
        (b"PK\x03\x04...", "cannot be read as a workbook"),
        (b"\x89PNG\0\0\0\r" * 9, "not a text file"),
        (PLAIN.replace("1200", "1,200"), "row 3: the row has 4 cells and the header has 3"),
        (PLAIN.replace("1200,", ""), "row 3: the row has 2 cells and the header has 3"),
        (PLAIN.replace("1200", '"1200'), 'row 3: a quote (") is never closed'),
    ],
)
def test_names_the_cause(refusal, content, message):
    assert message in refusal(content)


def test_takes_a_stated_encoding(read, refusal):
    content = PLAIN.replace("calls", "звонки").encode("cp1251")
    assert read(content, encoding="cp1251", calls_column="звонки").calls[0] == 10
    assert "not utf-8 text" in refusal(content, encoding="utf-8")
    assert "encoding" in refusal(content, encoding="klingon")


@pytest.mark.parametrize(
    ("saved", "stated"),
    [("utf-8", "cp1251"), ("utf-8-sig", "cp1251"), ("utf-16", "cp1251"), ("utf-8", "utf-16")],
)
def test_a_stated_encoding_yields_to_an_evident_one(read, saved, stated):
    content = PLAIN.replace("calls", "звонки").encode(saved)
    forecast = read(content, encoding=stated, calls_column="звонки")
    assert forecast.calls[0] == 10
    assert "encoding-evident" in [note.code for note in forecast.notes]


def test_names_a_path_that_cannot_be_read(tmp_path):
    with pytest.raises(wc.InputError, match=r"gone\.csv: there is no such file"):
        wc.read_forecast(tmp_path / "gone.csv")
    with pytest.raises(wc.InputError, match="cannot be read"):
        wc.read_forecast(tmp_path)
