"""Everything that was found for one queue, before it takes a format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..model.checks import Counts, Floats
from ..output import Sheet
from ..readers import Forecast
from .service import Service
from .study import Study


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    study: Study
    service: Service
    noun: str
    """What the agents are: a "plan" or a "roster"."""
    scheduled: Counts | Floats | None = None
    """The agents before shrinkage and absence."""
    leaving: Counts | None = None
    """Those who leave in each row, where more is known of that than the head counts show."""
    erlang_c_agents: Counts | None = None
    erlang_c: Service | None = None
    """What Erlang C's plan would really deliver."""
    patient_agents: Counts | None = None
    """The plan for the same calls if nobody hung up."""
    baseline: Service | None = None
    """The same work without the what-if."""
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()
    out_of_reach: bool = False
    sheets: Sequence[Sheet] = ()
    lines: Sequence[str] = ()
    values: Mapping[str, Any] = field(default_factory=dict)

    @property
    def forecast(self) -> Forecast:
        return self.service.forecast

    @property
    def has_shifts(self) -> bool:
        """Whether the agents are bound to shifts, as a fair rival's must be too."""
        return bool(self.sheets)

    @property
    def name(self) -> str:
        """The queue's name, or else the file's."""
        return self.forecast.name or self.forecast.source
