"""A renderer for each format. They lay a report out, and compute nothing."""
