"""A real HAProxy on loopback, running the shipped configuration."""

import os
import re
import socket
import subprocess

from tests.deploy.shipped import DEPLOY
from tests.programs import obtain
from tests.redis_servers import free_port, wait_until


class Proxy:
    def __init__(self, directory, replicas, **variables):
        self._port = free_port()
        self.address = f"127.0.0.1:{self._port}"
        self._log = directory / f"haproxy-{self._port}.log"
        self._names = {replica: f"replica-{n}" for n, replica in enumerate(replicas, 1)}
        self._environment = os.environ | variables | {"PROXY_LISTEN": self.address}
        self._environment |= {f"REPLICA_{n}": one.address for n, one in enumerate(replicas, 1)}

    def __enter__(self):
        command = [obtain("haproxy"), "-db", "-f", DEPLOY / "haproxy.cfg"]
        with self._log.open("ab") as log:
            self._process = subprocess.Popen(command, stdout=log, stderr=log, env=self._environment)
        try:
            wait_until(self._listens, "HAProxy to start")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()

    def _listens(self):
        assert self._process.poll() is None, self.log()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self._port)) == 0

    def log(self):
        return self._log.read_text()

    def wait_for(self, replica, state):
        """Until the health checks say UP or DOWN. Returns the reason that they gave."""
        pattern = rf"Server replicas/{self._names[replica]} is (UP|DOWN), reason: (.*)"

        def latest():
            return [("UP", ""), *re.findall(pattern, self.log())][-1]

        wait_until(lambda: latest()[0] == state, f"{self._names[replica]} to be {state}", 30)
        return latest()[1]
