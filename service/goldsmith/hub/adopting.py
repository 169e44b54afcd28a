"""Beginning a hub from the state of nightly runs, so that it keeps their master ids."""

from pathlib import Path

from goldsmith.hub import sql, tables
from goldsmith.hub.rows import Name
from goldsmith.hub.writing import Write
from goldsmith.masters import checking, guards, state
from goldsmith.masters.errors import StateError
from goldsmith.records.scratch import Scratch

_ROWS_AT_ONCE = 20_000


def adopt(write: Write, path: Path, scratch: Scratch, sent: str) -> dict[Name, bytes]:
    """Stores its ids, and its records with no values, for the sync that follows to fill in.

    Returns the fingerprints of some of those records.
    """
    hub = write.hub
    if hub.last_entity:
        raise StateError("a state is for a hub's first sync, and this hub has master ids already")
    try:
        rows = scratch.load(state.SCHEMA, state.read_state(path))
    except StateError as error:
        raise StateError(str(error).replace(str(path), "the state")) from None
    if hub.columns.source:
        rows = _with_sources(scratch, rows, sent)
    hub.revision = max(hub.revision, _last_run(scratch, rows, bool(hub.columns.source)) + 1)
    ids = scratch.table(
        """select row_number() over (order by min(run), master_id) as number, master_id,
                  min(run) as run, min(merged_into) as heir, bool_or(kind = 'record') as lives
           from {state} where kind <> 'run' group by master_id""",
        state=rows,
    )
    hub.last_entity, hub.entity_count = scratch.row(
        "select count(*), count(*) filter (lives) from {ids}", ids=ids
    )
    for table, query in {
        tables.entities: f"number, master_id, run, {hub.revision}, null, null, heir from {{ids}}",
        tables.records: """record_id, coalesce(source, ''), null, '', 0, number, 0, 0
                           from {state} join {ids} using (master_id) where kind = 'record'""",
    }.items():
        for batch in scratch.batches(
            f"select {hub.id}, {query}", _ROWS_AT_ONCE, state=rows, ids=ids
        ):
            columns = (column.to_pylist() for column in batch.columns)
            sql.put(write.link, table, list(zip(*columns, strict=True)))
            hub.record_count += len(batch) * (table is tables.records)
    some = f"""select coalesce(source, '') as source, record_id, fingerprint from {{state}}
               where fingerprint is not null order by hash(record_id) limit {guards.SAMPLE}"""
    found = (row for batch in scratch.batches(some, state=rows) for row in batch.to_pylist())
    return {(row["source"], row["record_id"]): row["fingerprint"] for row in found}


def _with_sources(scratch: Scratch, rows: str, sent: str) -> str:
    """A state may know records by id alone. Then each has the source that it has now."""
    if scratch.row("select count(source) from {state} where kind = 'record'", state=rows) != (0,):
        return rows
    known = "select source, record_id from {sent} semi join {state} using (record_id)"
    repeats = f"select count(*) - count(distinct record_id) from ({known})"
    if scratch.row(repeats, sent=sent, state=rows) != (0,):
        raise StateError("the state knows records by id alone, and several sources now share an id")
    return scratch.table(
        f"from (select * exclude (source) from {{state}}) left join ({known}) using (record_id)",
        sent=sent,
        state=rows,
    )


def _last_run(scratch: Scratch, rows: str, by_source: bool) -> int:
    last = checking.last_run(scratch, rows, partial=False)
    repeats = "select count(*) - count(distinct (source, record_id)) from {s} where kind = 'record'"
    if not last.number or scratch.row(repeats, s=rows) != (0,):
        raise StateError("the state must be all of one run's")
    if last.has_sources and not by_source:
        raise StateError("the state knows records by source and id, and the hub has no sources")
    return last.number
