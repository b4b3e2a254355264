import pytest

from scripts import bootstrap


@pytest.fixture
def installs(tmp_path, monkeypatch):
    """A checkout with a working .venv, and the list of requirement files installed into it."""
    for name in ("requirements.txt", "requirements-dev.txt", "pyproject.toml"):
        (tmp_path / name).write_text(name, encoding="utf-8")
    (tmp_path / ".venv").mkdir()
    installed = []
    monkeypatch.setattr(bootstrap, "ROOT", tmp_path)
    monkeypatch.setattr(bootstrap, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(bootstrap, "succeeds", lambda *command, quiet=False: True)
    monkeypatch.setattr(bootstrap, "install_with_uv", lambda packages: False)
    monkeypatch.setattr(
        bootstrap, "install_with_pip", lambda packages: installed.append(packages[2]) or True
    )
    return installed


def test_it_installs_again_only_when_the_pins_change(installs, tmp_path):
    for name in ("requirements-dev.txt", "requirements.txt", "requirements-dev.txt"):
        bootstrap.install(name)
    assert installs == ["requirements-dev.txt"]
    (tmp_path / "requirements.txt").write_text("newer pins", encoding="utf-8")
    bootstrap.install("requirements.txt")
    assert installs == ["requirements-dev.txt", "requirements.txt"]


def test_a_failed_installation_is_not_taken_for_done(installs, monkeypatch):
    with monkeypatch.context() as offline, pytest.raises(SystemExit, match="failed"):
        offline.setattr(bootstrap, "install_with_pip", lambda packages: False)
        bootstrap.install("requirements.txt")
    bootstrap.install("requirements.txt")
    assert installs == ["requirements.txt"]
