"""The entries with which a rule book or a model opens a session's log."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial

from goldsmith.ahead import side_by_side
from goldsmith.engine.engine import Engine
from goldsmith.engine.marks import Preferred
from goldsmith.engine.result import Result
from goldsmith.kernel import Member, Members, RuleError, Stop
from goldsmith.model.contents import Contents
from goldsmith.model.rulebook import repeats
from goldsmith.model.rulebook.anchors import Anchors
from goldsmith.model.rulebook.book import (
    Action,
    CarriedFlag,
    CarriedOverride,
    Line,
    Preference,
    Rule,
)
from goldsmith.records.arrays import differing, values_at
from goldsmith.review import bitmaps, overrides, sources
from goldsmith.review.approving import as_checked
from goldsmith.review.cells import standardize
from goldsmith.review.entries import (
    EXCEPTIONS,
    Decision,
    Entry,
    Flag,
    Offer,
    Override,
    Stamp,
    Verdict,
)
from goldsmith.review.inputs import THREADS
from goldsmith.review.ledger import Ledger
from goldsmith.review.review import Review

# With how many of each column's rules come before it, and how many approved preferences.
_Placed = tuple[Flag, Mapping[str, int], int]


def run(review: Review, time_ms: int, stop: Stop | None = None, threads: int = 1) -> list[Entry]:
    """Leaves the review's own ledger alone, since the entries are not stored yet.

    With more `threads`, a book's columns run side by side, and each is closed after.
    """
    book, anchors = review.table.rules, Anchors(review.table)
    stamp = Stamp(time_ms=time_ms, from_rule=True)
    if review.table.model:
        return _run_model(review, review.table.model, stamp, stop)
    flags = [
        (
            Flag(stamp=_signed(stamp, line), record=record, note=line.note),
            {place.column: place.rules for place in line.places},
            line.preferences,
        )
        for line in book.flags
        if (record := anchors.flagged(line)) is not None
    ]
    ledger = Ledger()
    if threads > 1 and not flags:
        _run_apart(review, ledger, stamp, stop, threads)
    else:
        for column in _run_rules(review, ledger, stamp, flags, {}, stop):
            column.repeat()
    for line in book.overrides:
        table, named = review.table, anchors.find(line.anchor)
        for cluster in overrides.homes(table, anchors, line):
            is_here = named is not None and table.clusters[named] == cluster
            record = named if named is not None and is_here else table.anchor(cluster)
            signed = _signed(stamp, line)
            ledger.add(Override(stamp=signed, record=record, column=line.column, value=line.value))
    return ledger.entries


def _run_model(review: Review, model: Contents, stamp: Stamp, stop: Stop | None) -> list[Entry]:
    """The log gives exactly the engine's result: where a step would not, an exception does."""
    table, engine, anchors = review.table, Engine(model), Anchors(review.table)
    result, found = engine.apply_to(table, threads=THREADS, stop=stop), engine.find(table)
    lines: list[CarriedFlag | CarriedOverride] = [*table.rules.flags, *table.rules.overrides]
    stamps = {
        (table.clusters[record], getattr(line, "column", None)): _signed(stamp, line)
        for line in lines
        if line.signature and (record := anchors.find(line.anchor)) is not None
    }
    flags = [
        (
            Flag(stamp=stamps.get((cluster, None), stamp), record=table.anchor(cluster)),
            f.steps_before,
            f.preferences,
        )
        for f, cluster in sorted(
            ((flag, cluster) for cluster, own in found.flags.items() for flag in own),
            key=lambda pair: (
                sum(pair[0].steps_before.values()),
                pair[0].preferences,
                pair[0].verdict,
                pair[1],
            ),
        )
    ]
    held = {
        name: {cluster for pin in plan.pins for cluster in found.clusters.get(pin.key, ())}
        for name, plan in model.plans.items()
    }
    while True:
        ledger = Ledger()
        for name, clusters in held.items():
            _log_exceptions(ledger, stamp, result, name, clusters)
        list(_run_rules(review, ledger, stamp, flags, held, stop))
        count = sum(map(len, held.values()))
        for name, clusters in held.items():
            astray = differing(standardize(table, ledger, name).values, result.values[name])
            clusters.update(map(table.clusters.__getitem__, astray))
        if count == sum(map(len, held.values())):
            break
    named = {
        (table.clusters[record], line.column): record
        for line in table.rules.overrides
        if not line.made_for and (record := anchors.find(line.anchor)) is not None
    }
    for name, values in result.marks.overrides.items():
        for cluster, (_, value) in values.items():
            own = named.get((cluster, name))
            entry = Override(
                stamp=stamps.get((cluster, name), stamp),
                record=table.anchor(cluster),
                column=name,
                value=value,
            )
            ledger.add(entry if own is None else replace(entry, record=own, for_record=True))
    return ledger.entries


def _log_exceptions(
    ledger: Ledger, stamp: Stamp, result: Result, name: str, clusters: Collection[int]
) -> None:
    table = result.table
    records = table.records_in(sorted(clusters))
    cells = zip(
        map(table.clusters.__getitem__, records),
        values_at(table.columns[name], records),
        values_at(result.values[name], records),
        strict=True,
    )
    if not (changes := [Member(*cell) for cell in cells if cell[1] != cell[2]]):
        return
    members = Members.of(dict.fromkeys(changes))
    ledger.add(
        Offer(
            stamp=stamp,
            column=name,
            question=EXCEPTIONS,
            description="Keep what the model's review made of particular clusters",
            members=members,
        )
    )
    approval = partial(Verdict, stamp=stamp, group=ledger.revision, decision=Decision.APPROVE)
    ledger.add(approval(applied=bitmaps.full(len(members)), cells_changed=len(changes)))


def _run_rules(
    review: Review,
    ledger: Ledger,
    stamp: Stamp,
    flags: Sequence[_Placed],
    held: Mapping[str, Collection[int]],
    stop: Stop | None,
) -> Iterator["_ColumnRun"]:
    """Each once, giving each column while it is still open.

    They leave alone the clusters that are `held` in their column.
    """
    rules = review.table.rules.rules_by_column()
    runs = {
        name: _ColumnRun(review, ledger, rules[name], stamp, held.get(name, ()), stop)
        for name in review.columns
        if name in rules
    }
    waiting = list(reversed(review.table.rules.preferences))

    def prefer(until: float) -> None:
        while waiting and len(ledger.preferences()) < until:
            _log_preference(ledger, stamp, waiting.pop())

    for flag, places, preferences in flags:
        prefer(preferences)
        for name, column in runs.items():
            column.run_until(places.get(name, 0))
        ledger.add(flag)
    prefer(math.inf)
    for name, column in runs.items():
        column.run_until(len(rules[name]))
        yield column


def _run_apart(
    review: Review, ledger: Ledger, stamp: Stamp, stop: Stop | None, threads: int
) -> None:
    """With no flag, columns share nothing. Each keeps a log of its own, and they are joined."""
    rules = review.table.rules.rules_by_column()

    def log_of(name: str) -> list[Entry]:
        own = Ledger()
        with closing(review.columns[name]):
            column = _ColumnRun(review, own, rules[name], stamp, (), stop)
            column.run_until(len(rules[name]))
            column.repeat()
        return own.entries

    for line in review.table.rules.preferences:
        _log_preference(ledger, stamp, line)
    for entries in side_by_side(log_of, filter(rules.__contains__, review.columns), threads):
        start = ledger.revision
        for entry in entries:
            if isinstance(entry, Offer):
                ledger.add(replace(entry, members=entry.members.shifted(start)))
            elif isinstance(entry, Verdict):
                ledger.add(replace(entry, group=entry.group + start))


def _log_preference(ledger: Ledger, stamp: Stamp, line: Preference) -> None:
    ledger.add(sources.offer_of(stamp, Preferred(line.column, line.source, line.rival)))
    decision = Decision.APPROVE if line.approved else Decision.REJECT
    ledger.add(Verdict(stamp=_signed(stamp, line), group=ledger.revision, decision=decision))


def _signed(stamp: Stamp, line: Line) -> Stamp:
    """A verdict that is carried over keeps its reviewer and time."""
    if line.signature is None:
        return stamp
    return replace(stamp, reviewer=line.signature.reviewer, time_ms=line.signature.time_ms)


class _ColumnRun:
    """Each rule logs one verdict, in order. A repeat does so only if it changes something."""

    def __init__(
        self,
        review: Review,
        ledger: Ledger,
        rules: list[Rule],
        stamp: Stamp,
        held: Collection[int],
        stop: Stop | None,
    ) -> None:
        self._column = review.columns[rules[0].column]
        self._ledger = ledger
        self._rules = rules
        self._done = 0
        self._stamp = stamp
        self._held = held
        self._stop = stop

    def run_until(self, place: int) -> None:
        for rule in self._rules[self._done : place]:
            self._log(*self._entries(rule))
            self._done += 1

    def repeat(self) -> None:
        again = repeats.repeated(self._rules)
        for _ in range(repeats.MOST_ROUNDS):
            revision = self._ledger.revision
            for rule in again:
                offer, verdict = self._entries(rule)
                if verdict.cells_changed:
                    self._log(offer, verdict)
            if self._ledger.revision == revision:
                return

    def _log(self, offer: Offer, verdict: Verdict) -> None:
        self._ledger.add(offer)
        self._ledger.add(verdict)

    def _entries(self, rule: Rule) -> tuple[Offer, Verdict]:
        decision = Decision.REJECT if rule.action is Action.REJECT else Decision.APPROVE
        signed = _signed(self._stamp, rule)
        verdict = Verdict(stamp=signed, group=self._ledger.revision + 1, decision=decision)
        try:
            with self._column.at(self._ledger) as column:
                proposal, check, reverse = column.try_rule(rule.action, rule.question, self._stop)
                self._column.has_unsaved_work = True
                if self._held and check.count:
                    members = proposal.members
                    spared = (at for at, each in enumerate(members) if each.cluster in self._held)
                    chosen = bitmaps.without(check.valid, bitmaps.of(spared, len(members)))
                    check = column.check(members, chosen, reverse, proposal.question)
        except RuleError as error:
            # The book is stored by now, so a refusal would lock the session for good.
            unreadable = Offer(
                stamp=self._stamp,
                column=rule.column,
                question=rule.question,
                description=f"This rule could not be run: {error}",
                members=Members.of([]),
                quotes_value=rule.quotes_value,
            )
            return unreadable, replace(verdict, reverse=rule.action is Action.REVERSE)
        offer = Offer(
            stamp=self._stamp,
            column=rule.column,
            question=proposal.question,
            description="",
            members=proposal.members,
            quotes_value=rule.quotes_value or proposal.quotes_value,
        )
        return offer, as_checked(replace(verdict, reverse=reverse), check)
