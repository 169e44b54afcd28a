"""Run by check_install.sh with the interpreter under test: one review against its own server,
and the browser's page of it."""

import re
import subprocess
import sys
import urllib.request
from pathlib import Path

from end_to_end.samples import names
from servers import GOLDSMITH, Server

import goldsmith
from goldsmith_client import Client

assert Path(goldsmith.__file__).is_relative_to(sys.prefix), "this is not the installed copy"


def check_pages(server):
    Path("cookie-key").write_text("k" * 32)
    command = [GOLDSMITH, "web", "--server", server.address, "--listen", "127.0.0.1:0"]
    command += ["--no-browser", "--cookie-key-file", "cookie-key"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as site:
        try:
            address = site.stdout.readline().strip()
            direct = urllib.request.ProxyHandler({})
            browser = urllib.request.build_opener(direct, urllib.request.HTTPCookieProcessor())
            script = re.search(
                r'src="/(static/\w+/main.js)"', browser.open(address).read().decode()
            )
            assert browser.open(address.partition("?")[0] + script[1]).read()
        finally:
            site.terminate()


server = Server(Path.cwd()).start()
try:
    with Client(server.address) as client:
        session = client.create_session(names(), cluster_column="cluster")
        for group in session.groups():
            session.approve(group)
        spellings = [{r.values["name"] for r in one.records} for one in session.consolidate()]
    assert [len(distinct) for distinct in spellings] == [1] * 6, spellings
    check_pages(server)
finally:
    server.kill()
