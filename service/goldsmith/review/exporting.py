"""The book that a session hands on: the one it began with, less what was undone, plus the new."""

from array import array
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from goldsmith.kernel import Column, RuleError
from goldsmith.review.entries import Decision, Entry
from goldsmith.review.exclusions import banned_pairs
from goldsmith.review.inputs import SessionTable
from goldsmith.review.ledger import Ledger, Ruling
from goldsmith.rulebook.anchors import Anchors
from goldsmith.rulebook.book import (
    FOLLOW_UP,
    Action,
    Anchor,
    CarriedFlag,
    CarriedOverride,
    Exclusion,
    Rule,
    RuleBook,
    Signature,
)


def export(table: SessionTable, ledger: Ledger) -> RuleBook:
    inherited, anchors = table.rules, Anchors(table)
    rules = [rule for rule in inherited.rules if rule.column not in table.standardized]
    exclusions = list(inherited.exclusions)
    for column in table.standardized:
        rules += _rules(inherited, ledger.standing(column))
        for ruling in ledger.standing(column):
            exclusions += (Exclusion(column=column, pair=p) for p in banned_pairs(table, ruling))
    return RuleBook(
        rules=tuple(rules),
        exclusions=tuple(dict.fromkeys(exclusions)),
        overrides=tuple(_overrides(table, ledger, anchors)),
        flags=tuple(dict.fromkeys(_flags(table, ledger, anchors))),
    )


def _rules(inherited: RuleBook, standing: list[Ruling]) -> list[Rule]:
    """A question that gets the same answer again is written once: running a book repeats it."""
    comments = {rule: rule.comment for rule in inherited.rules}
    rules: list[Rule] = []
    latest: dict[str, int] = {}
    for ruling in standing:
        *exact, rule = rules_of(ruling)
        rules += exact
        if ruling.verdict.stamp.from_rule and rule.question == FOLLOW_UP and rule not in comments:
            continue  # implied by the book, and by the next one too
        place = latest.get(rule.question)
        if place is None or rules[place] != rule or rule.question.startswith("replace "):
            latest[rule.question] = len(rules)
            rules.append(replace(rule, comment=comments.get(rule) or _meaning(rule.question)))
        elif rule.quotes_value:
            rules[place] = replace(rules[place], quotes_value=True)
    return rules


def rules_of(ruling: Ruling) -> list[Rule]:
    """An exact rule for each correction, and then the verdict's own."""
    offer, verdict = ruling.group.offer, ruling.verdict
    approval = Action.REVERSE if verdict.reverse else Action.APPROVE
    own = Rule(
        column=offer.column,
        action=approval if verdict.decision is Decision.APPROVE else Action.REJECT,
        question=offer.question,
        quotes_value=offer.quotes_value,
        signature=_signature(verdict),
    )
    exact = replace(own, action=Action.APPROVE, quotes_value=True)
    return [*(replace(exact, question=question) for question in ruling.exact_rules), own]


def _signature(entry: Entry) -> Signature:
    return Signature(entry.stamp.reviewer, entry.stamp.time_ms)


def _meaning(question: str) -> str:
    """A group's description cites its members, so the question is put to a column with none."""
    with closing(Column(array("I", [0]), [None])) as column:
        try:
            return column.match(question).description
        except RuleError:
            return ""


def _overrides(table: SessionTable, ledger: Ledger, anchors: Anchors) -> list[CarriedOverride]:
    """Oldest first, since the last wins where clusters merge."""
    standing = {
        (entry.record, entry.column, entry.value)
        for entry in ledger.overrides.values()
        if entry.stamp.from_rule
    }
    lines = [
        line
        for line in table.rules.overrides
        if (record := anchors.find(line.anchor)) is None
        or (record, line.column, line.value) in standing
    ]
    # A value that the steward corrected in this session is not handed on.
    own = {
        (table.clusters[entry.record], entry.column): number
        for number, entry in ledger.overrides.items()
        if not entry.stamp.from_rule
    }
    for entry in map(ledger.overrides.__getitem__, sorted(own.values())):
        anchor = anchors.of(entry.record)
        lines.append(
            CarriedOverride(
                column=entry.column, anchor=anchor, value=entry.value, signature=_signature(entry)
            )
        )
    last = {(line.column, line.anchor): line for line in lines}
    return [
        line for line in lines if line.anchor == Anchor() or last[line.column, line.anchor] is line
    ]


def _flags(table: SessionTable, ledger: Ledger, anchors: Anchors) -> Iterator[CarriedFlag]:
    standing = {(flag.record, flag.note) for flag in ledger.flags.values() if flag.stamp.from_rule}
    for line in table.rules.flags:
        if (record := anchors.find(line.anchor)) is None or (record, line.note) in standing:
            yield line
    for flag in ledger.flags.values():
        if not flag.stamp.from_rule:
            yield CarriedFlag(
                anchor=anchors.of(flag.record), note=flag.note, signature=_signature(flag)
            )
