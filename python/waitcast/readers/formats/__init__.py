"""Each kind of source as rows of text cells. `readers.sources` is the way in."""
