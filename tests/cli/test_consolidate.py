"""`goldsmith consolidate` and `goldsmith sessions`, through the real service. Data is made up."""

import argparse
import csv
import json
import os
import pty
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from goldsmith import State
from goldsmith.cli import main, settings
from goldsmith_client import Client
from tests.certificates import self_signed
from tests.servers import GOLDSMITH

PEOPLE = """\
cluster_id,source_dataset,unique_id,name,city,updated,price
a,crm,1,"Lee, Mary",York,03/04/2020,9
b,crm,2,"Chen, Wei",N/A,01/01/2020,5
a,web,1,Mary Lee,Leeds,04/03/2020,100
b,web,2,Wei Chen,Bath,01/01/2019,7
"""
BOOK = 'goldsmith rules 1\ncolumn "Name"\n  approve edit rotate\nend\n'


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GOLDSMITH_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text(PEOPLE)


@pytest.fixture
def goldsmith(capsys):
    def run(command, *more, status=0):
        ended = main([*command.split(), *map(str, more)])
        printed = capsys.readouterr()
        assert ended == status, printed.err
        return printed

    return run


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(path, name):
    return [row[name] for row in rows(path)]


def test_with_no_rules_the_records_are_unchanged_and_nothing_else_is_left(
    goldsmith, tmp_path, tmp_path_factory, monkeypatch
):
    scratch = tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    goldsmith("consolidate in.csv --out g.csv --standardized s.csv --crosswalk x.csv")
    assert Path("s.csv").read_text() == PEOPLE
    assert Path("g.csv").read_text().startswith("cluster_id,name,city,updated,price\na,")
    assert Path("x.csv").read_text().split() == [
        *("source_dataset,unique_id,cluster_id", "crm,1,a", "crm,2,b", "web,1,a", "web,2,b")
    ]
    assert sorted(os.listdir(tmp_path)) == ["g.csv", "in.csv", "s.csv", "x.csv"]
    assert os.listdir(scratch) == []


def test_a_rule_book_is_applied_traced_and_handed_on(goldsmith):
    Path("book").write_text(BOOK, "utf-16")
    goldsmith(
        "consolidate in.csv --rules book --standardized s.csv --lineage l.jsonl --save-rules book"
    )
    assert column("s.csv", "name") == ["Mary Lee", "Wei Chen"] * 2
    lineage = [json.loads(line) for line in Path("l.jsonl").read_text().splitlines()]
    golden, change = [e for e in lineage if (e["cluster_id"], e["column"]) == ("a", "name")]
    assert (golden["value"], golden["sources"]) == ("Mary Lee", ["crm", "web"])
    assert (change["original"], change["records"]) == ("Lee, Mary", ["1"])
    assert "approve edit rotate" in Path("book").read_text()


@pytest.mark.parametrize(
    ("header", "matcher", "record_id", "source"),
    [
        ("cluster_id,unique_id,source_dataset,tf_name", "Splink", "unique_id", "source_dataset"),
        ("Cluster ID,confidence_score,Id,canonical_name", "dedupe", "Id", "(none"),
        ("Z_CLUSTER,z_minScore,z_maxScore,cluster_id", "Zingg", "(none", "(none"),
        ("ZINGG_ID,z_minScore,z_maxScore,z_zsource", "Zingg", "(none", "z_zsource"),
        (
            "RESOLVED_ENTITY_ID,DATA_SOURCE,RECORD_ID,MATCH_KEY",
            "Senzing",
            "RECORD_ID",
            "DATA_SOURCE",
        ),
    ],
)
def test_matchers_are_recognized(goldsmith, header, matcher, record_id, source):
    Path("in.csv").write_text(f"{header},name\n0,1,2,3,Ann\n0,4,5,6,Ann\n")
    told = goldsmith("consolidate in.csv --out g.csv").err
    assert f"like {matcher}'s output" in told
    assert f"--id-column       {record_id}" in told
    assert f"--source-column   {source}" in told
    assert "--columns         name\n" in told
    assert column("g.csv", header.split(",")[0]) == ["0"]


def test_senzing_relations_are_not_members(goldsmith):
    Path("in.csv").write_text(
        "RESOLVED_ENTITY_ID,RELATED_ENTITY_ID,RECORD_ID,name\n1,0,a,Al\n1,2,b,Bobby\n2,0,b,Bobby\n"
    )
    assert "left out 1 row" in goldsmith("consolidate in.csv --out g.csv --keep longest").err
    assert column("g.csv", "name") == ["Al", "Bobby"]


def test_flags_override_the_guesses(goldsmith):
    flags = "--cluster-column UNIQUE_ID --source-column= --id-column price --columns City"
    assert (
        "--columns         city\n" in goldsmith(f"consolidate in.csv --crosswalk x.csv {flags}").err
    )
    assert rows("x.csv")[0] == {"price": "9", "unique_id": "1"}


def test_a_guessed_id_that_repeats_is_an_ordinary_column(goldsmith):
    Path("in.csv").write_text("cluster_id,id,\nNA,7,\nNA,7,\n")
    assert "an ordinary column" in goldsmith("consolidate in.csv --out g.csv").err
    assert rows("g.csv") == [{"cluster_id": "", "id": "7"}] * 2


def test_a_record_is_not_taken_for_a_header_that_lacks_a_name(goldsmith):
    Path("in.csv").write_text("Galaxies\n,Cluster,kind\n0,7,cluster\n1,8,group\n")
    goldsmith("consolidate in.csv --out g.csv")
    assert column("g.csv", "Cluster") == ["7", "8"]


def test_no_service_is_started_for_a_file():
    Path("book").write_text(BOOK)
    script = "import sys, goldsmith.cli as c; assert not c.main(sys.argv[1:]); print(*sys.modules)"
    flags = "--rules book --out g.csv --report r.html --save-model m --save-rules r"
    command = [sys.executable, "-c", script, "consolidate", "in.csv", *flags.split()]
    assert not {"grpc", "sqlite3"} & set(subprocess.check_output(command, text=True).split())


@pytest.mark.parametrize("size", ["2G", "2g", "2GB", "2Gi", "2048M", "2.0 GiB", "2147483648"])
def test_a_size_is_read_as_people_write_it(size):
    settings.add_memory_limit(parser := argparse.ArgumentParser())
    assert parser.parse_args(["--memory-limit", size]).memory_limit == 2 << 30


def test_csv_never_alters_an_id(goldsmith):
    Path("in.csv").write_text("cluster_id,id,phone\n1,+4420,+44 20 7946 0000\n2,@bo,=1+1\n")
    assert "--exact" in goldsmith("consolidate in.csv --crosswalk x.csv", status=1).err
    goldsmith("consolidate in.csv --out g.csv")
    goldsmith("consolidate in.csv --crosswalk x.csv --exact")
    assert column("g.csv", "phone") == ["+44 20 7946 0000", "'=1+1"]
    assert column("x.csv", "id") == ["+4420", "@bo"]


def test_a_mistyped_flag_is_one_line(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["consolidate", "--format", "xml"])
    assert capsys.readouterr().err.count("\n") == 1


def test_survivorship_comes_from_toml_and_flags_win(goldsmith):
    Path("k.toml").write_text(
        'default = "source_priority:web>crm"\nblanks = ["n/a"]\ndate_order = "day-first"\n'
        '[columns]\nCity = ["most_recent:updated", "longest"]\nprice = "smallest"\n'
    )
    goldsmith("consolidate in.csv --out g.csv --survivorship k.toml")
    assert [(r["name"], r["city"], r["price"]) for r in rows("g.csv")] == [
        *[("Mary Lee", "York", "9"), ("Wei Chen", "Bath", "5")]
    ]
    goldsmith("consolidate in.csv --out g.csv --survivorship k.toml --date-order month-first")
    assert column("g.csv", "city") == ["Leeds", "Bath"]
    goldsmith("consolidate in.csv --out g.csv --keep price=largest --tie price,name")
    assert column("g.csv", "name") == ["Mary Lee", "Wei Chen"]


def test_types_reach_the_outputs_of_a_later_command(goldsmith, shared_server):
    table = pa.table({"cluster_id": pa.array([1, 1], pa.int16()), "n": [2.5, 2.5], "t": ["a", "b"]})
    pq.write_table(table, "in.parquet")
    server = f"--server {shared_server.address}"
    told = goldsmith(f"consolidate in.parquet --crosswalk x.csv --keep t=all_distinct {server}").err
    session = told.split("Session ")[1].split()[0]
    goldsmith(f"consolidate --session {session} --out g.parquet --standardized s.parquet {server}")
    assert pq.read_table("s.parquet") == table
    assert pq.read_table("g.parquet").to_pylist() == [{"cluster_id": 1, "n": 2.5, "t": ["a", "b"]}]
    refused = goldsmith(f"consolidate --session {session} --out in.parquet {server}", status=1)
    assert "is an input" in refused.err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("in.csv", "--out"),
        ("--out g.csv", "FILE or --session"),
        ("absent.csv --out g.csv", "absent.csv: No such file"),
        ("in.csv --out ./in.csv", "is an input"),
        ("in.csv --out g.csv --crosswalk g.csv", "two outputs"),
        ("in.csv --out absent/g.csv", "no directory"),
        ("in.csv --out g.xls", "--out-format"),
        ("in.csv --out g.csv --cluster-column \x1b[2J", "but the columns are"),
        ("in.csv --out g.csv --delimiter ;", "--cluster-column"),
        ("in.csv --out g.csv --encoding rot13", "unknown"),
        ("in.csv --out g.csv --keep best", "most_frequent"),
        ("in.csv --out g.csv --keep most_recent", "most_recent:updated"),
        ("in.csv --out g.csv --survivorship in.csv", "not TOML"),
        ("in.csv --out g.csv --survivorship /dev/null", "is empty"),
        ("in.csv --out g.csv --rules in.csv", "line 1"),
        ("in.csv --out g.csv --id-column updated --source-column updated", "both name"),
        ("in.csv --out g.csv --id-column unique_id --source-column=", "repeated within a source"),
        ("in.csv --out g.csv --relearn", "--relearn needs --model"),
        ("in.csv --out g.csv --keep most_recent:updated", "03/04/2020"),
        ("in.csv --out g.csv --tls", "--server"),
        ("--session s --out g.csv --keep longest", "--keep needs a FILE"),
        ("--session s --out g.csv --state ids --partial", "--partial needs a FILE and --model"),
        ("--session absent --out g.csv", "absent"),
    ],
)
def test_an_error_is_one_line_and_nothing_is_written(goldsmith, command, cause):
    told = goldsmith(f"consolidate -q {command}", status=1).err
    assert cause in told
    assert told.startswith("goldsmith: ") and told[:-1].isprintable()
    assert set(os.listdir()) <= {"in.csv", "data"}
    assert Path("in.csv").read_text() == PEOPLE


def test_sessions_are_listed_shown_exported_and_deleted(goldsmith, server):
    with Client(server.address, reviewer="ann") as client:
        session = client.create_session(
            rows("in.csv"), cluster_column="cluster_id", columns=["name"], session_id="s"
        )
        session.approve(session.next_group())
        session.flag("b", note="\x1b[2J[bold]")

    def ask(action):
        return goldsmith(f"sessions --server {server.address} {action}").out

    assert ask("").splitlines()[1].split()[::3] == ["s", "4"]
    assert [entry["id"] for entry in json.loads(ask("list --json"))] == ["s"]
    assert ask("show s").splitlines()[-1].split()[:4] == ["name", "1", "0", "2"]
    assert json.loads(ask("--json show s"))["progress"]["name"]["cells_changed"] == 2
    assert r"cluster b: \x1b[2J[bold]" in ask("audit s")
    assert [entry["kind"] for entry in json.loads(ask("audit s --json"))] == ["approve", "flag"]
    assert "\nflag " in ask("rules s")
    assert "\nflag " not in json.loads(ask("rules s --no-values --json"))["rules"]
    State().save("state")
    told = goldsmith(f"sessions --server {server.address} rules s --out state", status=1).err
    assert "only --state replaces" in told
    assert len(ask("doubtful s --limit 1").splitlines()) == 2
    assert {entry["id"] for entry in json.loads(ask("doubtful s --json"))} == {"a", "b"}
    ask("delete s")
    assert json.loads(ask("--json")) == []


def test_a_server_with_tls_and_tokens(goldsmith, start_server, tmp_path):
    certificate, key = self_signed(tmp_path, "goldsmith.test")
    Path("tokens").write_text(f"acme {'t' * 32}\n")
    Path("token").write_text(f"{'t' * 32}\n")
    server = start_server(
        "--tls-cert", certificate, "--tls-key", key, "--tokens-file", tmp_path / "tokens"
    )
    command = f"consolidate in.csv --out g.csv --server {server.address}"
    tls = "--tls-ca", certificate, "--tls-server-name", "goldsmith.test"
    assert "token" in goldsmith(command, "-q", *tls, status=1).err
    goldsmith(command, *tls, "--token-file", "token")
    assert column("g.csv", "cluster_id") == ["a", "b"]


def test_in_a_pipeline_the_bar_goes_to_the_terminal_and_results_to_the_pipe():
    ours, theirs = pty.openpty()
    command = [GOLDSMITH, "consolidate", "-", "--standardized", "-"]
    environment = os.environ | {"TERM": "xterm"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": theirs}
    with subprocess.Popen(command, env=environment, text=True, **pipes) as process:
        os.close(theirs)
        process.stdin.write(PEOPLE)
        process.stdin.close()
        shown = b""
        with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
            while chunk := terminal.read(4096):
                shown += chunk
        assert process.stdout.read() == PEOPLE
    assert b"Building golden records" in shown


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_copy_of_the_records(tmp_path, number):
    (scratch := tmp_path / "scratch").mkdir()
    os.mkfifo("pipe")
    with (
        subprocess.Popen(
            [GOLDSMITH, "consolidate", "pipe", "--out", "g.csv"],
            env=os.environ | {"TMPDIR": scratch},
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # ignored in a background job
        ) as process,
        open("pipe", "w"),
    ):
        assert os.listdir(scratch)
        process.send_signal(number)
        assert (process.stderr.read(), process.wait()) == (b"", 128 + number)
    assert os.listdir(scratch) == []


@pytest.mark.parametrize("command", ["consolidate", "sessions"])
def test_help_loads_no_slow_library(command):
    script = (
        "import atexit, sys; from goldsmith.cli import main, settings;"
        "slow = {'grpc', 'rich', 'pyarrow', 'openpyxl'};"
        "atexit.register(lambda: print(slow & set(sys.modules)));"
        f"main(['{command}', '--help'])"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).endswith(b"\nset()\n")
