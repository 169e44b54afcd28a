"""Run by check_install.sh with the interpreter under test: one review against its own server."""

import sys
from pathlib import Path

from end_to_end.samples import names
from servers import Server

import goldsmith
from goldsmith_client import Client

assert Path(goldsmith.__file__).is_relative_to(sys.prefix), "this is not the installed copy"

server = Server(Path.cwd()).start()
try:
    with Client(server.address) as client:
        session = client.create_session(names(), cluster_column="cluster")
        for group in session.groups():
            session.approve(group)
        spellings = [{r.values["name"] for r in one.records} for one in session.consolidate()]
    assert [len(distinct) for distinct in spellings] == [1] * 6, spellings
finally:
    server.kill()
