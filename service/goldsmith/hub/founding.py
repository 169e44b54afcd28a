"""Storing clusters that are new in every record, as all are in a first sync.

Each becomes an entity as it stands, so there is nothing for `Write.settle` to compare, and the
records can stay in Arrow. The database takes one batch while the engine works on the next.
"""

from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from sqlalchemy import Table

from goldsmith.hub import choosing, sql, tables
from goldsmith.hub.bulk import packed_column
from goldsmith.hub.writing import Write
from goldsmith.kernel.engine import cells_of
from goldsmith.masters.following import new_id
from goldsmith.records.arrays import integer, integers, numbers, text


def found(write: Write, chunks: Iterable[list[Any]]) -> None:
    """A chunk has a key for each record's cluster, and then the columns that `Intake` gives.

    Its clusters are whole, and each one's records are together and in order of their names.
    """
    with ThreadPoolExecutor(1) as courier:
        sending: list[Future[None]] = []
        for chunk in chunks:
            ready = list(_rows(write, *chunk))
            for sent in sending:
                sent.result()
            sending = [courier.submit(sql.put_columns, write.link, *each) for each in ready]
        for sent in sending:
            sent.result()


def _rows(
    write: Write, keys: Any, sums: Any, ids: Any, sources: Any, clusters: Any, *values: Any
) -> Iterator[tuple[Table, list[Any]]]:
    hub, layout = write.hub, write.hub.columns
    named = pc.if_else(pc.equal(sources, text("")), text(None), sources)
    times = [hub.written] * len(ids) * layout.dated
    result = choosing.applied(
        write.engine, layout, [keys.cast(pa.string()), ids, named, *values], times, write.stop
    )
    count, firsts = result.table.cluster_count, numbers(result.table.first_records)
    least = sources.take(firsts).to_pylist(), ids.take(firsts).to_pylist()
    master_ids = cells_of([new_id(hub.revision, *name) for name in zip(*least, strict=True)])
    entities = integers(range(hub.last_entity + 1, hub.last_entity + 1 + count))
    homes = entities.take(numbers(result.table.clusters))
    golden = packed_column([result.golden_column(name) for name in layout.values])
    problems = cells_of(list(map(choosing.problem_rows(result, {}).get, range(count))))
    own, revision, none = integer(hub.id), integer(hub.revision), text(None)
    cells, written = packed_column(values), integer(hub.written)
    yield tables.records, [own, ids, sources, clusters, cells, sums, homes, written, revision]
    yield tables.entities, [own, entities, master_ids, revision, revision, golden, problems, none]
    cursors, kind = integers(range(hub.cursor + 1, hub.cursor + 1 + count)), text("created")
    yield tables.changes, [own, cursors, revision, entities, master_ids, kind, none, golden, none]
    hub.last_entity += count
    hub.cursor += count
    hub.entity_count += count
    hub.record_count += len(ids)
    write.outcome.created += count
