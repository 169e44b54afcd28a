"""Flags that can also be set in the environment, and the defaults that commands share."""

import argparse
import os
import re
from collections.abc import Callable
from dataclasses import fields
from decimal import Decimal
from pathlib import Path

from goldsmith.cli import CommandError
from goldsmith.server.limits import Limits

Flags = argparse._ActionsContainer  # a parser, or one of its groups


def add_setting(
    parser: Flags,
    flag: str,
    *,
    metavar: str,
    help: str,
    default: str | None = None,
    parse: Callable[[str], object] = str,
) -> None:
    """`--some-flag` wins over GOLDSMITH_SOME_FLAG, which wins over the default."""
    variable = _variable(flag)
    shown = f"; default: {default}" if default else ""
    parser.add_argument(
        flag,
        metavar=metavar,
        type=parse,
        default=os.environ.get(variable) or default,
        help=f"{help} [${variable}{shown}]".replace("%", "%%"),
    )


def add_switch(parser: Flags, flag: str, *, help: str) -> None:
    """Off unless the flag is given or its variable is true."""
    parser.add_argument(
        flag,
        nargs="?",
        const=True,
        metavar="true|false",
        type=_truth,
        default=os.environ.get(_variable(flag)) or False,
        help=f"{help} [${_variable(flag)}]",
    )


def add_store(parser: argparse.ArgumentParser) -> None:
    add_setting(
        parser,
        "--store",
        metavar="URL",
        help="where sessions are kept: sqlite:///PATH or redis://HOST:PORT; "
        "by default a SQLite file in ~/.local/share/goldsmith",
    )
    add_setting(
        parser,
        "--hub-store",
        metavar="URL",
        help="where hubs are kept: sqlite:///PATH or postgresql://USER@HOST/DATABASE; "
        "by default a file beside a SQLite --store",
    )


def store_url(arguments: argparse.Namespace) -> str:
    """The store asked for, or else one among the user's data: the same from any directory."""
    if arguments.store:
        return str(arguments.store)
    return f"sqlite:///{data_directory() / 'sessions.db'}"


def data_directory() -> Path:
    data = os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")
    directory = Path(data, "goldsmith")
    try:
        directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise CommandError(
            f"cannot make {directory} ({error.strerror}): name another store with --store"
        ) from None
    return directory


def add_addresses(parser: argparse.ArgumentParser) -> None:
    add_setting(
        parser,
        "--listen",
        metavar="HOST:PORT",
        help="where the server listens; port 0 picks a free one",
        default="127.0.0.1:50051",
        parse=address,
    )
    add_setting(
        parser,
        "--health-listen",
        metavar="HOST:PORT",
        help="where it also answers health checks alone, without TLS",
        parse=address,
    )


def add_memory_limit(parser: Flags) -> None:
    add_setting(
        parser,
        "--memory-limit",
        metavar="SIZE",
        help="the most that the process may take, as in 2G; "
        "by default the memory of the container or machine",
        parse=_size,
    )


def add_limits(parser: Flags) -> None:
    add_memory_limit(parser)
    add_setting(
        parser,
        "--memory-budget",
        metavar="SIZE",
        help="idle sessions leave memory while all together are larger, as in 512MiB or 8GiB; "
        "by default half the memory limit",
        parse=_size,
    )
    for limit in fields(Limits):
        is_size = limit.name.endswith("_bytes")
        add_setting(
            parser,
            "--" + limit.name.replace("_", "-"),
            metavar="SIZE" if is_size else "N",
            help=f"the most {limit.metadata['of']}",
            default=str(limit.default),
            parse=_size if is_size else _count,
        )


def from_variables() -> argparse.Namespace:
    """A local command has no flags for the limits, but the variables that refusals name work."""
    parser = argparse.ArgumentParser(exit_on_error=False)
    add_limits(parser)
    try:
        return parser.parse_args([])
    except argparse.ArgumentError as error:
        raise CommandError(f"a GOLDSMITH_ variable is wrong: {error}") from None


def limits(arguments: argparse.Namespace) -> Limits:
    return Limits(**{limit.name: getattr(arguments, limit.name) for limit in fields(Limits)})


def memory_limit(arguments: argparse.Namespace) -> int:
    from goldsmith import system_memory

    return int(arguments.memory_limit or system_memory.available())


def memory_budget(arguments: argparse.Namespace) -> int:
    return int(arguments.memory_budget or memory_limit(arguments) // 2)


def address(text: str) -> str:
    host, _, port = text.rpartition(":")
    if not (host and port.isascii() and port.isdigit() and int(port) < 1 << 16):
        raise argparse.ArgumentTypeError(f"{text!r} is not HOST:PORT, as in 127.0.0.1:50051")
    return text


def seconds(text: str) -> float:
    # The unit is required: 30 meant as days and read as seconds would delete every session.
    time = re.fullmatch(r"([0-9]{1,9})([dhms])", text)
    if time is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number and a unit, as in 30d or 12h")
    return int(time[1]) * {"d": 86400, "h": 3600, "m": 60, "s": 1}[time[2]]


def one_of(*choices: str) -> Callable[[str], str]:
    """argparse's own `choices` does not check a value from the environment."""

    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise argparse.ArgumentTypeError(f"{text!r} is not one of {', '.join(choices)}")
        return text.lower()

    return parse


def _count(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,17}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def _size(text: str) -> int:
    """As Docker and Java read them, 2G, 2g and 2GB are all 2GiB."""
    size = re.fullmatch(r"([0-9]{1,18}(?:\.[0-9]{1,9})?) ?(?:([KMGT])I?)?B?", text.upper())
    number = size and int(Decimal(size[1]) * (1 << 10 * " KMGT".index(size[2] or " ")))
    if not number:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size, as in 65536, 512M or 8GiB")
    return number


def _truth(text: str) -> bool:
    return one_of("true", "false", "1", "0")(text) in ("true", "1")


def _variable(flag: str) -> str:
    return "GOLDSMITH_" + flag.removeprefix("--").replace("-", "_").upper()
