"""The methods, each thin over the C++ core, and the registry that chooses among them."""

from .progress import Progress as Progress
