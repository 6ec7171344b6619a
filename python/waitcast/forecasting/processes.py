"""Two Ornstein-Uhlenbeck processes seen through noise, at a cost in proportion to the points."""

import numpy as np
from scipy import linalg

from ..model.checks import Counts, Floats


class Process:
    """Its covariance is scale² exp(-lag / time), at `times` in rising order.

    Attributes:
        diagonal: That of its precision matrix, which is tridiagonal.
        beside: The band beside the diagonal.
        log_determinant: Of the covariance matrix.
    """

    def __init__(self, times: Counts, scale: float, time: float) -> None:
        carried = np.exp(-np.diff(times) / time)
        fresh = 1 / (scale**2 * np.append(1, 1 - carried**2))
        self.diagonal = fresh + np.append(carried**2 * fresh[1:], 0)
        self.beside = -carried * fresh[1:]
        self.log_determinant = -float(np.log(fresh).sum())


class NoisyProcesses:
    """The sum of a slow process, a quick one and noise. Its covariance matrix is called V.

    The processes' own precision matrix is banded, so Woodbury's identity inverts V.

    Args:
        weights: One over the variance of the noise at each point; 0 where nothing was seen.
    """

    def __init__(self, weights: Floats, slow: Process, quick: Process) -> None:
        # The states are interleaved: slow and quick at the first point, then at the next.
        bands = np.zeros((3, 2 * weights.size))
        for state, process in enumerate((slow, quick)):
            bands[0, state::2] = weights + process.diagonal
            bands[2, state:-2:2] = process.beside
        bands[1, ::2] = weights
        self._factor = linalg.cholesky_banded(bands, lower=True, check_finite=False)
        self._weights = weights[:, None]
        added = 2 * np.log(self._factor[0]).sum() - np.log(weights[weights > 0]).sum()
        self.log_determinant = slow.log_determinant + quick.log_determinant + float(added)

    def states(self, loads: Floats) -> tuple[Floats, Floats]:
        """The slow and the quick states' posterior covariance with the sum, times each column."""
        both = linalg.cho_solve_banded(
            (self._factor, True), np.repeat(loads, 2, axis=0), check_finite=False
        )
        return both[::2], both[1::2]

    def smoothed(self, columns: Floats) -> Floats:
        """The posterior mean of the processes' sum, were each column the data."""
        slow, quick = self.states(self._weights * columns)
        return slow + quick

    def products(self, columns: Floats) -> Floats:
        """The columns' products with each other under the inverse of V."""
        weighted = self._weights * columns
        loads = np.repeat(weighted.T, 2, axis=1).T  # In LAPACK's order, which saves a copy.
        half = linalg.lapack.dtbtrs(self._factor, loads, uplo="L", overwrite_b=True)[0]
        products: Floats = columns.T @ weighted - half.T @ half
        return products
