"""The one writer of a result's tables, from a session or a model alike, slice by slice."""

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.engine import lineage
from goldsmith.engine.result import Result
from goldsmith.formats import open_writer
from goldsmith.formats.names import free_name
from goldsmith.formats.table import Add, Layout, Notes
from goldsmith.jobs.grouping import Slice
from goldsmith.jobs.listener import Advance
from goldsmith.jobs.marks import Marks, beside
from goldsmith.jobs.options import OutputOptions
from goldsmith.jobs.staging import Staging
from goldsmith.records.arrays import numbers
from goldsmith.records.arrow_text import json_lists
from goldsmith.records.column_types import TYPES_LABEL, ColumnType, read_types
from goldsmith.records.piles import Piles
from goldsmith.records.spec import Spec
from goldsmith.records.spelling import as_given


class Shape(NamedTuple):
    spec: Spec
    columns: Sequence[str]
    values: Sequence[str]
    """Those that get golden values, in the order of the golden records."""
    model_names: Mapping[str, str]


class Tables(ExitStack):
    """They are whole, as drafts, once it has exited."""

    def __init__(self, options: OutputOptions, staging: Staging, notes: Notes) -> None:
        super().__init__()
        self._options, self._staging, self._notes = options, staging, notes
        self._by_record: list[tuple[Add, Sequence[str]]] = []
        self._waiting: Piles | None = None
        self._flags_in_lineage = False

    def open(self, shape: Shape) -> None:
        spec, columns, values, model_names = shape
        options, cluster = self._options, spec.cluster_column
        self._ids = list(filter(None, (spec.source_column, spec.id_column, cluster)))
        self._marks = marks = Marks(columns) if options.flags else None
        marked = marks.columns if marks else []
        types = read_types(spec.labels.get(TYPES_LABEL)) | (marks.types if marks else {})
        self._lists = [name for name in values if spec.survivorship.chain_of(name).keeps_all]
        golden_types = types | dict.fromkeys(self._lists, ColumnType("list"))
        self._position = None if spec.id_column else free_name("record_position", columns)
        alone = not (options.out or options.crosswalk)
        by_record = [(options.standardized, [*columns, *marked * alone])]
        self._golden = self._lineage = self._tracking = None
        if options.state:
            from goldsmith.jobs.tracking import open_tracking  # slow to import

            layout = self._layout("", [cluster, *values], golden_types)
            self._tracking = self.enter_context(
                open_tracking(options, spec, model_names, layout, self._staging, marks)
            )
        else:
            flags = marked[:1] if options.tables == [options.lineage] else []
            names = [*lineage.SCHEMA.names, *flags]
            self._lineage = self._writer(options.lineage, names, lineage.TYPES)
            self._flags_in_lineage = bool(flags)
            self._golden = self._writer(options.out, [cluster, *values, *marked], golden_types)
            keys = spec.source_column, spec.id_column or self._position, cluster
            by_record.append((options.crosswalk, [*filter(None, keys), *marked]))
        for path, its_columns in by_record:
            if add := self._writer(path, its_columns, types):
                self._by_record.append((add, its_columns))

    def add(self, result: Result, part: Slice, advance: Advance) -> None:
        """`part` has the result's records as the file spells them."""
        marks: Any = self._marks and self._marks.of(result)
        for rows, clusters in (
            lineage.lineage_of(result, part.positions) if self._options.lineage else ()
        ):
            if self._tracking:
                self._tracking.add_lineage(rows, clusters)
            elif self._lineage:
                if self._flags_in_lineage:
                    rows = beside(rows, marks.select([0]).take(clusters))
                self._lineage(rows)
            advance(0)
        if self._golden or self._tracking:
            golden = _as_given(result.golden, result, part)
            for name in self._lists:
                golden = _with(golden, name, json_lists(golden[name].combine_chunks()))
            if self._golden:
                self._golden(beside(golden, marks) if self._marks else golden)
            if self._tracking:
                own = marks.columns if self._marks else ()
                self._tracking.run.add(result, golden, part.records, part.positions, own)
        if self._by_record:
            self._add_records(result, part, marks)
        advance(len(part.records))

    def finish(self) -> None:
        self._write_records(pile.take(pc.sort_indices(pile[0])) for pile in self._waiting or ())

    def _add_records(self, result: Result, part: Slice, marks: Any) -> None:
        records = _as_given(result.standardized, result, part, by_record=True)
        if self._position:
            records = records.append_column(self._position, part.positions.cast(pa.string()))
        if self._marks:
            records = beside(records, marks.take(numbers(result.table.clusters)))
        records = records.select(list({c: 0 for _, columns in self._by_record for c in columns}))
        if part.cuts is None:
            self._write_records([records])
            return
        if self._waiting is None:
            self._waiting = Piles(self.enter_context(tempfile.TemporaryFile()), part.cuts)  # noqa: SIM115
        [batch] = records.add_column(0, "", part.positions).combine_chunks().to_batches()
        self._waiting.add(batch, part.positions)

    def _write_records(self, tables: Iterable[Any]) -> None:
        for table in tables:
            for add, columns in self._by_record:
                add(table.select(columns))

    def _layout(self, name: str, columns: Sequence[str], types: Mapping[str, ColumnType]) -> Layout:
        ids = ["cluster_id"] if types is lineage.TYPES else self._ids
        return Layout(name, columns, types, self._options.exact, self._notes, ids)

    def _writer(
        self, path: Path | None, columns: Sequence[str], types: Mapping[str, ColumnType]
    ) -> Add | None:
        if path is None:
            return None
        draft, layout = self._staging.draft(path), self._layout(str(path), columns, types)
        return self.enter_context(open_writer(path, draft, self._options.out_format, layout))


def _as_given(table: Any, result: Result, part: Slice, *, by_record: bool = False) -> Any:
    """Back from the spelling that the model's session had for typed values."""
    for name in part.respelled:
        seen, given = result.table.columns[name], part.records[name]
        values = as_given(table[name], seen, given)
        if by_record:  # One that no rule changed keeps its very spelling. NaN was a null.
            values = pc.coalesce(pc.if_else(pc.equal(table[name], seen), given, values), given)
        table = _with(table, name, values)
    return table


def _with(table: Any, name: str, values: Any) -> Any:
    return table.set_column(table.schema.names.index(name), name, values)
