import re
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "guarantees.md"
NAMED_TEST = re.compile(r"\[`(test_[\w.]+)`\]\(([^)]+)\)")


def test_every_guarantee_names_a_test():
    tables = re.findall(r"\| Checked by \|\n\|---\|---\|\n((?:\|.*\n)+)", PAGE.read_text())
    rows = "".join(tables).splitlines()
    assert rows
    assert [row for row in rows if not NAMED_TEST.search(row)] == []


def test_the_named_tests_exist():
    for name, link in NAMED_TEST.findall(PAGE.read_text()):
        definition = "void test_round(" if name.endswith(".c") else f"def {name}("
        assert definition in (PAGE.parent / link).read_text(), f"{link} has no {name}"
