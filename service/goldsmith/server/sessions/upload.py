"""Records on their way into a new session."""

import uuid
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.spec import Spec
from goldsmith.review.inputs import Chunk, SessionTable, Start, TableBuilder
from goldsmith.server import store
from goldsmith.server.limits import Limits
from goldsmith.server.sessions import stored
from goldsmith.server.sessions.loading import load_table
from goldsmith.server.sessions.pool import Pool

# Small batches are gathered into chunks of about this size, before compression.
CHUNK_BYTES = 256 * 1024
# From a message to Python objects, and back to a frame: `"ab"` has 4 bytes in one and 60 in memory.
_GROWTH = 16
_MOST_OVERHEAD = 64 << 20  # a batch that is larger still is made of long values, as a rule
_PURPOSE = "this upload"


class Upload:
    """Compresses and stores chunks while the client is still sending, so that commit is quick."""

    def __init__(
        self,
        sessions: store.Store,
        staged: store.StagedRecords,
        pool: Pool,
        spec: Spec,
        start: Start,
        limits: Limits,
        adopt: Callable[[store.StoredSession, SessionTable], None],
    ) -> None:
        self._store = sessions
        self._staged = staged
        self._pool = pool
        self._spec, self._start = spec, start
        self.relearned: int | None = None
        self._limits = limits
        self._adopt = adopt
        self._columns: set[str] = set()
        self._bytes_received = 0
        self._records = TableBuilder(spec)
        self._bytes_waiting = 0

    async def add(self, read: Callable[[], Chunk], size: int) -> None:
        """Take the records that `read` returns, of about `size` bytes. It runs on a thread."""
        await self._pool.run_within(
            min(size * _GROWTH, size * 4 + _MOST_OVERHEAD),
            _PURPOSE,
            lambda: self._take(read(), size),
        )
        self._bytes_waiting += size
        if self._bytes_waiting >= CHUNK_BYTES:
            await self._stage()

    async def commit(
        self, record_count: int, request_id: str = ""
    ) -> tuple[store.StoredSession, stored.Manifest]:
        if record_count != self._records.rows_given:
            raise RefusedError(
                Reason.INCOMPLETE_UPLOAD,
                f"the commit counts {record_count} records, but {self._records.rows_given} "
                "arrived; upload them again",
            )
        if self._bytes_waiting:
            await self._stage()
        table = await self._pool.run_within(
            self._records.room_to_build,
            _PURPOSE,
            lambda: self._records.build(self._spec, self._start),
        )
        self.relearned = table.relearned
        if (rest := table.without_records()) != Chunk(0, {}):
            await self._staged.add(await self._pool.run(partial(stored.encode_chunk, rest)))
        manifest = stored.Manifest.of(table, uuid.uuid4().hex)
        origin = await self._staged.commit(stored.encode_manifest(manifest), request_id)
        first = stored.decode_manifest(origin.key.id, origin.spec)
        if first == manifest:
            self._adopt(origin, table)
        elif replace(first, upload_id=manifest.upload_id) != manifest or (
            not await self._has_stored(origin, table)
        ):
            raise RefusedError(
                Reason.REQUEST_ID_REUSED,
                f"request id {request_id!r} created session {origin.key.id!r} from a different "
                "upload; choose another session id",
            )
        return origin, first

    def close(self) -> bool:
        """Lets go of the records, which a traceback could keep. Says whether it had any."""
        self._records.clear()
        return self._records.record_count > 0

    async def _has_stored(self, origin: store.StoredSession, table: SessionTable) -> bool:
        """Whether the session holds just these records and rules, however they were batched."""
        manifest = stored.decode_manifest(origin.key.id, origin.spec)
        first = await load_table(self._store, self._pool, origin, manifest)
        return (first.without_records(), first.columns) == (table.without_records(), table.columns)

    def _take(self, chunk: Chunk, size: int) -> None:
        """Checks first, because a small batch can pad many records with nulls."""
        self._columns.update(chunk.columns)
        self._bytes_received += size
        records = self._records.rows_given + chunk.record_count
        for limit, amount in (
            ("max_records", records),
            ("max_columns", len(self._columns)),
            ("max_cells", records * len(self._columns)),
            ("max_upload_bytes", self._bytes_received),
        ):
            if amount > getattr(self._limits, limit):
                raise self._limits.past(limit, "the upload")
        if size > self._limits.max_value_bytes:
            self._check_values(chunk)
        self._records.add(chunk)

    def _check_values(self, chunk: Chunk) -> None:
        most = self._limits.max_value_bytes
        for name, values in chunk.columns.items():
            # UTF-8 has at most four bytes for a character.
            if max(map(len, filter(None, values)), default=0) * 4 <= most:
                continue
            for position, value in enumerate(values, self._records.rows_given):
                if value and len(value.encode()) > most:
                    subject = f"the value at position {position} of column {name!r}"
                    raise self._limits.past("max_value_bytes", subject)

    async def _stage(self) -> None:
        frame = await self._pool.run_within(
            self._records.room_for_news, _PURPOSE, lambda: stored.encode_chunk(self._records.news())
        )
        await self._staged.add(frame)
        self._bytes_waiting = 0
