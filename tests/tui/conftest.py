import pytest

from tui.live import view_stream


@pytest.fixture(autouse=True)
def a_laptop_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setenv("PMT_CONFIG_DIR", str(tmp_path / "config"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(view_stream, "STALLED_S", 600.0)  # the tests hold sessions still on purpose
