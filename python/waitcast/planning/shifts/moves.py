"""Changes of one person, the most promising first."""

from collections.abc import Iterator

import numpy as np

from ...model.checks import Counts, Floats
from .slopes import LinearModel

_SHORTLIST = 24


def promising(linear: LinearModel) -> Iterator[Counts]:
    """Rosters with one person fewer; or, where there is a budget to spend, one added or moved."""
    problem, around = linear.problem, linear.around
    saving = problem.budget is None or problem.overspent(around) > 0
    for taken, given in _removals(linear) if saving else _transfers(linear):
        people = around.people.copy()
        for slot, change in ((taken, -1), (given, 1)):
            if slot is not None:
                people[slot] += change
        if problem.allows(people):
            yield people


def _removals(linear: LinearModel) -> list[tuple[int | None, int | None]]:
    problem, people = linear.problem, linear.around.people
    slots = problem.layout.slots

    def harm(slot: int) -> tuple[float, ...]:
        return problem.rank(linear.predict(people - (np.arange(len(slots)) == slot)))[1:]

    return [
        (slot, None) for slot in sorted(np.flatnonzero(people > slots.fewest).tolist(), key=harm)
    ]


def _transfers(linear: LinearModel) -> Iterator[tuple[int | None, int | None]]:
    problem, around, slopes = linear.problem, linear.around, linear.slopes
    layout, slots = problem.layout, problem.layout.slots
    assert problem.budget is not None
    effect = slopes.servers[0] @ layout.cover * float(layout.present)
    effect = (effect + linear.through_leaving(slopes.leaving[0])).tocsc()
    shares: Floats = linear.shares[0].toarray()[0]
    takers, givers = (
        np.flatnonzero(around.people < slots.most),
        np.flatnonzero(around.people > slots.fewest),
    )
    joining, going = effect[:, takers].expm1(), (-effect[:, givers]).expm1()
    gains, losses = shares @ joining, shares @ going

    # Shifts that overlap soften each other's effect. The others matter only if among the best.
    overlaps = (joining.T @ going.multiply(shares[:, None])).tocoo()
    far = np.meshgrid(np.argsort(gains)[:_SHORTLIST], np.argsort(losses)[:_SHORTLIST])
    to, of = np.unique(np.hstack([[overlaps.row, overlaps.col], np.reshape(far, (2, -1))]), axis=1)
    changes = gains[to] + losses[of] + (overlaps.tocsr()[to, of] if to.size else 0)
    changes = np.concatenate([gains, changes])
    given, taken = np.append(takers, takers[to]), np.append(np.full(takers.size, -1), givers[of])
    extra = slots.lengths[given] - np.where(taken < 0, 0, slots.lengths[taken])
    possible = np.flatnonzero(
        (extra <= problem.budget - around.paid_time + 1e-9 * extra.max(initial=0))
        & (given != taken)
    )
    for move in possible[np.argsort(changes[possible], kind="stable")].tolist():
        yield (None if taken[move] < 0 else int(taken[move])), int(given[move])
