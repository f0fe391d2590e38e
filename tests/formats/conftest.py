import pytest

from app.operations.exchange.importing import ImportOptions, open_any


@pytest.fixture
def load(tmp_path):
    def load(content, name="data.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_any(path, ImportOptions(**options))

    return load
