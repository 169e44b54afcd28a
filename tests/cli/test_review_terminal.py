"""The command as a steward meets it. Every record is made up."""

import csv
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from goldsmith_client import Client
from tests.cli.terminals import CTRL_C, CTRL_U, DOWN, ENTER, ESCAPE, Terminal
from tests.servers import GOLDSMITH, clean_environment

SAMPLE = Path(__file__).parents[2] / "examples" / "customers.csv"
NAMES, STREETS = "in the same order", "Spell out words"
COLOUR = re.compile(rb"\x1b\[(\d+;)*(3[0-8]|4[0-8]|9[0-7])(;\d+)*m")


@pytest.fixture
def review(tmp_path):
    shutil.copy(SAMPLE, tmp_path)
    terminals = []

    def start(*words, **environment):
        if "--server" not in words:
            words += ("--store", f"sqlite:///{tmp_path}/review.db")
        terminals.append(Terminal(tmp_path, *words, **environment))
        return terminals[-1]

    yield start
    for terminal in terminals:
        terminal.close()


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def sample_session(client):
    columns = {"id_column": "unique_id", "source_column": "source_dataset"}
    return client.create_session(rows(SAMPLE), cluster_column="cluster_id", **columns)


def test_from_a_file_to_golden_records_through_a_crash_and_ctrl_c(review, tmp_path):
    command = ("customers.csv", "--out", "golden.csv", "--standardized", "all.csv")
    terminal = review(*command).wait(NAMES, "values left to join")
    assert COLOUR.search(terminal.output)
    terminal.press("y", "1 answered", STREETS)
    terminal.process.kill(signal.SIGKILL)

    terminal = review(*command).wait("Resumed", "1 answered", STREETS)
    terminal.press("y", "2 answered")
    assert terminal.finish(CTRL_C) == 130
    assert b"\x1b[?1049l" in terminal.output  # back from the alternate screen
    assert not (tmp_path / "golden.csv").exists()

    terminal = review(*command).wait("2 answered")
    terminal.press("h", "house style, for the whole column", "245 Heron Avenue")
    terminal.press("y", "3 answered")
    assert terminal.finish("q") == 0
    golden = rows(tmp_path / "golden.csv")
    assert len(golden) == 20
    assert golden[16]["address"] == "245 Heron Avenue"
    assert not any("," in row["name"] for row in rows(tmp_path / "all.csv"))


def test_verdicts_are_carried_over_to_a_changed_file(review, tmp_path):
    command = ("customers.csv", "--standardized", "all.csv")
    terminal = review(*command).wait(NAMES).press("y", STREETS)
    assert terminal.finish("q") == 0
    with (tmp_path / "customers.csv").open("a") as file:
        file.write('21,900,shop,Wei Chen,,\n21,901,billing,"Chen, Wei",,\n')

    terminal = review(*command)
    terminal.send("n\n")  # typed ahead, so no answer
    terminal.wait("The file has changed", "Carry its 1 verdict over?", listening=False)
    terminal.press("y\n", STREETS)
    assert terminal.finish("q") == 0
    assert [row["name"] for row in rows(tmp_path / "all.csv")[-2:]] == ["Wei Chen"] * 2


def test_keys_typed_ahead_or_pasted_answer_nothing(review, client, shared_server):
    session = sample_session(client)
    terminal = review("--server", shared_server.address, "--session", session.id)
    terminal.send("yyy")
    terminal.wait(NAMES)
    terminal.press("\x1b[200~y\x1b[201~", "Pasted text is ignored")
    terminal.press("x", "1 left out")
    terminal.press("nyny", "Pasted text is ignored")
    assert list(session.verdicts()) == []

    # The server stands still, so the later keys come before the next group can be shown.
    shared_server.process.send_signal(signal.SIGSTOP)
    try:
        for _ in range(4):
            terminal.send("y")
            terminal.wait("Saving…", listening=False)
    finally:
        shared_server.process.send_signal(signal.SIGCONT)
    terminal.wait(STREETS)
    assert terminal.finish("q") == 0
    assert [(v.kind, v.members_excluded) for v in session.verdicts()] == [("approve", 1)]


def test_a_steward_on_a_server_that_others_use_and_that_goes_away(review, server):
    with Client(server.address) as client:
        session = sample_session(client)
        terminal = review("--server", server.address, "--session", session.id, "--reviewer", "ann")
        terminal.wait(NAMES)
        session.approve(client.session(session.id, reviewer="ann").next_group())
        terminal.press("n", "already answered", STREETS)

        terminal.press(ENTER, "2 records", "Golden")
        terminal.press("e", "The golden address").press(CTRL_U, "> _")
        terminal.press("1 Quay é", "> 1 Quay é").press(ENTER, "set by hand")
        terminal.press(ESCAPE, STREETS).press(DOWN, "2 of ")

        server.restart()
        terminal.press("y", "2 answered")
        assert [(v.kind, v.reviewer, v.value) for v in session.verdicts()][1:] == [
            ("override", "ann", "1 Quay é"),
            ("approve", "ann", None),
        ]
    terminal.process.kill(signal.SIGTERM)
    assert terminal.finish() == 130
    assert b"\x1b[?1049l" in terminal.output


def test_no_colour_odd_values_and_resizing(review, client, shared_server):
    odd = "\x1b]0;title\x07\x9b31m[red]<b>\u202e"
    records = [
        {"c": f"{odd}{n}", f"{odd}": f"{odd} {n} Ann{space}Lee"}
        for n in range(3)
        for space in " \xa0"
    ]
    session = client.create_session(records, cluster_column="c")
    terminal = review("--server", shared_server.address, "--session", session.id, NO_COLOR="1")
    terminal.wait(r"\xa0]", "[·]", r"\x1b]0;title\x07\x9b31m[red]<b>\u202e")
    terminal.press(ENTER, "Golden").press("w", "Record ")
    terminal.resize(30, 8)
    terminal.wait("needs a window", listening=False)
    terminal.resize(120, 40)
    terminal.wait("Record ", "Esc back")
    assert "─" * 118 in terminal.text
    assert terminal.finish(CTRL_C) == 130
    assert not COLOUR.search(terminal.output)
    assert not re.search("\x1b]|\x07|\x9b|\u202e", terminal.output.decode())


def test_an_output_that_cannot_be_written_is_refused_before_the_review(review):
    terminal = review("customers.csv", "--out", "absent/golden.csv")
    assert terminal.finish() == 1
    assert terminal.output.count(b"\n") == 1
    assert b"absent" in terminal.output


def test_without_a_terminal_it_points_to_consolidate():
    result = subprocess.run(
        [GOLDSMITH, "review", SAMPLE], input=b"y", capture_output=True, env=clean_environment()
    )
    assert (result.returncode, result.stdout, result.stderr.count(b"\n")) == (1, b"", 1)
    assert b"goldsmith consolidate" in result.stderr
