"""`goldsmith consolidate`: golden records with no questions asked."""

import argparse
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from goldsmith.cli import CommandError
from goldsmith.cli import arguments as shared
from goldsmith.cli.console import StandardError
from goldsmith.files.options import InputOptions, OutputOptions


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_shared(parser)


@contextmanager
def _tidy_on_signals() -> Iterator[None]:
    """A scheduler's SIGTERM would otherwise leave drafts and a copy of the records on disk."""
    fatal = [n for n in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(n) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


@_tidy_on_signals()
def run(arguments: argparse.Namespace) -> int:
    shared.check(arguments)
    outputs = shared.options(OutputOptions, arguments)
    listener = StandardError(quiet=arguments.quiet)
    if not outputs.targets:
        raise CommandError("say where the results go, as in --out golden.csv")

    from goldsmith.cli.connecting import connect
    from goldsmith.files.intake import read_input
    from goldsmith.files.outputs import write_outputs

    if arguments.session is not None:
        with connect(arguments) as client:
            write_outputs(client.session(arguments.session), outputs, listener)
        return 0
    with (
        read_input(shared.options(InputOptions, arguments), listener) as given,
        connect(arguments, temporary=True) as client,
    ):
        session = given.create_session(client)
        if arguments.server:
            listener.tell(f"Session {session.id} stays on {arguments.server}, for review.")
        write_outputs(session, outputs, listener)
    return 0
