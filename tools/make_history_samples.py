"""Makes up the histories in examples/. Run it from the project's root.

The tests of forecasting use the same makers, because the truth behind their data is known.
"""

import csv
import datetime
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import waitcast as wc

MONDAY = datetime.datetime(2026, 1, 5)
HALF_HOUR = 1800
LOG_HEADER = ("arrival", "wait", "talk", "outcome", "agent")
SERVED_HEADER = ("date", "time", "calls", "aht", "service level", "abandoned", "scheduled")


def day_factor(random: np.random.Generator, cv: float) -> float:
    variance = math.log1p(cv**2)
    return random.lognormal(-variance / 2, math.sqrt(variance))


def day_of_calls(
    random: np.random.Generator,
    opens: datetime.datetime,
    calls: Sequence[float],
    duties: Sequence[Sequence[tuple[float, float]]],
    aht: float,
    patience: float,
    aht_cv: float = 1.0,
) -> Iterator[tuple[str, int, int | str, str, str]]:
    """A first-come, first-served day, in which the agent who has been idle longest answers.

    `calls` has the mean for each half-hour, and `duties` each agent's spells at the desk, in
    seconds since opening.
    """
    counts = random.poisson(calls)
    arrivals = np.repeat(np.arange(counts.size), counts) + random.random(counts.sum())
    free = [0.0] * len(duties)

    def could_answer(agent: int, arrival: float) -> float:
        ready = max(arrival, free[agent])
        return next((max(ready, on) for on, off in duties[agent] if ready < off), math.inf)

    for arrival in np.sort(arrivals * HALF_HOUR).tolist():
        answer, _, agent = min((could_answer(a, arrival), free[a], a) for a in range(len(duties)))
        limit, talk = random.exponential(patience), random.gamma(aht_cv**-2, aht * aht_cv**2)
        stamp = str(opens + datetime.timedelta(seconds=int(arrival)))
        if answer - arrival > limit:
            yield stamp, math.ceil(limit), "", "abandoned", ""
        else:
            free[agent] = answer + talk
            yield stamp, round(answer - arrival), max(round(talk), 1), "answered", f"A{agent + 1}"


def call_log(random: np.random.Generator) -> Iterator[tuple[object, ...]]:
    """Three weeks of mornings. Each agent takes a break of 20 minutes."""
    shape = np.array([14, 22, 30, 34, 33, 29, 24, 18])
    shifts = [(0, 9), (0, 9), (0, 9), (1, 9), (2, 7), (2, 6)]
    for day in (7 * week + weekday for week in range(3) for weekday in range(5)):
        duties = []
        for first, last in shifts:
            rest = random.uniform(first + 1, last - 2) * HALF_HOUR
            duties.append([(first * HALF_HOUR, rest), (rest + 1200, last * HALF_HOUR)])
        calls = shape * (1.2 if day % 7 == 0 else 1) * day_factor(random, 0.1)
        opens = MONDAY + datetime.timedelta(days=day, hours=8)
        yield from day_of_calls(random, opens, calls, duties, aht=240, patience=300, aht_cv=1.25)


def interval_history(random: np.random.Generator) -> Iterator[tuple[object, ...]]:
    """Eight weeks, open 08:00 to 18:00 on weekdays, with one holiday."""
    hours = np.arange(8, 18, 0.5)
    shape = 50 + 90 * np.exp(-((hours - 10.5) ** 2) / 4) + 60 * np.exp(-((hours - 15) ** 2) / 3)
    for day in (7 * week + weekday for week in range(8) for weekday in range(5)):
        level = (1.2, 1.05, 1, 1, 0.9)[day % 7] * day_factor(random, 0.07)
        date = (MONDAY + datetime.timedelta(days=day)).date()
        for hour, calls in zip(
            hours, random.poisson(shape * level / (1 + (day == 42))), strict=True
        ):
            aht = random.gamma(calls, (230 + 4 * (hour - 8)) / calls)
            yield date, f"{int(hour):02}:{int(hour % 1 * 60):02}", calls, round(aht)


def served_history(
    random: np.random.Generator, weeks: int, patience: float, shrinkage: float
) -> Iterator[tuple[object, ...]]:
    """Weekdays that grow, and peak as a month begins, with their simulated service.

    The line is closed on Memorial Day, and busy on the day after.
    """
    hours = np.arange(8, 18, 0.5)
    shape = 50 + 90 * np.exp(-((hours - 10.5) ** 2) / 4) + 60 * np.exp(-((hours - 15) ** 2) / 3)
    for day in (7 * week + weekday for week in range(weeks) for weekday in range(5)):
        date = (MONDAY + datetime.timedelta(days=day)).date()
        if date == datetime.date(2026, 5, 25):
            continue
        planned = shape * (1.2, 1.05, 1, 1, 0.9)[day % 7] * (1 + day / 1500)
        planned *= (1 + 0.15 * math.exp(-date.day / 4)) * (1.25 if day == 141 else 1)
        load = planned * 240 / HALF_HOUR
        scheduled = np.ceil((load + 0.5 * np.sqrt(load)) / (1 - shrinkage))
        agents = np.floor(scheduled * (1 - shrinkage) + random.random(hours.size))
        calls = random.poisson(planned * day_factor(random, 0.04))
        rows = np.repeat(np.arange(hours.size), calls)
        service = wc.evaluate(
            wc.Queue(HALF_HOUR * np.arange(hours.size + 1), calls / HALF_HOUR, 240, patience),
            agents,
            within=20,
            method="simulation",
            arrival_times=HALF_HOUR * (rows + random.random(rows.size)),
            replications=2,
            seed=day,
        )
        for row, hour in enumerate(hours):
            yield (
                *(date, f"{int(hour):02}:{int(hour % 1 * 60):02}", calls[row]),
                round(random.gamma(calls[row], 240 / calls[row] / 4) + 180),
                f"{service.service_level[row]:.0%}",
                round(calls[row] * service.abandon_probability[row]),
                int(scheduled[row]),
            )


def write(path: Path, header: Sequence[str], rows: Iterator[tuple[object, ...]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


if __name__ == "__main__":
    write(Path("examples/calls.csv"), LOG_HEADER, call_log(np.random.default_rng(1)))
    history = interval_history(np.random.default_rng(2))
    write(Path("examples/history.csv"), ("date", "time", "calls", "aht"), history)
    served = served_history(np.random.default_rng(3), weeks=25, patience=180, shrinkage=0.3)
    write(Path("examples/half-year.csv"), SERVED_HEADER, served)
