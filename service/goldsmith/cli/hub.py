"""`goldsmith hub`: golden records that live in a database."""

import argparse
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from goldsmith.cli import arguments as shared
from goldsmith.cli import settings

_Add = Callable[..., argparse.Action]


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)

    def action(name: str, help: str) -> argparse.ArgumentParser:
        own = actions.add_parser(name, help=help, description=help, allow_abbrev=False)
        own.set_defaults(action=name)
        if name != "list":
            own.add_argument("name", metavar="NAME", help="the hub")
        own.add_argument("--json", action="store_true", help="print JSON, for programs")
        own.add_argument(
            "--quiet", "-q", action="store_true", help="print only results and warnings"
        )
        shared.add_reviewer(own)
        shared.add_connection(own)
        return own

    action("list", "list the hubs")
    action("show", "show a hub's columns, models and views")
    _configure_sync(
        action("sync", "replace a hub's records with a file's, making the hub if need be")
    )

    add = action("get", "show an entity, and why each value won").add_argument
    add("master_id", metavar="MASTER_ID")
    _add_as_of(add)
    add = action("find", "show the entity that has a record").add_argument
    add("record_id", metavar="RECORD_ID")
    _add_source(add)
    _add_as_of(add)
    add = action("search", "list the entities that have these words").add_argument
    add("words", nargs="+", metavar="WORD")
    add("--limit", type=shared.positive, default=20, metavar="N", help="how many; default: 20")
    _configure_export(
        action("export", "write the golden records; by default as CSV to standard output")
    )

    add = action("changes", "list what has changed, oldest first").add_argument
    add("--after", type=_cursor, default=0, metavar="CURSOR", help="only those after this one")
    add("--follow", action="store_true", help="wait for more")
    action("history", "list the changes of one entity").add_argument(
        "master_id", metavar="MASTER_ID"
    )

    compare = action("compare", "say what another model would change")
    compare.add_argument("--out", type=Path, metavar="FILE", help="write each value that differs")
    shared.add_table_options(compare)
    for own in compare, action("use", "switch to another model"):
        own.add_argument(
            "choice", metavar="MODEL", help="a file, or the number of an earlier version"
        )

    add = action("erase", "remove records, and take their values out of the history").add_argument
    add("record_ids", nargs="+", metavar="RECORD_ID")
    _add_source(add)
    add("--dry-run", action="store_true", help="say what would happen, and change nothing")
    action("delete", "erase a hub, with its records and history")


def _configure_sync(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="all the records, as consolidate reads them")
    add("--model", type=Path, metavar="FILE", help="a new hub's model; by default it has no rules")
    add("--state", type=Path, metavar="FILE", help="keep this state's master ids, on a first sync")
    add("--ignore", action="append", metavar="COLUMN", help="a column that the hub does not have")
    shared.add_guards(parser)
    shared.add_match(parser)
    shared.add_columns(parser.add_argument_group("columns (guessed unless given)"))
    shared.add_reading(parser.add_argument_group("reading FILE (guessed unless given)"))
    settings.add_memory_limit(parser)


def _configure_export(parser: argparse.ArgumentParser) -> None:
    for flag, help in (
        ("--out", "write the golden records; the name's ending chooses the format"),
        ("--crosswalk", "write each record's id with its master id"),
        ("--records", "write the records, with master ids for cluster ids"),
        ("--problems", "write the impossible values, and the overrides that are in doubt"),
        ("--save-model", "write the model in use"),
    ):
        parser.add_argument(flag, type=Path, metavar="FILE", help=help)
    parser.add_argument(
        "--dated", action="store_true", help="in --records, say when each last changed"
    )
    shared.add_table_options(parser)


def _add_source(add: _Add) -> None:
    add("--source", metavar="NAME", help="needed if several sources use the id")


def _add_as_of(add: _Add) -> None:
    add(
        "--as-of",
        type=_time,
        metavar="TIME",
        help="as it was then: 2026-03-31T17:00, in local time",
    )


def _time(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is no time like 2026-03-31T17:00") from None


def _cursor(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise argparse.ArgumentTypeError(f"{text!r} is not a cursor, which is a whole number")
    return int(text)


def run(arguments: argparse.Namespace) -> int:
    from goldsmith.cli.connecting import connect  # slow to import
    from goldsmith.cli.hub_actions import ACTIONS

    with connect(arguments, reviewer=shared.reviewer(arguments)) as client:
        ACTIONS[arguments.action](client, arguments)
    return 0
