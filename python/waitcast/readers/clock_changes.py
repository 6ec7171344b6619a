"""Time zones, and the nights on which an hour comes twice or not at all."""

import datetime
from typing import NamedTuple

import numpy as np

from ..model.calendar import HOUR, MINUTE, Calendar, wall_time
from ..model.errors import InputError
from ..model.notes import Note, Place, assumption
from .clock import utc_offset, written_zone
from .lexicon import words
from .stamps import Stamps

Zone = datetime.tzinfo | None

_SUNDAY = 6
# Every zone's offset, and the moment when it changes, is a multiple of this.
_ZONE_STEP = 15 * MINUTE


class _Night(NamedTuple):
    """A month's first Sunday on or after a day, and the hours that a change may touch."""

    month: int
    earliest_day: int
    hours: tuple[int, ...]


# North America, Europe, Australia and New Zealand.
_BACK = (_Night(11, 1, (1,)), _Night(10, 25, (1, 2, 3)), _Night(4, 1, (2,)))
_FORWARD = (_Night(3, 8, (2,)), _Night(3, 25, (1, 2, 3)), _Night(10, 1, (2,)), _Night(9, 24, (2,)))


def on_local_clock(stamps: Stamps, zone: Zone, notes: list[Note]) -> Stamps:
    """With a `zone`, the times that name another zone are converted to it."""
    column = stamps.column
    in_utc = not {"utc", "gmt"}.isdisjoint(words(column.name))
    is_zoned = in_utc or written_zone(column.cells[0])
    if zone is None:
        if is_zoned:
            template = "Times are taken as written: their time zone is not applied{?timezone}."
            notes.append(assumption("zone-not-applied", template))
        return stamps
    if not stamps.calendar.has_dates:
        problem = "{@timezone} needs dates, with their year."
        raise InputError.of("timezone-needs-dates", problem, Place(column.source))
    if not is_zoned:
        template = "Times are taken as those of {zone}{?timezone}."
        notes.append(assumption("zone-assumed", template, zone=str(zone)))
        return stamps

    written = [written_zone(cell) or ("UTC" if in_utc else "") for cell in column.cells]
    offsets = {text: utc_offset(text) for text in dict.fromkeys(written)}
    for text, offset in offsets.items():
        if offset is None:
            raise column.error(
                written.index(text),
                "no-offset",
                "does not give its offset from UTC. Write Z or +01:00, or leave out {@timezone}.",
            )
    utc = stamps.times - np.array([offsets[text] for text in written])
    moments, moment_of_row = np.unique(utc // _ZONE_STEP * _ZONE_STEP, return_inverse=True)
    ahead = np.array([_ahead_of_utc(moment, zone) for moment in moments.tolist()])
    template = "Times were converted to those of {zone}{?timezone}."
    notes.append(assumption("zone-converted", template, zone=str(zone)))
    return stamps._replace(times=utc + ahead[moment_of_row])


def comes_twice(hour: int, calendar: Calendar, zone: Zone) -> bool:
    """Whether clocks go back over the hour that starts at this time: in `zone`, or anywhere."""
    if zone is not None:
        return _change(hour, zone) == -HOUR
    return calendar in (Calendar.DATES, Calendar.NO_YEAR) and _is_one_of(_BACK, hour, calendar)


def never_comes(hour: int, calendar: Calendar, zone: Zone) -> bool:
    """Whether clocks go forward over the hour that starts at this time."""
    if zone is not None:
        return _change(hour, zone) == HOUR
    return calendar.has_dates and _is_one_of(_FORWARD, hour, calendar)


def _is_one_of(nights: tuple[_Night, ...], hour: int, calendar: Calendar) -> bool:
    time = wall_time(hour)
    return (calendar == Calendar.NO_YEAR or time.weekday() == _SUNDAY) and any(
        time.month == night.month and 0 <= time.day - night.earliest_day < 7
        for night in nights
        if time.hour in night.hours
    )


def _change(hour: int, zone: datetime.tzinfo) -> float:
    time = wall_time(hour)
    before, after = (zone.utcoffset(time.replace(fold=fold)) for fold in (0, 1))
    assert before is not None
    assert after is not None
    return (after - before).total_seconds()


def _ahead_of_utc(moment: int, zone: datetime.tzinfo) -> int:
    utc = wall_time(moment)
    local = zone.fromutc(utc.replace(tzinfo=zone)).replace(tzinfo=None)
    return round((local - utc).total_seconds())
