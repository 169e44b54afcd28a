"""The programs that tests run beside Goldsmith."""

import functools
import subprocess
from pathlib import Path


@functools.cache
def obtain(program):
    """The path of a program that obtain.sh knows, fetched if this machine lacks it."""
    command = [Path(__file__).with_name("obtain.sh"), program]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()
