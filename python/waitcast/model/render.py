"""The old place of `Z_95`."""

from .wording import Z_95 as Z_95
