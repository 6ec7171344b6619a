"""The dates that settings give, and above all those of a history to learn from."""

import datetime
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from ..model.calendar import Calendar, day_number
from ..model.checks import Counts, Flags
from ..model.errors import InputError
from ..model.notes import Place, Setting
from ..model.wording import quoted

Date: TypeAlias = str | datetime.date


def checked_day(setting: str, date: object) -> int:
    """The day number of a date that a setting gives."""
    if isinstance(date, datetime.date):
        return day_number(date)
    try:
        return day_number(datetime.date.fromisoformat(str(date)))
    except ValueError:
        raise InputError.of(
            "bad-date",
            "{setting} is {date}. Write a date as 2026-01-31.",
            setting=Setting(setting),
            date=quoted(str(date)),
        ) from None


class DateChoice(NamedTuple):
    """Which of a history's dates to learn from."""

    since: int | None = None
    until: int | None = None
    skip: tuple[int, ...] = ()

    @classmethod
    def checked(
        cls, since: Date | None, until: Date | None, skip: Date | Iterable[Date]
    ) -> "DateChoice":
        given = skip if isinstance(skip, Iterable) and not isinstance(skip, str) else [skip]
        skipped: list[Date] = []
        for each in given:
            skipped += map(str.strip, each.split(",")) if isinstance(each, str) else [each]
        return cls(
            None if since is None else checked_day("since", since),
            None if until is None else checked_day("until", until),
            tuple(checked_day("skip", date) for date in skipped),
        )

    def holds(self, days: Counts) -> Flags:
        kept = ~np.isin(days, self.skip)
        if self.since is not None:
            kept &= days >= self.since
        if self.until is not None:
            kept &= days <= self.until
        return kept

    def check(self, source: str, calendar: Calendar, days: Counts) -> None:
        if self != DateChoice() and not calendar.has_dates:
            raise InputError.of(
                "needs-dates",
                "{@since}, {@until} and {@skip} need full dates in the file. If only the year is "
                "missing, give {@year}.",
                Place(source),
            )
        span = f"{calendar.day_label(days.min())} to {calendar.day_label(days.max())}"
        for day in self.skip:
            if not days.min() <= day <= days.max():
                template = "{@skip}: {date} is outside {source}: {span}."
                date = calendar.day_label(day)
                raise InputError.of("skip-outside", template, date=date, source=source, span=span)
        if not self.holds(days).any():
            template = "{@since}, {@until} and {@skip} leave no date of {span}."
            raise InputError.of("no-dates-left", template, Place(source), span=span)
