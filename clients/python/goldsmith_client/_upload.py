"""Records to the messages of an upload."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any, TypeVar

from goldsmith_client import _tables, _values, v1
from goldsmith_client._errors import InvalidInputError
from goldsmith_client._exchanges import Exchange
from goldsmith_client._status import SessionStatus, read_status

T = TypeVar("T")

_BATCH_BYTES = 512 << 10
# Each column of a batch has a fixed cost, so this many records may take three times those bytes.
_WIDE_BATCH_RECORDS = 1024
_FIRST_BATCH_RECORDS = 256
_MOST_BATCH_RECORDS = 16_384
# An iterator can be read only once, so this much of it is kept for a retry.
_KEPT_BYTES = 32 << 20


class Upload(Exchange[T]):
    """Its request is an iterator of serialized messages, which reads the records as it goes."""

    timed = False
    _kind: Any  # of its messages, which have a header, a batch or a commit

    def __init__(self, method: str, session_id: str, header: Any, records: Any) -> None:
        super().__init__(method, session_id)
        self._header = header
        self._slicer = self._slicer_of(records)
        self.records = records
        self._rereadable = self._slicer is not None or isinstance(records, Sequence)
        self._unsent = self._messages()
        self._kept: list[bytes] = []
        self._sent_bytes = 0

    def request(self) -> Iterator[bytes]:
        if self._rereadable:
            return self._messages()
        return chain(self._kept[:], map(self._keep, self._unsent))

    def can_repeat(self) -> bool:
        return self._rereadable or self._sent_bytes <= _KEPT_BYTES

    def _slicer_of(self, records: Any) -> _tables.Slicer | None:
        return _tables.slicer(records)

    def _keep(self, message: bytes) -> bytes:
        self._sent_bytes += len(message)
        if self.can_repeat():
            self._kept.append(message)
        else:
            self._kept.clear()
        return message

    def _messages(self) -> Iterator[bytes]:
        yield self._kind(header=self._header).SerializeToString()
        sent = 0
        for message, count in self._contents():
            sent += count
            yield message
        yield self._kind(commit=v1.UploadCommit(record_count=sent)).SerializeToString()

    def _contents(self) -> Iterator[tuple[bytes, int]]:
        """The messages between header and commit, each with its count of records."""
        take = self._slicer or row_slicer(iterate(self.records))
        sent, wanted = 0, _FIRST_BATCH_RECORDS
        while (columns := take(sent, wanted)) and (count := len(columns[0][1])):
            size = 0
            for message, own in _batches(self._kind, columns, sent, count):
                size += len(message)
                yield message, own
            sent += count
            fitting = min(count * _BATCH_BYTES // size, _MOST_BATCH_RECORDS)
            wanted = max(1, fitting, min(3 * fitting, _WIDE_BATCH_RECORDS))


class UploadExchange(Upload[SessionStatus]):
    _kind = v1.CreateSessionRequest

    def __init__(self, header: v1.UploadHeader, records: Any) -> None:
        super().__init__("CreateSession", header.session_id, header, records)

    def read(self, reply: v1.CreateSessionResponse) -> Iterable[SessionStatus]:
        self.finished = True
        return [replace(read_status(reply.session), relearned=_values.optional(reply, "relearned"))]


def iterate(records: object) -> Iterator[Any]:
    if isinstance(records, Iterable) and not isinstance(records, str | Mapping):
        return iter(records)
    raise InvalidInputError(
        "records must be an iterable of mappings, or a pandas, Polars or Arrow table, "
        f"not {type(records).__name__}."
    )


def row_slicer(records: Iterator[Any]) -> _tables.Slicer:
    def take(start: int, count: int) -> _tables.Columns:
        rows = []
        for record in islice(records, count):
            try:
                rows.append({**record})  # A copy, since an iterator may refill one mapping.
            except TypeError:
                kind = type(record).__name__
                raise InvalidInputError(
                    f"Record {start + len(rows)} is a {kind}, not a mapping of columns to values."
                ) from None
        names = dict.fromkeys(chain.from_iterable(rows))
        if None in names:
            position = start + next(i for i, row in enumerate(rows) if None in row)
            raise InvalidInputError(
                f"Record {position} has a column named None, which is where csv.DictReader puts "
                "the fields that a row has too many. Name it with restkey=, or drop it."
            )
        if rows and not names:
            raise InvalidInputError(f"Record {start} has no columns.")
        return [(name, [row.get(name) for row in rows]) for name in names]

    return take


def _batches(
    kind: Any, columns: _tables.Columns, start: int, count: int
) -> Iterator[tuple[bytes, int]]:
    """One message, or several where the records prove much larger than those before them."""
    request = kind()
    request.batch.record_count = count
    for name, values in columns:
        add_column(request.batch, name, values, start)
    message = request.SerializeToString()
    if len(message) <= 4 * _BATCH_BYTES or count == 1:
        yield message, count
        return
    step = max(1, count * _BATCH_BYTES // len(message))
    del request, message
    for first in range(0, count, step):
        part = [(name, values[first : first + step]) for name, values in columns]
        yield from _batches(kind, part, start + first, min(step, count - first))


def add_column(
    batch: v1.RecordBatch,
    name: object,
    values: list[Any],
    start: int = 0,
    rows: Sequence[int] | None = None,
) -> None:
    """All of the values, or those in `rows`. The first is that of record `start`."""
    own = values if rows is None or len(rows) == len(values) else [values[row] for row in rows]
    try:
        _values.pack(own, batch.columns.add(name=str(name)).values)
    except ValueError:
        raise not_unicode(name, values, start) from None


def not_unicode(name: object, values: list[Any], start: int) -> InvalidInputError:
    where = f"Column {name!r}"
    for position, value in enumerate(values, start):
        try:
            (_values.to_text(value) or "").encode()
        except ValueError:
            where = f"Column {name!r} of record {position}"
            break
    return InvalidInputError(f"{where} is not valid Unicode. Check the encoding it was read with.")
