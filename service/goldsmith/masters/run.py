"""One run's master ids on one machine, for any number of records."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.ahead import behind
from goldsmith.engine.result import Result
from goldsmith.masters import state as stored
from goldsmith.masters.assigning import CHANGE_COLUMNS, ID_COLUMN, Assignment, Terms, assign
from goldsmith.masters.digests import digests
from goldsmith.masters.fingerprints import fingerprints
from goldsmith.masters.following import PREFERENCE, first_come
from goldsmith.records.arrays import consecutive, integer
from goldsmith.records.scratch import Scratch

_TEXT, _NUMBER = pa.string(), pa.int64()
_NAMES = pa.schema({"source": _TEXT, "record_id": _TEXT})
MEMBERS = pa.schema(
    {"position": _NUMBER, "cluster": _NUMBER, "source": _TEXT, "record_id": _TEXT}
    | {"cluster_id": _TEXT, "fingerprint": pa.binary()}
)
_DIGESTS = pa.schema({"cluster": _NUMBER, "digest": _TEXT})
_OVERLAPS = pa.schema(
    {ID_COLUMN: _TEXT, "born": _NUMBER, "digest": _TEXT}
    | {"cluster": _NUMBER, "overlap": _NUMBER, "least_name": _TEXT}
)


class Keys(NamedTuple):
    """The columns that say which record is which."""

    source: str | None
    id: str | None
    cluster: str

    @property
    def crosswalk(self) -> list[str]:
        return list(filter(None, self))


def fingerprints_in(result: Result, names: Mapping[str, str] | None = None) -> Any:
    table, names = result.table, names or {}
    return fingerprints(
        {names.get(c, c): table.columns[c] for c in table.value_columns}, table.record_count
    )


def cluster_numbers(golden_ids: Any, record_ids: Any) -> Any:
    """Each record's row among the golden records, which are in the order of their first records."""
    known = golden_ids.combine_chunks()
    numbers = pc.index_in(record_ids, known, skip_nulls=True).cast(_NUMBER).combine_chunks()
    if not known.null_count:
        return numbers
    alone = pc.indices_nonzero(known.is_null()).cast(_NUMBER)  # Each is a cluster by itself.
    return pc.replace_with_mask(numbers, numbers.is_null(), alone)


class Run:
    """Takes the golden records and their members, and after `finish` gives them back with ids."""

    def __init__(
        self,
        scratch: Scratch,
        golden: Any,
        keys: Keys,
        names: Mapping[str, str] | None = None,
        marks: Iterable[Any] = (),
    ) -> None:
        """`golden` is their schema. `names` are the model's, where the records have others.

        `marks` are further fields of a cluster, which follow its master id in the golden records
        and the crosswalk. They are no part of a golden record, so a change in them is no change.
        """
        self._marks = {f"mark{n}": field for n, field in enumerate(marks)}
        self._names = names or {}
        self._db = _Pairing(scratch)
        self._scratch, self._schema, self._keys = scratch, golden, keys
        self._golden = scratch.spool(pa.schema((f"c{n}", t) for n, t in enumerate(golden.types)))
        self._members = scratch.spool(MEMBERS)
        marked = (field.with_name(name) for name, field in self._marks.items())
        self._digests = scratch.spool(pa.schema([*_DIGESTS, *marked]))
        self.count = 0

    def add(
        self, result: Result, golden: Any, records: Any, positions: Any, marks: Sequence[Any] = ()
    ) -> None:
        """Whole clusters, as the outputs are to have them. Digests are of the model's own text."""
        with behind(partial(self._add_digests, marks=marks)) as add_digests:
            add_digests(result.golden)
            source, record_id, cluster = self._keys
            numbers = cluster_numbers(golden[cluster], records[cluster])
            sources = records[source] if source else pa.nulls(len(records), _TEXT)
            members = [pc.add(numbers, integer(self.count)), sources, records[record_id]]
            members += [golden[cluster].take(numbers), fingerprints_in(result, self._names)]
            self._members.add(pa.table([positions, *members], MEMBERS.names))
            self._golden.add(golden)
        self.count += len(golden)

    def _add_digests(self, golden: Any, marks: Sequence[Any]) -> None:
        own = golden.rename_columns([self._names.get(c, c) for c in golden.schema.names])
        found = [consecutive(self.count, len(own)), digests(own, own.schema.names[0])]
        self._digests.add(pa.table([*found, *marks], schema=self._digests.schema))

    def finish(
        self, state: Iterable[Any], terms: Terms, deleted: Iterable[Any] | None = None
    ) -> Assignment:
        """`deleted` has batches of sources and ids."""
        self._golden.finish()
        self._records = self._members.finish()
        self._last = self._scratch.load(stored.SCHEMA, state)
        self._assigned = assign(
            self._db,
            self._records,
            summaries := self._digests.finish(),
            self._last,
            terms,
            None if deleted is None else self._scratch.load(_NAMES, deleted),
        )
        self._marked = self._assigned.clusters
        if self._marks:
            query = "from {a} join {b} using (cluster)"
            self._marked = self._scratch.view(query, a=self._marked, b=summaries)
        return self._assigned

    def golden(self) -> Iterator[Any]:
        for golden, ids in self._beside(", ".join([ID_COLUMN, *self._marks])):
            yield pa.table([*golden.columns, *ids.columns], [*self._schema.names, *self.added])

    @property
    def added(self) -> list[str]:
        """The names of the columns that the golden records and the crosswalk gain."""
        return [ID_COLUMN, *(field.name for field in self._marks.values())]

    def with_master_ids(self, batches: Iterable[Any]) -> Iterator[Any]:
        """In place of their last column, which numbers the clusters as they were added, rising."""
        query = "select master_id from {clusters} order by cluster"
        coming = self._scratch.batches(query, clusters=self._assigned.clusters)
        ids, first = pa.nulls(0, _TEXT), 0
        for rows in batches:
            clusters = rows[rows.num_columns - 1]
            while first + len(ids) <= clusters[-1].as_py():
                passed = min(clusters[0].as_py() - first, len(ids))
                ids, first = pa.concat_arrays([ids[passed:], next(coming)[0]]), first + passed
            own = ids.take(pc.subtract(clusters, integer(first)))
            yield rows.set_column(rows.num_columns - 1, ID_COLUMN, own)

    def changes(self) -> Iterator[Any]:
        """Live ids come first, so that whatever `merged_into` names has been made by then."""
        schema = self.changes_schema
        for golden, ids in self._beside("master_id, change"):
            arrays = [*ids.columns, pa.nulls(len(ids), _TEXT), *golden.columns]
            yield pa.Table.from_arrays(arrays, schema=schema).filter(pc.is_valid(ids["change"]))
        query = "select * from {retired} order by master_id"
        for batch in self._scratch.batches(query, retired=self._assigned.retired):
            values = [pa.nulls(len(batch), type_) for type_ in self._schema.types]
            yield pa.Table.from_arrays([*batch.columns, *values], schema=schema)

    @property
    def changes_schema(self) -> Any:
        fields = zip(self._schema.names, self._schema.types, strict=True)
        return pa.schema([*((name, _TEXT) for name in CHANGE_COLUMNS), *fields])

    def crosswalk(self) -> Iterator[Any]:
        """Each record's source, id, cluster id and master id, in the order of their positions."""
        named = ["source"] * bool(self._keys.source)
        columns = ", ".join([*named, "record_id", "cluster_id", ID_COLUMN, *self._marks])
        joined = self._scratch.table(
            f"select position, {columns} from {{members}} join {{clusters}} using (cluster)",
            members=self._records,
            clusters=self._marked,
        )
        for batch in self._scratch.batches(
            f"select {columns} from {{t}} order by position", t=joined
        ):
            yield batch.rename_columns([*self._keys.crosswalk, *self.added])

    def state(self) -> Iterator[Any]:
        query = "select * from {state} order by kind desc, master_id, source, record_id"
        return self._scratch.batches(
            query, state=self._scratch.table("from {s}", s=self._assigned.state)
        )

    def would_cut(self, master_ids: Iterable[Any]) -> bool:
        """Whether these batches of ids are a full run's, and this run's tables would lack some.

        A full run's have every id that still lives and is no younger than their youngest.
        """
        found = self._scratch.load(pa.schema({ID_COLUMN: _TEXT}), master_ids)
        live = self._scratch.view(
            """select master_id, run, master_id in (from {found}) as is_there,
                      master_id in (select master_id from {now} union select master_id from {gone})
                      as is_touched
               from {last} where kind = 'record'""",
            found=found,
            last=self._last,
            now=self._assigned.clusters,
            gone=self._assigned.retired,
        )
        query = """select bool_and(is_there) and bool_or(not is_touched) from {live}
                   where run <= (select max(run) from {live} where is_there)"""
        return bool(self._scratch.row(query, live=live)[0])

    def last_digests(self) -> Any:
        """Each id that this run updates or retires, with the digest of its last values."""
        query = """select distinct master_id, digest from {last} semi join (
                       select master_id from {now} where change = 'updated'
                       union all select master_id from {gone}) using (master_id)"""
        tables = {"now": self._assigned.clusters, "gone": self._assigned.retired}
        batches = self._scratch.batches(query, last=self._last, **tables)
        return pa.Table.from_batches(batches, pa.schema({ID_COLUMN: _TEXT, "digest": _TEXT}))

    def counts(self) -> dict[str, int]:
        """How many changes there are of each kind."""
        kinds = ("created", "updated", "merged", "deleted")
        counts = ", ".join(f"count(*) filter (change = '{kind}')" for kind in kinds)
        query = (
            f"select {counts} from (select change from {{a}} union all select change from {{b}})"
        )
        found = self._scratch.row(query, a=self._assigned.clusters, b=self._assigned.retired)
        return dict(zip(kinds, found, strict=True))

    def _beside(self, columns: str) -> Iterator[tuple[Any, Any]]:
        """The golden records, in batches, each with these columns of its clusters."""
        query = f"select {columns} from {{clusters}} order by cluster"
        golden = self._golden.batches()
        waiting: list[Any] = []
        for ids in self._scratch.batches(query, clusters=self._marked):
            while sum(map(len, waiting)) < len(ids):
                waiting.append(next(golden))
            ready = pa.Table.from_batches(waiting)
            yield ready.slice(0, len(ids)).rename_columns(self._schema.names), ids
            waiting = ready.slice(len(ids)).to_batches()


class _Pairing:
    """The scratch database, as `assign` needs it."""

    def __init__(self, scratch: Scratch) -> None:
        self._scratch = scratch
        self.view, self.table = scratch.view, scratch.table
        self.rows, self.row = scratch.rows, scratch.row
        scratch.execute("create macro sha2(text, bits) as sha256(text)")  # Spark's name for it

    def pair_in_turn(self, overlaps: str) -> str:
        query = f"select * from {{overlaps}} order by {PREFERENCE}"
        in_turn = self._scratch.batches(query, overlaps=overlaps)
        return self._scratch.load(_OVERLAPS, first_come(in_turn))
