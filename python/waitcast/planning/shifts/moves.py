"""Changes of one person, the most promising first."""

from collections.abc import Iterator

import numpy as np

from ...model.checks import Counts, Floats
from .slopes import LinearModel

_SHORTLIST = 24


def promising(linear: LinearModel) -> Iterator[Counts]:
    """Rosters with one person fewer; or, where there is a budget to spend, one added or moved."""
    problem = linear.problem
    saving = problem.budget is None or problem.overspent(linear.around) > 0
    return filter(problem.allows, _removals(linear) if saving else _transfers(linear))


def _removals(linear: LinearModel) -> Iterator[Counts]:
    problem, people = linear.problem, linear.around.people

    def harm(slot: int) -> tuple[float, ...]:
        return problem.rank(linear.predict(_changed(people, slot, -1)))[1:]

    for slot in sorted(np.flatnonzero(people > problem.layout.slots.fewest).tolist(), key=harm):
        yield _changed(people, slot, -1)


def _transfers(linear: LinearModel) -> Iterator[Counts]:
    """One person joins a slot: a new one, or one who leaves another slot."""
    problem, people, slopes = linear.problem, linear.around.people, linear.slopes
    layout, slots = problem.layout, problem.layout.slots
    assert problem.budget is not None
    takers, givers = np.flatnonzero(people < slots.most), np.flatnonzero(people > slots.fewest)

    # The relative change in the objective from one person more or fewer, by row and then in all.
    effect = slopes.servers[0] @ layout.cover * float(layout.present)
    effect = (effect + linear.through_leaving(slopes.leaving[0])).tocsc()
    shares: Floats = linear.shares[0].toarray()[0]
    joining, going = effect[:, takers].expm1(), (-effect[:, givers]).expm1()
    gains, losses = shares @ joining, shares @ going

    # Shifts that overlap soften each other's effect. The others matter only if among the best.
    overlaps = (joining.T @ going.multiply(shares[:, None])).tocoo()
    far = np.meshgrid(np.argsort(gains)[:_SHORTLIST], np.argsort(losses)[:_SHORTLIST])
    to, of = np.unique(np.hstack([[overlaps.row, overlaps.col], np.reshape(far, (2, -1))]), axis=1)
    of_pairs = gains[to] + losses[of] + (overlaps.tocsr()[to, of] if to.size else 0)

    # By move. Those of new people come first, and leave the slot -1.
    changes = np.concatenate([gains, of_pairs])
    joined, left = np.append(takers, takers[to]), np.append(np.full(takers.size, -1), givers[of])
    extra = slots.lengths[joined] - np.where(left < 0, 0, slots.lengths[left])
    room = problem.budget - linear.around.paid_time + 1e-9 * extra.max(initial=0)
    possible = np.flatnonzero((extra <= room) & (joined != left))
    for move in possible[np.argsort(changes[possible], kind="stable")].tolist():
        more = _changed(people, joined[move], 1)
        yield more if left[move] < 0 else _changed(more, left[move], -1)


def _changed(people: Counts, slot: int, change: int) -> Counts:
    changed = people.copy()
    changed[slot] += change
    return changed
