"""A `Study` run over a `Forecast`: staffing, scoring a roster, shifts, and many queues at once."""
