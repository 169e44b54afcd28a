"""Prints the tests nearest to what differs from a commit, for `make check`."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
SERVICE = "service/goldsmith/"
# By the start of a path, the first that fits. Any other package has the tests of its own name.
NEAREST = {
    "native/golden/": "golden gate",
    "native/": "kernel gate",
    "clients/python/": "client",
    "protos/": "api",
    "deploy/": "deploy/test_files.py",
    "docs/tutorial.md": "test_docs.py web/test_tutorial.py",
    "examples/": "web/test_tutorial.py",
    "docs/": "test_docs.py",
    "README.md": "test_docs.py",
    SERVICE + "engine/golden/": "golden gate",
    SERVICE + "engine/": "engine gate",
    SERVICE + "explore/": "end_to_end/test_browsing.py",
    SERVICE + "formats/": "files",
    SERVICE + "jobs/": "files cli/test_consolidate.py",
    SERVICE + "model/": "rulebook formats engine/test_file.py",
    SERVICE + "packing.py": "formats sessions/test_frames.py",
    SERVICE + "review/erasing/": "erasure",
    SERVICE + "server/memory/": "memory/test_cap.py",
    SERVICE + "server/rpc/": "rpc",
    SERVICE + "server/sessions/": "sessions",
    SERVICE + "server/store/": "store",
    SERVICE + "server/": "operations",
    SERVICE + "sqlite_turns.py": "store/test_sqlite.py hub/test_database.py",
    SERVICE + "system_memory.py": "memory/test_cap.py",
    SERVICE + "unseen.py": "cli/test_review_screen.py web/test_text.py",
    SERVICE + "wording.py": "cli/test_consolidate.py",
}
# The browser's tests take minutes together. By a test, the modules, templates, scripts and folders
# of the site that are its subject. The rest is shared by all screens.
SCREENS = {
    "colleagues": "doorway register entrance door layout",
    "guards": "guards doorway entrance uploads",
    "history": "history rules trail verdict",
    "hub": "hub hub_model overriding golden",
    "outages": "errors outcomes news writes refusal",
    "records": "records overview queue cluster findings golden overriding paging browsing grid",
    "results": "results downloads",
    "review": "review reviewing amendments choices question effect finished waiting keys",
    "set_up": "set_up options choices uploads loading state",
    "start": "start loading",
    "tokens": "doorway entrance door",
    "types": "problems overview",
}
EVERY_SCREEN = ["text", "accessibility"]


def tests_for(path):
    if path.startswith(SERVICE + "web/"):
        names = {*Path(path).with_suffix("").parts}
        own = [test for test, subjects in SCREENS.items() if names & {*subjects.split()}]
        return [f"web/test_{test}.py" for test in own or EVERY_SCREEN]
    for start, tests in NEAREST.items():
        if path.startswith(start):
            return tests.split()
    if path.startswith("tests/"):
        own = Path(path).relative_to("tests")
        return [str(own if own.name.startswith("test_") else own.parts[0])]
    if path.startswith(SERVICE):
        package = path.removeprefix(SERVICE).partition("/")[0]
        return [f"test_{package}" if package.endswith(".py") else package]
    return []


def nearest(paths):
    found = {ROOT / "tests" / name for path in paths for name in tests_for(path)}
    found = {path for path in found if path.is_dir() or path.name.startswith("test_")}
    return sorted(path for path in found if path.exists() and path.parent not in found)


if __name__ == "__main__":
    listings = ["diff", "--name-only", sys.argv[1]], ["ls-files", "--others", "--exclude-standard"]
    changed = [
        path
        for listing in listings
        for path in subprocess.check_output(["git", *listing], cwd=ROOT, text=True).splitlines()
    ]
    print(*(path.relative_to(ROOT) for path in nearest(changed)))
