import pytest

from support.serving import Server


@pytest.fixture(scope="session")
def server():
    with Server("--max-upload", 1) as running:
        yield running
