"""Programs written against a release keep working: nothing in promised.txt may go or change."""

from functools import cache
from pathlib import Path

from support import interface

PROMISED = set(Path(__file__).with_name("promised.txt").read_text("utf-8").splitlines())
current = cache(interface.current)


def test_nothing_promised_has_gone():
    assert sorted(PROMISED - current()) == [], "These would break users' programs."


def test_nothing_is_public_by_accident():
    assert sorted(current() - PROMISED) == [], "Make these private, or record them as promises."
