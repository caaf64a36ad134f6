import os
import socket
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Seeded, so that a failure can be repeated; no deadline, for tables load on first use.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.filter_too_much],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _no_network(monkeypatch):
    def refuse(*args, **kwargs):
        pytest.fail("The package tried to use the network.")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)


@pytest.fixture(scope="session")
def catalog_folder():
    folder = os.environ.get("CAMPBELL_ASTRO_CATALOGS")
    if not folder:
        pytest.skip("CAMPBELL_ASTRO_CATALOGS does not name the real catalogues")
    return Path(folder)
