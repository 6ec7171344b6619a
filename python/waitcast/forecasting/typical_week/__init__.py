"""From what happened to a typical week: volumes, handle times, patience, agents and error."""

from .result import Fit
from .steps import fit

__all__ = ["Fit", "fit"]
