"""How ids follow records from one run to the next, in SQL that DuckDB and Spark both run.

A record's `name` is its source and id with a NUL between, which sorts as the pair does.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

import pyarrow as pa

from goldsmith.masters.errors import StateError
from goldsmith.masters.state import VERSION
from goldsmith.wording import counted

ID_COLUMN = "master_id"
CHANGE_COLUMNS = (ID_COLUMN, "change", "merged_into")
# The order in which an old and a new cluster are paired. No two pairs share their least record.
PREFERENCE = "overlap desc, born, least_name"

_NAME = "concat(coalesce(source, ''), chr(0), record_id)"
_NULL = "cast(null as string)"

Relation = Any


class Database(Protocol):
    """Queries name their tables in braces."""

    def view(self, query: str, **tables: Relation) -> Relation: ...

    def table(self, query: str, **tables: Relation) -> Relation:
        """As `view`, for a result that is read several times."""

    def row(self, query: str, **tables: Relation) -> tuple[Any, ...]: ...

    def pair_in_turn(self, overlaps: Relation) -> Relation:
        """`first_come` over the rows, in the order of PREFERENCE."""


@dataclass(frozen=True)
class Assignment:
    clusters: Relation
    """cluster, master_id, and change, which is null if there was none."""
    retired: Relation
    """master_id, change and merged_into, for the ids that this run retired."""
    state: Relation
    warnings: list[str]
    lost_most: bool
    """Most ids had no record in this full run, which is more often a mistake than meant."""


def check_names(columns: Iterable[str], *, changes: bool) -> None:
    for name in columns:
        if name.lower() in (CHANGE_COLUMNS if changes else [ID_COLUMN]):
            raise StateError(
                f"master ids bring a column {name!r}, and the records have one: rename it"
            )


def first_come(overlaps: Iterable[Any]) -> Iterator[Any]:
    """Of batches of overlaps, the rows whose old and new cluster are both still free."""
    taken_ids, taken_clusters = set(), set()
    for batch in overlaps:
        kept = []
        for old, new in zip(
            batch[ID_COLUMN].to_pylist(), batch["cluster"].to_pylist(), strict=True
        ):
            kept.append(old not in taken_ids and new not in taken_clusters)
            if kept[-1]:
                taken_ids.add(old)
                taken_clusters.add(new)
        yield batch.filter(pa.array(kept, pa.bool_()))


def assign(
    db: Database,
    members: Relation,
    digests: Relation,
    state: Relation,
    *,
    partial: bool = False,
    deleted: Relation | None = None,
) -> Assignment:
    """`members` has cluster, source and record_id, and `digests` cluster and digest.

    If `partial`, they are only the clusters that changed, and `deleted` may have the source and
    record_id of the records that have gone.
    """
    if deleted is not None and not partial:
        raise StateError("deleted records are named only in a partial run: a full one finds them")
    run = _last_run(db, state, partial) + 1
    members = db.view(f"select *, {_NAME} as name from {{members}}", members=members)
    _check_members(db, members)
    old = db.view(
        f"select *, {_NAME} as name from {{state}} where kind = 'record'",
        state=state,
    )
    overlaps = db.table(
        """select master_id, run as born, digest, cluster, count(*) as overlap,
                  min(name) as least_name
           from {members} join {old} using (name) group by master_id, run, digest, cluster""",
        members=members,
        old=old,
    )
    if partial:
        touched, warnings = _touched(db, members, old, overlaps, deleted)
        loss = None
    else:
        touched = db.view("select distinct master_id from {old}", old=old)
        loss = _check_continuity(db, members, old, overlaps)
        warnings = [loss] if loss else []
    pairs = _pairs(db, overlaps)
    clusters = db.table(
        f"""select cluster, now.digest, coalesce(born, {run}) as born,
                   coalesce(master_id, new_id) as master_id,
                   case when master_id is null then 'created'
                        when now.digest <> pairs.digest then 'updated' end as change
            from {{digests}} now left join {{pairs}} pairs using (cluster) left join (
                select cluster,
                       substr(sha2(concat('{run}', chr(0), min(name)), 256), 1, 32) as new_id
                from {{members}} anti join {{pairs}} using (cluster) group by cluster
            ) using (cluster)""",
        digests=digests,
        pairs=pairs,
        members=members,
    )
    retired = db.table(
        """select master_id, case when heir is null then 'deleted' else 'merged' end as change,
                   heir as merged_into
            from (select * from {touched} anti join {pairs} using (master_id)) left join (
                select lost.master_id, clusters.master_id as heir,
                       row_number() over (
                           partition by lost.master_id order by overlap desc, least_name) as place
                from (select * from {overlaps} anti join {pairs} using (master_id)) lost
                join {clusters} clusters using (cluster)
            ) using (master_id) where coalesce(place, 1) = 1""",
        touched=touched,
        pairs=pairs,
        overlaps=overlaps,
        clusters=clusters,
    )
    untouched = "select * from {state} where kind = 'record'" + " and false" * (not partial)
    following = db.view(
        f"""select {VERSION} as version, 'run' as kind, {_NULL} as master_id,
                   cast({run} as bigint) as run, {_NULL} as source, {_NULL} as record_id,
                   {_NULL} as digest, {_NULL} as merged_into
            union all select {VERSION}, 'record', master_id, born, source, record_id, digest, null
                from {{members}} join {{clusters}} using (cluster)
            union all select {VERSION}, 'record', master_id, run, source, record_id, digest, null
                from ({untouched}) anti join {{touched}} using (master_id)
            union all select {VERSION}, 'retired', master_id, {run}, null, null, null, merged_into
                from {{retired}}
            union all select {VERSION}, 'retired', earlier.master_id, run, null, null, null,
                             coalesce(heir.merged_into, earlier.merged_into)
                from {{state}} earlier left join {{retired}} heir
                on earlier.merged_into = heir.master_id where kind = 'retired'""",
        members=members,
        clusters=clusters,
        state=state,
        touched=touched,
        retired=retired,
    )
    return Assignment(clusters, retired, following, warnings, lost_most=loss is not None)


def _last_run(db: Database, state: Relation, partial: bool) -> int:
    rows, version, runs, last = db.row(
        """select count(*), max(version), count(case when kind = 'run' then 1 end),
                  max(case when kind = 'run' then run end) from {state}""",
        state=state,
    )
    if not rows:
        if partial:
            raise StateError("a partial run needs the state of a full one")
        return 0
    if version != VERSION:
        raise StateError(f"the state has format {version}, and this Goldsmith reads {VERSION}")
    if runs != 1:
        raise StateError(f"the state must be all of one run's, but has the marks of {runs}")
    return int(last)


def _check_members(db: Database, members: Relation) -> None:
    blank, repeats = db.row(
        """select count(case when coalesce(record_id, '') = '' then 1 end),
                  count(*) - count(distinct name) from {members}""",
        members=members,
    )
    if blank:
        raise StateError(f"master ids follow record ids, and {blank:,} of the records have none")
    if repeats:
        raise StateError(
            f"master ids follow record ids, and {repeats:,} of the records repeat one within "
            "their source"
        )


def _check_continuity(
    db: Database, members: Relation, old: Relation, overlaps: Relation
) -> str | None:
    """A warning if most ids are lost, as with a file cut short or another id column."""
    ids, kept = (
        db.row("select count(distinct master_id) from {rows}", rows=rows)[0]
        for rows in (old, overlaps)
    )
    if 2 * kept >= ids:
        return None
    if kept:
        return f"{ids - kept:,} of {ids:,} master ids have lost every record: is the input whole?"
    count = "select count(*), count(source) from {records}"
    _, sourced_before = db.row(count, records=old)
    now, sourced_now = db.row(count, records=members)
    if now and bool(sourced_before) != bool(sourced_now):
        raise StateError(
            f"the state knows records {'by source and id' if sourced_before else 'by id alone'}, "
            "and these are not named so: check the source column"
        )
    return "no record of the last run is in this one, so every master id has been retired"


def _touched(
    db: Database, members: Relation, old: Relation, overlaps: Relation, deleted: Relation | None
) -> tuple[Relation, list[str]]:
    """The old clusters that a partial run speaks of, and so must have whole."""
    gone = f"select {_NAME} as name from {{deleted}}"
    if not (listed := deleted is not None):
        deleted = db.view("select source, record_id from {old} where false", old=old)
    touched = db.table(
        f"""select master_id from {{overlaps}}
            union select master_id from {{old}} semi join ({gone}) using (name)""",
        overlaps=overlaps,
        old=old,
        deleted=deleted,
    )
    absent, example = db.row(
        f"""select count(*), min(record_id) from {{old}} semi join {{touched}} using (master_id)
            anti join {{members}} using (name) anti join ({gone}) using (name)""",
        old=old,
        touched=touched,
        members=members,
        deleted=deleted,
    )
    missing = f"the clusters that changed had {counted(absent, 'record')} more in the last run"
    if absent and listed:
        raise StateError(
            f"{missing}, such as {example!r}: send every record of a cluster, or name it as deleted"
        )
    unknown, example = db.row(
        f"""select count(*), min(record_id) from (select *, {_NAME} as name from {{deleted}})
            anti join {{old}} using (name)""",
        old=old,
        deleted=deleted,
    )
    strangers = f"the last run lacks {counted(unknown, 'deleted record')}, such as {example!r}"
    return touched, [f"{missing}, taken as deleted"] * bool(absent) + [strangers] * bool(unknown)


def _pairs(db: Database, overlaps: Relation) -> Relation:
    """Old and new clusters, one to one, as if each overlap were taken in turn if both are free.

    Nearly all are the first choice of both sides, and are taken whatever the others do.
    """
    mutual = db.table(
        f"""select master_id, born, digest, cluster, overlap, least_name from (
                select *,
                    row_number() over (partition by master_id order by {PREFERENCE}) as for_old,
                    row_number() over (partition by cluster order by {PREFERENCE}) as for_new
                from {{overlaps}}
            ) where for_old = 1 and for_new = 1""",
        overlaps=overlaps,
    )
    contested = db.view(
        """select master_id, born, digest, cluster, overlap, least_name from {overlaps}
           anti join {mutual} using (master_id) anti join {mutual} as again using (cluster)""",
        overlaps=overlaps,
        mutual=mutual,
    )
    return db.view(
        "select * from {mutual} union all select * from {others}",
        mutual=mutual,
        others=db.pair_in_turn(contested),
    )
