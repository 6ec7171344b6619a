"""From users' files to forecasts, histories, shifts and groups.

The modules here are shared: `sources` gives tables of text, `columns` finds a column by its
heading, and `numbers`, `durations`, `dates` and `clock` read its cells. Each folder but `formats`
reads one kind of file.
"""
