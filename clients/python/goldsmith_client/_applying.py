"""Consolidating with a published model: one call for a few clusters, and a stream for the rest."""

import warnings
from abc import abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from goldsmith_client import v1
from goldsmith_client._clusters import Cluster, read_clusters, read_records
from goldsmith_client._errors import InvalidInputError
from goldsmith_client._exchanges import Exchange
from goldsmith_client._parts import WholeClusters, held_back, parts
from goldsmith_client._tables import arrow_stream

T = TypeVar("T")

_Message = tuple[v1.ConsolidateRequest, Sequence[int]]  # with the positions of its records


@dataclass(frozen=True, slots=True, kw_only=True)
class Unknown:
    """What a model did not know in some records, which tells a team when to review again."""

    sources: tuple[str, ...]
    columns: tuple[str, ...]
    words: int
    """The words of the values in dispute."""
    unseen_words: int
    usual_share: float
    """The share of unseen words in the model's own session."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ArrowResult:
    """The answer to one Arrow table, as Arrow tables of text. What was not asked for is None."""

    golden: Any
    standardized: Any
    lineage: Any
    unknown: Unknown


OnUnknown = Callable[[Unknown], object]


class _Applying(Exchange[T]):
    """One message goes as a plain call, and several as a stream, each answered in turn.

    The server keeps nothing, so a retry sends again the messages that have had no answer.
    """

    def __init__(self, messages: Iterator[_Message]) -> None:
        self._messages = messages
        self._unanswered = deque(islice(messages, 2))
        super().__init__("ConsolidateStream" if len(self._unanswered) > 1 else "Consolidate", "")
        self.finished = not self._unanswered

    def request(self) -> Any:
        return self._unanswered[0][0] if self.method == "Consolidate" else self._stream()

    def read(self, reply: Any) -> Iterator[T]:
        response = reply if self.method == "Consolidate" else reply.response
        if response.unknown.caution:
            warnings.warn(response.unknown.caution, stacklevel=2)
        yield from self._results(response, self._unanswered.popleft()[1])
        self.steps += 1
        if not self._unanswered:
            self._unanswered.extend(islice(self._messages, 1))
        self.finished = not self._unanswered

    @abstractmethod
    def _results(self, response: v1.ConsolidateResponse, positions: Sequence[int]) -> Iterable[T]:
        """Of the answer to a message with the records at these positions."""

    def _stream(self) -> Iterator[v1.ConsolidateStreamRequest]:
        sent = self.steps
        while True:
            if sent - self.steps == len(self._unanswered):
                if (message := next(self._messages, None)) is None:
                    return
                self._unanswered.append(message)
            request = self._unanswered[sent - self.steps][0]
            sent += 1
            yield v1.ConsolidateStreamRequest(request=request)


class Clusters(_Applying[Cluster]):
    def __init__(
        self,
        request: v1.ConsolidateRequest,
        records: Any,
        cluster_column: str,
        on_unknown: OnUnknown | None,
    ) -> None:
        super().__init__(
            (_with(request, batch=part.batch), part.positions)
            for part in parts(records, cluster_column)
        )
        self._lineage = request.include_lineage
        self._on_unknown = on_unknown
        self._count = 0

    def _results(
        self, response: v1.ConsolidateResponse, positions: Sequence[int]
    ) -> Iterator[Cluster]:
        if self._on_unknown:
            self._on_unknown(_unknown(response.unknown))
        batch = response.batch
        if positions[-1] >= len(positions):
            _renumber(batch, positions, self._count)
        self._count += len(batch.indexes)
        records = read_records(batch.records, self._lineage)
        for cluster in read_clusters(batch):
            cluster.records += islice(records, cluster.size)
            yield cluster


class ArrowTables(_Applying[ArrowResult]):
    def __init__(
        self, request: v1.ConsolidateRequest, tables: Iterable[Any], cluster_column: str
    ) -> None:
        encoded = held_back(_as_arrow(tables, cluster_column))
        super().__init__((_with(request, arrow=data), ()) for data in encoded)

    def _results(
        self, response: v1.ConsolidateResponse, positions: Sequence[int]
    ) -> Iterator[ArrowResult]:
        import pyarrow as pa

        def table(data: bytes) -> Any:
            return pa.ipc.open_stream(data).read_all() if data else None

        yield ArrowResult(
            golden=table(response.golden_arrow),
            standardized=table(response.standardized_arrow),
            lineage=table(response.lineage_arrow),
            unknown=_unknown(response.unknown),
        )


def _as_arrow(tables: Any, cluster_column: str) -> Iterator[bytes]:
    import pyarrow as pa

    whole = WholeClusters()
    for table in [tables] if isinstance(tables, pa.Table | pa.RecordBatch) else tables:
        if not isinstance(table, pa.Table | pa.RecordBatch):
            raise InvalidInputError(
                f"consolidate_arrow takes Arrow tables or batches, not {type(table).__name__}."
            )
        if table.schema.names.count(cluster_column) == 1:
            whole.check(table.column(cluster_column).unique().to_pylist())
        yield arrow_stream(table)


def _with(request: v1.ConsolidateRequest, **records: Any) -> v1.ConsolidateRequest:
    message = v1.ConsolidateRequest(**records)
    message.MergeFrom(request)
    return message


def _renumber(batch: v1.ClusterBatch, positions: Sequence[int], clusters_before: int) -> None:
    """The server counts within one message, and the caller within all that it gave."""
    batch.indexes[:] = [index + clusters_before for index in batch.indexes]
    batch.records.positions[:] = [positions[row] for row in batch.records.positions]
    for flag in batch.flags:
        flag.cluster_index += clusters_before
    for change in batch.records.changes:
        change.record_position = positions[change.record_position]
    for column in batch.golden:
        for lineage in column.lineage:
            lineage.record_positions[:] = [positions[row] for row in lineage.record_positions]


def _unknown(unknown: v1.Unknown) -> Unknown:
    return Unknown(
        sources=tuple(unknown.sources),
        columns=tuple(unknown.columns),
        words=unknown.words,
        unseen_words=unknown.unseen_words,
        usual_share=unknown.usual_share,
    )
