"""`goldsmith consolidate`: golden records with no questions asked."""

import argparse

from goldsmith.cli import CommandError
from goldsmith.cli import arguments as shared
from goldsmith.cli.console import say


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_shared(parser)


def run(arguments: argparse.Namespace) -> int:
    shared.check(arguments)
    if not shared.targets(arguments):
        raise CommandError("say where the results go, as in --out golden.csv")

    from goldsmith.cli.connecting import connect
    from goldsmith.cli.intake import read_input
    from goldsmith.cli.outputs import write_outputs

    if arguments.session is not None:
        with connect(arguments) as client:
            write_outputs(client.session(arguments.session), arguments)
        return 0
    with read_input(arguments) as given, connect(arguments, temporary=True) as client:
        session = given.create_session(client)
        if arguments.server and not arguments.quiet:
            say(f"Session {session.id} stays on {arguments.server}, for review.")
        write_outputs(session, arguments)
    return 0
