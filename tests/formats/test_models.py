"""Models of stored sessions, and the first format's file, which must load for ever."""

import shutil
from pathlib import Path

import goldsmith
from tests.formats.make_stores import RECORDS
from tests.formats.specimens import VERSION_1

MODEL_1 = Path(__file__).with_name("model-1")


def test_the_first_releases_sessions_export_models_that_give_their_output(tmp_path):
    path = shutil.copyfile(VERSION_1 / "sqlite.db", tmp_path / "sqlite.db")
    with goldsmith.local(f"sqlite:///{path}") as client:
        sessions = [client.session(status.id) for status in client.sessions()]
        assert len(sessions) == 3
        for session in sessions:
            result = goldsmith.Model.from_bytes(session.export_model()).apply(RECORDS)

            assert result.golden.equals(session.golden_table("arrow"))
            for name in result.values:
                assert result.standardized[name].equals(session.standardized_table("arrow")[name])
