"""Builds the image on a bare Debian and runs it, with no container engine: `make test-image`.

The build trusts the authorities in $PIP_CERT or $SSL_CERT_FILE, and uses $PIP_INDEX_URL.
"""

import json
import os
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from goldsmith_client import Client
from tests.end_to_end.samples import approve_all, column, names, upload
from tests.redis_servers import free_port, wait_until

ROOT = Path(__file__).parents[2]
VOLUME = "/var/lib/goldsmith"

# What an engine does for --read-only, which buildah lacks. The server becomes process 1.
READ_ONLY = f"""
    root=$1 volume=$2 user=$3 directory=$4; shift 4
    mount --bind "$root" "$root"
    mount -o remount,bind,ro "$root"
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    mount --bind "$volume" "$root{VOLUME}"
    exec chroot --userspec="$user" "$root" env --ignore-environment --chdir="$directory" "$@"
"""


class Container:
    def __init__(self, storage):
        self._buildah = ["buildah", "--root", storage / "root", "--runroot", storage / "run"]

    def buildah(self, *words):
        command = [*self._buildah, *words]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()

    def build(self):
        base = self.buildah("from", "scratch")
        self.buildah("add", base, ROOT / ".tools/debian.tar", "/")
        self.buildah("commit", "--rm", base, "localhost/debian")
        options = ["--build-arg", "BASE_IMAGE=localhost/debian", "--tag", "localhost/goldsmith"]
        if authorities := os.environ.get("PIP_CERT") or os.environ.get("SSL_CERT_FILE"):
            options += ["--secret", f"id=ca-certificates,src={authorities}"]
        if "PIP_INDEX_URL" in os.environ:
            options += ["--build-arg", "PIP_INDEX_URL"]
        # The OCI format has no place for a health check.
        build = ["build", "--isolation=chroot", "--format=docker", "--pull-never", *options, ROOT]
        subprocess.run([*self._buildah, *build], check=True)
        image = json.loads(self.buildah("inspect", "--type=image", "localhost/goldsmith"))
        self.config = image["Docker"]["config"]
        self.name = self.buildah("from", "--pull-never", "localhost/goldsmith")
        self.root = Path(self.buildah("mount", self.name))

    def under_buildah(self, words, volume, settings):
        options = ["--isolation=chroot", f"--volume={volume}:{VOLUME}"]
        options += [f"--env={setting}" for setting in settings]
        return [*self._buildah, "run", *options, self.name, "--", *words]

    def read_only(self, words, volume, settings):
        command = ["unshare", "--mount", "--pid", "--kill-child", "sh", "-ec", READ_ONLY, "sh"]
        command += [self.root, volume, self.config["User"], self.config["WorkingDir"]]
        return [*command, *self.config["Env"], *settings, *words]


@pytest.fixture(scope="module")
def container(tmp_path_factory):
    if os.geteuid() != 0 or not shutil.which("buildah"):
        pytest.fail("This needs root, and Debian's package buildah.")
    container = Container(tmp_path_factory.mktemp("images"))
    try:
        container.build()
        yield container
    finally:
        container.buildah("rm", "--all")
        container.buildah("rmi", "--all", "--force")


@pytest.fixture
def volume(container, tmp_path):
    """As an engine makes one: a copy of the image's directory, with its owner and mode."""
    subprocess.run(["cp", "-a", f"{container.root}{VOLUME}", tmp_path / "volume"], check=True)
    return tmp_path / "volume"


def innermost(pid):
    """The end of a chain of launchers."""
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in children.read_text().split():
            return innermost(int(child))
    return pid


@contextmanager
def running(command):
    with subprocess.Popen(command, stdin=subprocess.DEVNULL) as launcher:
        try:
            yield launcher
        finally:
            if launcher.poll() is None:
                with suppress(OSError):
                    os.kill(innermost(launcher.pid), signal.SIGKILL)


def test_it_holds_no_compiler_installer_or_source(container):
    files = {path.name for path in container.root.glob("**/bin/*")}
    assert {"goldsmith", "python3"} <= files
    assert not files & {"cc", "gcc", "c++", "g++", "clang", "as", "ld", "make", "pip", "pip3"}
    assert not list(container.root.glob("usr/**/cc1"))
    assert not (container.root / "source").exists()
    assert not (container.root / "run/secrets/ca-certificates").exists()


def test_the_read_only_root_takes_no_writes(container, volume):
    command = container.read_only(["touch", "/tmp/file"], volume, [])
    assert "Read-only file system" in subprocess.run(command, capture_output=True, text=True).stderr


@pytest.mark.parametrize("way", ["under_buildah", "read_only"])
def test_it_serves_a_review_stops_cleanly_and_keeps_the_session(container, volume, way):
    config, address = container.config, f"127.0.0.1:{free_port()}"
    settings = [f"GOLDSMITH_LISTEN={address}", f"GOLDSMITH_HEALTH_LISTEN=127.0.0.1:{free_port()}"]
    kind, *check = config["Healthcheck"]["Test"]
    assert (kind, config["StopSignal"], list(config["Volumes"])) == ("CMD", "SIGTERM", [VOLUME])

    def command(words):
        return getattr(container, way)(words, volume, settings)

    def is_healthy():
        return subprocess.run(command(check), stdin=subprocess.DEVNULL).returncode == 0

    @contextmanager
    def serving():
        assert not is_healthy()
        with running(command(config["Entrypoint"] + config["Cmd"])) as launcher:
            wait_until(is_healthy, "the image's health check to pass")
            server = innermost(launcher.pid)
            assert "\nUid:\t10001\t10001\t" in Path(f"/proc/{server}/status").read_text()
            with Client(address) as client:
                yield client
            os.kill(server, signal.SIGTERM)
            assert launcher.wait(10) == 0

    with serving() as client:
        session = upload(client, names())
        assert approve_all(session)
        reviewed = column(session, "name")
        assert reviewed[::2] == reviewed[1::2] and len(set(reviewed)) == 6
    with serving() as client:
        assert column(client.session(session.id), "name") == reviewed
