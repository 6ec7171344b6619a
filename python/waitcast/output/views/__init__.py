"""A view for each kind of result: what its report holds."""
