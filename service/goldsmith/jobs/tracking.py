"""The files of master ids: `--state`, `--changes`, and the two outputs that gain the ids."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.engine.lineage import SCHEMA as LINEAGE
from goldsmith.engine.lineage import TYPES as LINEAGE_TYPES
from goldsmith.formats import open_writer
from goldsmith.formats.errors import FileError, Option, naming
from goldsmith.formats.names import find_column, fold
from goldsmith.formats.reading import open_source
from goldsmith.formats.table import Add, Hints, Layout, Notes
from goldsmith.jobs.last_outputs import OldValues, last_rows
from goldsmith.jobs.marks import Marks
from goldsmith.jobs.options import OutputOptions
from goldsmith.jobs.staging import Staging
from goldsmith.masters.assigning import ID_COLUMN, Terms, check_names
from goldsmith.masters.errors import StateError
from goldsmith.masters.guards import most_deletions
from goldsmith.masters.keeping import keep_last, locked
from goldsmith.masters.run import Keys, Run
from goldsmith.masters.state import read_state, write_state
from goldsmith.records.arrays import integer
from goldsmith.records.labels import source_is_named
from goldsmith.records.scratch import Scratch, open_scratch
from goldsmith.records.spec import Spec

__all__ = ["Tracking", "holding_state", "open_tracking"]


@contextmanager
def holding_state(options: OutputOptions) -> Iterator[None]:
    """Around a whole run, from before its input is read until its outputs are in place."""
    assert options.state
    try:
        most_deletions(options.max_delete, 0)
        with locked(options.state):
            if not options.state.exists():
                _check_first_run(options)
            yield
    except StateError as error:
        raise FileError(str(error)) from None


def _check_first_run(options: OutputOptions) -> None:
    for path in options.tables:
        if any(map(len, last_rows(path))):
            raise FileError(
                f"there is no state {options.state}, yet {path} has master ids, which a first run "
                "would replace with new ones: correct ",
                Option("state"),
                f", or remove {path} to start afresh",
            )


@contextmanager
def open_tracking(
    options: OutputOptions,
    spec: Spec,
    model_names: Mapping[str, str],
    golden: Layout,
    staging: Staging,
    marks: Marks | None,
) -> Iterator["Tracking"]:
    """Ids depend on every cluster, so the tables wait on disk, and are drafted on exit."""
    if spec.id_column is None:
        raise FileError(
            Option("state"),
            " needs record ids, since a master id follows its records: name a column that has "
            "one for each record with ",
            Option("id_column"),
        )
    with open_scratch() as scratch:
        yield (tracking := Tracking(scratch, options, spec, model_names, golden, marks))
        tracking.write(staging)


class Tracking:
    def __init__(
        self,
        scratch: Scratch,
        options: OutputOptions,
        spec: Spec,
        model_names: Mapping[str, str],
        golden: Layout,
        marks: Marks | None,
    ) -> None:
        assert options.state
        keys = Keys(spec.source_column, spec.id_column, spec.cluster_column)
        check_names([*golden.columns, *keys.crosswalk], changes=bool(options.changes))
        self._options, self._keys, self._layout, self._state = options, keys, golden, options.state
        self._scratch, self._labels, self._model_names = scratch, spec.labels, model_names
        schema = pa.schema(dict.fromkeys(golden.columns, pa.string()))
        self.run = Run(scratch, schema, keys, model_names, marks.schema if marks else ())
        self._lineage = scratch.spool(LINEAGE.append(pa.field("cluster", pa.int64())))

    def add_lineage(self, rows: Any, clusters: Any) -> None:
        """`clusters` has each row's, among those that are next to be added to the run."""
        self._lineage.add(rows.append_column("cluster", pc.add(clusters, integer(self.run.count))))

    def _lineage_with_ids(self) -> Iterator[Any]:
        self._lineage.finish()
        yield from self.run.with_master_ids(self._lineage.batches())

    def write(self, staging: Staging) -> None:
        options, run, notes = self._options, self.run, self._layout.notes
        follows = self._state.exists()
        terms = Terms(
            partial=options.partial,
            source_is_named=source_is_named(self._labels),
            max_delete=options.max_delete,
            trust_ids=options.trust_ids,
        )
        deleted = self._deleted(options.deleted, notes) if options.deleted else None
        for warning in run.finish(
            read_state(self._state) if follows else [], terms, deleted
        ).warnings:
            notes.warn(warning)
        if options.partial:
            self._check_partial_outputs()
        changed, changes = run.changes_schema.names, run.changes()
        if options.changes and options.out:
            names = {name: self._model_names.get(name, name) for name in self._layout.columns[1:]}
            old = OldValues(options.out, names, run.last_digests())
            changed, changes = [*changed, *old.columns], map(old.beside, changes)
        tables = (
            (options.out, [*self._layout.columns, *run.added], run.golden()),
            (options.crosswalk, [*self._keys.crosswalk, *run.added], run.crosswalk()),
            (options.changes, changed, changes),
            (options.lineage, [*LINEAGE.names, ID_COLUMN], self._lineage_with_ids()),
        )
        with ExitStack() as writers:  # One may still be writing while the next table is made.
            for path, columns, batches in tables:
                if path:
                    add = writers.enter_context(self._writer(staging, path, columns))
                    for batch in batches:
                        add(batch)
            write_state(run.state(), staging.draft(self._state, last=True))
        keep_last(self._state)
        counts = ", ".join(f"{count:,} {kind}" for kind, count in run.counts().items())
        notes.tell(f"{'Updated' if follows else 'Started'} the state {self._state}: {counts}.")

    def _writer(
        self, staging: Staging, path: Path, columns: list[str]
    ) -> AbstractContextManager[Add]:
        layout = replace(self._layout, name=str(path), columns=columns)
        if path is self._options.lineage:
            layout = replace(layout, types=LINEAGE_TYPES, ids=LINEAGE.names[:1])
        return open_writer(path, staging.draft(path), self._options.out_format, layout)

    def _check_partial_outputs(self) -> None:
        for path in self._options.out, self._options.crosswalk:
            if self.run.would_cut(batch.select([ID_COLUMN]) for batch in last_rows(path)):
                raise FileError(
                    f"{path} holds a full run, and a partial one would leave only the clusters "
                    "that changed: write those to another file"
                )

    def _deleted(self, path: Path, notes: Notes) -> Iterator[Any]:
        source_column, id_column = self._keys.source, self._keys.id or ""
        with open_source(path) as source:
            table = source.table(Hints(key_names=frozenset([fold(id_column)])), notes)
            with naming(source.name):
                ids = find_column(id_column, table.columns, "the id column")
                sources = source_column and find_column(
                    source_column, table.columns, "the source column"
                )
            for batch in table.batches(notes):
                origins = batch[sources] if sources else pa.nulls(len(batch), pa.string())
                yield pa.Table.from_arrays([origins, batch[ids]], ["source", "id"])
