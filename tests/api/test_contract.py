"""The checks that guard the API can fail: each is run on a copy of the protos with one change."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
LAST_FIELD = "  uint32 end = 2;\n"


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(ROOT / "protos", tmp_path / "protos")
    shutil.copy(ROOT / "buf.yaml", tmp_path)
    return tmp_path


def change(copy, name, old, new):
    path = copy / "protos/goldsmith/v1" / name
    text = path.read_text()
    assert text.count(old) == 1
    path.write_text(text.replace(old, new))


def complaint(copy, target):
    """What the target prints if it fails, or None."""
    command = ["make", "-f", ROOT / "mk/protos.mk", f"BIN={Path(sys.executable).parent}", target]
    finished = subprocess.run(command, cwd=copy, capture_output=True, text=True)
    return finished.stdout + finished.stderr if finished.returncode else None


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("groups.proto", LAST_FIELD, "  uint32 end = 3;\n", "was deleted"),
        ("groups.proto", LAST_FIELD, "  string end = 2;\n", "changed type"),
        ("groups.proto", LAST_FIELD, "  uint32 stop = 2;\n", "changed name"),
        ("errors.proto", "ERROR_REASON_INTERNAL =", "ERROR_REASON_FAULT =", "changed name"),
        ("service.proto", "rpc ExportRules(", "rpc GetRules(", 'RPC "ExportRules"'),
    ],
)
def test_a_break_fails_the_check_and_cannot_be_released(copy, name, old, new, words):
    change(copy, name, old, new)

    assert words in complaint(copy, "lint-breaking")
    assert words in complaint(copy, "release-api")
    image = "protos/released.binpb"
    assert (copy / image).read_bytes() == (ROOT / image).read_bytes()


def test_an_addition_passes_and_is_guarded_once_released(copy):
    addition = "  // New.\n  bool added = 99;\n"
    change(copy, "groups.proto", LAST_FIELD, LAST_FIELD + addition)
    assert complaint(copy, "release-api") is None

    change(copy, "groups.proto", addition, "")
    assert '"added"' in complaint(copy, "lint-breaking")


@pytest.mark.parametrize(
    ("name", "comment"),
    [
        ("groups.proto", "  // One past the last.\n"),
        ("service.proto", "  // Lists the tenant's sessions.\n"),
    ],
)
def test_a_field_or_rpc_must_have_a_comment(copy, name, comment):
    change(copy, name, comment, "")
    assert "non-empty comment" in complaint(copy, "lint-protos")
