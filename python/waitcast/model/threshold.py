"""How a service level is counted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

from . import checks
from .errors import InputError
from .notes import Setting
from .system import Model, System, by_name, for_each

Definition: TypeAlias = Literal["offered", "exclude-short", "credit-short", "answered"]
Within: TypeAlias = float | Mapping[str, float]

_DEFINITIONS = get_args(Definition)


@dataclass(frozen=True, repr=False)
class Threshold:
    within: float
    definition: Definition
    short: float
    """Those who hang up within this time are the short abandonments."""
    by_queue: tuple["Threshold", ...] = ()
    """For a system whose queues differ in it: each queue's. The rest is then the longest's."""

    def of(self, queue: int) -> "Threshold":
        """That of a system's queue, by its place."""
        return self.by_queue[queue] if self.by_queue else self

    @classmethod
    def of_queues(cls, thresholds: Iterable["Threshold"]) -> "Threshold":
        each = tuple(thresholds)
        longest = max(each, key=lambda threshold: threshold.within)
        return longest if len(set(each)) == 1 else replace(longest, by_queue=each)

    @classmethod
    def for_model(
        cls, model: Model, within: Within, definition: Definition, short: float | None
    ) -> "Threshold":
        if not isinstance(model, System):
            return cls.checked(within, definition, short)
        names = model.queues
        given = by_name("within", for_each(within, names), names, "queue", complete=True)
        return cls.of_queues(cls.checked(time, definition, short) for time in given.values())

    @classmethod
    def checked(
        cls, within: object, definition: Definition = "offered", short: float | None = None
    ) -> "Threshold":
        time = checks.one("within", checks.non_negative("within", within))
        checks.choice("definition", definition, _DEFINITIONS)
        if short is None:
            return cls(time, definition, time)
        if definition != "exclude-short":
            raise InputError.of(
                "short-unused",
                "{@short} has no meaning under {chosen}. "
                "Leave it out, or use {@definition=exclude-short}.",
                chosen=Setting("definition", definition),
            )
        return cls(time, definition, checks.one("short", checks.non_negative("short", short)))
