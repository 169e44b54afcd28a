"""Whether a run's records can follow on from the last run's.

`members` and `old` are this run's records and the last one's. Each has a source, a record_id and a
fingerprint, and the `identity` by which it is found again.
"""

from dataclasses import dataclass

from goldsmith.masters import guards
from goldsmith.masters.database import Queries, Relation
from goldsmith.masters.errors import StateError
from goldsmith.masters.fingerprints import TOKEN_BYTES
from goldsmith.masters.state import VERSION
from goldsmith.wording import counted


@dataclass(frozen=True)
class LastRun:
    number: int = 0
    by_source: bool = False
    has_sources: bool = False


def last_run(db: Queries, state: Relation, partial: bool) -> LastRun:
    rows, version, runs, number, marked, sourced = db.row(
        """select count(*), max(version), count(case when kind = 'run' then 1 end),
                  max(case when kind = 'run' then run end),
                  count(case when kind = 'run' then source end),
                  count(case when kind = 'record' then source end) from {state}""",
        state=state,
    )
    if not rows:
        if partial:
            raise StateError("a partial run needs the state of a full one")
        return LastRun()
    if version > VERSION:
        raise StateError(f"the state has format {version}, and this Goldsmith reads {VERSION}")
    if runs != 1:
        raise StateError(f"the state must be all of one run's, but has the marks of {runs}")
    return LastRun(int(number), bool(sourced if version == 1 else marked), bool(sourced))


def is_by_source(db: Queries, members: Relation, last: LastRun, named: bool) -> bool:
    """Whether a record is known by its source as well as its id. The first run decides.

    A column that is merely called `source` may say where a lead came from, and so may change.
    """
    records, blank, sourced, ids = db.row(
        """select count(*), count(case when coalesce(record_id, '') = '' then 1 end),
                  count(source), count(distinct record_id) from {members}""",
        members=members,
    )
    if blank:
        raise StateError(f"master ids follow record ids, and {blank:,} of the records have none")
    if ids < records:
        (repeats,) = db.row("select count(*) - count(distinct name) from {m}", m=members)
        if repeats:
            raise StateError(
                f"master ids follow record ids, and {repeats:,} of the records repeat one within "
                "their source"
            )
    if not last.number:
        return bool(sourced and (named or ids < records))
    if last.by_source:
        if records and not sourced:
            raise StateError(
                "the state knows records by source and id, and these have no source: check the "
                "source column"
            )
        return True
    if ids < records and not (named and last.has_sources):
        way = "name that column with --source-column" if last.has_sources else "make them unique"
        raise StateError(
            "the state knows records by id alone, and now some ids repeat in several sources: "
            + way
        )
    return bool(ids < records)


def check_continuity(db: Queries, members: Relation, old: Relation, partial: bool) -> None:
    both = db.view(
        """select identity, now.source, was.fingerprint as was, now.fingerprint as now
           from {members} now join {old} was using (identity) where was.fingerprint is not null""",
        members=members,
        old=old,
    )
    known, changed = db.row(
        "select count(*), count(case when was <> now then 1 end) from {both}", both=both
    )
    if changed <= guards.FEW:
        return
    differing = db.table("select * from {both} where was <> now", both=both)
    (moved,) = db.row(
        f"""select count(*) from {{differing}} join ({_alone("was", "differing")}) lost
            on now = lost.print join ({_alone("fingerprint", "members")}) gained
            on now = gained.print""",
        differing=differing,
        members=members,
    )
    sample = db.rows(
        f"select was, now, source from {{d}} order by sha2(identity, 256) limit {guards.SAMPLE}",
        d=differing,
    )
    prints = [(bytes(was), bytes(now)) for was, now, _ in sample]
    from_splink = any((source or "").startswith(guards.SPLINK) for *_, source in sample)
    guards.check_continuity(
        guards.Continuity(known=known, changed=changed, moved=moved, sample=prints),
        partial=partial,
        cause=guards.SPLINK_CAUSE * from_splink,
    )


def check_retired(
    db: Queries, members: Relation, old: Relation, retired: Relation, limit: guards.MaxDelete
) -> None:
    deleted, merged = db.row(
        "select count(*) - count(merged_into), count(merged_into) from {r}", r=retired
    )
    if not deleted + merged:
        return
    (ids,) = db.row("select count(distinct master_id) from {old}", old=old)
    guards.check_merges(merged, ids, limit)
    if deleted > guards.most_deletions(limit, ids):
        guards.check_deletions(deleted, ids, limit, _renaming(db, members, old, deleted))


def _renaming(db: Queries, members: Relation, old: Relation, deleted: int) -> str:
    """Names the cause, if the records that have gone are here under other ids."""
    unmatched = """select fingerprint, count(*) as copies, min(name) as name
                   from {%s} anti join {%s} using (identity) group by fingerprint"""
    renamed, example = db.row(
        f"""select sum(least(gone.copies, new.copies)), min(concat(gone.name, chr(0), new.name))
            from ({unmatched % ("old", "members")}) gone
            join ({unmatched % ("members", "old")}) new using (fingerprint)""",
        old=old,
        members=members,
    )
    if not renamed:
        return ""
    source, was, *_, new_source, now = example.split("\0")
    return guards.renaming(deleted, renamed, ((source, was), (new_source, now)))


def touched_by(
    db: Queries, members: Relation, old: Relation, overlaps: Relation, deleted: Relation
) -> tuple[Relation, list[str]]:
    """The old clusters that a partial run speaks of, and so must have whole, and any warnings."""
    touched = db.table(
        """select master_id from {overlaps}
           union select master_id from {old} semi join {deleted} using (identity)""",
        overlaps=overlaps,
        old=old,
        deleted=deleted,
    )
    absent, example = db.row(
        """select count(*), min(record_id) from {old} semi join {touched} using (master_id)
           anti join {members} using (identity) anti join {deleted} using (identity)""",
        old=old,
        touched=touched,
        members=members,
        deleted=deleted,
    )
    if absent:
        raise StateError(
            f"the clusters that changed had {counted(absent, 'record')} more in the last run, such "
            f"as {example!r}: send every record of a cluster, or list it in --deleted"
        )
    unknown, example = db.row(
        "select count(*), min(record_id) from {deleted} anti join {old} using (identity)",
        old=old,
        deleted=deleted,
    )
    strangers = f"the last run lacks {counted(unknown, 'deleted record')}, such as {example!r}"
    return touched, [strangers] * bool(unknown)


def _alone(column: str, table: str) -> str:
    """The fingerprints that one row has, and that are too long to be equal by chance."""
    return f"""select {column} as print from {{{table}}}
               where octet_length({column}) > {TOKEN_BYTES} group by {column} having count(*) = 1"""
