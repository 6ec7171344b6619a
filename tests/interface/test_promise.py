"""Programs written against a release keep working: nothing in promised.txt may go or change."""

from pathlib import Path

from support import interface


def test_the_public_names_signatures_flags_and_columns():
    promised = set(Path(__file__).with_name("promised.txt").read_text("utf-8").splitlines())
    current = interface.current()
    assert sorted(promised - current) == [], "These would break users' programs."
    assert sorted(current - promised) == [], "Make these private, or record them as promises."
