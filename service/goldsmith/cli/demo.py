"""`goldsmith demo`: a short review of a small sample, through the real service."""

import argparse
import tempfile
from collections.abc import Sequence
from typing import TYPE_CHECKING

from goldsmith.cli.demo_sample import RECORDS, WRONG_VALUES
from goldsmith.wording import counted

if TYPE_CHECKING:
    from goldsmith_client import Cluster, Group, Session

_QUESTIONS = 6
_EXAMPLES = 3


def configure(parser: argparse.ArgumentParser) -> None:
    """The demo takes no arguments."""


def run(arguments: argparse.Namespace) -> int:
    from goldsmith.cli.embedded import embedded

    with (
        tempfile.TemporaryDirectory(prefix="goldsmith-demo-") as directory,
        embedded(f"sqlite:///{directory}/sessions.db") as client,
    ):
        session = client.create_session(
            RECORDS, cluster_column="customer", source_column="source", question_budget=_QUESTIONS
        )
        before = list(session.consolidate())
        print(f"A matcher has put {len(RECORDS)} made-up records into {len(before)} clusters.")
        print("This is the first:\n")
        _print_table([[r.source, *r.values.values()] for r in before[0].records])
        print("\nGoldsmith asks about the most valuable changes first. Here a script answers.")
        for number, group in enumerate(session.groups(examples=len(RECORDS)), start=1):
            _answer(session, number, group)
        _print_golden("Golden records before the review", before)
        _print_golden("Golden records after the review", list(session.consolidate()))
    return 0


def _answer(session: "Session", number: int, group: "Group") -> None:
    print(f"\nQuestion {number}, on {group.column}: {group.title}")
    _print_table([[example.before, "->", example.after] for example in group.examples[:_EXAMPLES]])
    if group.size > _EXAMPLES:
        print(f"    and {group.size - _EXAMPLES} more")
    if any({example.before, example.after} & WRONG_VALUES for example in group.examples):
        session.reject(group)
        print("  Rejected: these are different places.")
    else:
        changed = session.approve(group).cells_changed
        print(f"  Approved: {counted(changed, 'cell')} changed.")


def _print_golden(title: str, clusters: Sequence["Cluster"]) -> None:
    print(f"\n{title}, with the records that agree:\n")
    rows = []
    for cluster in clusters:
        row = [cluster.id]
        for column, value in cluster.golden.items():
            agreeing = sum(record.values[column] == value for record in cluster.records)
            row += [value, f"{agreeing} of {cluster.size}"]
        rows.append(row)
    _print_table(rows)


def _print_table(rows: Sequence[Sequence[str | None]]) -> None:
    widths = [max(len(cell or "") for cell in column) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = ((cell or "").ljust(width) for cell, width in zip(row, widths, strict=True))
        print("   ", "  ".join(cells).rstrip())
