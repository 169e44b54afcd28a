"""A column under strategy `programs`, and a reviewer's verdicts on it."""

from array import array

from goldsmith.kernel import Column


def column_of(clusters, **options):
    numbers = array("I", [number for number, cluster in enumerate(clusters) for _ in cluster])
    values = [value for cluster in clusters for value in cluster]
    return Column(numbers, values, strategy="programs", **options)


def every(members):
    return b"\xff" * ((len(members) + 7) // 8)


def approve(column, proposal, verdict=1, reverse=False):
    applied = column.check(proposal.members, reverse=reverse).valid
    column.approve(verdict, proposal.question, proposal.members, applied, reverse)


def changes(proposal):
    return {(member.before, member.after) for member in proposal.members}


def pairs(proposal):
    return {frozenset(change) for change in changes(proposal)}


def unordered(clusters):
    return {frozenset(cluster) for cluster in clusters}


def rejecting_all(column):
    """Every proposal, for a reviewer who says no."""
    proposals = []
    while proposal := column.propose():
        assert proposal.question not in [earlier.question for earlier in proposals]
        proposals.append(proposal)
        column.reject(proposal.question, proposal.members)
    return proposals


def approving_all(column, most=50):
    proposals = []
    while proposal := column.propose():
        proposals.append(proposal)
        assert len(proposals) <= most
        approve(column, proposal, len(proposals))
    return proposals
