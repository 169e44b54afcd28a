"""How long a search of made-up records takes, from the client's call to its page of clusters.

The first search of a session builds the index, and the first after a verdict mends it, so those are
given apart. The others are medians, and for an ordered list are of a further page.
"""

import argparse
import random
import statistics
import tempfile
import time
from collections.abc import Iterator
from typing import Any

from benchmarks import rig
from goldsmith.cli.embedded import embedded
from goldsmith_client import Session

_SYLLABLES = (
    "ba",
    "del",
    "fi",
    "gor",
    "ka",
    "lu",
    "mé",
    "nor",
    "pe",
    "ri",
    "sto",
    "vin",
    "wa",
    "zu",
)
_SEARCHES: dict[str, dict[str, Any]] = {
    "a rare word": {"query": "gorvinmesto"},
    "two words": {"query": "Balu Kanor"},
    "a record's id": {"query": "r-777"},
    "a word in every cluster": {"query": "street"},
    "nothing": {"query": "qqq"},
    "a page far into the list": {"offset": 5000},
    "the least confident": {"order": "confidence"},
    "the most doubtful": {"order": "doubt"},
    "the most disagreement": {"order": "disagreement"},
}


def records(count: int, cluster_size: int) -> Iterator[dict[str, object]]:
    luck = random.Random(1)

    def word(syllables: int) -> str:
        return "".join(luck.choices(_SYLLABLES, k=syllables)).title()

    for position in range(count):
        if position % cluster_size == 0:
            name, street, city = f"{word(5)} {word(3)}", f"{position % 997} {word(3)}", word(3)
            kind = "Street"
        yield {
            "cluster": position // cluster_size,
            "id": f"r-{position}",
            "name": f"{name} {luck.choice(['Ltd', 'Limited'])}",
            "street": f"{street} {kind}",
            "city": city,
        }
        kind = luck.choice(["Street", "St"])


def milliseconds(session: Session, **search: Any) -> float:
    started = time.perf_counter()
    session.search(**search)
    return (time.perf_counter() - started) * 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=rig.positive, default=1_000_000)
    parser.add_argument("--cluster-size", type=rig.positive, default=4)
    parser.add_argument("--runs", type=rig.positive, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home, embedded(f"sqlite:///{home}/search.db") as client:
        made_up = records(options.records, options.cluster_size)
        session = client.create_session(made_up, cluster_column="cluster", id_column="id")
        print(f"{'':<28}{'first ms':>10}{'median ms':>11}{'clusters':>10}")
        for name, search in _SEARCHES.items():
            first, *later = (milliseconds(session, **search) for _ in range(options.runs + 1))
            found = session.search(**search).total
            print(
                f"{name:<28}{first:>10.0f}{statistics.median(later):>11.0f}{found:>10,}", flush=True
            )
        for name, word in (("after a large verdict", "St"), ("after a small verdict", "77")):
            if group := session.own_rule("street", word, f"{word}.", word=True):
                session.approve(group)
            print(f"{name:<28}{milliseconds(session, query='Balu Kanor'):>10.0f}")


if __name__ == "__main__":
    main()
