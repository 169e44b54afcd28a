"""Whole Go programs against a real server. The Go client's own tests are in clients/go."""

import re
import subprocess
from pathlib import Path

import pytest

from tests.programs import obtain
from tests.servers import clean_environment

ROOT = Path(__file__).parents[2]
MODULE = ROOT / "clients/go"


def run(*command, cwd=MODULE, **environment):
    return subprocess.run(
        command, cwd=cwd, env=clean_environment(**environment), capture_output=True, text=True
    )


def output(*command, **options):
    finished = run(*command, **options)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    program = tmp_path_factory.mktemp("go") / "review"
    output(obtain("go"), "build", "-o", program, "./examples/review")
    return program


def test_a_review_begun_in_go_is_finished_in_python(shared_server, client):
    left_open = output(
        obtain("go"), "run", "./testdata/begin", shared_server.address, "begun-in-go"
    )

    session = client.session("begun-in-go", reviewer="ann")
    group = session.next_group()
    assert group.id == int(left_open)
    session.approve(group)

    assert session.next_group() is None
    assert [(v.reviewer, v.column) for v in session.verdicts()] == [
        ("ann", "name"),
        ("ann", "street"),
    ]
    assert {
        cluster.id: [tuple(record.values.values()) for record in cluster.records]
        for cluster in session.consolidate()
    } == {
        "007": [("Zoë Lee", "1 Elm Street", ""), ("Zoë Lee", "1 Elm Street", None)],
        "7": [("Wei Chen", "2 Oak Street", "😀")] * 2,
    }


def test_the_example_checks_its_review(example, shared_server):
    printed = output(example, "-address", shared_server.address, "-clusters", "300")
    assert "300 golden records are right" in printed


def test_the_example_fails_if_the_review_does(example, shared_server):
    finished = run(example, "-address", shared_server.address, "-clusters", "0")
    assert (finished.returncode, "no records" in finished.stderr) == (1, True), finished.stderr


def test_the_manuals_program_runs_in_a_module_of_its_own(shared_server, tmp_path):
    page = (ROOT / "docs/go-client.md").read_text("utf-8")
    blocks = re.findall(r"^```(\w+)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)
    assert [language for language, _ in blocks] == ["sh", "go", "text"]
    commands, program, printed = (text for _, text in blocks)
    (tmp_path / "goldsmith").symlink_to(ROOT)
    mine = tmp_path / "mine"
    mine.mkdir()
    (mine / "main.go").write_text(program.replace("127.0.0.1:50051", shared_server.address))

    output(obtain("go"), "mod", "init", "mine", cwd=mine)
    output("sh", "-ec", commands, cwd=mine)

    assert output(obtain("go"), "run", ".", cwd=mine) == printed


def test_the_module_is_tidy_and_asks_for_no_more_go_than_it_needs():
    output(obtain("go"), "mod", "tidy", "-diff")
    assert "toolchain" not in (MODULE / "go.mod").read_text()
    template = "{{with .Module}}{{.Main}} {{.GoVersion}}{{end}}"
    versions = {"true": set(), "false": set()}
    for line in output(obtain("go"), "list", "-deps", "-f", template, "./...").splitlines():
        main, version = line.split()
        versions[main].add(tuple(map(int, version.split(".")[:2])))
    assert versions["true"] == {max(versions["false"])}
