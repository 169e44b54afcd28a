"""The RPCs of erasure.proto."""

from collections.abc import Sequence
from functools import partial

import pyarrow.compute as pc

from goldsmith.kernel.engine import cells_of
from goldsmith.model.rulebook.book import Anchor
from goldsmith.records.arrays import positions_where
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.review.inputs import SessionTable
from goldsmith.server.rpc import requests
from goldsmith.server.rpc.errors import invalid
from goldsmith.server.rpc.handlers.base import Base
from goldsmith.server.sessions import erasure
from goldsmith_client.v1 import erasure_pb2, records_pb2


class ErasureHandlers(Base):
    async def EraseRecords(
        self, request: erasure_pb2.EraseRecordsRequest
    ) -> erasure_pb2.EraseRecordsResponse:
        key, sessions = self._key(request.session_id), self._sessions
        find, reviewer = partial(_find, request.records), requests.reviewer(request.reviewer)
        left: list[str] = []
        if request.dry_run:
            session = await sessions.open(key)
            plan = await erasure.plan(sessions.store, sessions.pool, session, find, reviewer, "")
            revision, entry = plan.after.revision, plan.erasure
        else:
            request_id = requests.request_id(request.request_id)
            revision, entry, left = await sessions.erase(
                key, find, reviewer=reviewer, request_id=request_id
            )
            self._served.forget(key.tenant)
        left += (
            f"version {version} of model {name!r} may hold them, but cannot be traced to this "
            "session: delete it if it was made from the same people"
            for name, version in map(erasure.model_named, entry.suspected)
        )
        return erasure_pb2.EraseRecordsResponse(
            revision=revision,
            record_count=entry.record_count,
            voided_verdict_ids=entry.voided,
            models=[
                erasure_pb2.QuotingModel(name=name, version=version)
                for name, version in map(erasure.model_named, entry.withdrawn)
            ],
            incomplete=left,
        )


def _find(
    named: Sequence[records_pb2.RecordRef], table: SessionTable
) -> tuple[set[int], set[Anchor]]:
    """A message gives a record's place in the request, since its id may be personal data."""
    if not named:
        raise invalid("records is required: name at least one")
    with_id: dict[str, list[int]] = {ref.id: [] for ref in named}
    likely: Sequence[int] = range(table.record_count)
    if table.ids is not None:
        likely = positions_where(pc.is_in(table.ids, cells_of(list(with_id))))
    for record, (_, its_id) in zip(likely, table.names_of(likely), strict=True):
        if its_id in with_id:
            with_id[its_id].append(record)
    in_book = [anchor for anchor in table.rules.anchors() if anchor.id in with_id]
    records, absent = set(), set()
    for place, ref in enumerate(named):
        source = ref.source if ref.HasField("source") else None
        found = [record for record in with_id[ref.id] if table.name_of(record)[0] == source]
        if source is None:
            found = found or with_id[ref.id]
        carried = [
            a for a in in_book if a.id == ref.id and source in (None, a.source) and not found
        ]
        if not (found or carried):
            raise RefusedError(
                Reason.CLUSTER_NOT_FOUND,
                f"item {place} of records (counting from 0) is not in this session or its rule "
                "book, or was erased before; nothing was erased",
            )
        if (count := len(found) + len(carried)) > 1:
            raise invalid(
                f"item {place} of records (counting from 0) has an id that {count} sources use: "
                "give its source"
            )
        records.update(found)
        absent.update(carried)
    return records, absent
