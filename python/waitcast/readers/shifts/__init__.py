"""A file of the shifts that people may work."""

from .reader import read_shift_file, read_shifts, shift_of_length

__all__ = ["read_shift_file", "read_shifts", "shift_of_length"]
