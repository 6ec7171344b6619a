"""Each kind of source as rows of text cells. `io.sources` is the way in."""
