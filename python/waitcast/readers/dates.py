"""Dates and weekdays in any usual spelling, in English and six other languages of western Europe.

The order of day and month is decided by the whole column.
"""

import datetime
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

from ..model.calendar import FIRST_MONDAY, MONTHS, WEEKDAYS, Calendar, day_number, weekday
from ..model.errors import InputError
from ..model.notes import Note, Setting, assumption, warning
from ..model.wording import quoted
from .clock import TO, without_midnight
from .lexicon import plain
from .table import Column

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_NOT_A_DATE = "has no date that can be read. Write it as 2026-01-31 or 31 Jan 2026."
SPREADSHEET_1970 = 25569
# Read the wrong way round, days become months: the dates then lie this much further apart.
_DECISIVE_SPREAD = 4
_LONGEST_DATE = 40
_YEARS = range(1000, 9000)
_FILLERS = ("de", "del", "of", "den", "feira")

_WEEKDAYS = (
    " ".join(WEEKDAYS),
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta sabado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "mo tu we th fr sa su",
    "mo di mi do fr sa so",
    "ma di wo do vr za zo",
    "mon tues weds thurs fri sat sun",
)
_MONTHS = (
    " ".join(MONTHS),
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "jan feb mrz",
    "jan feb mrt",
)
_SETS_OF_DAYS = {
    **dict.fromkeys(("all", "daily", "every day", "any", "todos", "taglich", "tous"), range(7)),
    **dict.fromkeys(("weekday", "weekdays", "laborables", "dias uteis", "semaine"), range(5)),
    **dict.fromkeys(("weekend", "weekends", "week-end", "wochenende"), range(5, 7)),
    **dict.fromkeys(("fin de semana", "fim de semana"), range(5, 7)),
}


class Refuse(Protocol):
    """Makes the error for a date's text, as `Column.error` does for a row."""

    def __call__(self, text: str, code: str, problem: str, /, **values: Any) -> InputError: ...


class _Date(NamedTuple):
    year: int | None
    month: int
    day: int


def weekday_named(text: str) -> int | None:
    """From 0 for Monday, if `text` is a weekday's name or its usual abbreviation."""
    return _spellings(_WEEKDAYS).get(_bare(text).removesuffix("-feira"))


def month_named(text: str) -> int | None:
    """From 0 for January."""
    return _spellings(_MONTHS).get(_bare(text))


def _bare(text: str) -> str:
    return plain(text).lower().rstrip(".")


@cache
def _spellings(languages: tuple[str, ...]) -> dict[str, int | None]:
    """Each name, and each start of three letters or more that has one meaning."""
    meanings: dict[str, int | None] = {}
    for language in languages:
        for index, name in enumerate(language.lower().split()):
            for end in range(min(3, len(name)), len(name) + 1):
                if meanings.setdefault(name[:end], index) != index:
                    meanings[name[:end]] = None
    return meanings


def parse_weekdays(text: str) -> list[int] | None:
    """The weekdays in "Mon-Fri", "Sat, Sun", "weekends" and the like, from 0 for Monday."""
    text = plain(text).lower().strip(",;: ").replace("-feira", "")
    if text in _SETS_OF_DAYS:
        return list(_SETS_OF_DAYS[text])
    days: list[int] = []
    for part in re.split(r"[\s,;/|+&]+(?:(?:and|y|e|und|et)\s+)?", re.sub(TO, "-", text)):
        ends = [day for day in map(weekday_named, part.split("-")) if day is not None]
        if len(ends) != part.count("-") + 1 or len(ends) > 2:
            return None
        days += [(ends[0] + later) % 7 for later in range((ends[-1] - ends[0]) % 7 + 1)]
    return days


def read_dates(
    texts: Sequence[str],
    order: str | None,
    year: int | None,
    refuse: Refuse,
    notes: list[Note],
    weekdays: Sequence[str] = (),
) -> tuple[list[int], Calendar]:
    """The day number of each text. Each differs from the one before it.

    `weekdays` has the cell beside each text in a column that may name its weekday.
    """
    if all(weekday_named(text) is not None for text in set(texts)):
        return _weekdays(texts), Calendar.WEEKDAYS
    if all(re.fullmatch(r"(day ?)?\d{1,3}", text, re.IGNORECASE) for text in texts):
        return [int(re.sub(r"\D", "", text)) for text in texts], Calendar.NUMBERED
    if all(re.fullmatch(r"\d{5}", text) for text in texts):
        template = "Dates are a spreadsheet's day numbers, counted from 1900."
        notes.append(assumption("spreadsheet-dates", template))
        return [int(text) - SPREADSHEET_1970 for text in texts], Calendar.DATES

    orders = [order] if order else ["dmy", "mdy", "ymd"] if len(texts) > 1 else ["dmy", "mdy"]
    parsed = {each: [_parse(text, each) for text in texts] for each in orders}
    days = {each: _day_numbers(dates, year) for each, dates in parsed.items()}
    valid = {each: numbers for each, numbers in days.items() if len(numbers) == len(texts)}
    if not valid:
        raise refuse(texts[max(map(len, days.values()))], "bad-date", _NOT_A_DATE)
    first = parsed[next(iter(valid))][0]
    has_year = year is not None or (first is not None and first.year is not None)
    if has_year:
        valid = _on_their_weekdays(valid, texts, weekdays, notes)

    chosen = _likeliest_order(valid, texts, refuse)
    if not order and any(numbers != days[chosen] for numbers in days.values()):
        template = "Dates are written {order}{?date_order}."
        notes.append(assumption("date-order", template, order=ORDERS[chosen]))
    if not has_year:
        template = "The dates have no year, so no weekday is named{?year}."
        notes.append(assumption("no-year", template))
    return days[chosen], Calendar.DATES if has_year else Calendar.NO_YEAR


def read_full_dates(
    columns: Sequence[Column], order: str | None, notes: list[Note], weekdays: Column | None = None
) -> dict[str, int]:
    """The day number of each cell that is not blank. The columns are all read in one order.

    `weekdays` stands beside the first column, and may name its dates' weekdays.
    """
    column_of = {cell: column for column in columns for cell in column.distinct()}
    cell_of = {without_midnight(cell): cell for cell in column_of}
    if not cell_of:
        return {}

    def refuse(text: str, code: str, problem: str, /, **values: Any) -> InputError:
        return column_of[cell_of[text]].unreadable([cell_of[text]], code, problem, **values)

    texts, beside = list(cell_of), []
    if weekdays is not None:
        named = dict(zip(reversed(columns[0].cells), reversed(weekdays.cells), strict=True))
        beside = [named.get(cell, "") for cell in cell_of.values()]
    days, calendar = read_dates(texts, order, None, refuse, notes, beside)
    if not calendar.has_dates:
        raise refuse(texts[0], "bad-date", "is not a full date. Write it as 2026-01-31.")
    day_of = dict(zip(texts, days, strict=True))
    return {cell: day_of[without_midnight(cell)] for cell in column_of}


def _on_their_weekdays(
    readings: dict[str, list[int]], texts: Sequence[str], beside: Sequence[str], notes: list[Note]
) -> dict[str, list[int]]:
    """The readings that agree with the weekdays in or beside the dates. If none does, all."""
    named = [weekday_named(cell) for cell in beside] or [_weekday_in(text) for text in texts]
    wrong = {
        order: [at for at, day in enumerate(named) if day not in (None, weekday(days[at]))]
        for order, days in readings.items()
    }
    if agreeing := {order: days for order, days in readings.items() if not wrong[order]}:
        return agreeing
    at = min(wrong.values(), key=len)[0]
    notes.append(
        warning(
            "weekday-disagrees",
            "The file has {date} on a {weekday}, which it is not. The dates were used: check "
            "them, {@date_order} and {@year}.",
            date=quoted(texts[at]),
            weekday=WEEKDAYS[named[at] or 0],
        )
    )
    return readings


def _weekday_in(text: str) -> int | None:
    names = [word for word in re.findall(r"[^\W\d_]{3,}", text) if month_named(word) is None]
    return next((day for day in map(weekday_named, names) if day is not None), None)


def is_day(text: str) -> bool:
    """Whether the text, met outside a column of dates, names a weekday or a date."""
    if not 1 < len(text) <= _LONGEST_DATE:
        return False
    if weekday_named(text) is not None or re.fullmatch(r"day ?\d{1,3}", text, re.IGNORECASE):
        return True
    # 8.30 and 8:30 are times, and 8-9 is an hour.
    if ":" in text or re.fullmatch(r"\d+[^\d/]\d+", text):
        return False
    return any(_day_numbers([_parse(text, order)], None) for order in ("dmy", "mdy"))


def _likeliest_order(valid: dict[str, list[int]], texts: Sequence[str], refuse: Refuse) -> str:
    def spread(order: str) -> int:
        return sum(abs(later - earlier) for earlier, later in pairwise(valid[order]))

    best, *others = sorted(valid, key=spread)
    for rival in others:
        if valid[rival] == valid[best] or spread(rival) > _DECISIVE_SPREAD * spread(best):
            continue
        # Nobody writes the month first with dots.
        if "dmy" in valid and re.search(r"\d\.\d+\.", texts[0]):
            return "dmy"
        unclear = next(
            t for t, a, b in zip(texts, valid[best], valid[rival], strict=True) if a != b
        )
        raise refuse(
            unclear,
            "date-order-unclear",
            "could be {one} or {other}. Give {setting} or {rival}.",
            one=ORDERS[best],
            other=ORDERS[rival],
            setting=Setting("date_order", best),
            rival=rival,
        )
    return best


def _weekdays(texts: Sequence[str]) -> list[int]:
    weekdays = [weekday_named(text) or 0 for text in texts]
    days = [FIRST_MONDAY + weekdays[0]]
    for earlier, later in pairwise(weekdays):
        days.append(days[-1] + (later - earlier) % 7)
    return days


@lru_cache(maxsize=1 << 14)
def _parse(text: str, order: str) -> _Date | None:
    """The date's parts. `order` counts only where the spelling leaves it open."""
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|[\u5e74\u6708\u65e5]", " ", text)
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    figures = re.findall(r"\d{1,5}", text)
    names = [word for word in re.findall(r"[^\W\d_]+", text) if word.lower() not in _FILLERS]
    words = [word for word in names if weekday_named(word) is None]
    if not words and len(figures) < 3:  # "Mar" is a month, and also a Tuesday in Spain.
        words = [word for word in names if month_named(word) is not None][-1:]
    if words:
        month = month_named(words[0])
        if month is None or len(words) > 1:
            return None
        figures.insert(1, str(month + 1))
        order = "dmy"
    if len(figures) == 3 and len(figures[0]) == 4:
        order = "ymd"
    elif len(figures) == 2:
        order = order.replace("y", "")
    if len(figures) != len(order):
        return None
    parts = dict(zip(order, figures, strict=True))
    year = parts.get("y")
    if year is None:
        return _Date(None, int(parts["m"]), int(parts["d"]))
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    return _Date(century + int(year), int(parts["m"]), int(parts["d"]))


def _day_numbers(dates: Sequence[_Date | None], year: int | None) -> list[int]:
    """The day numbers, up to the first date that does not exist."""
    new_years = [0]
    for earlier, later in pairwise(dates):
        months_back = earlier.month - later.month if earlier and later else 0
        # From January to December is a step back, in a file with the newest row first.
        turned = -1 if months_back == -11 else months_back > 6
        new_years.append(new_years[-1] + turned)
    if year is None:
        # Any year will do that has a 29 February just where the file has one.
        leap = [n for n, d in zip(new_years, dates, strict=True) if d and d[1:] == (2, 29)]
        year = 2004 - leap[0] if leap else 2001

    days = []
    for date, passed in zip(dates, new_years, strict=True):
        if date is None or dates[0] is None or (date.year is None) != (dates[0].year is None):
            break
        if date.year is not None and date.year not in _YEARS:
            break
        try:
            days.append(day_number(datetime.date(date.year or year + passed, *date[1:])))
        except ValueError:
            break
    return days
