"""The command line: one file a command, and the parts that they share."""

from .app import main

__all__ = ["main"]
