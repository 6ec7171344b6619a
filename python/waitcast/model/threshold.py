"""How a service level is counted."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from . import checks
from .errors import InputError

Definition: TypeAlias = Literal["offered", "exclude-short", "credit-short", "answered"]


@dataclass(frozen=True, repr=False)
class Threshold:
    within: float
    definition: Definition
    short: float
    """Those who hang up within this time are the short abandonments."""

    @classmethod
    def checked(
        cls, within: float, definition: Definition = "offered", short: float | None = None
    ) -> "Threshold":
        within = checks.one("within", checks.non_negative("within", within))
        checks.choice("definition", definition, get_args(Definition))
        if short is None:
            return cls(within, definition, within)
        if definition != "exclude-short":
            raise InputError(
                f'short has no meaning under definition="{definition}". '
                'Leave it out, or use definition="exclude-short".'
            )
        return cls(within, definition, checks.one("short", checks.non_negative("short", short)))
