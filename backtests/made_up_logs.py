"""Simulated logs of centres unlike the bank, so that live waits are not judged on one alone."""

from typing import NamedTuple

import numpy as np

import waitcast as wc
from waitcast.model.calendar import DAY, HOUR, Calendar
from waitcast.readers.calls import CallLog

_HALF_HOURS = 20


class Centre(NamedTuple):
    erlangs: float
    staffing: float
    """Agents over the load. Each half-hour strays from it, and nobody tells the predictor."""
    patience: float | wc.Distribution | None
    days: int
    handle_time: float | wc.Distribution = 240
    head_start: float = 0
    """Of three callers in ten."""


CENTRES = {
    "3 Erlangs, fixed handle time": Centre(3, 1.1, 200, 40, wc.Fixed(240)),
    "20 Erlangs, nobody hangs up": Centre(20, 1.08, None, 8),
    "30 Erlangs, strict priority": Centre(30, 0.97, 400, 4, head_start=DAY),
    "40 Erlangs, a third short": Centre(40, 0.67, wc.LogNormal(600, 2), 4, head_start=120),
    "300 Erlangs, varied handle time": Centre(300, 0.92, 500, 2, wc.LogNormal(600, 1.5)),
}


def made_up_log(centre: Centre, seed: int = 1) -> CallLog:
    """Ten-hour days with a peak at noon. Callers with a head start have priority 2."""
    random = np.random.default_rng(seed)
    edges = 8 * HOUR + 1800.0 * np.arange(_HALF_HOURS + 1)
    load = centre.erlangs * (0.6 + 0.6 * np.sin(np.linspace(0, np.pi, _HALF_HOURS)))
    rate = load / wc.Queue(edges, 0, centre.handle_time).service_time
    days = []
    for day in range(centre.days):
        volume = rate * random.lognormal(0, 0.06)
        queues = {
            name: wc.Queue(edges, share * volume, centre.handle_time, centre.patience)
            for name, share in (("2", 0.3), ("1", 0.7))
        }
        system = wc.System(queues, {"all": wc.Group([["2", "1"]])}, {"2": centre.head_start})
        agents = np.ceil(centre.staffing * load * random.lognormal(0, 0.08, _HALF_HOURS))
        calls = wc.evaluate(
            system,
            {"all": agents},
            within=0,
            method="simulation",
            replications=1,
            seed=1000 * seed + day,
            records=True,
        ).customers
        served, priority = calls.outcome == "served", calls.queue.astype(float)
        days.append([day * DAY + calls.arrival, calls.wait, served, priority])
    table = np.hstack(days)
    arrival, wait, served, priority = table[:, np.argsort(table[0])]
    unknown = np.full(wait.size, np.nan), np.full(wait.size, -1)
    return CallLog(
        "made up", Calendar.DATES, arrival, wait, served > 0, *unknown, priority=priority
    )
