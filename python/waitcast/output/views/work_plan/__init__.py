"""The view of a `WorkPlan`."""
