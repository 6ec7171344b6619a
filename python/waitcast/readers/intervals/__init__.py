"""From a table of intervals to a forecast for each of its queues."""
