"""The errors and warnings that users see."""


class InputError(ValueError):
    """Bad input, or a model that the chosen method cannot treat."""


class NoRegimeError(InputError):
    """The queue grows without end, so it has no steady or periodic start."""


class OvertimeWarning(UserWarning):
    """Servers work more than 2% of their paid time again after their shifts have ended."""
