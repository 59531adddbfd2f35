import pytest


@pytest.fixture(autouse=True)
def own_store(settings, tmp_path):
    local = settings.STORAGES["default"]
    options = {**local["OPTIONS"], "location": tmp_path / "files"}
    settings.STORAGES = {**settings.STORAGES, "default": {**local, "OPTIONS": options}}
