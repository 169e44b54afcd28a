"""What a review begins with: its records and its rule book, put together chunk by chunk."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import filterfalse
from threading import Lock

import pyarrow as pa

from goldsmith import kernel
from goldsmith.engine.golden import Clusters, Profile, Typings
from goldsmith.engine.readings import check_readings
from goldsmith.kernel.engine import Cells, cells_of
from goldsmith.model import adapting
from goldsmith.model.contents import Contents
from goldsmith.model.rulebook import reading
from goldsmith.model.rulebook.book import RuleBook
from goldsmith.records import checks
from goldsmith.records.errors import Reason, RefusedError, damaged_book, list_names
from goldsmith.records.numbering import Numbering
from goldsmith.records.spec import Spec
from goldsmith.records.table import Table, Value
from goldsmith.review import inheriting, settling

THREADS = min(2, os.cpu_count() or 1)  # more would crowd out the reviewers of other sessions
LARGEST_COLUMN = (1 << 31) - 1  # bytes. A stored session may have more, with wider offsets.
_NEW_CELL_BYTES = 30  # in Arrow, in a list and in JSON, even if it is null
_INDEX_BYTES = 100  # for each record


@dataclass(frozen=True)
class Chunk:
    """Consecutive records, as sent and stored. They are null in any column that is left out."""

    record_count: int
    columns: dict[str, list[Value]]
    rules: RuleBook | None = None  # here, and not in the manifest, since it can quote values
    numbering: Numbering | None = None  # of the whole table, if it has gaps
    model: Contents | None = None  # that the session started from


@dataclass(frozen=True)
class Start:
    """What a new session is given besides its records and its spec."""

    rules: RuleBook | None = None
    model: Contents | None = None
    relearn: bool = False


AFRESH = Start()


class SessionTable(Table):
    """The records with the rule book and the model that came with them."""

    def __init__(
        self,
        spec: Spec,
        columns: Mapping[str, Cells],
        rules: RuleBook | None = None,
        numbering: Numbering | None = None,
        model: Contents | None = None,
    ) -> None:
        super().__init__(spec.resolved(list(columns)), columns, numbering)
        self._fitting = Lock()
        self._profile: Profile | None = None
        self.typings = Typings()
        self.rules, self.model = rules or RuleBook(), model
        self.relearned: int | None = None  # golden values, known only as the session is made
        for line in self.rules.by_column():
            if line.column not in self.value_columns:
                raise damaged_book(
                    line.number,
                    f"it is for a column {line.column!r}, but the records' values are in "
                    f"{list_names(self.value_columns)}; rename or delete its `column` section",
                )

    def without_records(self) -> Chunk:
        """All else that is stored of it."""
        rules = None if self.rules == RuleBook() else self.rules
        numbering = None if self.numbering == Numbering() else self.numbering
        return Chunk(0, {}, rules, numbering, self.model)

    def column_profile(self, name: str) -> kernel.Profile | None:
        """The model's. Without one, a kernel column fits its own."""
        plan = self.model.plans.get(name) if self.model else None
        return kernel.Profile(plan.profile) if plan else None

    def golden_profile(self, stop: kernel.Stop | None = None) -> Profile:
        """The model's, or else fitted to the originals: once, however many threads ask for it."""
        with self._fitting:
            if self._profile is None and self.model:
                saved = self.model.golden_profile
                self._profile = Profile.from_bytes(self.spec, self.value_columns, saved)
            elif self._profile is None:
                records = Clusters(self.grouping, self.columns, typings=self.typings)
                self._profile = Profile.fit(
                    self.spec, self.value_columns, records, threads=THREADS, stop=stop
                )
            return self._profile


def new_table(
    spec: Spec, columns: Mapping[str, Cells], numbering: Numbering | None, start: Start
) -> SessionTable:
    """Where a new session's spec meets its records, which are all `checks.members`."""
    book = reading.read(start.model.book) if start.model else start.rules
    table = SessionTable(spec, columns, book, numbering)
    checks.check_ids(spec, columns, required=True)
    inherited = start.model.spec.types if start.model else None
    table.spec = replace(table.spec, types=settling.settings_for(table, table.rules, inherited))
    if start.model:
        table.model = adapting.under(start.model, table.spec)
        table.rules = inheriting.book_of_steps(table.model, table.rules)
        if start.relearn:
            table.spec = replace(table.spec, types=settling.refitted(table))
            table.model, table.relearned = inheriting.relearned(table.model, table, THREADS)
    check_readings(
        table, {name: columns[name] for name in table.value_columns}, table.golden_profile
    )
    return table


class TableBuilder:
    """With a `spec` it takes an upload, and checks it. Stored records are taken as they are."""

    def __init__(self, spec: Spec | None = None) -> None:
        self.rows_given = self.record_count = 0
        self._spec = spec
        self._pieces: list[tuple[int, dict[str, Cells]]] = []
        self._names: dict[str, None] = {}
        self._handed_on = 0  # pieces
        self._as_sent: dict[str, list[Value]] = {}  # of the last piece, where no check changed it
        self._left_out: set[int] = set()
        self._rest = Chunk(0, {})

    def add(self, chunk: Chunk) -> None:
        if chunk.rules or chunk.numbering or chunk.model:
            self._rest = replace(chunk, columns={})
        sent = {name: cells_of(own) for name, own in chunk.columns.items()}
        columns, kept = checks.members(self._spec, sent) if self._spec else (sent, None)
        count = chunk.record_count
        if self._spec:
            self._as_sent = {n: own for n, own in chunk.columns.items() if columns[n] is sent[n]}
        if kept is not None:
            self._left_out.update(self.rows_given + row for row in set(range(count)) - set(kept))
            count = len(kept)
        self._pieces.append((count, dict(columns)))
        self._names.update(dict.fromkeys(columns))
        self.rows_given += chunk.record_count
        self.record_count += count

    @property
    def room_to_build(self) -> int:
        """At most: the nulls, a second copy of the largest column, and the clusters numbered."""
        sizes: Counter[str] = Counter()
        for _, own in self._pieces:
            sizes.update({name: cells.get_total_buffer_size() for name, cells in own.items()})
        padding = self.record_count * (_INDEX_BYTES + 4 * len(self._names))
        return max(sizes.values(), default=0) + padding

    @property
    def room_for_news(self) -> int:
        return (
            _NEW_CELL_BYTES * len(self._names) * sum(n for n, _ in self._pieces[self._handed_on :])
        )

    def news(self) -> Chunk:
        """What was added since the last call, to be stored."""
        start = self._handed_on
        lists = self._as_sent if len(self._pieces) == start + 1 else {}
        self._as_sent = {}
        count, columns = sum(count for count, _ in self._pieces[start:]), self._joined(start)
        self._pieces[start:], self._handed_on = [(count, columns)], start + 1
        return Chunk(
            count, {name: lists.get(name) or own.to_pylist() for name, own in columns.items()}
        )

    def build(self, spec: Spec, start: Start = AFRESH) -> SessionTable:
        columns, rest = self._joined(0), self._rest
        if self._spec is None:
            return SessionTable(spec, columns, rest.rules, rest.numbering, rest.model)
        if not self.record_count:
            raise RefusedError(Reason.EMPTY_UPLOAD, "the upload has no records")
        kept = filterfalse(self._left_out.__contains__, range(self.rows_given))
        return new_table(
            spec, columns, Numbering.of(list(kept), ()) if self._left_out else None, start
        )

    def clear(self) -> None:
        self._pieces.clear()
        self._as_sent.clear()

    def _joined(self, start: int) -> dict[str, Cells]:
        """It empties those pieces as it goes."""

        def whole(name: str) -> Cells:
            pieces = self._pieces[start:] or [(0, {})]
            parts = [
                own.pop(name) if name in own else pa.nulls(n, pa.string()) for n, own in pieces
            ]
            if sum(part.nbytes for part in parts) > LARGEST_COLUMN:
                if self._spec:
                    raise RefusedError(
                        Reason.LIMIT_EXCEEDED,
                        f"column {name!r} has more than 2 GiB of text: review a sample of the "
                        "clusters",
                    )
                parts = [part.cast(pa.large_string()) for part in parts]
            return parts[0] if len(parts) == 1 else pa.concat_arrays(parts)

        return {name: whole(name) for name in self._names}
