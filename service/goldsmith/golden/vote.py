"""The majority vote."""

from collections import Counter
from collections.abc import Sequence

from goldsmith.review.table import Value


def majority(clusters: Sequence[int], values: Sequence[Value], cluster_count: int) -> list[Value]:
    """Each cluster's most frequent value, or None where it has only blanks.

    A tie goes to the longer value, which tends to say more, and then to the first by code point,
    so the order of the records never matters.
    """
    winners: list[Value] = [None] * cluster_count
    most = [0] * cluster_count
    for (cluster, value), votes in Counter(zip(clusters, values, strict=True)).items():
        if votes < most[cluster] or not value or value.isspace():
            continue
        rival = winners[cluster]
        if rival is None or votes > most[cluster] or (-len(value), value) < (-len(rival), rival):
            winners[cluster], most[cluster] = value, votes
    return winners
