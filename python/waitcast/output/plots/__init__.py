"""Pictures of results. Reach them through a result's `plot()`; they need the `plot` extra."""
