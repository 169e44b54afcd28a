"""A review that nobody attends: records with a rule book, a model or neither, and no store."""

import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from goldsmith.kernel.engine import Cells
from goldsmith.model.contents import Contents
from goldsmith.model.rulebook import reading
from goldsmith.model.rulebook.book import RuleBook
from goldsmith.records import checks
from goldsmith.records.numbering import Numbering
from goldsmith.records.spec import Spec
from goldsmith.review import exporting, fitting, running
from goldsmith.review.inputs import Start, new_table
from goldsmith.review.open_columns import OpenColumns
from goldsmith.review.review import Review


class Unattended:
    """It gives what a new session of the same records would."""

    def __init__(
        self,
        spec: Spec,
        columns: Mapping[str, Cells],
        *,
        rules: str | None = None,
        model: Contents | None = None,
        relearn: bool = False,
        roomy: bool = False,
    ) -> None:
        """If memory is `roomy`, two of a book's columns run at once."""
        columns, kept = checks.members(spec, columns)
        numbering = None if kept is None else Numbering.of(kept, ())
        start = Start(reading.read(rules) if rules else None, model, relearn)
        table = new_table(spec, columns, numbering, start)
        self._review = review = Review(table, OpenColumns(budget=0, kept=1 + roomy))
        with ThreadPoolExecutor(1) as beside:  # The kernel fits while Python replays the rules.
            beside.submit(table.golden_profile)
            with closing(review):
                now = time.time_ns() // 1_000_000
                for entry in running.run(review, now, threads=1 + roomy):
                    review.ledger.add(entry)
            self._table, self.ledger, self.result = table, review.ledger, review.result()
        self.relearned = table.relearned
        """How many golden values `relearn` changed."""

    def model(self, *, values: bool = True) -> Contents:
        with closing(self._review):
            ledger, profiles = fitting.as_it_stands(self._review)
        return fitting.fit("", self._table, ledger, profiles, values=values)

    def book(self) -> RuleBook:
        return exporting.export(self._table, self.ledger)
