"""What every table of records must meet, whether it comes from a file, a call or Spark."""

import re
from array import array
from collections.abc import Mapping, Sequence
from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.kernel.engine import Cells, cells_of, digests
from goldsmith.records.arrays import integer, positions_where, taken, text, viewed
from goldsmith.records.cluster_ids import check_cluster_ids, meaning_none
from goldsmith.records.errors import Reason, RefusedError
from goldsmith.records.piles import Lot, Lots
from goldsmith.records.spec import Spec

Columns = Mapping[str, Cells]

_NULL = text(None)


def members(spec: Spec, columns: Columns) -> tuple[Columns, Sequence[int] | None]:
    """The rows that are records, with a null for each cluster id that is blank or means none.

    Also their positions, if any row was left out. Each row is judged by itself.
    """
    if spec.cluster_column not in columns:
        return columns, None
    kept = None
    if (related := _related_column(spec, columns)) is not None:
        neighbours = pc.invert(pc.match_substring_regex(related, r"^\s*(0(\.0+)?\s*)?$"))
        if neighbours.true_count:
            kept = positions_where(pc.or_kleene(pc.invert(neighbours), related.is_null()))
            columns = dict(zip(columns, taken(columns.values(), kept), strict=True))
    ids = columns[spec.cluster_column]
    blank = pc.is_in(pc.utf8_lower(pc.utf8_trim_whitespace(ids)), _blanks(meaning_none(spec)))
    if blank.true_count:
        whole = pa.concat_arrays([ids])  # older releases of Arrow would spoil a slice
        columns = {**columns, spec.cluster_column: pc.if_else(blank, _NULL, whole)}
    return columns, kept


def check_ids(spec: Spec, columns: Columns, *, required: bool = False) -> None:
    """Those of the clusters, and those of the records."""
    check_cluster_ids(spec, columns, whole=required)
    ids = RecordIds(spec, required=required)
    ids.add(columns)
    ids.check()


class RecordIds:
    """Refuses an id that is repeated within a source, in any number of batches.

    A model answers a record that has no id. Whatever must name its records has them `required`.
    """

    def __init__(self, spec: Spec, *, required: bool = False) -> None:
        self._spec, self._required = spec, required
        self._digests = Lots()

    def add(self, columns: Columns) -> None:
        spec, before = self._spec, self._digests.count
        if spec.id_column is None:
            return
        ids = columns[spec.id_column]
        sizes = pc.binary_length(ids)
        if ids.null_count or pc.min(sizes).as_py() == 0:
            missing = positions_where(
                pc.or_kleene(pc.invert(sizes.cast(pa.bool_())), ids.is_null())
            )
            if self._required:
                raise RefusedError(
                    Reason.INVALID_REQUEST,
                    f"the record at position {before + missing[0]} has no value in the id column "
                    f"{spec.id_column!r}",
                )
        else:
            missing = array("I")
        own = digests([columns[name] for name in spec.naming_columns])
        for record in missing:
            own[record] = before + record  # like no other
        self._digests.add(viewed(own).view(pa.int64()))

    def check(self) -> None:
        for lot in self._digests:
            if len(lot.keys.unique()) < len(lot.keys):
                raise self._repeated(lot)

    def _repeated(self, lot: Lot) -> RefusedError:
        values, counts = pc.value_counts(lot.keys).flatten()
        digest = values.filter(pc.greater(counts, integer(1)))[0]
        places = pc.indices_nonzero(pc.equal(lot.keys, digest))[:2]
        first, second = lot.positions_at(places).to_pylist()
        spec = self._spec
        cure = "" if spec.source_column else "; if ids repeat across sources, set source_column"
        return RefusedError(
            Reason.DUPLICATE_RECORD_ID,
            f"a record id is repeated within a source, at positions {first} and "
            f"{second} of column {spec.id_column!r}{cure}",
        )


def _related_column(spec: Spec, columns: Columns) -> Cells | None:
    """Senzing lists the records of an entity's neighbours under that entity's id."""
    if _bare(spec.cluster_column) != "resolvedentityid":
        return None
    return next((columns[name] for name in columns if _bare(name) == "relatedentityid"), None)


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


@lru_cache(16)
def _blanks(markers: tuple[str, ...]) -> Cells:
    return pc.utf8_lower(pc.utf8_trim_whitespace(cells_of(["", *markers])))
