"""Erasing records from a session."""

from collections.abc import Iterable
from dataclasses import dataclass

from goldsmith_client import v1
from goldsmith_client._clusters import Record
from goldsmith_client._exchanges import Exchange, Single
from goldsmith_client._session_calls import SessionHandle
from goldsmith_client._values import one_or_many, to_text


@dataclass(frozen=True, slots=True, kw_only=True)
class Erased:
    """What an erasure did, and what it left for you to do."""

    revision: int
    record_count: int
    voided: tuple[int, ...]
    """The ids of the overrides and flags that went with the records."""
    models: tuple[tuple[str, int], ...]
    """The name and version of each published model that held them, and was deleted with them."""
    incomplete: tuple[str, ...] = ()
    """A sentence for each place that may still hold them, with what to do."""


def erase(
    self: SessionHandle,
    records: Iterable[object],
    source: str | None = None,
    *,
    dry_run: bool = False,
) -> Exchange[Erased]:
    """Remove records for good, with every trace of their values. If one is not found, none is.

    Args:
        records: Record ids, or `Record`s. Without an id column, an id is a record's position.
        source: The source of the ids, if other sources use them too.
        dry_run: Change nothing, and return what the erasure would do.
    """
    refs = [
        v1.RecordRef(id=record.id, source=record.source)
        if isinstance(record, Record)
        else v1.RecordRef(id=to_text(record) or "", source=to_text(source))
        for record in one_or_many(records)
    ]
    request = v1.EraseRecordsRequest(
        session_id=self.id,
        request_id=self.request_ids(),
        reviewer=self.reviewer,
        records=refs,
        dry_run=dry_run,
    )
    return Single("EraseRecords", request, _read)


def _read(reply: v1.EraseRecordsResponse) -> Erased:
    return Erased(
        revision=reply.revision,
        record_count=reply.record_count,
        voided=tuple(reply.voided_verdict_ids),
        models=tuple((model.name, model.version) for model in reply.models),
        incomplete=tuple(reply.incomplete),
    )
