"""`goldsmith consolidate`: golden records with no questions asked."""

import argparse
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from goldsmith.cli import CommandError, settings
from goldsmith.cli import arguments as shared
from goldsmith.cli.console import StandardError
from goldsmith.jobs.listener import Listener
from goldsmith.jobs.options import OutputOptions
from goldsmith.jobs.staging import is_stream
from goldsmith.system_memory import tune_allocators

if TYPE_CHECKING:
    from goldsmith.jobs.intake import Input


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_shared(parser)
    settings.add_memory_limit(parser)
    group = parser.add_argument_group("master ids, which outlast the matcher's cluster ids")
    add = group.add_argument
    add("--state", type=Path, metavar="FILE", help="the last run's ids, which this run's replace")
    add("--changes", type=Path, metavar="FILE", help="write what differs from the last run")
    add("--partial", action="store_true", help="FILE has only the clusters that changed")
    add("--deleted", type=Path, metavar="FILE", help="with --partial, the records that have gone")
    shared.add_guards(group)


def _check_partial(records: "Input") -> None:
    model = records.setup.model
    if model is None:
        raise _learns_from_too_few("needs --model")
    if records.options.relearn:
        raise _learns_from_too_few("cannot go with --relearn")
    if records.spec.types != model.spec.types:
        raise _learns_from_too_few("cannot go with another --type than the model's")


def _learns_from_too_few(fault: str) -> CommandError:
    return CommandError(
        f"--partial {fault}, since a few clusters would teach other golden values than the whole "
        "file: save a model from a full run with --save-model, and apply that"
    )


def _check_master_ids(outputs: OutputOptions) -> None:
    if outputs.deleted and not outputs.partial:
        raise CommandError("--deleted goes with --partial: a full run finds what has gone")
    if outputs.state is None:
        if outputs.changes or outputs.partial:
            flag = "--changes" if outputs.changes else "--partial"
            raise CommandError(f"{flag} needs --state FILE, which remembers the last run")
    elif is_stream(outputs.state):
        raise CommandError("--state must be a file, since it is both read and replaced")
    elif outputs.partial and not outputs.state.exists():
        raise CommandError(
            f"--partial needs the state of a full run, and there is no {outputs.state}"
        )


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
    if outputs.partial and arguments.session is not None:
        raise _learns_from_too_few("needs a FILE and --model, not a session")
    _check_master_ids(outputs)
    listener = StandardError(quiet=arguments.quiet)
    if not outputs.targets:
        raise CommandError("say where the results go, as in --out golden.csv")
    if outputs.state is None:
        return _run(arguments, outputs, listener)

    from goldsmith.jobs.tracking import holding_state  # slow to import

    with holding_state(outputs):
        return _run(arguments, outputs, listener)


def _run(arguments: argparse.Namespace, outputs: OutputOptions, listener: Listener) -> int:
    from goldsmith.jobs.intake import read_input  # slow to import

    given = shared.input_options(arguments)
    if arguments.session is None and not arguments.server:
        from goldsmith.jobs.consolidating import consolidate

        shared.check_no_connection(arguments)
        with read_input(given, listener, may_be_empty=outputs.partial) as records:
            if outputs.partial:
                _check_partial(records)
            if records.whole is None:
                tune_allocators()  # It costs a little time, and saves a third of the memory.
            consolidate(records, outputs, listener)
        return 0

    from goldsmith.cli.connecting import connect
    from goldsmith.jobs.downloading import write_outputs
    from goldsmith.jobs.uploading import Upload

    with connect(arguments) as client:
        if arguments.session is not None:
            session = client.session(arguments.session)
        else:
            with read_input(given, listener) as records:
                if outputs.partial:
                    _check_partial(records)
                session = Upload(records, listener).create_session(client)
            listener.tell(f"Session {session.id} stays on {arguments.server}, for review.")
        write_outputs(session, outputs, listener)
    return 0
