"""The rest of a day, given its counts so far: Gaussian conditioning on the relative misses."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from ..model.calendar import HOUR
from ..model.checks import Counts, Flags, Floats

# A miss has four parts: one for the whole day, two that fade in these times, and a row's own.
_FADING_TIMES = (4 * HOUR, HOUR)
_USUAL_SHARES = np.array([0.3, 0.25, 0.2, 0.25])
# A day is ordinary, has bursts that pass, or is far out throughout. These are the chances of each,
# and the variances that it adds to the four parts.
_CHANCES = np.array([0.94, 0.05, 0.01])
_SHOCKS = np.array([[0, 0, 0, 0], [0, 0, 0.15, 0.05], [0.3, 0, 0.1, 0.05]]) ** 2
_USUAL_TRUST, _DATES_OF_TRUST = 0.9, 10
_FEWEST_DATES = 10


class Misses(NamedTuple):
    """Real calls beside those forecast a day ahead, as [date, slot]. NaN where not observed."""

    clocks: Counts
    calls: Floats
    expected: Floats

    def at(self, clocks: Counts) -> "Misses | None":
        """Only these slots. None unless it has them all."""
        if not np.isin(clocks, self.clocks).all():
            return None
        slots = np.searchsorted(self.clocks, clocks)
        return Misses(clocks, self.calls[:, slots], self.expected[:, slots])

    def relative(self) -> tuple[Floats, Floats]:
        """Each miss as a share of the forecast, and a weight that falls with its noise."""
        seen = (self.expected > 0) & ~np.isnan(self.calls)
        expected = np.where(seen, self.expected, 1)
        return np.where(seen, self.calls / expected - 1, 0), seen / (1 / expected + 0.1**2)


class Update(NamedTuple):
    calls: Floats
    rate_variance: Floats
    """Of each row's rate, as a share of its expected value."""


def updated(
    clocks: Counts, expected: Floats, calls: Floats, error: float, past: Misses | None = None
) -> Update:
    """Each row's expected calls, given those of the rows where `calls` is not NaN.

    Args:
        clocks: The rows' starts, in seconds.
        expected: Their forecast.
        calls: The real counts so far.
        error: The forecast error, which is split in the usual way if there is too little `past`.
        past: Earlier days, to learn from how long misses last and how far updates have held.
    """
    seen = (expected > 0) & ~np.isnan(calls)
    kernels = _kernels(clocks)
    variances, trust = error**2 * _USUAL_SHARES, _USUAL_TRUST
    if past is not None and len(past.calls) >= _FEWEST_DATES:
        variances = _fitted_variances(past, kernels)
        trust = _trust(past, np.tensordot(variances, kernels, 1), seen)
    prior = np.tensordot(variances, kernels, 1)
    if not seen.any():
        return Update(expected, np.diag(prior))

    miss = calls[seen] / expected[seen] - 1
    shifts, spreads, evidence = [], [], []
    for shock in _SHOCKS:
        covariance = prior + np.tensordot(shock, kernels, 1)
        root = _root(covariance, expected, seen)
        scores = linalg.solve_triangular(root, miss, lower=True)
        gains = linalg.solve_triangular(root, covariance[seen], lower=True)
        shifts.append(scores @ gains * (1 if shock.any() else trust))
        spreads.append(np.diag(covariance) - (gains**2).sum(axis=0))
        evidence.append(-scores @ scores / 2 - np.log(np.diag(root)).sum())
    chances = _CHANCES * np.exp(evidence - np.max(evidence))
    chances /= chances.sum()
    shift = chances @ shifts
    variance = chances @ (spreads + (shifts - shift) ** 2)
    factor = np.maximum(1 + shift, 0.02)
    return Update(expected * factor, np.maximum(variance, 0) / np.maximum(factor, 0.5) ** 2)


def _kernels(clocks: Counts) -> Floats:
    lag = np.abs(clocks[:, None] - clocks)
    fading = (np.exp(-lag / time) for time in _FADING_TIMES)
    return np.array([np.ones(lag.shape), *fading, np.eye(clocks.size)])


def _root(covariance: Floats, expected: Floats, seen: Flags) -> Floats:
    """The Cholesky factor of the covariance of the misses seen, with Poisson noise."""
    noisy = covariance[np.ix_(seen, seen)] + np.diag(1 / expected[seen])
    root: Floats = linalg.cholesky(noisy, lower=True, check_finite=False)
    return root


def _fitted_variances(past: Misses, kernels: Floats) -> Floats:
    """By non-negative least squares on the products of each date's misses."""
    miss, weights = past.relative()
    poisson = (weights**2 / np.where(weights > 0, past.expected, 1)).sum(axis=0)
    products = (weights * miss).T @ (weights * miss) - np.diag(poisson)
    root = np.sqrt(weights.T @ weights).ravel()
    terms = kernels.reshape(len(kernels), -1).T * root[:, None]
    variances: Floats = optimize.nnls(terms, products.ravel() / np.maximum(root, 1e-9))[0]
    return variances


def _trust(past: Misses, covariance: Floats, seen: Flags) -> float:
    """How much of its update came true on earlier dates, at this time of day: from 0 to 1."""
    miss, weights = past.relative()
    usual = np.where(weights > 0, past.expected, 0).mean(axis=0)
    seen = seen & (usual > 0)
    if not seen.any():
        return _USUAL_TRUST
    later = np.arange(seen.size) > np.flatnonzero(seen)[-1]
    gain = linalg.cho_solve((_root(covariance, usual, seen), True), covariance[np.ix_(seen, later)])
    shift, weights = miss[:, seen] @ gain, weights[:, later]
    promised, kept = (weights * shift**2).sum(), (weights * shift * miss[:, later]).sum()
    if not promised:
        return _USUAL_TRUST
    prior = _DATES_OF_TRUST / len(miss)
    return float(np.clip((kept / promised + prior * _USUAL_TRUST) / (1 + prior), 0, 1))
