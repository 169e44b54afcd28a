"""How ids follow records from one run to the next, in SQL that DuckDB and Spark both run.

A record's `name` is its source and id with a NUL between, which sorts as the pair does. Its
`identity`, by which it is found again, is that name or else its id alone.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from goldsmith.masters import checking
from goldsmith.masters.database import Database, Relation
from goldsmith.masters.errors import StateError
from goldsmith.masters.following import PREFERENCE, new_id_in_sql
from goldsmith.masters.guards import MaxDelete
from goldsmith.masters.state import VERSION

ID_COLUMN = "master_id"
CHANGE_COLUMNS = (ID_COLUMN, "change", "merged_into")
_NAME = "concat(coalesce(source, ''), chr(0), record_id)"
_NULL = "cast(null as string)"


@dataclass(frozen=True, kw_only=True)
class Terms:
    """What the caller says of a run."""

    partial: bool = False
    """The records are only those of the clusters that changed."""
    source_is_named: bool = True
    """The source column was not merely guessed."""
    max_delete: MaxDelete = None
    trust_ids: bool = False


@dataclass(frozen=True)
class Assignment:
    clusters: Relation
    """cluster, master_id, and change, which is null if there was none."""
    retired: Relation
    """master_id, change and merged_into, for the ids that this run retired."""
    state: Relation
    warnings: list[str]


def check_names(columns: Iterable[str], *, changes: bool) -> None:
    for name in columns:
        if name.lower() in (CHANGE_COLUMNS if changes else [ID_COLUMN]):
            raise StateError(
                f"master ids bring a column {name!r}, and the records have one: rename it"
            )


def assign(
    db: Database,
    members: Relation,
    digests: Relation,
    state: Relation,
    terms: Terms,
    deleted: Relation | None = None,
) -> Assignment:
    """`members` has cluster, source, record_id and fingerprint, and `digests` cluster and digest.

    In a partial run, `deleted` has the source and record_id of the records that have gone.
    """
    partial = terms.partial
    if deleted is not None and not partial:
        raise StateError("deleted records are named only in a partial run: a full one finds them")
    last = checking.last_run(db, state, partial)
    run = last.number + 1
    members = db.view(f"select *, {_NAME} as name from {{members}}", members=members)
    by_source = checking.is_by_source(db, members, last, terms.source_is_named)
    identity = f"{_NAME if by_source else 'record_id'} as identity"
    members = db.view(f"select *, {identity} from {{members}}", members=members)
    old = db.view(
        f"select *, {_NAME} as name, {identity} from {{state}} where kind = 'record'", state=state
    )
    if last.number and not terms.trust_ids:
        checking.check_continuity(db, members, old, partial)
    overlaps = db.table(
        """select master_id, run as born, digest, cluster, count(*) as overlap,
                  min(now.name) as least_name
           from {members} now join {old} using (identity)
           group by master_id, run, digest, cluster""",
        members=members,
        old=old,
    )
    if partial:
        rows = "{old} where false" if deleted is None else "{deleted}"
        gone = db.view(f"select record_id, {identity} from {rows}", old=old, deleted=deleted)
        touched, warnings = checking.touched_by(db, members, old, overlaps, gone)
    else:
        touched, warnings = db.view("select distinct master_id from {old}", old=old), []
    pairs = _pairs(db, overlaps)
    clusters = db.table(
        f"""select cluster, now.digest, coalesce(born, {run}) as born,
                   coalesce(master_id, new_id) as master_id,
                   case when master_id is null then 'created'
                        when now.digest <> pairs.digest then 'updated' end as change
            from {{digests}} now left join {{pairs}} pairs using (cluster) left join (
                select cluster, {new_id_in_sql(run, "min(name)")} as new_id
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
    checking.check_retired(db, members, old, retired, terms.max_delete)
    untouched = "select * from {state} where kind = 'record'" + " and false" * (not partial)
    following = db.view(
        f"""select {VERSION} as version, 'run' as kind, {_NULL} as master_id,
                   cast({run} as bigint) as run, {"'identifies'" if by_source else _NULL} as source,
                   {_NULL} as record_id, {_NULL} as digest, {_NULL} as merged_into,
                   cast(null as binary) as fingerprint
            union all select {VERSION}, 'record', master_id, born, source, record_id, digest, null,
                             fingerprint
                from {{members}} join {{clusters}} using (cluster)
            union all select {VERSION}, 'record', master_id, run, source, record_id, digest, null,
                             fingerprint
                from ({untouched}) anti join {{touched}} using (master_id)
            union all select {VERSION}, 'retired', master_id, {run}, null, null, null, merged_into,
                             null
                from {{retired}}
            union all select {VERSION}, 'retired', earlier.master_id, run, null, null, null,
                             coalesce(heir.merged_into, earlier.merged_into), null
                from {{state}} earlier left join {{retired}} heir
                on earlier.merged_into = heir.master_id where kind = 'retired'""",
        members=members,
        clusters=clusters,
        state=state,
        touched=touched,
        retired=retired,
    )
    return Assignment(clusters, retired, following, warnings)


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
