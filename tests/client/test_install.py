import email
import re
import subprocess
import sys
import zipfile
from importlib import metadata
from pathlib import Path

CLIENT = Path(__file__).parents[2] / "clients/python"

SCRIPT = """
import importlib.util, sys
sys.path.insert(0, sys.argv[1])
from goldsmith_client import Client, NotFoundError
assert importlib.util.find_spec("goldsmith") is None

with Client(sys.argv[2]) as client:
    session = client.create_session([{"c": 1, "v": "a"}], cluster_column="c")
    print(next(session.consolidate()).golden)
    try:
        client.session("nobody")
    except NotFoundError as error:
        print(error.reason)
"""


def test_the_client_works_with_nothing_but_grpc_and_protobuf(shared_server, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=CLIENT, check=True, capture_output=True)
    [wheel] = tmp_path.glob("*-py3-none-any.whl")
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert (site / "goldsmith_client/py.typed").exists()
    facts = email.message_from_bytes(next(site.glob("*.dist-info/METADATA")).read_bytes())
    needs = [re.match(r"[\w-]+", line)[0] for line in facts.get_all("Requires-Dist")]
    assert needs == ["grpcio", "protobuf"]

    # Lend it those two and grpcio's own dependency, and shut out all else that is installed.
    for name in [*needs, "typing-extensions"]:
        for file in metadata.files(name):
            (site / file).parent.mkdir(parents=True, exist_ok=True)
            (site / file).symlink_to(file.locate())
    run = [sys.executable, "-I", "-S", "-B", "-c", SCRIPT, site, shared_server.address]
    assert subprocess.check_output(run, text=True).split("\n") == [
        "{'v': 'a'}",
        "SESSION_NOT_FOUND",
        "",
    ]
