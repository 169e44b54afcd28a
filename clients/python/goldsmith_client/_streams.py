"""The streams that the server sends, read so that each can resume after a break."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, chain, islice, repeat
from typing import Any, TypeVar

from goldsmith_client import _tables, v1
from goldsmith_client._clusters import (
    Cluster,
    Summary,
    golden_values,
    read_clusters,
    read_records,
    read_summary,
)
from goldsmith_client._errors import ConflictError
from goldsmith_client._exchanges import Exchange
from goldsmith_client._status import SessionStatus
from goldsmith_client._values import unpack
from goldsmith_client._verdicts import Group, read_group

T = TypeVar("T")

OnSearching = Callable[[float], object]

# A skipped group comes again after all the others. A loop that always skips it must still end.
_MOST_OFFERS = 2


class Search(Exchange[Group]):
    """Gives one group, or nothing when none is left. Asking again gets the same open group."""

    def __init__(self, request: v1.NextGroupRequest, on_searching: OnSearching | None) -> None:
        super().__init__("NextGroup", request.session_id)
        self._request = request
        self._on_searching = on_searching

    def request(self) -> v1.NextGroupRequest:
        return self._request

    def read(self, reply: v1.NextGroupResponse) -> Iterable[Group]:
        match reply.WhichOneof("event"):
            case "group":
                return self._offered(reply)
            case "finished":
                self.finished = True
            case "searching" if self._on_searching:
                self._on_searching(reply.searching.elapsed_seconds)
        return ()

    def _offered(self, reply: v1.NextGroupResponse) -> Iterable[Group]:
        self.finished = True
        return [read_group(reply.group, self.session_id)]


class Searches(Search):
    """Gives group after group: over one open stream if following, and otherwise a call each."""

    def __init__(self, request: v1.NextGroupRequest, on_searching: OnSearching | None) -> None:
        super().__init__(request, on_searching)
        self._last = (0, 0)
        self._offers: Counter[int] = Counter()

    def _offered(self, reply: v1.NextGroupResponse) -> Iterable[Group]:
        last, self._last = self._last, (reply.group.id, reply.revision)
        if self._request.follow and self._last == last:
            return ()  # A resumed stream begins with the group that is still open.
        if self._last == last:
            raise ConflictError(
                f"Group {reply.group.id} has no verdict, so it would come again for ever. "
                "Approve, reject or skip each group, or pass follow=True to wait for a verdict."
            )
        self._offers[reply.group.id] += 1
        if self._offers[reply.group.id] > _MOST_OFFERS and not self._request.follow:
            self.finished = True
            return ()
        self.steps += 1
        return [read_group(reply.group, self.session_id)]


class Results(Exchange[T]):
    """Pins the stream to one revision and engine, and counts in `steps` the whole clusters."""

    def __init__(self, request: v1.ApplyAndConsolidateRequest) -> None:
        super().__init__("ApplyAndConsolidate", request.session_id)
        self._request = request
        self._partial: Cluster | None = None

    def request(self) -> v1.ApplyAndConsolidateRequest:
        self._request.offset = self.steps
        self._partial = None
        return self._request

    def _pin(self, reply: v1.ApplyAndConsolidateResponse) -> None:
        self._request.revision = reply.revision
        self._request.engine_version = reply.engine_version
        self.finished = reply.HasField("summary")

    def _whole_clusters(self, reply: v1.ApplyAndConsolidateResponse) -> Iterator[Cluster]:
        """Takes the reply in only as it is iterated, so iterate it to its end."""
        self._pin(reply)
        with_records = self._request.records != v1.RECORD_DETAIL_NONE
        records = read_records(reply.batch.records, self._request.include_lineage)
        begun, self._partial = [self._partial] if self._partial else [], None
        for cluster in chain(begun, read_clusters(reply.batch)):
            if with_records:
                cluster.records += islice(records, cluster.size - len(cluster.records))
                if len(cluster.records) < cluster.size:
                    self._partial = cluster
                    return
            self.steps += 1
            yield cluster


class Clusters(Results[Cluster]):
    def read(self, reply: v1.ApplyAndConsolidateResponse) -> Iterable[Cluster]:
        return self._whole_clusters(reply)


class Totals(Results[Summary]):
    def read(self, reply: v1.ApplyAndConsolidateResponse) -> Iterable[Summary]:
        list(self._whole_clusters(reply))
        return (
            [read_summary(reply.summary, reply.revision, reply.engine_version)]
            if self.finished
            else ()
        )


class GoldenTable(Results[Any]):
    """Gives one table with a row for each cluster."""

    def __init__(
        self, request: v1.ApplyAndConsolidateRequest, status: SessionStatus, build: _tables.Builder
    ) -> None:
        super().__init__(request)
        self._build = build
        self._ids: list[str | None] = []
        self._columns: dict[str, list[Any]] = {status.cluster_column: self._ids}

    def read(self, reply: v1.ApplyAndConsolidateResponse) -> Iterable[Any]:
        self._pin(reply)
        self._ids += unpack(reply.batch.ids)
        for column in reply.batch.golden:
            self._columns.setdefault(column.name, []).extend(golden_values(column))
        self.steps = len(self._ids)
        if not self.finished:
            return ()
        lists = [name for name, values in self._columns.items() if isinstance(values[0], list)]
        return [self._build(self._columns, lists)]


class StandardizedTable(Results[Any]):
    """Gives one table with the rows and columns of the upload."""

    def __init__(
        self, request: v1.ApplyAndConsolidateRequest, status: SessionStatus, build: _tables.Builder
    ) -> None:
        super().__init__(request)
        self._build = build
        self._status = status
        self._columns: dict[str, list[Any]] = {name: [] for name in status.columns}
        self._positions: list[int] = []  # erased records leave gaps
        self._starts = [0]  # of each cluster's records, and the end of the last

    def request(self) -> v1.ApplyAndConsolidateRequest:
        """A cluster of which only some records came is read again."""
        del self._starts[self.steps + 1 :]
        for cells in self._positions, *self._columns.values():
            del cells[self._starts[-1] :]
        return super().request()

    def read(self, reply: v1.ApplyAndConsolidateResponse) -> Iterable[Any]:
        self._pin(reply)
        status, records, sizes = self._status, reply.batch.records, reply.batch.sizes[:]
        ids = chain.from_iterable(map(repeat, unpack(reply.batch.ids), sizes))
        news: dict[str | None, Iterable[str | None]] = {
            status.id_column: unpack(records.ids),
            status.source_column: unpack(records.sources),
            status.cluster_column: ids,
            **{column.name: unpack(column.values) for column in records.columns},
        }
        for name, cells in self._columns.items():
            cells += news.get(name, ())
        self._positions += records.positions[:]
        self._starts[-1:] = accumulate(sizes, initial=self._starts[-1])
        self.steps = bisect_right(self._starts, len(self._positions)) - 1
        if not self.finished:
            return ()
        order = sorted(range(len(self._positions)), key=self._positions.__getitem__)
        columns = {name: list(map(own.__getitem__, order)) for name, own in self._columns.items()}
        return [self._build(columns, ())]


class Download(Exchange[bytearray]):
    """Gives the pieces end to end. After a break it starts again."""

    def __init__(self, session_id: str) -> None:
        super().__init__("DownloadResult", session_id)

    def request(self) -> v1.DownloadResultRequest:
        self._data = bytearray()
        return v1.DownloadResultRequest(session_id=self.session_id)

    def read(self, reply: v1.DownloadResultResponse) -> Iterable[bytearray]:
        self._data += reply.piece
        self.finished = reply.last
        return [self._data] if reply.last else ()
