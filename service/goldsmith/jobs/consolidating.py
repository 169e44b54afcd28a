"""A file's outputs with no service: by a model, a rule book or neither, at any size."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from goldsmith.ahead import prefetched
from goldsmith.caching import cached_property
from goldsmith.engine.engine import Engine
from goldsmith.engine.model import cores
from goldsmith.engine.result import Result
from goldsmith.formats.table import Notes
from goldsmith.jobs import grouping, outputs
from goldsmith.jobs.grouping import Slice
from goldsmith.jobs.intake import Input, columns_of
from goldsmith.jobs.listener import Listener
from goldsmith.jobs.options import OutputOptions
from goldsmith.jobs.tables import Shape
from goldsmith.model import adapting, contents
from goldsmith.model.contents import Contents
from goldsmith.model.rulebook import reading, writing
from goldsmith.records.arrays import consecutive
from goldsmith.records.arrow_text import UNFIT, from_texts
from goldsmith.records.spelling import from_the_client, is_spelled_two_ways, parquet_types, spelled

if TYPE_CHECKING:  # These are slow to import.
    from goldsmith.explore.report import About, Decision
    from goldsmith.review.unattended import Unattended

_ROOM_FOR_TWO_COLUMNS = 1.3  # times the memory that a run takes with one open


def consolidate(
    given: Input, options: OutputOptions, listener: Listener, model: Contents | None = None
) -> None:
    """`model` takes the place of all that the input's options would start from."""
    origin, notes = _Consolidation(given, listener, model), Notes()
    totals = outputs.write(origin, options, listener, notes)
    if origin.learns:
        totals.tell_guesses(listener)
    else:
        unknown = totals.unknown
        if options.partial:  # Most records are absent, and none has gone for that.
            unknown = replace(unknown, overrides=len(unknown.overrides_met))
        for warning in filter(None, [origin.engine.caution, str(unknown)]):
            notes.warn(warning)
    totals.tell(options, listener, notes)


def model_for(given: Input, listener: Listener) -> Contents:
    """The one that `consolidate` would apply: the input's, or else one that is learned from it."""
    return _Consolidation(given, listener, None).engine.contents


def respelled(
    given: Input, model: Contents, columns: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """With typed columns spelled as the model's session saw them. Also the names of those."""
    seen, own, names = parquet_types(model.spec.labels), parquet_types(given.spec.labels), []
    for name in given.spec.value_columns([*columns]):
        was = seen.get(given.setup.model_names.get(name, name), seen.get(name))
        texts, type_ = columns[name], own.get(name)
        if type_ is None:
            columns[name] = from_the_client(texts, was)
        elif is_spelled_two_ways(type_) and type_ != was:
            with suppress(*UNFIT):  # The parts of a folder may differ in type.
                columns[name] = spelled(from_texts(texts, type_), was)
        if was != type_ and not columns[name].equals(texts):
            names.append(name)
    return columns, names


class _Consolidation:
    """Which way the records take depends on the input alone, so no output changes a value."""

    def __init__(self, given: Input, listener: Listener, model: Contents | None) -> None:
        self._given, self._listener, self.record_count = given, listener, given.count
        self._model, self._is_ready = model or given.setup.model, model is not None
        self.learns = not model and (not self._model or bool(given.options.relearn))
        # A file too large to hold is learned from, and reported on, by as much as can be held.
        self._share = grouping.whole_bytes(given.options.memory_limit) / max(given.size, 1)
        self._at_once = self.learns and self._share >= 1
        self._last: Result | None = None

    @cached_property
    def engine(self) -> Engine:
        if self._model and self._is_ready:
            return Engine(self._model)
        is_fitted = all(setting.tables for setting in self._given.spec.types.values())
        if self._model is None or self.learns or not is_fitted:
            return Engine(self._review.model())
        spec = replace(self._given.spec, labels=self._model.spec.labels)
        return Engine(adapting.under(self._model, spec))

    @property
    def shape(self) -> Shape:
        given = self._given
        known = [] if self._at_once else self.engine.contents.columns
        values = given.spec.value_columns(list(dict.fromkeys([*known, *given.columns])))
        return Shape(given.spec, given.columns, values, given.setup.model_names)

    def results(self) -> Iterator[tuple[Result, Slice]]:
        for result, part in prefetched(map(self._result_of, self._given.slices())):
            self._last = result
            yield result, part

    def book(self) -> str:
        return writing.write(self._review.book())

    def model(self, *, values: bool) -> bytes:
        return contents.write(self._review.model(values=values))

    def reported(self) -> tuple[Result, "About"]:
        from goldsmith.explore.report import About

        given, result = self._given, self._last
        if sampled := result is None or result.table.record_count < given.count:
            result = self._apply(Slice(self._sample, consecutive(0, len(self._sample))))[0]
        assert result
        return result, About(
            title=PurePath(given.source.name).name,
            origin="By a model" if self._model else "With no review",
            decisions=self._decisions(),
            sampled_from=given.count * sampled,
        )

    def idle_rules(self) -> Iterable["Decision"]:
        rulings = self._review.ledger.rulings.values() if self._at_once else ()
        by_book = self._given.setup.book and not all(ruling.counts.applied for ruling in rulings)
        return (decision for decision in self._decisions() if decision.is_idle) if by_book else ()

    @cached_property
    def _sample(self) -> Any:
        given = self._given
        return given.table() if self._share >= 1 else given.sample(int(given.count * self._share))

    @cached_property
    def _review(self) -> "Unattended":
        from goldsmith.review.unattended import Unattended

        given, relearn = self._given, bool(self._given.options.relearn)
        if self.learns and self._share < 1:
            self._listener.tell(f"Learning from a sample of {len(self._sample):,} records.")
        with self._listener.progress("Applying rules" if given.setup.book else "Learning"):
            review = Unattended(
                given.spec,
                columns_of(self._sample),
                rules=given.setup.book,
                model=self._model,
                relearn=relearn,
                roomy=self._share >= _ROOM_FOR_TWO_COLUMNS,
            )
        outputs.tell_relearned(review.relearned, self._listener)
        return review

    def _result_of(self, part: Slice) -> tuple[Result, Slice]:
        return (self._review.result, part) if self._at_once else self._apply(part)

    def _apply(self, part: Slice) -> tuple[Result, Slice]:
        columns, names = respelled(self._given, self.engine.contents, columns_of(part.records))
        return self.engine.apply(columns, threads=cores()), part._replace(respelled=names)

    def _decisions(self) -> list["Decision"]:
        from goldsmith.explore.report import Decision, Members

        members = {}
        if self._at_once:
            book, steps = self._review.book(), []
            for ruling in self._review.ledger.rulings.values():
                offer, verdict, counts = ruling.group.offer, ruling.verdict, ruling.counts
                kind = "reverse" if verdict.reverse else str(verdict.decision)
                steps.append((ruling.id, kind, offer.column, offer.question))
                members[ruling.id] = Members(counts.applied, counts.excluded, counts.corrected)
        else:
            model = self.engine.contents
            book, plans = reading.read(model.book), model.plans.items()
            steps = [(s.verdict, s.action, c, s.question) for c, plan in plans for s in plan.steps]
        lines = {(rule.column, rule.question): rule for rule in book.rules}
        decisions = []
        for verdict_id, kind, column, question in sorted(steps):
            line = lines.get((column, question))
            signed = line.signature if line else None
            decisions.append(
                Decision(
                    id=verdict_id,
                    kind=kind,
                    column=column,
                    title=(line and line.comment) or question,
                    question=question,
                    reviewer=signed.reviewer if signed else None,
                    created=datetime.fromtimestamp(signed.time_ms / 1000, UTC) if signed else None,
                    from_rule=self._at_once,
                    members=members.get(verdict_id),
                )
            )
        return decisions
