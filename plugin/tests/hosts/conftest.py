"""The tests share one virtual display, and the host in plugin/hosts."""

import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[2] / "hosts"))


@pytest.fixture(scope="session", autouse=True)
def display():
    from screen import desktop

    with desktop():
        yield
