"""What the tests share: an independent solver, random cases and the optional real data."""
