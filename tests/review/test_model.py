"""Any sequence of verdicts and undos by several reviewers, against a plain model.

The model takes from the review only its offers and which members applied, and it checks both.
"""

import re
from dataclasses import dataclass, field
from itertools import product

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from goldsmith.kernel.rewrites import Rewrites
from goldsmith.model.rulebook import exact
from goldsmith.records.errors import RefusedError
from goldsmith.review import bitmaps, effects
from goldsmith.review.approving import Choices
from goldsmith.review.cells import standardize
from goldsmith.review.entries import Decision, Stamp
from goldsmith.review.ledger import Group, Ledger
from goldsmith.review.rulings import Outcome
from goldsmith.server.sessions import stored
from tests.review.samples import Desk, flat

REVIEWERS = st.sampled_from(["ann", "bo", "cy"])
SPELLINGS = [
    ["Mary Lee", "Lee, Mary", "MARY LEE", "LEE, MARY", "M. Lee", "Lee, M.", "Mark Lee"],
    ["Jo Müller", "Müller, Jo", "JO MÜLLER", "Jo Muller", "J. Müller", "Jo\xa0Müller "],
    ["9 St, Wisconsin", "9th St, WI", "9th Street, WI", "9TH ST WI", "9 Street, Wisconsin"],
]
WORDS = st.sampled_from(["Lee", "Mary", "Müller", "Jo", "St", "Street", "WI"])
CLUSTERS = st.lists(
    st.one_of(
        st.lists(st.sampled_from([*spellings, "", None]), min_size=3, max_size=6)
        for spellings in SPELLINGS
    ),
    min_size=2,
    max_size=5,
)


@dataclass
class Said:
    question: str
    approved: bool
    applied: list  # of (cluster, before, after, needs), in the direction that was chosen
    excluded: set
    apart: list = field(default_factory=list)  # pairs of records
    typed: list = field(default_factory=list)  # of members, whose `after` is final


class Model:
    def __init__(self, clusters):
        self.cells = [(index, value) for index, values in enumerate(clusters) for value in values]
        self.verdicts = {}
        self.flags = {}

    def trace(self, cluster, value):
        """A cell's value, and the verdicts that fired."""
        fired = []
        for number, said in self.verdicts.items():
            for its_cluster, before, after, needs in said.applied:
                if (its_cluster, before) == (cluster, value) and needs <= self.verdicts.keys():
                    value = after
                    fired.append(number)
                    break
        return value, tuple(fired)

    def values(self):
        return [self.trace(*cell)[0] for cell in self.cells]

    def allows(self, cluster, before, after, needs):
        return (
            any(c == cluster and self.trace(c, value)[0] == before for c, value in self.cells)
            and cluster not in self.flags.values()
            and needs <= self.verdicts.keys()
            and not any(frozenset((before, after)) in v.excluded for v in self.verdicts.values())
        )

    def is_final(self, cluster, value):
        return any(
            (member.cluster, member.after) == (cluster, value)
            and member.needs <= self.verdicts.keys()
            for said in self.verdicts.values()
            for member in said.typed
        )

    def dependants(self, target):
        return tuple(
            number
            for number, said in self.verdicts.items()
            if any(target in needs <= self.verdicts.keys() for *_, needs in said.applied)
        )


class Reviewing(RuleBasedStateMachine):
    desk = None

    @initialize(clusters=CLUSTERS, strategy=st.sampled_from(["auto", "programs"]))
    def start(self, clusters, strategy):
        self.originals = flat(clusters)
        self.desk, self.model = Desk(clusters, strategy=strategy), Model(clusters)
        self.groups, self.decided = {}, set()

    @rule(reviewer=REVIEWERS)
    def ask(self, reviewer):
        group = self.desk.next(reviewer)
        if isinstance(group, Group):
            assert self.desk.next(reviewer) == group
            assert group.id not in self.decided
            if group.id not in self.groups:
                self._check_offer(group.offer)
                self.groups[group.id] = group, self.desk.ledger.revision

    @rule(reviewer=REVIEWERS, reverse=st.booleans(), data=st.data())
    def ask_and_approve(self, reviewer, reverse, data):
        self.ask(reviewer)
        if isinstance(group := self.desk.next(reviewer), Group):
            exclude = data.draw(st.sets(st.integers(0, 3 * group.size), max_size=2))
            self._approve(group, reviewer, reverse, exclude & set(range(group.size)))

    @rule(reviewer=REVIEWERS, reverse=st.booleans(), data=st.data())
    def ask_and_correct(self, reviewer, reverse, data):
        self.ask(reviewer)
        if isinstance(group := self.desk.next(reviewer), Group):
            ids = st.sampled_from([each.id for each in Rewrites(group.offer.members)])
            results = st.sampled_from([None, "Typed", *filter(None, self.originals)])
            corrections = data.draw(st.dictionaries(ids, results, min_size=1, max_size=3))
            self._correct(group, reviewer, reverse, corrections)

    @rule(reviewer=REVIEWERS, word=WORDS, result=WORDS, approves=st.booleans())
    def write_a_rule(self, reviewer, word, result, approves):
        group = self.desk.own_rule(exact.word_rule(word, result), reviewer)
        offered = group.offer.members if isinstance(group, Group) else ()
        wanted = {
            (cluster, old, new)
            for (cluster, _), old in zip(self.model.cells, self.model.values(), strict=True)
            if old
            and (new := re.sub(rf"\b{word}\b", result, old)) != old
            and self.model.allows(cluster, old, new, set())
            and not self.model.is_final(cluster, old)
        }
        # An exclusion also holds for the other spellings that its records have had.
        has_exclusions = any(said.excluded for said in self.model.verdicts.values())
        found = {member[:3] for member in offered}
        assert found <= wanted if has_exclusions else found == wanted
        if offered:
            self.groups.setdefault(group.id, (group, self.desk.ledger.revision))
            if approves:
                self._approve(group, reviewer, False, set())

    @rule(reviewer=REVIEWERS)
    def release(self, reviewer):
        ledger = self.desk.ledger
        trail = ledger.trail[:]
        others = {group: holders - {reviewer} for group, holders in ledger.holders.items()}
        self.desk.release(reviewer)
        assert (ledger.holders, ledger.trail) == (others, trail)

    @precondition(lambda self: self.groups)
    @rule(reviewer=REVIEWERS, decision=st.sampled_from(Decision), data=st.data())
    def decide_any_group(self, reviewer, decision, data):
        group, _ = self.groups[data.draw(st.sampled_from(sorted(self.groups, reverse=True)))]
        if group.id in self.decided or group.id not in self.desk.ledger.holders:
            revision = self.desk.ledger.revision
            try:
                self.desk.decide(group, decision, reviewer)
            except RefusedError:
                assert self.desk.ledger.revision == revision
            else:
                raise AssertionError("a closed group took a verdict")
        elif decision is Decision.APPROVE:
            self._approve(group, reviewer, data.draw(st.booleans()), set())
        else:
            ruling = self.desk.decide(group, decision, reviewer)
            if decision is Decision.REJECT:
                self.decided.add(group.id)
                self.model.verdicts[ruling.id] = Said(group.offer.question, False, [], set())

    @precondition(lambda self: self.model.verdicts and not self.model.flags)
    @rule(data=st.data())
    def flag(self, data):
        record = data.draw(st.integers(0, len(self.originals) - 1))
        self.desk.ledger.add(self.desk.review.flag(Stamp(), record, ""))
        self.model.flags[self.desk.ledger.revision] = self.model.cells[record][0]

    @precondition(lambda self: self.model.verdicts or self.model.flags)
    @rule(data=st.data())
    def undo(self, data):
        self._undo(data.draw(st.sampled_from([*self.model.verdicts, *self.model.flags])))

    @invariant()
    def records_that_were_kept_apart_stay_so(self):
        values = self.model.values()
        for said in self.model.verdicts.values():
            assert all(values[one] != values[other] for one, other in said.apart)

    @invariant()
    def values_and_lineage_are_the_model_s(self):
        assert self.desk.values() == self.model.values()
        traces = [self.model.trace(*cell) for cell in self.model.cells]
        assert standardize(self.desk.review.table, self.desk.ledger, "value").lineage == {
            record: fired
            for record, (value, fired) in enumerate(traces)
            if value != self.originals[record]
        }

    def teardown(self):
        if self.desk is None:
            return
        frames = map(stored.encode_entry, self.desk.ledger.entries)
        reread = Ledger(stored.decode_entry("s", frame) for frame in frames)
        assert (
            standardize(self.desk.review.table, reread, "value").values.to_pylist()
            == self.desk.values()
        )
        for number in list(self.model.verdicts):
            self._undo(number)
        assert self.desk.values() == self.originals
        self.desk.review.close()

    def _check_offer(self, offer):
        befores = [(member.cluster, member.before) for member in offer.members]
        assert 0 < len(befores) == len(set(befores))
        assert set(befores).isdisjoint((member.cluster, member.after) for member in offer.members)
        assert all(self.model.allows(*member) for member in offer.members)
        verdicts = self.model.verdicts.values()
        assert offer.question not in [said.question for said in verdicts if not said.approved]

    def _approve(self, group, reviewer, reverse, exclude):
        members = list(group.offer.members)
        if reverse:
            members = [
                member._replace(before=member.after, after=member.before) for member in members
            ]
        as_offered = self.groups[group.id][1] == self.desk.ledger.revision and not reverse
        ruling = self.desk.approve(group, reviewer=reviewer, reverse=reverse, exclude=exclude)

        positions = bitmaps.positions(ruling.verdict.applied)
        applied = [members[position] for position in positions]
        applied += [member for _, member in ruling.following()]
        assert exclude.isdisjoint(positions)
        assert not as_offered or len(positions) + len(exclude) == group.size
        assert all(self.model.allows(*member) for member in applied)
        assert len({(member.cluster, member.before) for member in applied}) == len(applied)

        before = self.model.values()
        excluded = {frozenset((members[at].before, members[at].after)) for at in exclude}
        self.model.verdicts[ruling.id] = Said(group.offer.question, True, applied, excluded)
        self.decided.add(group.id)
        changed = sum(old != new for old, new in zip(before, self.model.values(), strict=True))
        assert ruling.verdict.cells_changed == changed
        held = [(cluster, before[at]) for at, (cluster, _) in enumerate(self.model.cells)]
        after = self.model.values()
        self.model.verdicts[ruling.id].apart = [
            (one, other)
            for cluster, old, new, _ in map(members.__getitem__, exclude)
            for one, other in product(range(len(held)), repeat=2)
            if (held[one], held[other]) == ((cluster, old), (cluster, new))
            and after[one] != after[other]
        ]

    def _correct(self, group, reviewer, reverse, corrections):
        choices = {"reverse": reverse, "corrections": corrections}
        promised = effects.of(self.desk.review, group, Choices(**choices))
        ruling = self.desk.approve(group, reviewer=reviewer, **choices)

        may_follow = set()
        wanted = set()  # every change that the steward asked for
        for rewrite in Rewrites(group.offer.members):
            old, new = group.pair(rewrite.id, reverse)
            result = corrections.get(rewrite.id, new) or old
            clusters = group.clusters(rewrite.positions)
            may_follow |= {(cluster, rewrite.before) for cluster in clusters}
            wanted |= {(cluster, value, result) for cluster in clusters for value in (old, new)}
        done = ruling.done()
        results = {(cluster, result) for cluster, _, result in wanted}
        for cluster, old, new in {member[:3] for member in done} - wanted:
            assert (cluster, old) in may_follow
            assert (cluster, new) in results
        assert all(self.model.allows(*member) for member in done)
        assert len({member[:2] for member in done}) == len(done)

        before = self.model.values()
        self.model.verdicts[ruling.id] = Said(group.offer.question, True, done, set())
        self.model.verdicts[ruling.id].typed = ruling.that_fared(Outcome.CORRECTED)
        self.decided.add(group.id)
        changed = sum(old != new for old, new in zip(before, self.model.values(), strict=True))
        assert ruling.verdict.cells_changed == promised.cells_changed == changed

    def _undo(self, number):
        undo = self.desk.review.undo(Stamp(), number)
        assert undo.dependants == self.model.dependants(number)
        self.desk.ledger.add(undo)
        self.model.verdicts.pop(number, None)
        self.model.flags.pop(number, None)


TestReviewing = Reviewing.TestCase
TestReviewing.settings = settings(
    max_examples=100,
    stateful_step_count=30,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.too_slow],
)
