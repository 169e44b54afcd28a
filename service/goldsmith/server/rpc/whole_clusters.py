"""Notices a cluster that a stream has cut in two, each half of which would get its own answer."""

from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.table import Table
from goldsmith.server.limits import Limits


class WholeClusters:
    """The cluster ids and record ids that a stream has had."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._seen: set[int] = set()
        self._records: set[int] = set()
        self._messages = 0

    def check(self, table: Table) -> None:
        # A hash, so that long ids cost no more than short ones. Its key is drawn for each process.
        hashes = {hash(text) for text in table.cluster_ids if text}
        self._messages += 1
        if not self._seen.isdisjoint(hashes):
            raise RefusedError(
                Reason.CLUSTER_SPLIT,
                f"message {self._messages} has records of a cluster that an earlier one had: "
                "send each cluster whole, in one message",
            )
        names = table.names_of(range(table.record_count)) if table.ids is not None else ()
        records = {hash(name) for name in names if name[1]}
        if not self._records.isdisjoint(records):
            raise RefusedError(
                Reason.DUPLICATE_RECORD_ID,
                f"message {self._messages} repeats a record id that an earlier one had",
            )
        self._seen |= hashes
        self._records |= records
        if max(len(self._seen), len(self._records)) > self._limits.max_records:
            raise self._limits.past("max_records", "the stream")
