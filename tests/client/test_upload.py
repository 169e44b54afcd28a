import datetime
import decimal
import sqlite3

import pytest

from goldsmith_client import InvalidInputError, NotFoundError
from tests.end_to_end.samples import column, names, upload


def test_values_become_text_and_only_none_and_nan_are_missing(either):
    cases = [
        (0, "0"),
        (False, "False"),
        (9.5, "9.5"),
        ("007", "007"),
        ("", ""),
        ("nan", "nan"),
        (None, None),
        (float("nan"), None),
        (decimal.Decimal("1.50"), "1.50"),
        (datetime.date(2020, 4, 3), "2020-04-03"),
        ("Jörg".encode(), "Jörg"),
        (["a", 1], '["a", 1]'),
        (" a\x00\t\r\n😀 ", " a\x00\t\r\n😀 "),
    ]
    session = upload(either, [{"cluster": 0, "v": given} for given, _ in cases], columns=[])
    assert column(session, "v") == [text for _, text in cases]
    assert [cluster.id for cluster in session.consolidate()] == ["0"]


def test_a_column_may_first_appear_in_a_late_record(either):
    records = [{"cluster": n, "a": "x"} for n in range(1000)] + [{"b": "y"}]
    session = upload(either, iter(records))
    assert session.status().columns == ("cluster", "a", "b")
    assert column(session, "a") == ["x"] * 1000 + [None]
    assert column(session, "b") == [None] * 1000 + ["y"]
    assert list(session.consolidate())[-1].id is None


def test_an_iterator_may_refill_one_mapping(either):
    def refilled():
        record = {"cluster": "c"}
        for record["v"] in "abc":
            yield record

    assert column(upload(either, refilled()), "v") == ["a", "b", "c"]


def test_records_may_come_from_a_cursor_that_is_tied_to_its_thread(client):
    database = sqlite3.connect(":memory:")
    database.row_factory = sqlite3.Row
    cursor = database.execute("SELECT 1 AS cluster, 'a' AS v UNION ALL SELECT 1, NULL")
    assert column(upload(client, cursor), "v") == ["a", None]


def test_an_iterator_that_raises_stores_nothing(either):
    def failing():
        yield from names() * 200
        raise OSError("the disk went away")

    with pytest.raises(OSError, match="the disk went away"):
        upload(either, failing(), session_id="failing")
    with pytest.raises(NotFoundError):
        either.session("failing")
    upload(either, names(), session_id="failing").delete()


def test_batches_stay_small_when_records_suddenly_grow(relayed, relay):
    values = ["a"] * 300 + [f"{n}é" + "x" * 40_000 for n in range(200)]
    session = upload(relayed, [{"cluster": n, "v": v} for n, v in enumerate(values)], columns=[])
    [call] = relay.calls["CreateSession"]
    assert max(map(len, call.requests)) < 4 << 20 < sum(map(len, call.requests))
    assert column(session, "v") == values


def test_a_refusal_ends_an_endless_upload(either):
    def endless():
        while True:
            yield {"cluster": "c", "v": "x" * 100}

    with pytest.raises(InvalidInputError, match="session"):
        upload(either, endless(), session_id="no spaces\nor breaks")


@pytest.mark.parametrize(
    ("records", "cause"),
    [
        ("people.csv", "not str"),
        ({"cluster": [1]}, "not dict"),
        (None, "not NoneType"),
        ([{"cluster": 1}, ("a", "b")], "Record 1 is a tuple"),
        ([{"cluster": 1}, {"cluster": 1, None: ["stray"]}], "Record 1 .*restkey"),
        ([{}], "Record 0 has no columns"),
        ([{"cluster": 1, "v": "ok"}, {"cluster": 1, "v": "\udce9"}], "'v' of record 1 .*Unicode"),
        ([{"cluster": 1, "v": b"\xe9"}], "'v' of record 0 .*Unicode"),
    ],
)
def test_records_that_cannot_be_sent_are_named(client, records, cause):
    with pytest.raises(InvalidInputError, match=cause):
        upload(client, records)


@pytest.mark.parametrize("options", [{"strategy": "best"}, {"survivorship": {"name": "best"}}])
def test_an_unknown_choice_is_refused_with_the_known_ones(client, options):
    with pytest.raises(InvalidInputError, match=r"'best'.*(programs|longest)"):
        upload(client, names(), **options)
