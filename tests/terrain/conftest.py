import pytest
from tile_server import serving


@pytest.fixture
def server(monkeypatch):
    """A server on loopback that stands in for every download service."""
    with serving(monkeypatch) as server:
        yield server
