"""A hub's three streams: a sync going up, and changes or a comparison coming down."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, TypeVar

from goldsmith_client import _tables, v1
from goldsmith_client._entities import Change, Comparison, HubRun, read_change, read_run
from goldsmith_client._exchanges import Exchange
from goldsmith_client._upload import Upload

T = TypeVar("T")

_MESSAGE_BYTES = 2 << 20


class Sync(Upload[HubRun]):
    _kind = v1.SyncHubRequest

    def __init__(self, header: v1.SyncHeader, records: Any, state: bytes) -> None:
        self._state = state
        super().__init__("SyncHub", "", header, records)

    def read(self, reply: v1.SyncHubResponse) -> Iterable[HubRun]:
        self.finished = True
        return [read_run(reply.run)]

    def _slicer_of(self, records: Any) -> _tables.Slicer | None:
        """A reader is sent as it is read, and is never held whole."""
        is_reader = _tables.is_arrow_text(records) and not hasattr(records, "to_reader")
        return None if is_reader else super()._slicer_of(records)

    def _contents(self) -> Iterator[tuple[bytes, int]]:
        for start in range(0, len(self._state), _MESSAGE_BYTES):
            part = self._state[start : start + _MESSAGE_BYTES]
            yield v1.SyncHubRequest(state=part).SerializeToString(), 0
        if not _tables.is_arrow_text(self.records):
            yield from super()._contents()
            return
        for batch in getattr(self.records, "to_reader", lambda: self.records)():
            yield from _as_arrow(batch)


def _as_arrow(batch: Any) -> Iterator[tuple[bytes, int]]:
    if (count := len(batch)) > 1 and batch.nbytes > _MESSAGE_BYTES:
        halves = batch.slice(0, count // 2), batch.slice(count // 2)
        yield from chain.from_iterable(map(_as_arrow, halves))
        return
    yield v1.SyncHubRequest(arrow=_tables.arrow_stream(batch)).SerializeToString(), count


class _Feed(Exchange[T]):
    """Resumes after the last change that came."""

    def __init__(self, request: v1.ListChangesRequest) -> None:
        super().__init__("ListChanges", "")
        self._request = request
        self.timed = not request.follow

    def request(self) -> v1.ListChangesRequest:
        return self._request

    def _changes(self, reply: v1.ListChangesResponse) -> Iterator[Change]:
        self.steps += 1
        self.finished = reply.caught_up and not self._request.follow
        if reply.changes:
            self._request.after = reply.changes[-1].cursor
        return map(read_change, reply.changes)


class Feed(_Feed[Change]):
    def read(self, reply: v1.ListChangesResponse) -> Iterable[Change]:
        return self._changes(reply)


class WholeHistory(_Feed[list[Change]]):
    def __init__(self, request: v1.ListChangesRequest) -> None:
        super().__init__(request)
        self._all: list[Change] = []

    def read(self, reply: v1.ListChangesResponse) -> Iterable[list[Change]]:
        self._all += self._changes(reply)
        return [self._all] if self.finished else ()


class Comparing(Exchange[Comparison]):
    def __init__(
        self,
        request: v1.CompareHubModelRequest,
        limit: int | None,
        on_change: Callable[[Change], object] | None,
    ) -> None:
        super().__init__("CompareHubModel", "")
        self._request, self._limit, self._on_change = request, limit, on_change
        self._found = Comparison()
        self._columns: Counter[str] = Counter()

    def request(self) -> v1.CompareHubModelRequest:
        return self._request

    def read(self, reply: v1.CompareHubModelResponse) -> Iterable[Comparison]:
        found = self._found
        for change in map(read_change, reply.changes):
            if self._on_change:
                self._on_change(change)
            found.total += 1
            self._columns.update(change.columns)
            if self._limit is None or len(found) < self._limit:
                found.append(change)
        found.by_column = dict(self._columns.most_common())
        self._request.page_token = reply.next_page_token
        self.finished = not reply.next_page_token
        self.steps += 1
        return [found] if self.finished else ()
