"""A reviewer's first waits on a table of many columns, through gRPC.

python -m benchmarks.wide [--records 20000] [--columns 300] [--scope any]

The records are made up, so this needs no data. The columns are of ten kinds in turn. The reviewer
approves every question. The first wait runs from the start of the upload, and each later one from
sending a verdict.
"""

import argparse
import random
import tempfile
import time
from importlib import import_module
from pathlib import Path
from typing import Any

import pyarrow as pa

from benchmarks import rig
from goldsmith_client import Client

SOURCES = ("crm", "billing", "web", "support")
BLANK_SHARE, TYPO_SHARE = 0.06, 0.03
CLUSTER_SIZES = (1, 1, 1, 2, 2, 3, 3, 4, 5, 8)

Spellings = tuple[str, str, str, str]  # of one value, by source


def word(draw: random.Random, syllables: int = 2) -> str:
    pairs = (draw.choice("bdfghklmnprstv") + draw.choice("aeiou") for _ in range(syllables))
    return "".join(pairs).title() + draw.choice("lnrs")


def name(draw: random.Random) -> Spellings:
    first, last = word(draw), word(draw, 3)
    return f"{first} {last}", f"{last}, {first}", f"{first[0]}. {last}", f"{first} {last}"


def street(draw: random.Random) -> Spellings:
    start = f"{draw.randrange(1, 9999)} {word(draw)}"
    full, short = draw.choice([("Street", "St"), ("Avenue", "Ave"), ("Road", "Rd")])
    return f"{start} {full}", f"{start} {short}", f"{start} {full}", f"{start} {full}".upper()


def phone(draw: random.Random) -> Spellings:
    area = draw.choice([212, 312, 415])
    office, line = draw.randrange(200, 999), draw.randrange(1000, 9999)
    dashed = f"{area}-{office}-{line}"
    return dashed, f"({area}) {office}-{line}", dashed.replace("-", ""), dashed


def date(draw: random.Random) -> Spellings:
    year, month, day = map(draw.randrange, (1950, 1, 1), (2025, 13, 29))
    iso = f"{year}-{month:02}-{day:02}"
    return iso, f"{month:02}/{day:02}/{year}", iso, iso


def email(draw: random.Random) -> Spellings:
    address = f"{word(draw)}.{word(draw, 3)}@example.com"
    return address.lower(), address.lower(), address, address.lower()


def status(draw: random.Random) -> Spellings:
    label = draw.choice(["Active", "Closed", "On hold", "Pending", "Suspended"])
    return label, label, label.lower(), label


def amount(draw: random.Random) -> Spellings:
    number = draw.randrange(100, 10_000_000) / 100
    return f"{number:.2f}", f"{number:,.2f}", f"{number:.2f}", f"{number:.2f}"


def code(draw: random.Random) -> Spellings:
    return (f"{draw.choice('ABCK')}-{draw.randrange(100_000):05}",) * 4


def flag(draw: random.Random) -> Spellings:
    return (draw.choice(["yes", "no"]),) * 4


def note(draw: random.Random) -> Spellings:
    text = " ".join(word(draw) for _ in range(4)).capitalize() if draw.random() < 0.2 else ""
    return text, "", text, text


KINDS = name, street, phone, date, email, status, amount, code, flag, note


def generate(records: int, columns: int, seed: int = 0) -> Any:
    """An Arrow table. Each source has its own habits, and any may have a typo or a blank."""
    draw = random.Random(seed)
    clusters: list[int] = []
    while len(clusters) < records:
        clusters += [clusters[-1] + 1 if clusters else 0] * draw.choice(CLUSTER_SIZES)
    del clusters[records:]
    sources = [draw.randrange(len(SOURCES)) for _ in clusters]

    def entered(text: str) -> str:
        lot = draw.random()
        if lot < TYPO_SHARE and len(text) > 3 and text[at := draw.randrange(len(text))].islower():
            return text[:at] + draw.choice("aeiourstn") + text[at + 1 :]
        return "" if lot > 1 - BLANK_SHARE else text

    table = {"cluster_id": list(map(str, clusters)), "source": [SOURCES[n] for n in sources]}
    for place in range(columns):
        kind = KINDS[place % len(KINDS)]
        values = [kind(draw) for _ in range(clusters[-1] + 1)]
        cells = [entered(values[c][source]) for c, source in zip(clusters, sources, strict=True)]
        table[f"{kind.__name__}_{place // len(KINDS) + 1}"] = cells
    return pa.table(table)


def measure(client: Client, table: Any, questions: int, scope: Any) -> tuple[float, list[float]]:
    """In seconds: the upload, and the wait for each question."""
    start = time.perf_counter()
    session = client.create_session(table, cluster_column="cluster_id", source_column="source")
    upload, waits = time.perf_counter() - start, list[float]()
    while len(waits) < questions and (group := session.next_group(scope=scope)):
        waits.append(time.perf_counter() - start)
        start = time.perf_counter()
        session.approve(group)
    return upload, waits


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--records", type=rig.positive, default=20_000)
    parser.add_argument("--columns", type=rig.positive, default=300)
    parser.add_argument("--questions", type=rig.positive, default=10)
    parser.add_argument("--scope", choices=("cluster", "any"), default="cluster")
    options = parser.parse_args()
    table = generate(options.records, options.columns)
    with tempfile.TemporaryDirectory() as home:
        server = import_module("tests.servers").Server(Path(home)).start()
        try:
            with Client(server.address, timeout=None) as client:
                upload, waits = measure(client, table, options.questions, options.scope)
        finally:
            server.kill()
    print(f"upload      {upload:6.2f} s")
    for number, wait in enumerate(waits, 1):
        print(f"question {number:<3}{wait:6.2f} s")


if __name__ == "__main__":
    main()
