"""From a planner's file to queues, and from results back to files."""

from .forecast import Forecast, Opening
from .reader import read_forecast

__all__ = ["Forecast", "Opening", "read_forecast"]
