"""A review of one column under strategy `auto`."""

from array import array
from itertools import count, islice

from goldsmith.kernel import Column


class Review:
    def __init__(self, *clusters, **options):
        self.sizes = [len(cluster) for cluster in clusters]
        numbers = array(
            "I", [number for number, size in enumerate(self.sizes) for _ in range(size)]
        )
        self.column = Column(numbers, [value for values in clusters for value in values], **options)
        self.verdicts = count(1)

    def approve(self, proposal, reverse=False):
        """Takes a proposal or a rule. Returns the proposal and the members that applied."""
        if isinstance(proposal, str):
            proposal = self.column.match(proposal)
        applied = self.column.check(proposal.members, None, reverse, proposal.question).valid
        verdict = next(self.verdicts)
        self.column.approve(verdict, proposal.question, proposal.members, applied, reverse)
        return proposal, applied

    def answer_all(self, says_yes=lambda proposal: True, most=60):
        asked = []
        while proposal := self.column.propose():
            asked.append(proposal)
            assert len(asked) <= most
            if says_yes(proposal):
                self.approve(proposal)
            else:
                self.column.reject(proposal.question, proposal.members)
        return asked

    def members(self, rule):
        return changes(self.column.match(rule))

    def spread(self, rule, reverse=False):
        proposal, applied = self.approve(rule, reverse)
        return self.column.spread(proposal.question, proposal.members, applied, reverse)

    def clusters(self):
        values = iter(self.column.values())
        return [list(islice(values, size)) for size in self.sizes]


def changes(proposal):
    return {(member.before, member.after) for member in proposal.members}
