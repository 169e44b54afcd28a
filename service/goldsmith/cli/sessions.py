"""`goldsmith sessions`: what a store or a server holds."""

import argparse
import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from goldsmith.cli import arguments as shared
from goldsmith.cli.console import say
from goldsmith.cli.printing import print_json, print_table
from goldsmith.jobs.labels import FILE_LABEL
from goldsmith.jobs.options import OutputOptions
from goldsmith.jobs.staging import STANDARD_OUTPUT, Staging
from goldsmith.records.column_types import TYPES_LABEL
from goldsmith.wording import counted

if TYPE_CHECKING:
    from goldsmith_client import Client, SessionStatus, Verdict


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", metavar="ACTION")

    def add(name: str, help: str, act: object, ids: str | None = None) -> argparse.ArgumentParser:
        action = actions.add_parser(name, help=help, description=help, allow_abbrev=False)
        action.set_defaults(act=act)
        if act is not _list:
            action.add_argument("id", nargs=ids, metavar="ID", help="as `sessions list` shows it")
        _add_common(action)
        # Otherwise the action's defaults would undo the flags that came before its name.
        for argument in action._actions:
            argument.default = argparse.SUPPRESS
        return action

    add("list", "list the sessions (the default)", _list)
    add("show", "show a session's columns and progress", _show)
    add("delete", "erase sessions, with their records and verdicts", _delete, "+")
    add("audit", "print every verdict, undone ones included", _audit)
    rules = add("rules", "print the verdicts as a rule book", _rules)
    rules.add_argument(
        "--no-values", action="store_true", help="leave out the entries that quote a value"
    )
    rules.add_argument(
        "--out", type=Path, metavar="FILE", help="write it here, whole or not at all"
    )
    doubts = add("doubtful", "list the clusters most likely to mix several entities", _doubtful)
    doubts.add_argument(
        "--limit", type=shared.positive, default=20, metavar="N", help="how many; default: 20"
    )
    _add_common(parser)
    parser.set_defaults(act=_list)


def _add_common(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for programs")
    shared.add_connection(parser)


def run(arguments: argparse.Namespace) -> int:
    from goldsmith.cli.connecting import connect

    with connect(arguments) as client:
        arguments.act(client, arguments)
    return 0


def _list(client: "Client", arguments: argparse.Namespace) -> None:
    sessions = sorted(client.sessions(), key=lambda status: status.created)
    if arguments.json:
        print_json([_describe(s, without=("progress", "questions_answered")) for s in sessions])
    elif not sessions:
        say("There are no sessions.")
    else:
        print_table(
            ("ID", "CREATED", "RECORDS", "CLUSTERS", "FILE"),
            [
                (s.id, s.created, s.record_count, s.cluster_count, s.labels.get(FILE_LABEL))
                for s in sessions
            ],
        )


def _show(client: "Client", arguments: argparse.Namespace) -> None:
    status = client.session(arguments.id).status()
    if arguments.json:
        print_json(_describe(status))
        return
    budget = "" if status.question_budget is None else f" of {status.question_budget:,}"
    facts = {
        "Created": status.created,
        "Records": status.record_count,
        "Clusters": status.cluster_count,
        "Cluster column": status.cluster_column,
        "Id column": status.id_column,
        "Source column": status.source_column,
        "Questions answered": f"{status.questions_answered:,}{budget}",
    }
    labels = sorted(_describe(status)["labels"].items())
    print_table(("Session", status.id), [*facts.items(), *labels])
    print()
    print_table(
        ("COLUMN", "APPROVED", "REJECTED", "CELLS CHANGED", "CLUSTERS IN DISAGREEMENT"),
        [
            (
                name,
                p.groups_approved,
                p.groups_rejected,
                p.cells_changed,
                p.clusters_in_disagreement,
            )
            for name, p in status.progress.items()
        ],
    )


def _delete(client: "Client", arguments: argparse.Namespace) -> None:
    ids = list(dict.fromkeys(arguments.id))
    for session_id in ids:
        client.delete_session(session_id)
        say(f"Deleted {session_id}.")
    if arguments.json:
        print_json({"deleted": ids})


def _audit(client: "Client", arguments: argparse.Namespace) -> None:
    verdicts = list(client.session(arguments.id).verdicts())
    if arguments.json:
        print_json(list(map(asdict, verdicts)))
        return
    print_table(
        ("ID", "WHEN", "BY", "VERDICT", "COLUMN", "WHAT"),
        [
            (
                v.id,
                v.created,
                "(rule book)" if v.from_rule else v.reviewer,
                v.kind + " reversed" * v.reverse + " (undone)" * bool(v.undone),
                v.column,
                _subject(v),
            )
            for v in verdicts
        ],
    )


def _subject(verdict: "Verdict") -> str:
    if verdict.kind == "approve":
        return f"{verdict.title} ({counted(verdict.cells_changed, 'cell')})"
    if verdict.title is not None:
        return verdict.title
    where = f"cluster {verdict.cluster_id}" if verdict.cluster_id else f"record {verdict.record_id}"
    return f"{where}: {verdict.value or verdict.note or ''}"


def _rules(client: "Client", arguments: argparse.Namespace) -> None:
    session = client.session(arguments.id)
    book = session.export_rules(values=not arguments.no_values)
    if arguments.json:
        book = json.dumps({"rules": book}) + "\n"
    target, origin = arguments.out or STANDARD_OUTPUT, session.status().labels.get(FILE_LABEL)
    shared.check_outputs(OutputOptions(save_rules=target), [Path(origin)] if origin else [])
    with Staging() as staging:
        staging.draft(target).write_bytes(book.encode())


def _doubtful(client: "Client", arguments: argparse.Namespace) -> None:
    session = client.session(arguments.id)
    clusters = list(session.consolidate(records="ids", doubtful_first=True, limit=arguments.limit))
    if arguments.json:
        print_json(
            [
                {
                    "id": cluster.id,
                    "doubt": round(cluster.doubt or 0, 4),
                    "flags": list((cluster.flags or {}).values()),
                    "golden": cluster.golden,
                    "records": [{"id": r.id, "source": r.source} for r in cluster.records],
                }
                for cluster in clusters
            ]
        )
        return
    print_table(
        ("CLUSTER", "DOUBT", "RECORDS", "FLAGGED", "GOLDEN RECORD"),
        [
            (
                cluster.id,
                f"{cluster.doubt or 0:.2f}",
                cluster.size,
                "yes" if cluster.flags else None,
                " | ".join(str(value) for value in cluster.golden.values() if value),
            )
            for cluster in clusters
        ],
    )


def _describe(status: "SessionStatus", without: Sequence[str] = ()) -> dict[str, Any]:
    described = {key: value for key, value in asdict(status).items() if key not in without}
    described["labels"].pop(TYPES_LABEL, None)
    return described
