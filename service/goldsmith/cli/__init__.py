"""The `goldsmith` command.

Each subcommand is a module of this package with `configure(parser)`, which adds its arguments,
and `run(arguments)`, which returns the exit status. Only the one that was asked for is imported,
and it leaves its own slow imports to `run`, so that help comes at once.
"""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType
from typing import NoReturn, cast

from goldsmith.cli.console import say
from goldsmith.formats.errors import FileError
from goldsmith.records.errors import RefusedError

COMMANDS = {
    "review": "answer questions about a matcher's file, one group at a time",
    "web": "upload files and review them in a browser",
    "consolidate": "write the golden records of a matcher's file, asking no questions",
    "diff": "compare the golden values that two models give a file",
    "hub": "keep golden records in a database: sync, look up, export and list changes",
    "sessions": "list, show and delete sessions, and export their rules and verdicts",
    "serve": "run the gRPC service",
    "health": "check that a running service is ready",
    "demo": "consolidate a small sample, with no set-up",
}

_ALLOCATIONS_A_COLLECTION = 50_000
_INTERRUPTED = 130
_PIPE_CLOSED = 141


class CommandError(Exception):
    """Ends the command with its message on one line, and exit status 1."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """One line: a long list of flags would bury it."""
        say(f"{self.prog}: {message} (see --help)")
        self.exit(2)


def main(argv: Sequence[str] | None = None) -> int:
    if os.name == "nt":
        say("goldsmith: this command runs on Linux and macOS; on Windows, use WSL or the container")
        return 1
    words = list(sys.argv[1:] if argv is None else argv)
    words = words or ["--help"]
    if argv is None and words[0] == "consolidate":
        _keep_arrow_lean()
    arguments = parser_for(words[0]).parse_args(words)
    # gRPC's own log would say again, less clearly, what our errors say.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    # Records become millions of small containers with no cycle among them. At Python's default,
    # looking for cycles takes a third of the time of a large consolidation.
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except Exception as error:
        if os.environ.get("GOLDSMITH_TRACEBACK"):
            raise
        say(f"goldsmith: {_explain(error)}")
        return 1
    if argv is None:
        gc.freeze()  # or Python would look for cycles among all its objects as it exits
    return status


def _keep_arrow_lean() -> None:
    """For a process that is all ours, and before Arrow is imported."""
    # Its own allocator shares no freed memory with the kernel, which adds a fifth to a run's peak.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # It loads NumPy wherever that is installed, which nothing here needs, in a tenth of a second.
    sys.modules.setdefault("numpy", cast(ModuleType, None))


def _explain(error: Exception) -> str:
    if isinstance(error, CommandError | FileError | RefusedError):
        return str(error)
    if isinstance(error, OSError):
        cause = error.strerror or str(error)
        return f"{error.filename}: {cause}" if error.filename else cause
    if isinstance(error, MemoryError):
        return "out of memory"

    from goldsmith_client import GoldsmithError  # slow to import

    if isinstance(error, GoldsmithError):
        return str(error)
    # Its message might quote a record.
    return f"unexpected {type(error).__name__}: set GOLDSMITH_TRACEBACK=1 to see where"


def parser_for(asked_for: str) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="goldsmith",
        description="Standardize clustered records with a few questions, "
        "and build their golden records.",
        allow_abbrev=False,
    )
    release = _release() if asked_for == "--version" else ""
    parser.add_argument("--version", action="version", version=f"goldsmith {release}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(
            name, help=summary, description=description, allow_abbrev=False
        )
        if name == asked_for:
            module = import_module(f"{__name__}.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def _release() -> str:
    from importlib.metadata import version  # slow to import

    return version("goldsmith")
