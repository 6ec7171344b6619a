"""A small table that shows as text or, in a notebook, as HTML."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str]

    def text(self) -> str:
        rows = [self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)
        return "\n".join([self.title, *lines, *self.notes])

    def html(self) -> str:
        from html import escape

        def row(cells: list[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        body = "".join(row(cells, "td") for cells in self.rows)
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return (
            f"<p><b>{escape(self.title)}</b></p><table><thead>{row(self.header, 'th')}</thead>"
            f"<tbody>{body}</tbody></table>{notes}"
        )
