"""Real `goldsmith serve` processes on loopback."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path

GOLDSMITH = Path(sys.executable).with_name("goldsmith")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def clean_environment(**settings):
    """The environment, less whatever Goldsmith settings the developer has in it."""
    return {k: v for k, v in os.environ.items() if not k.startswith("GOLDSMITH_")} | settings


class Server:
    """Keeps its address and its store through restarts. Replicas are servers with one `store`."""

    def __init__(self, directory, *flags, store=None, environment=None):
        self.port = free_port()
        self.address = f"127.0.0.1:{self.port}"
        self.store = store or f"sqlite:///{directory / 'sessions.db'}"
        self.process = None
        self._flags = [str(flag) for flag in flags]
        self._environment = clean_environment(**environment or {})
        self._log = directory / f"server-{self.port}.log"

    def start(self):
        command = [GOLDSMITH, "serve", "--listen", self.address, "--store", self.store]
        with self._log.open("ab") as log:
            self.process = subprocess.Popen(
                [*command, *self._flags],
                stdout=log,
                stderr=log,
                env=self._environment,
            )
        deadline = time.monotonic() + 60
        while self.process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return self
            time.sleep(0.02)
        self.kill()
        raise RuntimeError(f"the server did not start:\n{self.log()}")

    def kill(self):
        """kill -9"""
        self.process.kill()
        self.process.wait()

    def stop(self):
        """SIGTERM. Returns the exit status."""
        self.process.send_signal(signal.SIGTERM)
        return self.process.wait(30)

    def restart(self):
        self.kill()
        return self.start()

    def log(self):
        return self._log.read_text()

    def memory_bytes(self, field="VmRSS"):
        """Needs Linux. VmHWM is the most that was ever resident."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(rf"{field}:\s*(\d+) kB", status)[1]) << 10

    def cpu_seconds(self):
        """Needs Linux."""
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
