"""All three algorithms against a greedy recount over every program of every pair.

The values have no blanks, so the candidates are the pairs themselves. A column's pairs all lose
nothing or all clip words, so they are all as likely to be approved, and size alone ranks them.
Words repeat within a value, so a pair has several programs, and the choice among them matters.
"""

import random
import re
from collections import defaultdict
from itertools import product

import pytest

from tests.kernel.programs.reviewing import approve, column_of

WORDS = ["abcd", "efgh", "ijklm", "nopq", "ўфхц"]
CASES = {"upper": str.upper, "lower": str.lower, "title": str.title}


def words_of(value):
    return re.findall(r"\w+", value)


def structure(value):
    def shape(word):
        return next(name for name, cased in CASES.items() if cased(word[0]) == word[0])

    return re.sub(r"\w+", shape, value)


def programs(left, right):
    """Every way to make each word of `right` from one of `left`. Separators are constants."""

    def functions(target):
        for (number, word), (case, cased) in product(enumerate(words_of(left)), CASES.items()):
            if cased(word) == target:
                yield "SubStr", number, case
            if cased(word).startswith(target):
                yield "Prefix", number, case

    return product(*map(functions, words_of(right)))


def largest_groups(clusters, remaining):
    groups = defaultdict(set)
    for number in remaining:
        for left, right in (clusters[number], clusters[number][::-1]):
            for program in programs(left, right):
                groups[structure(left), structure(right), program].add(number)
    size = max(map(len, groups.values()))
    return [group for group in groups.values() if len(group) == size]


def random_clusters(rng, clip):
    def layout(separators):
        return [rng.choice(list(CASES.values())) for _ in range(3)], rng.choice(separators)

    def written(words, cases, separator):
        return separator.join(cased(word) for cased, word in zip(cases, words, strict=False))

    layouts = [(layout(["-", "/"]), layout([",", "::"])) for _ in range(rng.randint(1, 3))]
    clusters = []
    for _ in range(rng.randint(5, 60)):
        left = rng.choices(WORDS[: rng.randint(2, 5)], k=rng.randint(2, 3))
        right = rng.sample(left, len(left))
        if clip:
            right = [right[0][: rng.randint(2, 3)], *(w[: rng.randint(2, 5)] for w in right[1:])]
        sides = zip((left, right), rng.choice(layouts), strict=True)
        clusters.append(tuple(written(words, *how) for words, how in sides))
    return clusters


@pytest.mark.parametrize("algorithm", ["incremental", "early-termination", "one-shot"])
@pytest.mark.parametrize("clip", [False, True])
def test_each_group_is_a_largest_one_of_what_remains(algorithm, clip):
    for seed in range(25):
        rng = random.Random(seed)
        clusters = random_clusters(rng, clip)
        column = column_of(clusters, algorithm=algorithm)
        remaining = set(range(len(clusters)))
        for verdict in range(1, len(clusters) + 1):
            if not remaining:
                break
            proposal = column.propose()
            group = {member.cluster for member in proposal.members}
            assert group in largest_groups(clusters, remaining), (seed, proposal.question)
            remaining -= group
            if rng.random() < 0.5:
                approve(column, proposal, verdict)
            else:
                column.reject(proposal.question, proposal.members)
        assert not remaining
        assert column.propose() is None
