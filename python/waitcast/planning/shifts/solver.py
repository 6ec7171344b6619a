"""Integer programs, solved by HiGHS within the search's time limit."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...model.checks import Floats

# Work is limited by nodes and not by time, so that the answer is the same on a slower machine.
_NODES_TIMES_ENTRIES, _MOST_NODES = 50_000, 500
_OPTIONS = {
    "output_flag": False,
    "parallel": "off",
    "threads": 1,  # Otherwise every worker of a bulk run starts a pool for half the machine.
    "mip_allow_restart": False,
    "mip_rel_gap": 1e-3,
}


class OutOfTime(Exception):
    """Ends the search, which then gives the best roster so far."""


class Deadline:
    def __init__(self, time_limit: float = math.inf) -> None:
        self._end = time.monotonic() + time_limit
        self.has_passed = False

    def check(self) -> float:
        """The seconds left, if there are any."""
        left = self._end - time.monotonic()
        if left <= 0:
            self.has_passed = True
            raise OutOfTime
        return left


@dataclass(frozen=True)
class Optimum:
    values: Floats
    bound: float
    """No solution has a lower objective."""


class IntegerProgram:
    """Minimise a linear cost. Variables and constraints are added a group at a time."""

    def __init__(self) -> None:
        self._variables: dict[int, Floats] = {}
        self._ranges: list[Floats] = []
        self._entries: list[tuple[Any, Any, Any]] = []
        self._shape = 0, 0

    def variables(
        self, count: int, cost: ArrayLike, low: ArrayLike, high: ArrayLike, whole: bool = False
    ) -> int:
        """Returns the place of the first."""
        rows, first = self._shape
        self._variables[first] = _broadcast(count, cost, low, high, whole)
        self._shape = rows, first + count
        return first

    def charge(self, first: int, cost: Floats) -> None:
        """Add to the cost of a group of variables."""
        if cost.size:
            self._variables[first][0] += cost

    def require(self, low: ArrayLike, terms: dict[int, Any], high: ArrayLike) -> None:
        """low <= sum of matrix @ variables <= high, with each matrix under its first variable."""
        rows, columns = self._shape
        for first, given in terms.items():
            matrix = sparse.coo_array(given)
            self._entries.append((matrix.data, matrix.row + rows, matrix.col + first))
        self._ranges.append(_broadcast(matrix.shape[0], low, high))
        self._shape = rows + matrix.shape[0], columns

    def solve(self, deadline: Deadline, offset: float = 0, effort: int = 1) -> Optimum | None:
        """None if no solution was found. Parts that share no constraint are solved apart.

        The solver stops when it is close, as a share of the objective plus `offset`. `effort`
        multiplies the nodes that it may search.
        """
        data, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csc_array((data.astype(float), (rows, columns)), self._shape)
        matrix.eliminate_zeros()
        variables, ranges = np.hstack([*self._variables.values()]), np.hstack(self._ranges)
        cost, low, high, _ = variables
        values = np.where(low == high, low, 0)
        bound, free = float(cost @ values), np.flatnonzero(low != high)
        ranges -= matrix @ values
        matrix = matrix[:, free]
        links = sparse.bmat([[None, matrix.T], [matrix, None]])
        labels = connected_components(links, directed=False)[1]
        for label in np.unique(labels[: free.size]):
            members, binding = (
                np.flatnonzero(part) for part in np.split(labels == label, [free.size])
            )
            part = sparse.csc_array(matrix[:, members][binding])
            share = offset * members.size / low.size
            optimum = _solve(
                part, variables[:, free[members]], ranges[:, binding], share, deadline, effort
            )
            if optimum is None:
                return None
            values[free[members]] = optimum.values
            bound += optimum.bound
        return Optimum(values, bound)


def _broadcast(count: int, *fields: ArrayLike) -> Floats:
    return np.array([np.broadcast_to(field, count) for field in fields], float)


def _solve(
    matrix: Any,
    variables: Floats,
    ranges: Floats,
    offset: float,
    deadline: Deadline,
    effort: int,
) -> Optimum | None:
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_, model.col_lower_, model.col_upper_, whole = variables
    model.offset_ = offset
    model.row_lower_, model.row_upper_ = ranges
    model.integrality_ = [highspy.HighsVarType(int(flag)) for flag in whole]
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    highs = highspy.Highs()
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    nodes = min(_NODES_TIMES_ENTRIES // (matrix.nnz + 1) + 1, _MOST_NODES)
    highs.setOptionValue("mip_max_nodes", effort * nodes)
    highs.setOptionValue("time_limit", deadline.check())
    highs.passModel(model)
    start = highspy.HighsSolution()  # No change, or the fewest people: often a solution already.
    start.col_value = np.clip(0, variables[1], variables[2])
    highs.setSolution(start)
    _run(highs)
    if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        deadline.has_passed = True
    info = highs.getInfo()
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    bound = info.mip_dual_bound if whole.any() else info.objective_function_value
    return Optimum(np.array(highs.getSolution().col_value), bound - offset)


def _run(highs: Any) -> None:
    """On a thread of its own, since only a waiting main thread hears Ctrl-C."""
    stop = threading.Event()

    def check(event: Any) -> None:
        event.data_in.user_interrupt = stop.is_set()

    highs.cbMipInterrupt.subscribe(check)
    with ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(highs.run)
            while not wait([running], 0.1).done:
                pass
            running.result()
        finally:
            stop.set()


def identity(count: int) -> Any:
    return sparse.csr_array(sparse.eye(count))


def unbounded(where: Any) -> Floats:
    """An upper bound that frees a variable there, and elsewhere holds it at 0."""
    return np.where(where, np.inf, 0)
