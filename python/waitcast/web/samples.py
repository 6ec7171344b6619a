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


def files() -> dict[str, Any]:
    """Each is under the name of the member or the setting that takes it."""
    chance = random.Random(1)
    week = [(*row, _agents(row[1], day)) for day in range(6) for row in _rows(day)]
    history = []
    for day in range(-84, 0):
        history += _rows(day, chance.gauss(1 + day / 1000, 0.04), chance)
    today = [row for row in _rows(0, 1.12, chance) if row[1] < "11:30"]
    return {
        "forecast": _file("sample-week.csv", "date,time,calls,aht,agents", week),
        "history": _file("sample-history.csv", "date,time,calls,aht", history),
        "actuals": _file("sample-today.csv", "date,time,calls,aht", today),
        "shifts": {"name": "sample-shifts.csv", "text": _SHIFTS},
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


def _file(name: str, header: str, rows: Iterable[Iterable[object]]) -> dict[str, str]:
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    return {"name": name, "text": "\n".join(lines) + "\n"}
