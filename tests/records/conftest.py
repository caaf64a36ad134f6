import pytest

from campbell_astro import read_record


@pytest.fixture
def read(tmp_path):
    """Read a record from text or bytes, by way of a file."""

    def read(content, name="night.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_record(path)

    return read
