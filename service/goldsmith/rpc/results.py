"""A consolidation as a stream of messages, cut by size and built column by column."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain
from operator import add

from goldsmith.golden import Consolidation
from goldsmith.review.table import Value
from goldsmith.rpc.errors import invalid
from goldsmith_client.v1 import clusters_pb2, records_pb2
from goldsmith_client.v1.clusters_pb2 import ApplyAndConsolidateRequest as Request
from goldsmith_client.v1.clusters_pb2 import ApplyAndConsolidateResponse as Response

# Sizes are reckoned in characters, which costs no encoding. At four bytes each, the worst that
# UTF-8 does, a batch still fits the 4 MiB that clients accept by default.
BATCH_CHARACTERS = 900_000
_FRAMING = 3  # of one value or number


def check(request: Request) -> None:
    if request.records not in clusters_pb2.RecordDetail.values():
        raise invalid(f"records has the unknown value {request.records}")
    if request.order > clusters_pb2.CLUSTER_ORDER_UPLOAD:
        raise invalid("this server sends clusters in upload order only: leave out order")


def stream(results: Consolidation, request: Request) -> Iterator[Response]:
    table = results.table
    limit = request.limit if request.HasField("limit") else None
    clusters = range(table.cluster_count)[request.offset : limit]
    yield from _Batches(results, request, clusters)
    summary = clusters_pb2.Summary(
        cluster_count=table.cluster_count,
        record_count=table.record_count,
        cells_changed=results.cells_changed,
    )
    yield Response(revision=results.revision, summary=summary)


class _Batches:
    """Lines up the clusters and their records, and cuts both lines at the same places."""

    def __init__(self, results: Consolidation, request: Request, clusters: Sequence[int]) -> None:
        self._results = results
        self._table = table = results.table
        self._with_records = request.records != clusters_pb2.RECORD_DETAIL_NONE
        with_values = self._with_records and request.records != clusters_pb2.RECORD_DETAIL_IDS
        self._cells = results.cells if with_values else {}
        self._lineage = results.cells if request.include_lineage else {}
        self._clusters = clusters
        self._sizes = list(map(len, map(table.records_of, clusters)))
        self._records: list[int] = []
        self._starts = [0] * (len(clusters) + 1)  # of each cluster, in `_records`
        if self._with_records:
            self._records = list(chain.from_iterable(map(table.records_of, clusters)))
            self._starts = list(accumulate(self._sizes, initial=0))

    def __iter__(self) -> Iterator[Response]:
        golden = [column.values for column in self._results.golden.values()]
        cluster_totals = _totals(_weights([self._table.cluster_ids, *golden]), self._clusters)
        record_totals = _totals(self._record_weights(), self._records)
        totals = list(map(add, cluster_totals, map(record_totals.__getitem__, self._starts)))
        first = 0
        while first < len(self._clusters):
            last = _cut(totals, first, BATCH_CHARACTERS)
            response = self._with_clusters(first, last)
            start, end = self._starts[first], self._starts[last]
            room = BATCH_CHARACTERS - (cluster_totals[last] - cluster_totals[first])
            # Only a batch of one cluster can leave records over.
            while start < end:
                cut = min(end, _cut(record_totals, start, room))
                self._add_records(response.batch.records, self._records[start:cut])
                start, room = cut, BATCH_CHARACTERS
                if start < end:
                    yield response
                    response = Response(revision=self._results.revision)
            yield response
            first = last

    def _record_weights(self) -> list[int]:
        if not self._with_records:
            return []
        table = self._table
        columns = [cells.values for cells in self._cells.values()]
        columns += [column for column in (table.ids, table.sources) if column is not None]
        weights = _weights(columns) or [_FRAMING] * table.record_count
        for name, cells in self._lineage.items():
            originals = table.columns[name]
            for record, verdicts in cells.lineage.items():
                numbers = _FRAMING * (len(verdicts) + 2)
                weights[record] += len(name) + len(originals[record] or "") + numbers
        return weights

    def _with_clusters(self, first: int, last: int) -> Response:
        clusters = self._clusters[first:last]
        response = Response(revision=self._results.revision)
        batch = response.batch
        _fill(batch.ids, self._table.cluster_ids, clusters)
        batch.indexes.extend(clusters)
        batch.sizes.extend(self._sizes[first:last])
        for name, golden in self._results.golden.items():
            _fill(batch.golden.add(name=name).values, golden.values, clusters)
        return response

    def _add_records(self, message: clusters_pb2.StandardizedRecords, records: list[int]) -> None:
        table = self._table
        message.positions.extend(records)
        if table.ids is not None:
            _fill(message.ids, table.ids, records)
        if table.sources is not None:
            _fill(message.sources, table.sources, records)
        for name, cells in self._cells.items():
            _fill(message.columns.add(name=name).values, cells.values, records)
        for name, cells in self._lineage.items():
            for record in filter(cells.lineage.__contains__, records):
                message.changes.add(
                    record_position=record,
                    column=name,
                    original=table.columns[name][record],
                    verdict_ids=cells.lineage[record],
                )


def _weights(columns: Sequence[Sequence[Value]]) -> list[int]:
    """The size of each row of these columns."""
    if not columns:
        return []
    weights = [_FRAMING * (len(columns) + 1)] * len(columns[0])
    for column in columns:
        weights = list(map(add, weights, [len(value) if value else 0 for value in column]))
    return weights


def _totals(weights: Sequence[int], rows: Iterable[int]) -> list[int]:
    return list(accumulate(map(weights.__getitem__, rows), initial=0))


def _cut(totals: Sequence[int], start: int, room: int) -> int:
    """Where the run that begins at `start` ends. It has one item at least."""
    return max(start + 1, bisect_right(totals, totals[start] + room) - 1)


def _fill(message: records_pb2.Values, column: Sequence[Value], rows: Sequence[int]) -> None:
    values = list(map(column.__getitem__, rows))
    message.texts.extend([value or "" for value in values])
    if not all(values):
        message.nulls.extend([index for index, value in enumerate(values) if value is None])
