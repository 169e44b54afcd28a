"""A session's results as files, all from one pass over one revision."""

import argparse
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import chain
from pathlib import Path

from goldsmith.cli.arguments import targets
from goldsmith.cli.console import counted, progress, say
from goldsmith.cli.files import open_writer
from goldsmith.cli.files.staging import Staging, check_targets
from goldsmith.cli.files.table import AddRow, ColumnType, Layout, Notes, Row, read_types
from goldsmith.cli.labels import FILE_LABEL, TYPES_LABEL
from goldsmith_client import Cluster, Record, Session, SessionStatus

_LINEAGE_COLUMNS = (
    *("cluster_id", "kind", "column", "value", "original", "rule", "confidence"),
    *("records", "sources", "losers", "verdicts"),
)
_LINEAGE_TYPES = {
    "confidence": ColumnType("number"),
    **dict.fromkeys(("records", "sources", "losers", "verdicts"), ColumnType("json")),
}
_STEP = 256


def write_outputs(session: Session, arguments: argparse.Namespace) -> None:
    if not (paths := targets(arguments)):
        return
    status = session.status()
    if origin := status.labels.get(FILE_LABEL):
        check_targets(paths, [Path(origin)])
    notes = Notes()
    with Staging() as staging:
        if arguments.save_rules:
            staging.draft(arguments.save_rules).write_bytes(session.export_rules().encode())
        if paths != [arguments.save_rules]:
            _write_tables(session, status, arguments, staging, notes)
            for unread in session.summary(revision=status.revision).unreadable:
                notes.warn(
                    f"{unread.rule} could not read {counted(unread.count, 'value')} of "
                    f"{unread.column!r}, which ranked last"
                    + (" (see --date-order)" if unread.rule == "most_recent" else "")
                )
    for warning in notes.warnings():
        say(f"warning: {warning}")
    if not arguments.quiet:
        changed = counted(sum(c.cells_changed for c in status.progress.values()), "cell")
        records = counted(status.record_count, "record")
        for path, what in (
            (arguments.out, counted(status.cluster_count, "golden record")),
            (arguments.standardized, f"{records}, with {changed} standardized,"),
            (arguments.lineage, "the lineage"),
            (arguments.crosswalk, "the crosswalk"),
            (arguments.save_rules, "the rule book"),
        ):
            if path:
                say(f"Wrote {what} to {'standard output' if str(path) == '-' else path}.")


def _write_tables(
    session: Session,
    status: SessionStatus,
    arguments: argparse.Namespace,
    staging: Staging,
    notes: Notes,
) -> None:
    types = read_types(status.labels.get(TYPES_LABEL))
    detailed = bool(arguments.standardized or arguments.lineage)
    with ExitStack() as stack:

        def writer(
            path: Path | None, columns: Sequence[str], types: Mapping[str, ColumnType]
        ) -> AddRow | None:
            if path is None:
                return None
            layout = Layout(str(path), columns, types, arguments.exact, notes)
            return stack.enter_context(
                open_writer(path, staging.draft(path), arguments.out_format, layout)
            )

        advance = stack.enter_context(
            progress("Building golden records", status.cluster_count, quiet=arguments.quiet)
        )
        clusters = session.consolidate(
            records=detailed or ("ids" if arguments.crosswalk else False),
            lineage=bool(arguments.lineage),
            revision=status.revision,
        )
        stack.callback(clusters.close)
        first = next(clusters)  # Only a cluster shows which columns keep lists.
        lists = {c: ColumnType("list") for c, v in first.golden.items() if isinstance(v, list)}
        golden = writer(arguments.out, [status.cluster_column, *first.golden], types | lists)
        lineage = writer(arguments.lineage, _LINEAGE_COLUMNS, _LINEAGE_TYPES)
        in_order = _InUploadOrder(status)
        for path, columns in (
            (arguments.standardized, status.columns),
            (arguments.crosswalk, in_order.crosswalk_columns),
        ):
            if add := writer(path, columns, types):
                in_order.tables.append((add, columns))
        for count, cluster in enumerate(chain([first], clusters), start=1):
            if golden:
                golden([cluster.id, *map(_cell, cluster.golden.values())])
            if lineage:
                for row in _lineage_rows(cluster):
                    lineage([_cell(row.get(column)) for column in _LINEAGE_COLUMNS])
            in_order.add(cluster)
            if count % _STEP == 0:
                advance(_STEP)


class _InUploadOrder:
    """Records come by cluster, so each waits here until those before it have been written."""

    def __init__(self, status: SessionStatus) -> None:
        self.tables: list[tuple[AddRow, Sequence[str]]] = []
        self._status = status
        self._waiting: dict[int, list[Row]] = {}
        self._next = 0
        self._id_column = status.id_column or "record_position"
        while status.id_column is None and self._id_column in status.columns:
            self._id_column += "_"
        keys = status.source_column, self._id_column, status.cluster_column
        self.crosswalk_columns = [column for column in keys if column]

    def add(self, cluster: Cluster) -> None:
        if not self.tables:
            return
        for record in cluster.records:
            cells = record.values | {
                self._status.source_column or "": record.source,
                self._id_column: record.id,
                self._status.cluster_column: cluster.id,
            }
            self._waiting[record.position] = [
                [cells[column] for column in columns] for _, columns in self.tables
            ]
        while rows := self._waiting.pop(self._next, None):
            for (add, _), row in zip(self.tables, rows, strict=True):
                add(row)
            self._next += 1


def _lineage_rows(cluster: Cluster) -> Iterator[dict[str, object]]:
    by_position = {record.position: record for record in cluster.records}

    def row(kind: str, column: str, records: Sequence[Record]) -> dict[str, object]:
        sources = [record.source for record in records]
        return {
            "cluster_id": cluster.id,
            "kind": kind,
            "column": column,
            "records": [record.id for record in records],
            "sources": sources if any(sources) else None,
        }

    for column, why in (cluster.lineage or {}).items():
        yield row("golden", column, [by_position[p] for p in why.record_positions]) | {
            "value": cluster.golden[column],
            "rule": "override" if why.override_id else why.rule,
            "confidence": round(why.confidence, 4),
            "losers": why.losers,
            "verdicts": [why.override_id] if why.override_id else None,
        }
    for record in cluster.records:
        for column, change in (record.changes or {}).items():
            yield row("change", column, [record]) | {
                "value": record.values[column],
                "original": change.original,
                "verdicts": change.verdict_ids,
            }


def _cell(value: object) -> str | None:
    if value is None or isinstance(value, str):
        return value
    return json.dumps(value, ensure_ascii=False)
