import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from goldsmith.cli import CommandError, main
from goldsmith.cli.embedded import embedded

GOLDSMITH = Path(sys.executable).with_name("goldsmith")


def test_help_loads_neither_grpc_nor_the_kernel():
    script = (
        "import atexit, sys; from goldsmith.cli import main;"
        "atexit.register(lambda: print({'grpc', 'goldsmith.kernel'} & set(sys.modules)));"
        "main(['serve', '--help'])"
    )
    shown = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "GOLDSMITH_LISTEN" in shown
    assert shown.endswith("set()\n")


def test_serve_reads_the_environment_keeps_a_default_store_and_stops_cleanly(tmp_path):
    settings = {"GOLDSMITH_LISTEN": "127.0.0.1:0", "GOLDSMITH_STORE": "", "XDG_DATA_HOME": tmp_path}
    with subprocess.Popen(
        [GOLDSMITH, "serve"], env=os.environ | settings, stderr=subprocess.PIPE, text=True
    ) as server:
        try:
            assert "listening on 127.0.0.1:" in server.stderr.readline()
        finally:
            server.send_signal(signal.SIGTERM)
        assert server.wait() == 0
    assert (tmp_path / "goldsmith" / "sessions.db").exists()


def test_a_bad_store_is_one_line(capsys):
    assert main(["serve", "--listen", "127.0.0.1:0", "--store", "sessions.db"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "sqlite:///" in line


@pytest.mark.parametrize("address", ["50051", ":50051", "localhost", "localhost:70000"])
def test_a_bad_address_is_refused(capsys, address):
    with pytest.raises(SystemExit):
        main(["serve", "--listen", address])
    assert "HOST:PORT, as in" in capsys.readouterr().err


def test_an_embedded_service_finds_the_sessions_of_the_last(tmp_path):
    store = f"sqlite:///{tmp_path}/db"
    with embedded(store) as client:
        session_id = client.create_session([{"c": "1", "v": "x"}], cluster_column="c").id
    with embedded(store) as client:
        assert [cluster.golden for cluster in client.session(session_id).consolidate()] == [
            {"v": "x"}
        ]


def test_an_embedded_service_reports_a_bad_store():
    with pytest.raises(CommandError, match="sqlite:///"), embedded("sessions.db"):
        pass
