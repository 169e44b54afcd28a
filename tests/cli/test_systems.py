import os
from types import SimpleNamespace

from goldsmith import cli


def test_on_windows_the_command_says_where_it_runs(monkeypatch, capsys):
    monkeypatch.setattr(cli, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    assert cli.main(["demo"]) == 1
    assert "runs on Linux and macOS" in capsys.readouterr().err
