"""A result as a ClusterBatch, built column by column, for sessions and models alike."""

from collections.abc import Sequence
from itertools import chain, islice
from typing import Any, cast

from goldsmith.engine.golden import GOLDEN_VERSION, Lineage
from goldsmith.engine.result import Result
from goldsmith.records.arrays import values_at
from goldsmith.records.table import Value
from goldsmith.server.rpc.survivorship import KINDS
from goldsmith_client.v1 import clusters_pb2, records_pb2
from goldsmith_client.v1.clusters_pb2 import RECORD_DETAIL_IDS, RECORD_DETAIL_NONE
from goldsmith_client.v1.survivorship_pb2 import SURVIVORSHIP_KIND_UNSPECIFIED

LOSERS_SENT = 100
LOSER_CHARACTERS = 10_000


def in_full(result: Result, cluster: int, records: slice) -> clusters_pb2.GetClusterResponse:
    response = clusters_pb2.GetClusterResponse(
        revision=result.revision, engine_version=GOLDEN_VERSION
    )
    part = result.part([cluster])
    add_batch(response.cluster, part, RECORD_DETAIL_NONE, lineage=True)
    wanted = range(part.table.record_count)[records]
    add_records(response.cluster.records, part, wanted, lineage=True)
    return response


def add_batch(
    batch: clusters_pb2.ClusterBatch, result: Result, detail: int, *, lineage: bool
) -> None:
    """All of a result's clusters, and their records in as much detail as is asked for."""
    table, numbering = result.table, result.table.numbering
    if not (clusters := range(table.cluster_count)):
        return
    fill(batch.ids, table.cluster_ids)
    batch.indexes.extend(numbering.indexes(clusters))
    batch.sizes.extend(table.sizes)
    if lineage:
        batch.doubts.extend(result.doubts())
    positions = numbering.positions(range(table.record_count)) if lineage else ()
    for name in result.values:
        column = batch.golden.add(name=name)
        if lineage:
            column.lineage.extend(lineage_message(result.why(name, c), positions) for c in clusters)
        values: list[Any] = result.golden_values(name)
        if result.keeps_all(name):
            column.list_sizes.extend(map(len, values))
            values = list(chain.from_iterable(values))
        fill(column.values, values)
    for cluster, flags in sorted(result.marks.flags.items()):
        for verdict, note, _ in flags:
            batch.flags.add(cluster_index=numbering.index(cluster), verdict_id=verdict, note=note)
    for cluster, problems in result.problems_by_cluster.items():
        for problem in problems:
            batch.problems.add(cluster_index=numbering.index(cluster), **problem._asdict())
    if detail != RECORD_DETAIL_NONE:
        order: Sequence[int] = table.grouping.records
        if list(order) == list(every := range(table.record_count)):
            order = every
        add_records(batch.records, result, order, detail != RECORD_DETAIL_IDS, lineage=lineage)


def add_records(
    message: clusters_pb2.StandardizedRecords,
    result: Result,
    records: Sequence[int],
    values: bool = True,
    *,
    lineage: bool,
) -> None:
    table = result.table
    message.positions.extend(table.numbering.positions(records))
    if table.ids is not None:
        fill(message.ids, values_at(table.ids, records))
    if table.sources is not None:
        fill(message.sources, values_at(table.sources, records))
    for name, cells in result.values.items():
        if values:
            fill(message.columns.add(name=name).values, values_at(cells, records))
        if lineage and name in result.columns:
            paths = result.columns[name].lineage
            changed = list(filter(paths.__contains__, records))
            positions, originals = table.numbering.positions(changed), table.values(name, changed)
            for record, position, original in zip(changed, positions, originals, strict=True):
                message.changes.add(
                    record_position=position,
                    column=name,
                    original=original,
                    verdict_ids=paths[record],
                )


def lineage_message(lineage: Lineage, positions: Sequence[int]) -> clusters_pb2.GoldenLineage:
    """`positions` are those by which the caller knows the result's records."""
    message = clusters_pb2.GoldenLineage(
        rule=KINDS[lineage.rule] if lineage.rule else SURVIVORSHIP_KIND_UNSPECIFIED,
        confidence=lineage.confidence,
        record_positions=list(map(positions.__getitem__, lineage.records)),
        override_verdict_id=lineage.override or 0,
        reason=lineage.reason,
        kept_with=lineage.kept_with or "",
    )
    if not lineage.losers:
        return message
    standings = {
        **dict.fromkeys(lineage.supporting, clusters_pb2.LOSER_STANDING_SUPPORTING),
        **dict.fromkeys(lineage.pooled, clusters_pb2.LOSER_STANDING_POOLED),
        **dict.fromkeys(lineage.placeholders, clusters_pb2.LOSER_STANDING_PLACEHOLDER),
    }
    room = LOSER_CHARACTERS
    for value, count in islice(lineage.losers.items(), LOSERS_SENT):
        message.losers.add(value=value, record_count=count, standing=standings.get(value))
        if (room := room - len(value)) < 0:
            break
    return message


def fill(message: records_pb2.Values, values: Sequence[Value]) -> None:
    if all(values):
        message.texts.extend(cast(Sequence[str], values))
    else:
        message.texts.extend([value or "" for value in values])
        message.nulls.extend([index for index, value in enumerate(values) if value is None])
