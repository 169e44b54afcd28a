"""Makes the specimens of a stored format: `python -m tests.formats.make_stores NEW_DIRECTORY`.

Those of a released format are never made again. Their worth is that an earlier release wrote them.
"""

import json
import sqlite3
import sys
import tempfile
from contextlib import closing, suppress
from pathlib import Path

from goldsmith_client import Client, ConflictError, SurvivorshipRule
from tests import redis_servers
from tests.formats import specimens
from tests.servers import Server

COLUMNS = ("cluster", "source", "id", "name", "street", "city", "seen", "orders", "tag", "country")
MADE_UP = [
    ("c1", "shop", "1", "Lee, Mary", "9 Elm St", "Ayr", "03/04/2020", "3", "new", "UK"),
    ("c1", "post", "1", "Mary Lee", "9 Elm Street", "AYR", "04/03/2020", "12", "N/A", "UK"),
    ("c1", "bank", "1", "M. Lee", "9 Elm St", None, "01/01/2019", "7", "loyal", "GB"),
    ("c2", "shop", "2", "Smith, James", "14 Oak St", "Bude", "02/02/2021", "1", "", "UK"),
    ("c2", "post", "2", "James Smith", "14 Oak Street", "BUDE", "02/02/2022", "2", "new", "UK"),
    ("c3", "shop", "3", "Müller, Zoë", "2 Ash Ave", "Köln", "05/06/2018", "40", "=1+1", "DE"),
    ("c3", "post", "3", "Zoë Müller", "2 Ash Avenue", "Koln", None, "007", "a\nb", "DE"),
    ("c4", "shop", "4", "Chen, Wei", "7 Fir St", "北京", "07/08/2017", "5", "🙂", "CN"),
    ("c4", "bank", "4", "Wei Chen", "7 Fir Street", "北京", "08/07/2017", "6", None, "CN"),
    ("c5", "shop", "5", "OLGA PETROV", "3 Yew Rd.", "Perm", "09/09/2016", "8", "new", "RU"),
    ("c5", "post", "5", "Olga Petrov", "3 Yew Rd", "Perm", "10/09/2016", "9", "new", "RU"),
    ("c6", "shop", "6", "Quinn, Nora", "05 Bay Lane", "Cork", "11/11/2015", "2", "old", "IE"),
    ("c6", "bank", "6", "Nora Quinn", "5 Bay Lane", "Cork", "12/11/2015", "2", "old", "IE"),
    ("c7", "shop", "7", "Park, Ada", "1 Box St", "Hull", "01/02/2014", "1", "old", "UK"),
    (None, "post", "8", "Tariq Haddad", "8 Lime Street", "", "", "", "", ""),
]
RECORDS = [dict(zip(COLUMNS, row, strict=True)) for row in MADE_UP]
ROLES = {"cluster_column": "cluster", "source_column": "source", "id_column": "id"}


def review_by_hand(client):
    session = client.create_session(
        RECORDS,
        **ROLES,
        session_id="by-hand",
        columns=["name", "street", "city"],
        survivorship={
            "name": ["longest", "most_frequent"],
            ("street", "city"): SurvivorshipRule("source_priority", sources=["post", "shop"]),
            "seen": SurvivorshipRule("most_recent", date_column="seen", day_first=True),
            "orders": ["largest", "smallest", "shortest"],
            "tag": "all_distinct",
        },
        default_survivorship="truth_discovery",
        blank_markers=["N/A"],
        question_budget=50,
        labels={"about": "made-up records"},
    )
    first, second = (client.session(session.id, reviewer=name) for name in ("first", "second"))

    first.skip(first.next_group(column="name"))
    group = second.next_group(column="name")
    approval = second.approve(group, exclude=group.examples[:1])
    with suppress(ConflictError):
        second.approve(second.house_style(approval))
    first.approve(first.next_group(column="street"), reverse=True)
    first.undo(first.approve(first.next_group(column="city")))
    first.reject(first.next_group(column="street"))

    # With all of its clusters flagged, a group is retired.
    flags = [first.flag(member, "two people") for member in first.members(first.next_group())]
    first.approve(first.next_group())
    first.undo(flags[0])
    first.flag("c7", "moved away")
    second.set_golden_value("c2", "city", "Bude Haven")
    second.set_golden_value("c4", "country", None)
    second.next_group()
    return session


def first_release(client):
    rules = review_by_hand(client).export_rules()
    options = {**ROLES, "default_survivorship": ["most_frequent", "longest"]}
    client.create_session(RECORDS, **options, session_id="by-rules", rules=rules)
    plain = client.create_session(
        RECORDS, **options, session_id="programs", columns=["name"], strategy="programs"
    )
    plain.approve(plain.next_group())


def fill(server, review, describe):
    """Returns the output and the times. Stopping the server writes the checkpoints."""
    server.start()
    try:
        with Client(server.address) as client:
            review(client)
            return describe(client), specimens.times(client)
    finally:
        server.stop()


def write(target, review=first_release, describe=specimens.output):
    with tempfile.TemporaryDirectory() as directory:
        scratch = Path(directory)
        output, sqlite_times = fill(Server(scratch), review, describe)
        with closing(sqlite3.connect(scratch / "sessions.db")) as database:
            database.execute("VACUUM INTO ?", [str(target / "sqlite.db")])
        with redis_servers.single(scratch) as redis:
            same_output, redis_times = fill(Server(scratch, store=redis.url), review, describe)
            dump = specimens.dump_redis(redis.primary().client)
    assert same_output == output

    (target / "redis.json").write_text(json.dumps(dump, indent=1) + "\n")
    times = {"sqlite": sqlite_times, "redis": redis_times}
    (target / "times.json").write_text(json.dumps(times, indent=1) + "\n")
    specimens.record(target / "output.jsonl", output)


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    write(Path(sys.argv[1]))
