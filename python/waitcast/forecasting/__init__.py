"""From history to what is coming: the typical week, dated forecasts and their updates."""
