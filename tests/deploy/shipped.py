"""The files of deploy/, as their own tools read them."""

import os
import shutil
import subprocess
from pathlib import Path

import yaml

from tests.programs import obtain

DEPLOY = Path(__file__).parents[2] / "deploy"


def output(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def copy_of_deploy(directory):
    """Without any secrets that the developer has made."""
    ignore = shutil.ignore_patterns(".env", "secrets")
    return shutil.copytree(DEPLOY, directory / "deploy", ignore=ignore)


def compose_services(deploy):
    environment = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
    text = output(obtain("docker-compose"), "config", cwd=deploy, env=environment)
    return yaml.safe_load(text)["services"]
