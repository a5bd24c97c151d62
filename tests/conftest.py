import pytest


@pytest.fixture(autouse=True)
def no_terminal_width(monkeypatch):
    """pytest's workers set COLUMNS, which would wrap the output that tests search."""
    monkeypatch.delenv("COLUMNS", raising=False)
