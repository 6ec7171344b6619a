"""One paper's page of results: Markdown, with its figures beside it."""


class Report:
    """Collects sections in order. With `quick`, an experiment should take only a few seconds."""

    def __init__(self, folder, paper, title, quick):
        self.folder = folder
        self.paper = paper
        self.quick = quick
        self._parts = [f"# {title.rstrip('.')}"]
        if quick:
            self.text("A quick run: fewer replications and coarser grids than the full one.")

    def heading(self, title):
        self._parts.append(f"## {title}")

    def text(self, paragraph):
        self._parts.append(paragraph)

    def table(self, header, rows):
        """Floats show four significant digits; pass text for any other form."""
        lines = [header, ["---"] * len(header), *rows]
        self._parts.append("\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines))

    def figure(self, name, figure, caption):
        """Saves a matplotlib figure as PAPER-NAME.png, and closes it."""
        from matplotlib import pyplot

        file = f"{self.paper}-{name}.png"
        figure.savefig(self.folder / file, dpi=100, metadata={"Software": None})
        pyplot.close(figure)
        self._parts.append(f"![{caption}]({file})")

    def write(self):
        page = self.folder / f"{self.paper}.md"
        page.write_text("\n\n".join(self._parts) + "\n", "utf-8")
        return page


def _cell(value):
    return f"{value:.4g}" if isinstance(value, float) else str(value).replace("|", r"\|")
