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
NAMES, STREETS = "Reorder words", "Spell out abbreviations"
# These tests go through learned edits, which the columns' types would overtake.
UNTYPED = "--type", "address=text", "--type", "phone=text"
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
    types = {"address": "text", "phone": "text"}
    return client.create_session(rows(SAMPLE), cluster_column="cluster_id", types=types, **columns)


def test_from_a_file_to_golden_records_through_a_crash_and_ctrl_c(review, tmp_path):
    command = ("customers.csv", *UNTYPED, "--out", "golden.csv", "--standardized", "all.csv")
    terminal = review(*command).wait(NAMES, "spellings left to standardize")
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
    command = ("customers.csv", *UNTYPED, "--standardized", "all.csv")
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
    terminal.press("nyny", "keys that come together: n y n y")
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

        terminal.press(ENTER, " records", "Golden")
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


def test_quitting_leaves_the_open_question_to_whoever_comes_next(review, client, shared_server):
    session = sample_session(client)
    command = "--server", shared_server.address, "--session", session.id, "--reviewer", "ann"
    assert review(*command).wait(NAMES).finish("q") == 0
    assert session.next_group(scope="any").title.startswith(NAMES)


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


FIRMS = [
    *[("Elm Tools", "Elm Blvd", "02139"), ("Elm Tools", "Elm Boulevard", "02139")] * 12,
    *[("Oak Paints", "Oak Blvd", "02140"), ("Oak Paints", "Oak Boulevard", "02140")] * 3,
    *[("Ash Müller", "Ash Blvd", "02141"), ("Ash Müller", "Ash Boulevard", "N/A")] * 2,
    *[("YEW GEAR", "Yew Blvd", "2142"), ("Yew Gear", "Yew Boulevard", "2142")],
]


@pytest.fixture
def firms(review, client, shared_server):
    """A terminal on its first question, and its session."""
    records = [
        {"c": f"c{n // 2}", "name": name, "street": street, "zip": code}
        for n, (name, street, code) in enumerate(FIRMS)
    ]
    session = client.create_session(
        records, cluster_column="c", columns=["name", "street", "zip"], types={"street": "text"}
    )
    terminal = review("--server", shared_server.address, "--session", session.id)
    return terminal.wait("18 members in 4 rewrites", "12× Elm Blvd"), session


def streets(session):
    return {record.values["street"] for c in session.consolidate() for record in c.records}


def test_rewrites_are_left_out_turned_and_typed_with_keys_that_come_together(firms):
    terminal, session = firms
    terminal.wait("A yes changes 18 cells")
    terminal.press("xjtj", "12 left out", "Oak Boulevard → Oak Blvd", "A yes changes 6 cells")
    terminal.press("e", "The result for").press(f"{CTRL_U}Ash Way{ENTER}", "Ash Blvd → Ash Way")
    terminal.press("y", "8 cells changed, 12 members left out, 5 members corrected")
    assert streets(session) == {"Elm Blvd", "Elm Boulevard", "Oak Blvd", "Ash Way", "Yew Boulevard"}


def test_a_lost_key_is_named_and_holds_back_the_next_yes(firms):
    terminal, session = firms
    terminal.press("Y", "No such key here: Y")
    terminal.press("xy", "keys that come together: x y")
    terminal.press("y", "Not approved yet: your x did not count")

    terminal.send("n")
    terminal.wait("Rejected the last group", listening=False)
    terminal.resize(30, 8)  # Nothing can be seen, however slowly this test runs.
    terminal.wait("needs a window", listening=False).send("x")
    terminal.wait("needs a window", listening=False).resize(80, 24)
    terminal.wait("Too soon for what is on the screen, and so ignored: x")
    terminal.press("y", "Not approved yet").press("y", "2 answered")
    assert [verdict.kind for verdict in session.verdicts()] == ["reject", "approve"]


def test_a_steward_finds_a_cluster_flags_it_and_lists_the_flagged(firms):
    terminal, _ = firms
    terminal.press("/", "Find clusters").press(f"muller{ENTER}", '2 clusters with "muller"')
    terminal.press(ENTER, "Cluster c15").press("f", "as wrong", "Add a note")
    terminal.press(f"two firms{ENTER}", "Flagged. two firms").press(ESCAPE, "⚑ c15")
    terminal.press("/", "Find clusters").press(ENTER, "18 clusters")
    terminal.press("o", "least confident first", "confidence 0.")
    terminal.press("o", "most doubtful first", "▸ ⚑ c15")
    terminal.press("f", "18 disagreeing clusters").press("f", "1 flagged cluster,")


def test_a_profile_leads_to_an_own_rule_and_to_one_column(firms):
    terminal, session = firms
    terminal.press("c", "distinct").press("jj", "▸ zip")
    terminal.press(ENTER, "misfit 2× 2142", "placeholder 2× N/A", "shape 32× 99999")
    terminal.press("o", "Your own rule for zip").press("v", "> 2142").press(ENTER, '"2142" with')
    terminal.press(f"02142{ENTER}", "your own rule", "2142 → 02142", "A yes changes 2 cells")
    terminal.press("y", "1 answered", "Elm Blvd")
    assert 'replace value "2142" with "02142"' in session.export_rules()

    terminal.press("o", "Your own rule for street").press("w", "The word to replace")
    terminal.press(f"Lane{ENTER}", '"Lane" with').press(f"Ln{ENTER}", "matches nothing")
    terminal.press(ESCAPE, "Elm Blvd").press("c", "distinct").press("r", "name only", "YEW GEAR")
    terminal.press("y", "Nothing is left to ask about name").press("u", "Undone", "YEW GEAR")
    assert [verdict.kind for verdict in session.verdicts()] == ["approve", "approve"]
