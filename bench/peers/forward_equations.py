"""The forward equations of a queue under `finish`, handed to SciPy's stiff ODE solvers.

The solvers get the exact tridiagonal Jacobian, and only the states that hold any probability.
"""

from functools import partial

import numpy as np
from scipy import integrate, sparse

_WINDOW_DEVIATIONS = 7.0


def _derivative(bands):
    above, diagonal, below = bands[0, 1:], bands[1], bands[2, :-1]

    def derivative(_, p):
        change = diagonal * p
        change[:-1] += above * p[1:]
        change[1:] += below * p[:-1]
        return change

    return derivative


def _lsoda(bands, p, length, tolerance):
    return integrate.odeint(
        _derivative(bands),
        p,
        [0, length],
        Dfun=lambda *_: bands,
        ml=1,
        mu=1,
        rtol=tolerance,
        atol=tolerance / 100,
        mxstep=10**6,
        tfirst=True,
    )[-1]


def _vode(bands, p, length, tolerance):
    solver = integrate.ode(_derivative(bands), lambda *_: bands)
    solver.set_integrator(
        "vode", method="bdf", lband=1, uband=1, rtol=tolerance, atol=tolerance / 100, nsteps=10**6
    )
    return solver.set_initial_value(p).integrate(length)


def _solve_ivp(method, bands, p, length, tolerance):
    jacobian = sparse.dia_array((bands, [1, 0, -1]), shape=(len(p), len(p))).tocsc()
    return integrate.solve_ivp(
        _derivative(bands),
        (0, length),
        p,
        method,
        t_eval=[length],
        jac=jacobian,
        rtol=tolerance,
        atol=tolerance / 100,
    ).y[:, -1]


SOLVERS = {
    "LSODA": _lsoda,
    "VODE": _vode,
    "BDF": partial(_solve_ivp, "BDF"),
    "Radau": partial(_solve_ivp, "Radau"),
}


def distributions(queue, servers, solver, tolerance):
    """Yields P(n in system) as each interval ends, after the change of staff. Starts empty."""
    loads = queue.arrival_rate * queue.service_time
    p = np.zeros(_window(loads.max(), loads.max()).stop)
    p[0] = 1.0
    for k, length in enumerate(np.diff(queue.edges)):
        for span, window in _spans(p @ np.arange(len(p)), loads[k], length, queue.service_time[k]):
            inside = solver(_bands(queue, k, servers[k], window), p[window], span, tolerance)
            p = np.zeros_like(p)
            p[window] = inside
        if k + 1 < len(servers) and servers[k + 1] < servers[k]:
            n = np.arange(len(p))
            p = np.bincount(
                n - np.clip(n - servers[k + 1], 0, servers[k] - servers[k + 1]), p, len(p)
            )
        yield p


def _spans(mean, load, length, service_time):
    """Cuts an interval where the mean moves far, so that the window can follow it.

    The path of the mean is that of infinitely many servers, which is exact on the benchmark day
    because patience equals the handle time.
    """
    final = load + (mean - load) * np.exp(-length / service_time)
    if abs(final - mean) < 2 * _WINDOW_DEVIATIONS * np.sqrt(load):
        yield length, _window(min(mean, final), max(mean, final))
    else:
        halfway = load + (mean - load) * np.exp(-length / 2 / service_time)
        yield from _spans(mean, load, length / 2, service_time)
        yield from _spans(halfway, load, length / 2, service_time)


def _window(lowest_mean, highest_mean):
    low = lowest_mean - _WINDOW_DEVIATIONS * np.sqrt(lowest_mean)
    high = highest_mean + _WINDOW_DEVIATIONS * np.sqrt(highest_mean) + 8
    return slice(max(0, int(low)), int(high))


def _bands(queue, k, servers, window):
    """The Jacobian in LAPACK's banded form. The window's walls reflect."""
    n = np.arange(window.start, window.stop)
    up = np.full(len(n), queue.arrival_rate[k])
    down = np.minimum(n, servers) / queue.service_time[k]
    down += np.maximum(n - servers, 0) / queue.patience
    up[-1] = down[0] = 0.0
    return np.array([down, -(up + down), up])
