"""The one way from a file to checked records, for a session, a model or a hub."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from goldsmith.formats.batches import repeated
from goldsmith.formats.errors import FileError, Option
from goldsmith.formats.names import listed
from goldsmith.formats.reading import Source, open_source
from goldsmith.formats.table import FileTable, Notes
from goldsmith.jobs import grouping
from goldsmith.jobs.grouping import Order, Slice
from goldsmith.jobs.listener import Advance, Listener
from goldsmith.jobs.options import InputOptions
from goldsmith.jobs.roles import CLUSTER, ID, SOURCE
from goldsmith.jobs.runs import check_one_run
from goldsmith.jobs.setup import hints_of, read_model, set_up
from goldsmith.kernel.engine import cells_of
from goldsmith.model.contents import Contents
from goldsmith.records import checks, cluster_ids
from goldsmith.records.arrays import consecutive
from goldsmith.records.errors import RefusedError
from goldsmith.records.piles import gathered
from goldsmith.records.sampling import is_drawn, threshold
from goldsmith.records.survivorship import Guess
from goldsmith.wording import counted

_ODD_IDS_KEPT = 1_000


@contextmanager
def read_input(
    options: InputOptions,
    listener: Listener,
    *,
    model: Contents | None = None,
    may_be_empty: bool = False,
) -> Iterator["Input"]:
    """Reads and checks the file, and tells what was guessed. `model` stands in for the option."""
    model, notes = model or read_model(options), Notes()
    with open_source(options.file) as source, refusals_of_files():
        hints = hints_of(options, model)
        given = Input(source, source.table(hints, notes), options, model, notes)
        if not options.one_run:
            check_one_run(source, hints, given.spec)
        with listener.progress(f"Reading {source.name}") as advance:
            given.survey(given.read(notes), advance)
        if not (given.count or (may_be_empty and model)):
            raise FileError(f"{source.name} has a header, but no records")
        given.tell(listener)
        yield given


@contextmanager
def refusals_of_files() -> Iterator[None]:
    try:
        yield
    except RefusedError as error:
        raise FileError(str(error)) from None


class Input:
    """A file's records as text. A small file is read once, and a larger one at each need."""

    def __init__(
        self,
        source: Source,
        table: FileTable,
        options: InputOptions,
        model: Contents | None,
        notes: Notes,
    ) -> None:
        self.source, self.options, self._table, self._notes = source, options, table, notes
        self.types, self.reading = table.types, table.reading
        self.setup = setup = set_up(table, options, model, notes)
        self.roles, self.spec, self.columns = setup.roles, setup.spec, list(setup.columns)
        self.count = self.size = 0
        """Of the records, and their bytes."""
        self.sources: set[str] = set()
        self.whole: Any = None
        """All the records as one Arrow table, if they are few enough to hold."""
        self._order, self._odd_ids = Order(), cells_of([])

    def set_up_for(self, options: InputOptions, model: Contents | None) -> "Input":
        """The same records, as another model would meet them."""
        other = copy(self)
        other.options, other.setup = options, set_up(self._table, options, model, Notes())
        other.roles, other.spec = other.setup.roles, other.setup.spec
        return other

    def read(self, notes: Notes) -> Iterator[Any]:
        """From the file, with no check but those of a row by itself."""
        left_out = 0
        for batch in self._table.batches(notes):
            found = dict(zip(self._table.columns, batch.columns, strict=True))
            cells = {c: found[c] if c in found else repeated(None, batch) for c in self.columns}
            members = pa.record_batch(dict(checks.members(self.spec, cells)[0]))
            left_out += len(batch) - len(members)
            if len(members):
                yield members
        self.source.check_unchanged()
        if left_out:
            notes.warn(f"left out {counted(left_out, 'row')} describing a related entity")

    def survey(self, batches: Iterable[Any], advance: Advance) -> None:
        """Tests the guesses on the records, and refuses what is damaged."""
        spec, held, alone = self.spec, [], 0
        named = {*self.roles.standardized, spec.cluster_column, *spec.naming_columns}
        named |= {spec.source_column or "", *self.setup.model_names}
        empty = set(self._table.unnamed - named)
        ids, id_fault = checks.RecordIds(spec, required=not self.setup.model), None
        for batch in batches:
            self.count, self.size = self.count + len(batch), self.size + batch.nbytes
            held.append(batch)
            if self.size > grouping.whole_bytes(self.options.memory_limit):
                for each in held:
                    self._note_ids(each)
                held.clear()
            try:
                ids.add(_columns(batch))
            except RefusedError as error:
                id_fault = id_fault or error
            if spec.source_column and len(self.sources) < _ODD_IDS_KEPT:
                self.sources.update(filter(None, batch[spec.source_column].unique().to_pylist()))
            empty = {name for name in empty if not pc.sum(pc.binary_length(batch[name])).as_py()}
            alone += batch[spec.cluster_column].null_count
            advance(len(batch))
        self.columns = [name for name in self.columns if name not in empty]
        if held:
            self.whole = gathered(held).select(self.columns)
            cluster_ids.check_cluster_ids(spec, columns_of(self.whole), whole=True)
        if alone:
            self._notes.warn(f"no cluster id in {counted(alone, 'record')}: each stands alone")
        self._check_ids(ids, id_fault)
        self._check_sources()

    def batches(self) -> Iterator[Any]:
        """In the file's order."""
        return self.read(Notes()) if self.whole is None else iter(self.whole.to_batches())

    def table(self) -> Any:
        return gathered(list(self.read(Notes()))) if self.whole is None else self.whole

    def slices(self) -> Iterator[Slice]:
        """Whole clusters, in the order of their first records."""
        if self.whole is not None:
            yield Slice(self.whole, consecutive(0, self.count))
        elif self.count:
            size = grouping.slice_bytes(self.options.memory_limit)
            for part in grouping.slices(self.read(Notes()), self.roles.cluster, self._order, size):
                ids = part.records[self.roles.cluster].chunk(0)
                cluster_ids.check_twins(self.spec, self._odd_ids, ids)
                yield part

    def sample(self, size: int, seed: int = 0) -> Any:
        """Whole clusters with about this many records, as an Arrow table."""
        drawn, position, below = [], 0, threshold(size / self.count)
        for batch in self.batches():
            ids = batch[self.roles.cluster]
            wanted = [i for i in ids.unique().to_pylist() if i and is_drawn(i, seed, below)]
            marks = pc.is_in(ids, cells_of(wanted))
            if ids.null_count:
                alone = pc.indices_nonzero(ids.is_null()).to_pylist()
                theirs = [is_drawn(f"\0{position + n}", seed, below) for n in alone]
                marks = pc.replace_with_mask(marks, ids.is_null(), pa.array(theirs))
            drawn.append(batch.filter(marks))
            position += len(batch)
        if not len(table := gathered(drawn)):
            raise FileError("no cluster fell in the sample: give a larger ", Option("sample"))
        return table

    def tell(self, listener: Listener) -> None:
        roles, tell = self.roles, listener.tell
        matcher = f", like {roles.matcher}'s output" if roles.matcher else ""
        count = counted(self.count, "record")
        tell(f"Read {count} from {self.source.name} ({self.reading}){matcher}.")
        spoken_for = {roles.cluster, roles.id, roles.source, *roles.standardized}
        others = [column for column in self.columns if column not in spoken_for]
        for option, value in (
            (CLUSTER, roles.cluster),
            (ID, roles.id or "(none: records are numbered from 0)"),
            (SOURCE, roles.source or "(none)"),
            (Option("columns"), ", ".join(roles.standardized) or "(none)"),
        ):
            tell(f"  {option.as_flag():<18}{value}")
        if others:
            tell(f"  not standardized: {', '.join(others)}")
        for remark in self._notes.remarks:
            tell(f"note: {remark}")
        for warning in self._notes.warnings():
            listener.warn(warning)

    def _note_ids(self, batch: Any) -> None:
        """What no slice will show by itself."""
        ids = batch[self.roles.cluster]
        self._order.add(ids, batch.nbytes)
        if len(self._odd_ids) < _ODD_IDS_KEPT:
            self._odd_ids = pa.concat_arrays([self._odd_ids, cluster_ids.respelled(ids)]).unique()

    def _check_ids(self, ids: checks.RecordIds, fault: RefusedError | None) -> None:
        try:
            ids.check()
        except RefusedError as error:
            fault = fault or error
        if fault and (self.options.id_column or self.setup.model):
            raise FileError(f"{fault}: check ", ID, " and ", SOURCE)
        if fault:
            unfit = f"{self.roles.id!r} is taken for an ordinary column, since {fault} ("
            self._notes.warn(unfit, Option(ID.name, ""), " says so)")
            self.roles = replace(self.roles, id=None)
            self.spec = replace(self.spec, id_column=None)

    def _check_sources(self) -> None:
        wishes = self.setup.wishes
        assumed = [a for a in wishes.assumptions if a.kind in (Guess.COPIES, Guess.INDEPENDENT)]
        for setting, names in (
            ("source_priority", {source for rule in wishes.rules for source in rule.sources}),
            (Option("assume"), {source for each in assumed for source in each.values}),
        ):
            if (absent := sorted(names - self.sources)) and len(self.sources) < _ODD_IDS_KEPT:
                self._notes.warn(setting, f" names {listed(absent)}, which no record comes from")


def columns_of(table: Any) -> dict[str, Any]:
    """Of a table whose columns are each in one piece."""
    return {name: cells.chunk(0) for name, cells in _columns(table).items()}


def _columns(batch: Any) -> dict[str, Any]:
    return dict(zip(batch.schema.names, batch.columns, strict=True))
