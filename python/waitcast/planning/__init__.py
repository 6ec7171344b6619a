"""A planner's jobs, built on `api`: whole forecasts, fitting, shifts and batches."""
