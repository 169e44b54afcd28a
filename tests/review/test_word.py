"""A verdict does what its preview showed, and what a steward decided lasts."""

import random
from collections import Counter

import pytest

from goldsmith.kernel.rewrites import Rewrites
from goldsmith.model.rulebook import exact
from goldsmith.review import bitmaps, effects
from goldsmith.review.approving import Choices
from goldsmith.review.choosing import Scope
from goldsmith.review.entries import Stamp
from goldsmith.review.ledger import Group
from goldsmith.review.rulings import Outcome
from tests.review.samples import Desk

NAMES = ["Acme", "Bolt", "Corvus", "Dyne", "Émile", "Fjord", "Gallo"]
TRADES = [("International", "Intl", "Intern."), ("Laboratories", "Labs", "Lab.")]
SUFFIXES = [("N.V.", "NV", "N. V.", ""), ("Incorporated", "Inc", "Inc.", "")]


def firms(chance, count=14):
    def spelling(name, trade, suffix):
        if chance.random() < 0.1:
            name = name[:2] + name[3:]
        comma = chance.choice([" ", " ", ", "])
        text = f"{name} {chance.choice(trade)}{comma}{chance.choice(suffix)}".rstrip(", ")
        return chance.choice([str, str, str, str.upper, str.lower])(text)

    clusters = []
    for _ in range(count):
        parts = chance.choice(NAMES), chance.choice(TRADES), chance.choice(SUFFIXES)
        clusters.append([spelling(*parts) for _ in range(chance.randint(1, 7))])
    return clusters


class Steward:
    """Answers at random, and holds each verdict to its preview and to all that came before."""

    def __init__(self, clusters, chance):
        self.desk, self.chance = Desk(clusters), chance
        self.review, self.clusters = self.desk.review, self.desk.review.table.clusters
        self.apart = {}  # by verdict: pairs of records
        self.typed = {}  # by verdict: records, and their values
        self.rejected = {}  # by verdict: its rewrites
        self.seen = Counter()

    def golden(self):
        return self.review.result().golden_column("value").to_pylist()

    def step(self):
        chance, desk = self.chance, self.desk
        group = desk.next(scope=Scope.ANY)
        if chance.random() < 0.1:
            word, result = chance.choice(
                [("Inc", "Incorporated"), ("NV", "N.V."), ("Labs", "Lab.")]
            )
            group = desk.own_rule(exact.word_rule(word, result))
        if not isinstance(group, Group):
            return
        pairs = {frozenset(member[1:3]) for member in group.offer.members}
        if not group.offer.was_requested:
            assert not any(earlier <= pairs for earlier in self.rejected.values())
        if chance.random() < 0.2:
            self.rejected[desk.reject(group).id] = pairs
            return
        self.interrupt(group)
        self.approve(group, self.choices(group))
        self.check_that_decisions_hold()

    def interrupt(self, group):
        """A colleague flags one of the group's clusters, or undoes a verdict."""
        luck, ledger = self.chance.random(), self.desk.ledger
        if luck < 0.05:
            record = self.review.table.records_of(group.offer.members[0].cluster)[0]
            ledger.add(self.review.flag(Stamp(), record, ""))
        elif luck < 0.12 and (standing := ledger.standing("value")):
            undone = self.chance.choice(standing)
            self.desk.undo(undone)
            self.rejected.pop(undone.id, None)
            self.apart.pop(undone.id, None)
            # What was typed over the undone verdict's work goes with it.
            for number in [number for number in self.typed if number >= undone.id]:
                del self.typed[number]

    def choices(self, group):
        chance = self.chance
        listed = list(Rewrites(group.offer.members))
        picked = chance.sample(listed, min(len(listed), chance.randint(0, 4)))
        left_out = [each.id for each in picked if chance.random() < 0.5]
        corrections = {
            each.id: chance.choice([None, f"typed  inc {each.id}", chance.choice(listed).before])
            for each in picked
            if each.id not in left_out
        }
        return Choices(chance.random() < 0.2, (), left_out, corrections)

    def shown(self, group, choices, effect):
        """What a screen would say that a yes does, by cluster and value."""
        said = {}
        following = {(each.rewrite_id, each.before): each for each in effect.following}
        for rewrite in Rewrites(group.offer.members):
            before, after = group.pair(rewrite.id, choices.reverse)
            moves = {before: after}
            if choices.corrections.get(rewrite.id, after) != after:
                result = choices.corrections[rewrite.id] or before
                moves = {before: result, after: result}
            lapsing = sum(each.members for each in effect.lapsing if each.rewrite_id == rewrite.id)
            if rewrite.id not in choices.exclude_rewrites:
                results = {each.after for each in effect.following if each.rewrite_id == rewrite.id}
                follows = (rewrite.id, rewrite.before) in following
                said[rewrite.id] = moves, results if follows else set(), lapsing
        return said

    def approve(self, group, choices):
        effect = effects.of(self.review, group, choices)
        before, golden = self.desk.values(), self.golden()
        ruling = self.desk.approve(group, **vars(choices))
        after = self.desk.values()

        changed = [record for record in range(len(before)) if before[record] != after[record]]
        assert len(changed) == effect.cells_changed == ruling.verdict.cells_changed
        moved = {
            c: pair
            for c, pair in enumerate(zip(golden, self.golden(), strict=True))
            if pair[0] != pair[1]
        }
        assert len(moved) == effect.golden_changes
        assert all(moved[c.cluster_index] == (c.before, c.after) for c in effect.examples)
        lapsed = ruling.that_fared(Outcome.LAPSED)
        assert len(lapsed) == ruling.lapsed == sum(each.members for each in effect.lapsing)

        # Cell for cell: each change was on the screen, and each rewrite on it was made or marked.
        made = {(self.clusters[record], before[record]): after[record] for record in changed}
        explained = set()
        listed = {each.id: each for each in Rewrites(group.offer.members)}
        for rewrite_id, (moves, results, lapsing) in self.shown(group, choices, effect).items():
            rewrite, done = listed[rewrite_id], 0
            wanted = {*moves.items(), *((rewrite.before, result) for result in results)}
            for cluster in group.clusters(rewrite.positions):
                own = {(cluster, old) for old, new in wanted if made.get((cluster, old)) == new}
                explained |= own
                stays = moves.get(rewrite.before) == rewrite.before  # and only leads the others
                done += bool(own) or stays
            assert done >= len(rewrite.positions) - lapsing
        assert explained == made.keys()

        def holding(values, cluster, value):
            return [r for r in self.review.table.records_of(cluster) if values[r] == value]

        left_out = map(group.offer.members.__getitem__, bitmaps.positions(ruling.verdict.excluded))
        self.apart[ruling.id] = [
            (one, other)
            for cluster, old, new, _ in left_out
            for one in holding(before, cluster, old)
            for other in holding(before, cluster, new) or holding(after, cluster, new)
        ]
        typed = {
            record: value
            for cluster, value in ruling.typed()
            for record in holding(after, cluster, value)
        }
        # Only the steward's own correction may take back what was typed.
        corrected = {member[:2] for member in ruling.that_fared(Outcome.CORRECTED)}
        for earlier in self.typed.values():
            for record in [r for r in earlier if (self.clusters[r], before[r]) in corrected]:
                del earlier[record]
        self.typed[ruling.id] = typed
        self.seen.update(
            following=len(effect.following),
            lapsing=len(effect.lapsing),
            typed=len(typed),
            apart=len(self.apart[ruling.id]),
            golden=effect.golden_changes,
        )

    def check_that_decisions_hold(self):
        values = self.desk.values()
        for pairs in self.apart.values():
            assert all(values[one] != values[other] for one, other in pairs)
        for typed in self.typed.values():
            assert {record: values[record] for record in typed} == typed


@pytest.mark.parametrize("seed", range(6))
def test_in_random_reviews_each_verdict_is_its_preview_and_lasts(seed):
    seen = Counter()
    for trial in range(10):
        chance = random.Random(f"{seed} {trial}")
        steward = Steward(firms(chance), chance)
        for _ in range(20):
            steward.step()
        steward.review.close()
        seen += steward.seen
    assert len(seen) == 5, "the reviews met every kind of departure and decision"
