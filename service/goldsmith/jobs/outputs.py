"""Every output of a review or a model, written whole or not at all, and what is said of them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from goldsmith.engine.golden import Finding
from goldsmith.engine.result import Result
from goldsmith.engine.unknown import Unknown
from goldsmith.formats.errors import Option
from goldsmith.formats.table import Notes
from goldsmith.jobs.grouping import Slice
from goldsmith.jobs.listener import Listener
from goldsmith.jobs.options import OutputOptions
from goldsmith.jobs.problems import Problems
from goldsmith.jobs.staging import Staging
from goldsmith.jobs.tables import Shape, Tables
from goldsmith.model import contents
from goldsmith.records.survivorship import Kind
from goldsmith.wording import counted

if TYPE_CHECKING:  # It is slow to import.
    from goldsmith.explore.report import About, Decision

_GUESSES_TOLD, _IDLE_RULES_NAMED = 20, 5


class Origin(Protocol):
    """Where results come from. Each part is asked for only if an output needs it."""

    @property
    def shape(self) -> Shape: ...

    @property
    def record_count(self) -> int: ...

    def results(self) -> Iterable[tuple[Result, Slice]]: ...

    def book(self) -> str: ...

    def model(self, *, values: bool) -> bytes: ...

    def reported(self) -> tuple[Result, "About"]:
        """One result that stands for all the records."""

    def idle_rules(self) -> Iterable["Decision"]:
        """Those of a rule book that matched nothing."""


def write(origin: Origin, options: OutputOptions, listener: Listener, notes: Notes) -> "Totals":
    totals = Totals()
    with Problems(options, notes) as problems, Staging() as staging:
        if options.save_rules:
            staging.draft(options.save_rules).write_bytes(origin.book().encode())
        if options.save_model:
            with listener.progress("Fitting the model"):
                model = origin.model(values=not options.model_without_values)
            staging.draft(options.save_model).write_bytes(model)
            _note_model(contents.read(model), notes)
        with Tables(options, staging, notes) as tables:
            tables.open(origin.shape)
            with listener.progress("Building golden records", origin.record_count) as advance:
                for result, part in origin.results():
                    if options.report and len(part.records) == origin.record_count:
                        from goldsmith.explore.report import prepare  # slow to import

                        prepare(result)
                    tables.add(result, part, advance)
                    totals.add(result)
                    problems.add(result)
            problems.check()
            tables.finish()
            if options.report:
                page = report(origin, listener, values=not options.report_without_values)
                staging.draft(options.report).write_bytes(page.encode(errors="backslashreplace"))
    # A slip in a rule that was written by hand would otherwise pass unnoticed.
    if idle := [f"{rule.question} in {rule.column!r}" for rule in origin.idle_rules()]:
        named = "; ".join(idle[:_IDLE_RULES_NAMED]) + "; …" * (len(idle) > _IDLE_RULES_NAMED)
        notes.tell(f"{counted(len(idle), 'rule')} of the book matched nothing: {named}")
    return totals


def report(origin: Origin, listener: Listener, *, values: bool) -> str:
    from goldsmith.explore.report import render  # slow to import

    with listener.progress("Writing the report") as advance:
        return render(*origin.reported(), values=values, advance=advance)


class Totals:
    def __init__(self) -> None:
        self.records = self.clusters = self.cells = 0
        self.unknown = Unknown()
        self.findings: dict[Finding, None] = {}
        self._unread: Counter[tuple[str, Kind]] = Counter()

    def add(self, result: Result) -> None:
        self.records += result.table.record_count
        self.clusters += result.table.cluster_count
        self.cells += result.cells_changed
        self.unknown += result.unknown
        self.findings |= dict.fromkeys(result.findings)
        self._unread.update(result.unreadable)

    def tell(self, options: OutputOptions, listener: Listener, notes: Notes) -> None:
        for (column, rule), count in self._unread.items():
            values = f"{counted(count, 'value')} of {column!r}"
            notes.warn(f"{rule} could not read {values}, which ranked last")
        for warning in notes.warnings():
            listener.warn(warning)
        records, cells = counted(self.records, "record"), counted(self.cells, "cell")
        listener.tell(f"Changed {cells} in {records}.")
        written: Mapping[str, Path | None] = {
            counted(self.clusters, "golden record"): options.out,
            f"{records}, with {cells} standardized,": options.standardized,
            "the lineage": options.lineage,
            "the crosswalk": options.crosswalk,
            "the changes": options.changes,
            "the problems": options.problems,
            "the rule book": options.save_rules,
            "the model": options.save_model,
            "the report": options.report,
        }
        for what, path in written.items():
            if path:
                listener.tell(f"Wrote {what} to {'standard output' if str(path) == '-' else path}.")
        for remark in notes.remarks:
            listener.tell(remark)

    def tell_guesses(self, listener: Listener) -> None:
        """A line for each, with the columns that it holds of."""
        columns: dict[str, list[str]] = {}
        for finding in self.findings:
            columns.setdefault(finding.text, []).append(finding.column)
        lines = [f"  {', '.join(names)}: {text}" for text, names in columns.items()]
        if len(lines) > _GUESSES_TOLD:
            lines[_GUESSES_TOLD:] = [f"  And {len(lines) - _GUESSES_TOLD} more."]
        if lines:
            listener.tell("Found in the records (--assume and --type overrule it):")
        for line in lines:
            listener.tell(line)


def tell_relearned(changed: int | None, listener: Listener) -> None:
    if changed is not None:
        listener.tell(f"Learning again changed {counted(changed, 'golden value')}.")


def _note_model(model: contents.Contents, notes: Notes) -> None:
    if model.exceptions:
        notes.tell(
            f"The model has {counted(model.exceptions, 'exception')}: clusters that keep this "
            "review's outcome while their records stay the same."
        )
    if model.left_out:
        dropped = (counted(n, sort.removesuffix("s")) for sort, n in sorted(model.left_out.items()))
        notes.tell(f"The model leaves out {', '.join(dropped)}.")
    if model.doubles:
        notes.warn(
            f"the model differs from the review in {counted(model.doubles, 'cluster')} that it "
            "cannot tell from an exact double: give the records an ",
            Option("id_column"),
        )
