"""Models of stored sessions, and the first format's file, which must load for ever."""

import shutil

import goldsmith
from tests.formats import make_specimens, specimens
from tests.formats.make_stores import RECORDS
from tests.formats.specimens import MODEL_1, VERSION_1


def test_a_model_of_the_first_format_gives_its_recorded_output():
    model = goldsmith.Model.load(MODEL_1 / "customers.model")
    for records, name in (make_specimens.RECORDS, "output"), (make_specimens.LATER, "later"):
        assert specimens.applied(model, records) == specimens.recorded(MODEL_1 / f"{name}.jsonl")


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
