"""The kernel against a naive twin, on seeded random records.

The twin knows what each made-up text means, so it reads nothing. Under truth discovery it leaves
close calls open.
"""

import random
from collections import Counter, defaultdict

import pytest

from goldsmith.records.survivorship import Kind, SurvivorshipRule
from tests.golden.choosing import golden_of, results_of

COLUMNS = ("cluster", "source", "seen", "value")
SOURCES = ("crm", "web", "fax", "erp", "pos", None)
DAYS = {"2019-03-25": 1, "25 Mar 2019": 1, "2020-01-15": 2, "Feb 3, 2021": 3, "soon": None}
AMOUNTS = {"7": 7, "007": 7, "٧": 7, "12": 12, "12.5": 12.5, "-3": -3, "100": 100, "ask": None}
RULES = [
    *map(SurvivorshipRule, (Kind.MOST_FREQUENT, Kind.LONGEST, Kind.SHORTEST)),
    *map(SurvivorshipRule, (Kind.LARGEST, Kind.SMALLEST)),
    SurvivorshipRule(Kind.MOST_RECENT, date_column="seen"),
    SurvivorshipRule(Kind.OLDEST, date_column="seen"),
    SurvivorshipRule(Kind.SOURCE_PRIORITY, sources=("web", "crm")),
]
MEANINGS = {
    form: forms[0]
    for forms in (
        ("Harbour View", "HARBOUR VIEW", "harbour-view", " Harbour  View"),
        ("Quince Mill", "Quince Mill.", "quince mill"),
        ("Zürich", "Zurich", "Z&uuml;rich"),
        ("9:05 PM", "21:05", "9:05pm"),
        ("Oxted",),
    )
    for form in forms
}
PLACEHOLDERS = ("#N/A", "unknown")


def clusters_of(rows):
    clusters = defaultdict(list)
    for row in rows:
        clusters[row[0]].append(row)
    return clusters


def records(rng, values):
    return [
        (str(rng.randrange(40)), rng.choice(SOURCES), rng.choice([*DAYS, None]), rng.choice(values))
        for _ in range(240)
    ]


def rank(rule, row, running, voters):
    """Higher is better, and None is last."""
    _, source, seen, value = row
    match rule.kind:
        case Kind.MOST_FREQUENT:
            return tuple(sum(other[3] == value for other in among) for among in (running, voters))
        case Kind.SOURCE_PRIORITY:
            return -rule.sources.index(source) if source in rule.sources else None
        case Kind.LONGEST | Kind.SHORTEST:
            size = len(value)
        case Kind.LARGEST | Kind.SMALLEST:
            size = AMOUNTS[value]
        case _:
            size = DAYS.get(seen)
    return -size if size and rule.kind in (Kind.SHORTEST, Kind.SMALLEST, Kind.OLDEST) else size


def survivors(rows, rules):
    running = voters = [row for row in rows if (row[3] or "").strip()]
    for rule in rules:
        ranks = [rank(rule, row, running, voters) for row in running]
        best = max((each for each in ranks if each is not None), default=None)
        running = [row for row, each in zip(running, ranks, strict=True) if each == best]
    return sorted({row[3] for row in running})


@pytest.mark.parametrize("seed", range(40))
def test_a_chain_of_rules_leaves_what_the_twin_leaves(seed):
    rng = random.Random(seed)
    rows, rules = records(rng, [*AMOUNTS, None, " "]), rng.sample(RULES, rng.randint(1, 3))
    expected = {name: survivors(own, rules) for name, own in clusters_of(rows).items()}
    assert golden_of(results_of(rows, *rules, "all_distinct", columns=COLUMNS)) == expected
    for name, value in golden_of(results_of(rows, *rules, columns=COLUMNS)).items():
        assert value in (expected[name] or [None])


def votes(rows):
    """A source has one vote, which its records share. A record with no source has its own."""
    said = [
        (source or place, MEANINGS[v]) for place, (_, source, v) in enumerate(rows) if v in MEANINGS
    ]
    spoken, tally = Counter(voice for voice, _ in said), Counter()
    for voice, meaning in said:
        tally[meaning] += 1 / spoken[voice]
    return tally


@pytest.mark.parametrize("seed", range(20))
def test_truth_discovery_elects_the_meaning_with_the_most_votes(seed):
    rng = random.Random(seed)
    values = [*MEANINGS, *PLACEHOLDERS, None]
    # Sources of one cluster alone, of which nothing can be learned, so that votes weigh the same.
    rows = [(c, s and f"{s}-{c}", value) for c, s, _, value in records(rng, values)]
    results = results_of(rows, columns=("cluster", "source", "value"))
    golden, outright = golden_of(results), 0
    for name, own in clusters_of(rows).items():
        if tally := votes(own):
            close = [m for m, count in tally.items() if count > max(tally.values()) - 0.4]
            assert MEANINGS[golden[name]] in close, own
            outright += len(close) == 1 < len(tally)
    assert outright > 10
    assert (
        golden_of(results_of(rng.sample(rows, len(rows)), columns=results.table.columns)) == golden
    )
