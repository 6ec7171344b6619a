"""Where the answer goes, and in which format.

A command checks its destination before any work, prints its assumptions, and then delivers:

    destination = Destination.checked(flags["format"], flags["output"], input_file)
    console.print_assumptions(assumed)
    destination.deliver_document(Document("Forecast", [Sheet("Intervals", columns)], ...))

or, for agents and the service that they give, `destination.deliver_plans([plan], assumed)`.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.errors import InputError
from ..model.wording import listed
from ..output import FORMATS, Document, check_destination, save
from ..output.display import Emphasis
from . import console
from .terms import in_flags

if TYPE_CHECKING:
    from ..planning import WorkPlan


@dataclass(frozen=True, eq=False, repr=False)
class Destination:
    format: str
    path: Path | None
    """None for standard output."""

    @classmethod
    def checked(cls, format: str | None, path: Path | None, *inputs: Path | None) -> "Destination":
        if path is None or str(path) == "-":
            if format == "xlsx" and (path is None or sys.stdout.isatty()):
                raise InputError("A workbook needs a file. Give -o and a name that ends in .xlsx.")
            return cls(format or "table", None)
        for source in {None, *inputs}:
            check_destination(path, source)
        implied = FORMATS.get(path.suffix.lower())
        if format and implied and format != implied:
            raise InputError(f"--format {format} does not suit the name {path}. Change either.")
        if chosen := format or implied:
            return cls(chosen, path)
        raise InputError(
            f"{path}: end the name with {listed(list(FORMATS), last='or')}, or give --format."
        )

    def deliver(
        self, render: Callable[[str, Emphasis], str | bytes], warnings: Sequence[str] = ()
    ) -> None:
        """Give the answer below the assumptions, and warn last, where it will be seen."""
        console.print_remark("")
        if self.path is None:
            data = render(self.format, console.bold)
            if self.format == "html" and isinstance(data, str):  # As the page itself declares.
                data = data.encode("utf-8", errors="replace")
            console.print_data(data)
        else:
            save(self.path, lambda format: render(format, str), format=self.format)
            console.print_remark(f"Wrote {self.path}.")
        console.print_warnings([in_flags(warning) for warning in warnings])

    def deliver_document(self, document: Document) -> None:
        """Its assumptions are not printed here, since they should come before the work."""
        self.deliver(document.render, document.warnings)

    def deliver_plans(
        self,
        plans: "Sequence[WorkPlan]",
        printed: Sequence[str] = (),
        by: str | None = None,
        failures: Sequence[str] | None = None,
    ) -> None:
        """Also states those of the plans' assumptions that were not `printed` before the work."""
        from ..planning.plan import in_brief, render, said_of_plans

        said = set(printed)
        console.print_assumptions([s for s in said_of_plans(plans, "assumptions") if s not in said])
        if self.path is not None:
            console.print_remark("\n" + in_brief(plans, console.bold).rstrip("\n"))
        self.deliver(
            lambda format, bold: render(plans, format, by, bold, failures),
            said_of_plans(plans, "warnings"),
        )
