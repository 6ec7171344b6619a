"""What `evaluate_redials` and `staff_redials` give."""

from ...model.results import Performance, Plan


class RedialPerformance(Performance):
    """A `Performance` with redials: `queue` and `arrivals` include them."""


class RedialPlan(Plan):
    """A `Plan` that meets its targets for first calls and redials together, approximately."""
