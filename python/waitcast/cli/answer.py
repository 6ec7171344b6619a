"""Everything that `staff` or `evaluate` found, before it takes a format."""

from dataclasses import dataclass

from ..io import Forecast
from ..model.checks import Counts, Floats
from .service import Service
from .settings import Settings


@dataclass(frozen=True)
class Answer:
    settings: Settings
    service: Service
    scheduled: Counts | Floats | None
    """The agents before shrinkage."""
    erlang_c_agents: Counts | None = None
    erlang_c: Service | None = None
    """What Erlang C's plan would really deliver."""
    patient_agents: Counts | None = None
    """The plan for the same calls if nobody hung up."""

    @property
    def forecast(self) -> Forecast:
        return self.service.forecast
