"""An approximation for a queue whose lost callers try again."""
