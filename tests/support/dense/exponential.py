"""The matrix exponential, applied to many distributions for a different time each."""

import numpy as np

_TAYLOR_TERMS = 12
_STEP_NORM = 0.25  # 0.25**13 / 13! is below rounding


class Exponential:
    """Scaling and squaring that keeps its squares, so any duration is a sum of ready steps."""

    def __init__(self, generator):
        self.generator = generator
        self._step = _STEP_NORM / (np.abs(generator).sum(axis=1).max() or 1.0)
        self._squares = []

    def advance(self, rows, durations):
        """Row i of the answer is rows[i] @ expm(generator * durations[i])."""
        if not np.any(durations):
            return rows
        steps, remainders = np.divmod(np.broadcast_to(durations, len(rows)), self._step)
        steps = steps.astype(np.int64)
        rows = self._taylor(rows, remainders[:, None])
        for bit in range(int(steps.max()).bit_length()):
            chosen = (steps >> bit) & 1 == 1
            rows[chosen] = rows[chosen] @ self._square(bit)
        return rows

    def _taylor(self, rows, durations):
        total = term = rows
        for order in range(1, _TAYLOR_TERMS + 1):
            term = term @ self.generator * (durations / order)
            total = total + term
        return total

    def _square(self, bit):
        while len(self._squares) <= bit:
            if self._squares:
                matrix = self._squares[-1] @ self._squares[-1]
            else:
                matrix = self._taylor(np.eye(len(self.generator)), self._step)
            matrix[np.abs(matrix) < 1e-100] = 0.0  # subnormal numbers are slow
            self._squares.append(matrix)
        return self._squares[bit]
