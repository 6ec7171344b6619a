"""From a planner's file to queues, and from results back to files."""

from ..model.forecast import Forecast, Opening
from .intervals.reader import read_forecast, read_forecasts

__all__ = ["Forecast", "Opening", "read_forecast", "read_forecasts"]
