"""`goldsmith review`: a steward answers one group at a time, in the terminal."""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from goldsmith.cli import CommandError
from goldsmith.cli import arguments as shared
from goldsmith.cli.console import StandardError, say
from goldsmith.files.options import InputOptions, OutputOptions

if TYPE_CHECKING:
    from goldsmith_client import Session


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_shared(parser)
    shared.add_reviewer(parser)


def run(arguments: argparse.Namespace) -> int:
    shared.check(arguments)
    _check_terminal()

    from goldsmith.cli.connecting import connect
    from goldsmith.cli.resuming import open_review
    from goldsmith.files.intake import read_input

    listener = StandardError(quiet=arguments.quiet)
    reviewer = shared.reviewer(arguments)
    with connect(arguments, reviewer=reviewer) as client:
        if arguments.session is not None:
            session = client.session(arguments.session)
            title = f"session {session.id}"
        else:
            with read_input(shared.options(InputOptions, arguments), listener) as given:
                session = open_review(client, given)
            title = arguments.file.name
        _review(session, title, shared.options(OutputOptions, arguments), listener)
    return 0


def _check_terminal() -> None:
    streams = (sys.stdin, sys.stdout)
    if not all(stream and stream.isatty() for stream in streams) or os.getenv("TERM") == "dumb":
        raise CommandError("review needs a terminal; `goldsmith consolidate` works without one")


def _review(
    session: "Session", title: str, outputs: OutputOptions, listener: StandardError
) -> None:
    from goldsmith.cli.screen.desk import Desk
    from goldsmith.cli.screen.terminal import Terminal
    from goldsmith.files.labels import FILE_LABEL
    from goldsmith.files.outputs import write_outputs
    from goldsmith.files.staging import check_targets

    desk = Desk(session, title)
    if origin := desk.status.labels.get(FILE_LABEL):
        check_targets(outputs.targets, [Path(origin)])
    if desk.status.questions_answered:
        desk.notice = "Resumed where the review left off."
    try:
        Terminal(desk).run()
    finally:
        say(f"Session {session.id} keeps the verdicts. The same command resumes it.")
    write_outputs(session, outputs, listener)
    if not outputs.targets:
        listener.tell("Add --out golden.csv to write the golden records.")
