"""Textbook steady states, by their slow and certain recursions."""

import numpy as np
from scipy import special


def erlang_b(servers, load):
    blocked = 1.0
    for n in range(1, servers + 1):
        blocked = load * blocked / (n + load * blocked)
    return blocked


def erlang_c(servers, load):
    blocked = erlang_b(servers, load)
    return blocked / (1 - load / servers * (1 - blocked))


def erlang_a(servers, load, patience, within):
    """Measures of the M/M/s+M queue with a service time of 1."""
    n = np.arange(servers + int(3 * load * max(patience, 1)) + 200)
    ahead = np.maximum(n - servers, 0)
    departures = np.minimum(n, servers) + ahead / patience
    chances = special.softmax(np.append(0, np.log(load / departures[1:]).cumsum()))
    waiting, ahead = chances[servers:], ahead[servers:]

    # exp(-W / patience) is Beta(shape, ahead + 1), and P(answered | W) is that very quantity.
    shape, x = servers * patience, np.exp(-within / patience)
    answered = shape / (shape + ahead + 1)
    answered_late = answered * special.betainc(shape + 1, ahead + 1, x)
    potential = patience * (special.digamma(shape + ahead + 1) - special.digamma(shape))
    if_answered = patience * (special.digamma(shape + ahead + 2) - special.digamma(shape + 1))
    abandoned = waiting @ (1 - answered)
    return {
        "delay_probability": waiting.sum(),
        "tail_probability": waiting @ special.betainc(shape, ahead + 1, x),
        "service_level": 1 - abandoned - waiting @ answered_late,
        "abandon_probability": abandoned,
        "mean_wait": abandoned * patience,
        "mean_potential_wait": waiting @ potential,
        "asa": waiting @ (answered * if_answered) / (1 - abandoned),
        "mean_queue": waiting @ ahead,
        "occupancy": load * (1 - abandoned) / servers,
    }
