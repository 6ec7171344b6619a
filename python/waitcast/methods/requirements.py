"""Of whose customers each target is asked."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..model.system import Model, System, skill_table
from ..model.targets import ClearingTime, Target, names_of


@dataclass(frozen=True, eq=False)
class Requirement:
    """A target as it is asked of one set of customers. Without `of`, each queue has its own."""

    index: int
    """The place of its target."""
    target: Target
    queues: tuple[int, ...]
    """By their place in the system; (0,) for a lone queue. For occupancy: those of its groups."""
    groups: tuple[int, ...]
    """Those that serve its queues; or, for occupancy, those that it is asked of."""


def requirements_of(model: Model, targets: Sequence[Target]) -> tuple[Requirement, ...]:
    if not isinstance(model, System):
        return tuple(Requirement(i, target, (0,), (0,)) for i, target in enumerate(targets))
    requirements, serves = [], skill_table(model)
    for index, target in enumerate(targets):
        of_groups = target.measure == "occupancy"
        names = list(model.groups if of_groups else model.queues)
        sets: list[tuple[int, ...]] = [(place,) for place in range(len(names))]
        if names_of(target) or isinstance(target, ClearingTime):
            sets = [tuple(sorted(map(names.index, names_of(target) or names)))]
        for members in sets:
            linked = (serves if of_groups else serves.T)[list(members)].any(axis=0)
            others = tuple(np.flatnonzero(linked).tolist())
            queues, groups = (others, members) if of_groups else (members, others)
            requirements.append(Requirement(index, target, queues, groups))
    return tuple(requirements)
