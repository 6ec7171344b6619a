"""Made-up files, with which to try each screen."""

import datetime
import math
import random
from collections.abc import Iterable, Iterator
from typing import Any

_MONDAY = datetime.date(2026, 3, 2)
_WEEKDAYS = (1.2, 1.05, 1.0, 0.97, 0.9, 0.5)
_SHIFTS = """name,days,start,end,breaks
Early A,Mon-Fri,08:00,16:00,11:30-12:00
Early B,Mon-Fri,08:00,16:00,12:30-13:00
Middle,Mon-Fri,09:30,17:30,13:00-13:30
Late,Mon-Fri,12:00,20:00,16:00-16:30
Morning,Mon-Fri,08:00,12:00,
Mid-morning,Mon-Fri,09:00,13:00,
Afternoon,Mon-Fri,13:00,17:00,
Evening,Mon-Fri,15:00,20:00,
Saturday,Sat,09:00,14:00,
"""
_GROUPS = """group,skills,cost,max
sales,vip > sales,1,
support,support,1,
general,"vip > sales, support",1.1,8
"""
_QUEUES = """queue,target,patience
vip,90/15,3min
sales,80/20,3min
support,80/60,6min
"""


def files() -> dict[str, Any]:
    """For each sample: its main file, and those that go with it by their settings' names."""
    chance = random.Random(1)
    week = [(*row, _agents(row[1], day)) for day in range(6) for row in _rows(day)]
    history: list[tuple[str, str, int, int]] = []
    for day in range(-84, 0):
        history += _rows(day, chance.gauss(1 + day / 1000, 0.04), chance)
    today = [row for row in _rows(0, 1.12, chance) if row[1] < "11:30"]
    shares = {"vip": 0.1, "sales": 0.3, "support": 0.5}
    centre = [(queue, *row[1:]) for queue, share in shares.items() for row in _rows(1, share)]
    return {
        "history": {"file": _table("history", "date,time,calls,aht", history), "settings": {}},
        "week": {
            "file": _table("week", "date,time,calls,aht,agents", week),
            "settings": {
                "actuals": _table("today", "date,time,calls,aht", today),
                "shifts": _file("shifts", _SHIFTS),
            },
        },
        "centre": {
            "file": _table("centre", "queue,time,calls,aht", centre),
            "settings": {"groups": _file("groups", _GROUPS), "queues": _file("queues", _QUEUES)},
        },
    }


def _rows(
    day: int, factor: float = 1.0, chance: random.Random | None = None
) -> Iterator[tuple[str, str, int, int]]:
    """The half-hours of a day, counted from the Monday, with a morning and an afternoon peak."""
    date = _MONDAY + datetime.timedelta(day)
    for half_hour in {5: range(18, 28), 6: ()}.get(date.weekday(), range(16, 40)):
        hour = half_hour / 2
        peaks = math.exp(-((hour - 10.5) ** 2) / 4) + 0.75 * math.exp(-((hour - 15) ** 2) / 8)
        calls = factor * _WEEKDAYS[date.weekday()] * (25 + 140 * peaks)
        if chance:
            calls = chance.gauss(calls, math.sqrt(calls))
        clock = f"{half_hour // 2:02}:{half_hour % 2 * 30:02}"
        yield date.isoformat(), clock, round(calls), round(245 + 20 * peaks)


def _agents(clock: str, day: int) -> int:
    """The same roster every weekday, so that it falls short on Monday."""
    if day == 5:
        return 16
    steps = {"18:00": 11, "16:30": 20, "12:00": 26, "09:30": 31, "09:00": 24, "08:00": 16}
    return next(agents for start, agents in steps.items() if clock >= start)


def _table(name: str, header: str, rows: Iterable[Iterable[object]]) -> dict[str, str]:
    return _file(name, "\n".join([header, *(",".join(map(str, row)) for row in rows)]))


def _file(name: str, text: str) -> dict[str, str]:
    return {"name": f"sample-{name}.csv", "text": text}
