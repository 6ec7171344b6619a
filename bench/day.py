"""The benchmark day: 48 half-hours whose load swings 20% about its mean. Times are in seconds."""

import numpy as np

import waitcast as wc

HALF_HOUR = 1800.0
HANDLE_TIME = 180.0
PATIENCE = 180.0
GOAL, WITHIN = 0.8, 20.0


def day(erlangs):
    load = erlangs * (1 + 0.2 * np.sin(2 * np.pi * (np.arange(48) + 0.5) / 48))
    return wc.Queue(
        edges=HALF_HOUR * np.arange(49),
        arrival_rate=load / HANDLE_TIME,
        service_time=HANDLE_TIME,
        patience=PATIENCE,
    )


def plan(queue, method="exact"):
    return wc.staff(queue, wc.ServiceLevel(GOAL, within=WITHIN), method=method)
