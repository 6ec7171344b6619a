"""Which of a history's dates to learn from."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ...model.calendar import Calendar, day_number
from ...model.checks import Counts, Flags
from ...model.errors import InputError

Date: TypeAlias = str | datetime.date


@dataclass(frozen=True)
class Dates:
    since: int | None
    until: int | None
    skip: tuple[int, ...]

    @classmethod
    def checked(
        cls, since: Date | None, until: Date | None, skip: Date | Iterable[Date]
    ) -> "Dates":
        skipped = skip if isinstance(skip, Iterable) and not isinstance(skip, str) else [skip]
        return cls(
            None if since is None else _day("--since", since),
            None if until is None else _day("--until", until),
            tuple(_day("--skip", date) for date in skipped),
        )

    def chosen(self, source: str, calendar: Calendar, days: Counts) -> Flags:
        if self != Dates(None, None, ()) and not calendar.has_dates:
            raise InputError(
                f"{source}: --since, --until and --skip need full dates in the file. "
                "If only the year is missing, give --year."
            )
        span = f"{calendar.day_label(days.min())} to {calendar.day_label(days.max())}"
        for day in self.skip:
            if not days.min() <= day <= days.max():
                raise InputError(f"--skip: {calendar.day_label(day)} is outside {source}: {span}.")
        kept = ~np.isin(days, self.skip)
        if self.since is not None:
            kept &= days >= self.since
        if self.until is not None:
            kept &= days <= self.until
        if not kept.any():
            raise InputError(f"{source}: --since, --until and --skip leave no date of {span}.")
        return kept


def _day(flag: str, date: object) -> int:
    try:
        return day_number(
            date if isinstance(date, datetime.date) else datetime.date.fromisoformat(str(date))
        )
    except ValueError:
        raise InputError(f"{flag} is {date!r}. Write a date as 2026-01-31.") from None
