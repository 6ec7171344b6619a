"""What lets a result print itself, plot itself and become a file."""

import os
from collections.abc import Sequence
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Reportable:
    """The base of results. Each needs a view, listed in `output/views/__init__.py`."""

    def plot(self, axes: "Axes | Sequence[Axes] | None" = None, *, unit: str = "") -> Any:
        """Draw the result with Matplotlib, and return its axes.

        Args:
            axes: As many as the plot has panels. None makes a new figure.
            unit: The name of the model's unit of time, for the labels. It converts nothing.
        """
        return self._output().plot(self, axes, unit=unit)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv, .json, .xlsx, .html or .txt file: whole, and never over the input."""
        self._output().write(self, path)

    def to_pandas(self, by: str | None = None) -> "pd.DataFrame":
        """The rows of the CSV file, or with `by` those of another table, such as "day"."""
        frame: pd.DataFrame = self._output().to_pandas(self, by)
        return frame

    def __repr__(self) -> str:
        return str(self._output().render(self, "repr", abridged=True))

    def _repr_html_(self) -> str:
        return str(self._output().render(self, "notebook", abridged=True))

    @staticmethod
    def _output() -> ModuleType:
        # This is the only import that points up the layers.
        from .. import output

        return output
