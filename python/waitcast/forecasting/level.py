"""A date's volume, as a Gaussian process in its logarithm.

It is the sum of regression effects (weekday, trend, season, day of the month, holidays), a slow
and a quick Ornstein-Uhlenbeck process, and noise. The scales are fitted by marginal likelihood,
under lognormal priors.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import median
from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from ..model.checks import Counts, Flags, Floats
from .processes import NoisyProcesses, Process
from .special_days import Holidays

YEAR = 365.25


class Scales(NamedTuple):
    """Standard deviations of log volume, and two times in days. These are the priors' medians."""

    slow: float = 0.04
    slow_days: float = 120
    quick: float = 0.03
    quick_days: float = 4
    noise: float = 0.02
    month_day: float = 0.03
    weekday_drift: float = 0.015
    trend: float = 0.04
    season: float = 0.03


_PROCESS_SCALES = 5  # The first so many of `Scales` shape the banded matrix.
_HARMONICS = np.arange(1, 21)
_OUTLIER = 2.5  # Standard deviations, beyond which a date has less weight.
_QUIET = 30  # Under so many calls, the logarithm of a count is biased.
_SEASON_SPAN = 390  # Days of history from which a season can be told from a trend.
_DRIFT_DAYS = 60
_TREND_FADES_IN = 365  # Days: a trend is not carried on for ever.
_STEP_WINDOW, _STEP_DATES, _STEP_SCORE, _STEP_SIZE = 120, 4, 4.0, 0.1
_STEP_SIDE, _STEP_PRIOR = 10, 0.5
_JUDGED_DATES = 56
_HOLIDAY_ERROR = 0.2


class Totals(NamedTuple):
    """What was seen of each date, in time order."""

    days: Counts
    calls: Floats
    usual: Floats
    """The calls that an ordinary day of that weekday brings in the rows that were seen."""
    seen: Floats
    """Those rows' share of the whole day's calls."""

    def where(self, dates: Flags | Counts) -> "Totals":
        return Totals._make(values[dates] for values in self)


class Levels(NamedTuple):
    """Multiples of the weekday's usual volume, with the variance of their logarithms."""

    factor: Floats
    variance: Floats


@dataclass(frozen=True)
class LevelModel:
    """The fitted process. Arrays have a value for each date of `totals`."""

    totals: Totals
    holidays: Holidays
    scales: Scales
    response: Floats
    """Log volume over the usual."""
    extra_noise: Floats
    """The variance that chance arrivals, unseen rows and being an outlier add to the noise."""
    outlier: Flags
    step: int | None = None
    """A recent day on which the volume moved at once to a new level."""

    @classmethod
    def fitted(cls, totals: Totals, holidays: Holidays, scales: Scales | None) -> "LevelModel":
        """With these scales, or else the likeliest."""
        # A quiet date starts from the usual volume, and Newton's method takes it from there.
        start = np.where(totals.usual < _QUIET, 0, np.log((totals.calls + 0.5) / totals.usual))
        model = cls(
            totals, holidays, Scales(), *_observed(totals, start), np.zeros(start.size, bool)
        )
        for _ in range(3):
            model = model._reweighted()
        if (stepped := model._with_step()) is not model:
            model = stepped._reweighted()
        return replace(model, scales=scales or model._best_scales())._reweighted()._reweighted()

    @property
    def has_season(self) -> bool:
        return bool(self.totals.days[-1] - self.totals.days[0] >= _SEASON_SPAN)

    def predict(self, days: Counts) -> Levels:
        """The levels of days after the last one seen."""
        mean, covariance = self._conditional(np.append(self.totals.days, days), self.response.size)
        variance = np.diag(covariance) + self.scales.noise**2
        # The doubt over a new holiday is all on the low side, and must not call for more agents.
        limit = np.where(self.holidays.among(days), _HOLIDAY_ERROR**2, np.inf)
        return self._levels(mean, np.minimum(variance, limit + self.scales.quick**2))

    def day_ahead(self) -> tuple[Counts, Levels]:
        """The last eight weeks' dates, and the level of each as the dates before it gave it."""
        days = self.totals.days
        known = max(days.size - _JUDGED_DATES, min(10, days.size - 1))
        mean, covariance = self._conditional(days, known)
        extra = self.extra_noise[known:]
        root = linalg.cholesky(covariance + np.diag(self.scales.noise**2 + extra), lower=True)
        # The Cholesky factor turns the misses into innovations, each given those before it.
        innovations = linalg.solve_triangular(root, self.response[known:] - mean, lower=True)
        spread = np.diag(root)
        before = self.response[known:] - spread * innovations
        return days[known:], self._levels(before, spread**2 - extra)

    def step_size(self) -> float:
        """The latest step, as a share of the volume before it."""
        return float(np.expm1(self._posterior()[2][-1]))

    def _levels(self, mean: Floats, variance: Floats) -> Levels:
        # The mean of a lognormal, for the everyday part of the variance: doubt over a holiday
        # is no reason to expect more calls.
        everyday = self.scales.quick**2 + self.scales.noise**2
        return Levels(np.exp(mean + np.minimum(variance, everyday) / 2), variance)

    def _weights(self, scales: Scales) -> Floats:
        return 1 / (scales.noise**2 + self.extra_noise)

    def _design(self, days: Counts) -> tuple[Floats, Callable[[Scales], Floats]]:
        """The regressors as [day, effect], and what gives their priors' standard deviations."""
        ahead = (days - self.totals.days[-1]).astype(float)
        weekday = np.eye(7)[days % 7]
        dates = days.astype("datetime64[D]")
        month_day = (dates - dates.astype("datetime64[M]")).astype(int)
        fading = _TREND_FADES_IN * -np.expm1(-np.maximum(ahead, 0) / _TREND_FADES_IN)
        angle = 2 * np.pi / YEAR * days[:, None] * _HARMONICS[: 20 if self.has_season else 0]
        fall = np.tile(_HARMONICS[: angle.shape[1]] ** -0.75, 2)
        steps = np.array([] if self.step is None else [self.step])
        blocks: list[tuple[Floats, str | None]] = [
            (np.column_stack([np.ones(days.size), 0.3 * weekday]), None),
            (weekday * np.exp(np.minimum(ahead, 0) / _DRIFT_DAYS)[:, None], "weekday_drift"),
            (_month_day_basis()[month_day], "month_day"),
            ((np.minimum(ahead, 0) + fading)[:, None] / YEAR, "trend"),
            (np.hstack([np.sin(angle), np.cos(angle)]) * fall, "season"),
            (self.holidays.effects(days, self.totals.days), None),
            (np.where(days[:, None] >= steps, _STEP_PRIOR, 0.0), None),
        ]
        fixed = [name is None for block, name in blocks for _ in block.T]
        places = [Scales._fields.index(name or "slow") for block, name in blocks for _ in block.T]
        design = np.hstack([block for block, _ in blocks])
        return design, lambda scales: np.where(fixed, 1, np.array(scales)[places])

    def _scaled_design(self, days: Counts) -> Floats:
        """The regressors, in units of their priors' standard deviations."""
        design, deviations = self._design(days)
        return design * deviations(self.scales)

    def _posterior(self) -> tuple[NoisyProcesses, Floats, Floats]:
        """The processes, each date's regression effects in all, and each effect on the last."""
        design = self._scaled_design(self.totals.days)
        processes = _processes(self.totals.days, self._weights(self.scales), self.scales)
        gram = processes.products(np.column_stack([design, self.response]))
        precision = linalg.cho_factor(np.eye(design.shape[1]) + gram[:-1, :-1])
        effects = linalg.cho_solve(precision, gram[:-1, -1])
        return processes, design @ effects, design[-1] * effects

    def _conditional(self, days: Counts, known: int) -> tuple[Floats, Floats]:
        """The mean and covariance, without noise, of the days after the first `known`."""
        wanted = days.size - known
        weights, response = (
            np.append(each[:known], np.zeros(wanted))
            for each in (self._weights(self.scales), self.response)
        )
        design, processes = self._scaled_design(days), _processes(days, weights, self.scales)
        left = design - processes.smoothed(design)
        solved = weights[:, None] * left
        precision = linalg.cho_factor(np.eye(design.shape[1]) + design.T @ solved)
        effects = linalg.cho_solve(precision, solved.T @ response)
        mean = left @ effects + processes.smoothed(response[:, None])[:, 0]
        slow, quick = processes.states(np.eye(days.size, wanted, -known))
        doubt = left[known:] @ linalg.cho_solve(precision, left[known:].T)
        return mean[known:], (slow + quick)[known:] + doubt

    def _reweighted(self) -> "LevelModel":
        """One step of iteratively reweighted least squares, for outliers and for small counts."""
        processes, regression, _ = self._posterior()
        loads = self._weights(self.scales) * (self.response - regression)
        slow, quick = (state[:, 0] for state in processes.states(loads[:, None]))
        response, extra = _observed(self.totals, regression + slow + quick)
        everyday = self.scales.quick**2 + self.scales.noise**2 + extra
        score = np.abs(response - regression - slow) / np.sqrt(everyday)
        excess = np.maximum(score / (_OUTLIER * max(1.4826 * np.median(score), 1)), 1)
        extra = extra + everyday * (excess**3 - 1)
        return replace(self, response=response, extra_noise=extra, outlier=excess > 1.6)

    def _with_step(self) -> "LevelModel":
        """Adds the clearest recent step, if the dates on its two sides are far apart."""
        days = self.totals.days
        level = self.response - self._posterior()[1]
        # From the differences between neighbours, which one step hardly touches.
        scatter = max(1.05 * float(np.median(np.abs(np.diff(level)))), self.scales.quick)
        gains = {}
        first = max(int(np.searchsorted(days, days[-1] - _STEP_WINDOW)), _STEP_SIDE)
        for at in range(first, days.size - _STEP_DATES + 1):
            # Medians, since a few wild dates are no step. The quick process adds its own doubt.
            before, after = level[at - _STEP_SIDE : at], level[at : at + _STEP_SIDE]
            doubt = scatter * np.sqrt(0.5 + 1.6 / after.size + 1.6 / before.size)
            jump = median(after.tolist()) - median(before.tolist())
            if abs(jump) > max(_STEP_SCORE * doubt, _STEP_SIZE):
                apart = _deviation(before) + _deviation(after)
                gains[int(days[at])] = _deviation(np.append(before, after)) - apart
        return replace(self, step=max(gains, key=gains.__getitem__)) if gains else self

    def _best_scales(self) -> Scales:
        # The dates about holidays say little of the scales, and their effects are half the work.
        plain = ~self.holidays.effects(self.totals.days, self.totals.days).any(axis=1)
        days = self.totals.days[plain]
        if days.size < _STEP_SIDE:
            return self.scales
        design, deviations = self._design(days)
        columns = np.asfortranarray(np.column_stack([design, self.response[plain]]))

        @lru_cache(maxsize=2 * _PROCESS_SCALES)
        def products(*process_scales: float) -> tuple[Floats, float]:
            scales = Scales(*process_scales)
            processes = _processes(days, self._weights(scales)[plain], scales)
            return processes.products(columns), processes.log_determinant

        def cost(shifts: Floats) -> float:
            """Minus the log posterior, of the logarithms of the scales over their medians."""
            scales = Scales(*np.exp(shifts) * Scales())
            gram, log_determinant = products(*scales[:_PROCESS_SCALES])
            spread = deviations(scales)
            precision = np.eye(spread.size) + gram[:-1, :-1] * np.outer(spread, spread)
            root = linalg.cholesky(precision, lower=True, check_finite=False)
            explained = linalg.solve_triangular(root, spread * gram[:-1, -1], lower=True)
            misfit = gram[-1, -1] - explained @ explained + log_determinant
            return float(misfit + shifts @ shifts) / 2 + float(np.log(np.diag(root)).sum())

        start = np.zeros(len(Scales._fields))
        options = {"maxiter": 15, "ftol": 0, "gtol": 0.2, "eps": 1e-4}
        best = optimize.minimize(
            cost, start, method="L-BFGS-B", bounds=[(-4, 4)] * start.size, options=options
        )
        return Scales(*np.exp(best.x) * Scales())


def _processes(days: Counts, weights: Floats, scales: Scales) -> NoisyProcesses:
    slow = Process(days, scales.slow, scales.slow_days)
    return NoisyProcesses(weights, slow, Process(days, scales.quick, scales.quick_days))


def _deviation(values: Floats) -> float:
    return float(np.abs(values - np.median(values)).sum())


def _observed(totals: Totals, fitted: Floats) -> tuple[Floats, Floats]:
    """Each date's response and the variance that its count adds, near the fitted log levels."""
    expected = totals.usual * np.exp(np.clip(fitted, -5, 5))
    linearised = np.log(expected / totals.usual) + totals.calls / expected - 1
    logarithm = np.log((totals.calls + 0.5) / totals.usual)
    quiet = np.maximum(expected, totals.calls / 3) < _QUIET
    # A part of a day strays from the whole by more than chance.
    unseen = 0.03**2 * (1 - totals.seen) / totals.seen
    return np.where(quiet, linearised, logarithm), 1 / expected + unseen


@lru_cache(maxsize=1)
def _month_day_basis() -> Floats:
    """A square root of the correlation between days of the month, which lie on a circle."""
    apart = np.abs(np.arange(31)[:, None] - np.arange(31))
    root: Floats = linalg.cholesky(np.exp(-np.minimum(apart, 31 - apart) / 3), lower=True)
    return root
