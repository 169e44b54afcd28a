"""The book that a session hands on: the one it began with, less what was undone, plus the new."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import replace
from operator import itemgetter

from goldsmith.model.rulebook.anchors import Anchors
from goldsmith.model.rulebook.book import (
    Action,
    Anchor,
    CarriedFlag,
    CarriedOverride,
    Exclusion,
    Place,
    Preference,
    Rule,
    RuleBook,
    Signature,
)
from goldsmith.review import overrides
from goldsmith.review.entries import Decision, Entry, Override
from goldsmith.review.exclusions import banned_pairs
from goldsmith.review.inputs import SessionTable
from goldsmith.review.ledger import Ledger, Ruling
from goldsmith.review.narrowing import narrowed, widened
from goldsmith.review.results import result_of
from goldsmith.review.wording import meaning


def export(table: SessionTable, ledger: Ledger) -> RuleBook:
    inherited, anchors = table.rules, Anchors(table)
    rules = [rule for rule in inherited.rules if rule.column not in table.standardized]
    exclusions = list(inherited.exclusions)
    known = inherited.rules_by_column()
    lines = {name: _Lines(known.get(name, []), ledger, name) for name in table.standardized}
    for column in table.standardized:
        rules += lines[column].rules
        for ruling in ledger.standing(column):
            exclusions += (Exclusion(column=column, pair=p) for p in banned_pairs(table, ruling))
    return RuleBook(
        rules=tuple(rules),
        exclusions=tuple(dict.fromkeys(exclusions)),
        overrides=tuple(_overrides(table, ledger, anchors)),
        flags=tuple(dict.fromkeys(_flags(table, ledger, anchors, lines))),
        preferences=tuple(_preferences(table, ledger)),
    )


def in_order(ledger: Ledger, column: str) -> list[tuple[int, Ruling]]:
    """A column's standing verdicts in the order in which to run them, each with its time.

    A time is a verdict's id. But a question that was undone and answered again takes back its old
    time if later verdicts relied on it, since they were only ever seen to follow it.
    """
    if not ledger.standing(column):
        return []
    vacated: dict[str, int] = {}
    times: dict[int, int] = {}
    for number, ruling in ledger.rulings.items():
        offer = ruling.group.offer
        if offer.column != column or ruling.verdict.decision is Decision.SKIP:
            continue
        time = vacated.pop(offer.question, number)
        if number not in ledger.undone:
            times[number] = time
        elif time != number or ledger.was_relied_on(number):
            vacated[offer.question] = time
    return sorted(((times[r.id], r) for r in ledger.standing(column)), key=itemgetter(0))


def inherited_verdicts(ledger: Ledger, column: str) -> list[int]:
    """One for each rule that the session began with, and then one for each repeat."""
    return [
        number
        for number, ruling in ledger.rulings.items()
        if ruling.verdict.stamp.from_rule
        and not ruling.group.offer.sources
        and ruling.group.offer.column == column
        and ruling.group.offer.has_question
    ]


def _is_own(table: SessionTable, entry: Entry) -> bool:
    """Whether a mark needs a line of its own. A model's was found by its key, not by a line."""
    return table.model is not None or not entry.stamp.from_rule


class _Lines:
    """One column's rules, less the repeats that running any book makes by itself."""

    def __init__(self, inherited: list[Rule], ledger: Ledger, column: str) -> None:
        self.rules: list[Rule] = []
        self._times: list[int] = []
        ran = inherited_verdicts(ledger, column) if inherited else []
        self._inherited_times = ran[: len(inherited)]
        repeats = set(ran[len(inherited) :])
        comments = {rule: rule.comment for rule in inherited}
        standing = [(t, r, rules_of(r)) for t, r in in_order(ledger, column)]
        private = {rule.question for *_, own in standing for rule in own if rule.quotes_value}
        for time, ruling, own in standing:
            for rule in () if ruling.id in repeats else own:
                comment = comments.get(rule) or meaning(rule.question)
                rule = replace(rule, comment=comment, quotes_value=rule.question in private)
                self.rules.append(rule)
                self._times.append(time)

    def before(self, time: int) -> int:
        """How many of the rules come before a flag with this id."""
        return bisect_left(self._times, time)

    def before_inherited(self, place: int) -> int:
        """The same for a flag that came after so many of the inherited rules."""
        return self.before(max(self._inherited_times[:place], default=0) + 1)


def rules_of(ruling: Ruling) -> list[Rule]:
    """An exact rule for each correction, and then the verdict's own."""
    offer, verdict = ruling.group.offer, ruling.verdict
    approval = Action.REVERSE if verdict.reverse else Action.APPROVE
    question = _as_applied(ruling)
    own = Rule(
        column=offer.column,
        action=approval if verdict.decision is Decision.APPROVE else Action.REJECT,
        question=question,
        quotes_value=offer.quotes_value or widened(question) != question,
        signature=_signature(verdict),
    )
    exact = replace(own, action=Action.APPROVE, quotes_value=True)
    rules = [replace(exact, question=question) for question in ruling.exact_rules]
    return [*rules, own] if offer.has_question else rules


def _as_applied(ruling: Ruling) -> str:
    verdict, question = ruling.verdict, narrowed(ruling)
    if verdict.reverse and verdict.followings and not verdict.stamp.from_rule:
        return f"{question} together"
    return question


def _signature(entry: Entry) -> Signature:
    return Signature(entry.stamp.reviewer, entry.stamp.time_ms)


def _overrides(table: SessionTable, ledger: Ledger, anchors: Anchors) -> list[CarriedOverride]:
    """Oldest first, since the last wins where clusters merge."""
    standing = {
        (table.clusters[entry.record], entry.column, entry.value)
        for entry in ledger.overrides.values()
        if not _is_own(table, entry)
    }
    lines = [
        line
        for line in table.rules.overrides
        if not (homes := overrides.homes(table, anchors, line))
        or any((cluster, line.column, line.value) in standing for cluster in homes)
    ]
    # A value that the steward corrected in this session is not handed on.
    own: dict[tuple[int, str], Override] = {}
    for _, entry in overrides.standing(table, ledger):
        if _is_own(table, entry):
            own.pop(cell := (table.clusters[entry.record], entry.column), None)
            own[cell] = entry
    if own:
        result = result_of(table, ledger)
        for entry in own.values():
            lines.append(
                replace(overrides.carried(result, anchors, entry), signature=_signature(entry))
            )
    last = {(line.column, line.anchor): line for line in lines}
    return [
        line for line in lines if line.anchor == Anchor() or last[line.column, line.anchor] is line
    ]


def _preferences(table: SessionTable, ledger: Ledger) -> Iterator[Preference]:
    comments = {line: line.comment for line in table.rules.preferences}
    for ruling in ledger.on_sources.values():
        offer, verdict = ruling.group.offer, ruling.verdict
        source, rival = offer.sources
        approved = verdict.decision is Decision.APPROVE
        line = Preference(column=offer.column, source=source, rival=rival, approved=approved)
        yield replace(line, comment=comments.get(line, ""), signature=_signature(verdict))


def preferences_before(ledger: Ledger, inherited: int) -> int:
    """How many now come before a flag that came after so many inherited ones."""
    ran = [
        number
        for number, ruling in ledger.rulings.items()
        if ruling.group.offer.sources
        and ruling.verdict.stamp.from_rule
        and ruling.verdict.decision is Decision.APPROVE
    ]
    return sum(number not in ledger.undone for number in ran[:inherited])


def _flags(
    table: SessionTable, ledger: Ledger, anchors: Anchors, lines: Mapping[str, _Lines]
) -> Iterator[CarriedFlag]:
    standing = {(f.record, f.note) for f in ledger.flags.values() if not _is_own(table, f)}
    for line in table.rules.flags:
        if (record := anchors.flagged(line)) is None or (record, line.note) in standing:
            places = {
                place.column: lines[place.column].before_inherited(place.rules)
                if place.column in lines
                else place.rules
                for place in line.places
            }
            yield replace(
                line,
                places=_places(places),
                preferences=preferences_before(ledger, line.preferences),
            )
    for number, flag in ledger.flags.items():
        if _is_own(table, flag):
            yield CarriedFlag(
                anchor=anchors.of(flag.record),
                others=anchors.others(flag.record),
                note=flag.note,
                signature=_signature(flag),
                preferences=len(ledger.preferences(before=number)),
                places=_places({name: own.before(number) for name, own in lines.items()}),
            )


def _places(rules_before: Mapping[str, int]) -> tuple[Place, ...]:
    return tuple(sorted(Place(column, count) for column, count in rules_before.items() if count))
