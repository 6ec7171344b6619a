"""How the program ends."""

import enum


class Status(enum.IntEnum):
    DONE = 0
    OUT_OF_REACH = 1
    BAD_INPUT = 2
    INTERRUPTED = 130
