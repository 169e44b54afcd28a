import re
import subprocess

from tests.servers import GOLDSMITH, clean_environment


def test_the_demo_needs_no_terminal_and_leaves_nothing_behind(tmp_path):
    demo = subprocess.run(
        [GOLDSMITH, "demo"],
        cwd=tmp_path,
        env=clean_environment(HOME=str(tmp_path), TMPDIR=str(tmp_path)),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    assert (demo.returncode, demo.stderr) == (0, "")
    review, before, after = demo.stdout.split("Golden records")
    assert "Approved" in review and "Rejected" in review
    agreeing = [sum(map(int, re.findall(r"(\d) of 3", table))) for table in (before, after)]
    assert agreeing[0] < agreeing[1]
    assert "Quarry" not in after
    assert list(tmp_path.iterdir()) == []
