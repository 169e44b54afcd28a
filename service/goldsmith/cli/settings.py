"""Flags that can also be set in the environment, and the defaults that commands share."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path

from goldsmith.cli import CommandError


def add_setting(
    parser: argparse.ArgumentParser,
    flag: str,
    *,
    metavar: str,
    help: str,
    default: str | None = None,
    parse: Callable[[str], object] = str,
) -> None:
    """`--some-flag` wins over GOLDSMITH_SOME_FLAG, which wins over the default."""
    variable = "GOLDSMITH_" + flag.removeprefix("--").replace("-", "_").upper()
    shown = f"; default: {default}" if default else ""
    parser.add_argument(
        flag,
        metavar=metavar,
        type=parse,
        default=os.environ.get(variable) or default,
        help=f"{help} [${variable}{shown}]".replace("%", "%%"),
    )


def add_store(parser: argparse.ArgumentParser) -> None:
    add_setting(
        parser,
        "--store",
        metavar="URL",
        help="where sessions are kept: sqlite:///PATH or redis://HOST:PORT; "
        "by default a SQLite file in ~/.local/share/goldsmith",
    )


def store_url(arguments: argparse.Namespace) -> str:
    """The store asked for, or else one among the user's data: the same from any directory."""
    if arguments.store:
        return str(arguments.store)
    data = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")
    directory = Path(data, "goldsmith")
    try:
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise CommandError(
            f"cannot make {directory} ({error.strerror}): name another store with --store"
        ) from None
    return f"sqlite:///{directory / 'sessions.db'}"
