"""Searching, listing and profiling, through a real server."""

import pytest

from goldsmith_client import Assumption, ClusterIndex, InvalidInputError
from tests.end_to_end.samples import upload

ROWS = [
    ("17", "a1", "crm", "Zoë Müller", "Unit 10"),
    ("17", "a2", "web", "Müller, Zoë", "Unit 10"),
    ("170", "b1", "crm", "Acme Tools", "unit 9"),
    ("170", "b2", "web", "Acme Tools", "unit 9"),
    ("170", "b3", "erp", "Acme Tools", None),
    ("3", "c1", "crm", "Acme", "Boston"),
    ("3", "c2", "web", "Zenith Paints", "Perth"),
    ("3", "c3", "erp", "Quill", "Oslo"),
    ("3", "c4", "erp", "Quill", "Oslo"),
    (None, "d1", "web", "東京電力", ""),
]


@pytest.fixture
def session(client):
    records = [
        dict(zip(["cluster", "id", "from", "name", "place"], row, strict=True)) for row in ROWS
    ]
    return upload(client, records, id_column="id", source_column="from")


def ids(session, *query, **options):
    return [cluster.id for cluster in session.search(*query, **options).clusters]


@pytest.mark.parametrize(
    ("query", "options", "found"),
    [
        ("zoe MULLER", {}, ["17"]),
        ("acme", {}, ["3", "170"]),  # a whole value comes first
        ("acme oslo", {}, ["3"]),
        ("17", {}, ["17", "170"]),
        ("B3", {}, ["170"]),
        ("erp", {}, ["170", "3"]),
        ("京電", {}, [None]),
        ("oslo", {"column": "name"}, []),
        ("oslo", {"column": "place"}, ["3"]),
        ("Acme", {"exact": True}, ["3"]),
        ("acme", {"exact": True}, []),
        (".*", {}, []),
        ("", {"only": "disagreeing"}, ["17", "3"]),
        ("", {"only": "disagreeing", "column": "place"}, ["3"]),
        ("", {"order": "size"}, ["3", "170", "17", None]),
        ("", {"order": "disagreement", "limit": 2}, ["3", "17"]),
        ("", {"order": "doubt", "limit": 1}, ["3"]),
        ("", {"order": "value"}, ["3", "17", "170", None]),
        ("", {"order": "value", "order_column": "place"}, ["3", "170", "17", None]),
        ("", {"order": "value", "column": "place", "reverse": True}, ["17", "170", "3", None]),
        (
            "",
            {"order": "value", "column": "place", "order_column": "cluster"},
            ["3", "17", "170", None],
        ),
    ],
)
def test_clusters_are_found_and_ordered(session, query, options, found):
    assert ids(session, query, **options) == found


def test_a_query_need_not_have_what_keyboards_lack(client):
    held_and_typed = {
        "أَحمد": "احمد",
        "Stuy's": "Stuy’s",
        "L’Oréal": "l'oreal",
        "Łukasz Sørensen": "lukasz sorensen",
        "علي\u200cرضا": "علیرضا",
        "山田\u3000太郎": "山田 太郎",
        "A–1 ٤٢": "a-1 42",
    }
    session = upload(client, [{"cluster": name, "name": name} for name in held_and_typed])
    for held, typed in held_and_typed.items():
        assert ids(session, typed, column="name") == [held]


def test_amounts_go_by_their_size(client):
    rising = ["(1,300)", "-5", ".5", "1.25", "1,5", "$950", "1,200", "€1.200,50", "12 000"]
    rising += ["1.200.000", "$3.5M", "4.1E9", "USD 5 billion", "item 9", "Item 10"]
    session = upload(client, [{"cluster": text, "sum": text} for text in sorted(rising)])
    assert ids(session, order="value", column="sum") == rising


def test_a_column_that_is_not_standardized_can_disagree(client):
    rows = [{"cluster": 1, "name": "Ann", "city": city} for city in ("Ayr", "Oslo")]
    assert ids(upload(client, rows, columns=["name"]), only="disagreeing") == ["1"]


def test_pages_add_up_and_the_least_confident_come_first(session):
    pages = [session.search(order="confidence", offset=at, limit=3) for at in (0, 3, 6)]
    assert [(page.total, len(page.clusters)) for page in pages] == [(4, 3), (4, 1), (4, 0)]
    confidences = [cluster.confidence for page in pages for cluster in page.clusters]
    assert confidences == sorted(confidences) and confidences[0] < confidences[-1]


def test_a_search_follows_verdicts_and_still_finds_the_originals(session):
    assert ids(session, "gear") == []
    rule = session.approve(session.own_rule("name", "Tools", "Gear", word=True))
    override = session.set_golden_value("17", "place", "Vienna")
    session.flag("3", "three firms")
    assert ids(session, "gear") == ids(session, "tools") == ids(session, only="changed") == ["170"]
    assert ids(session, order="change", limit=1) == ["170"]
    assert ids(session, "Vienna", exact=True) == ids(session, only="overridden") == ["17"]
    assert [list(c.flags.values()) for c in session.search(only="flagged").clusters] == [
        ["three firms"]
    ]
    session.approve(session.own_rule("name", "Gear", "Cogs", word=True))
    assert (ids(session, "gear"), ids(session, "cogs")) == ([], ["170"])
    session.undo(rule)
    session.undo(override)
    assert ids(session, "cogs") == ids(session, "vienna") == []


def test_a_large_cluster_is_read_by_the_page(session):
    cluster = session.cluster(ClusterIndex(2), offset=1, limit=2)
    assert (cluster.size, [record.id for record in cluster.records]) == (4, ["c2", "c3"])


def test_bad_requests_name_their_cause(session):
    with pytest.raises(InvalidInputError, match="no value column 'nme'"):
        session.search("x", column="nme")
    with pytest.raises(InvalidInputError, match="no value column 'id'"):
        session.column_profiles("id")
    with pytest.raises(InvalidInputError, match="order must be"):
        session.search(order="best")


def test_a_profile_counts_values_and_picks_out_the_odd_ones(client):
    zips = [f"021{n:02}" for n in range(40)] + ["02100", "2139", "N/A", "N/A", " ", None]
    cities = ["Boston"] * 30 + ["New York"] * 13 + ["Salt Lake City"] * 2 + ["BOSTON"]
    prices = [str(3**n % 10 ** (n % 5 + 1)) for n in range(46)]
    rows = enumerate(zip(zips, cities, prices, strict=True))
    session = upload(
        client, [{"cluster": n // 2, "zip": z, "city": c, "price": p} for n, (z, c, p) in rows]
    )
    profiles = session.column_profiles()
    zip_code = profiles["zip"]
    assert (zip_code.record_count, zip_code.filled, zip_code.distinct) == (46, 44, 42)
    assert zip_code.disagreeing == 21
    assert zip_code.shapes == [("99999", 41, "02100"), ("9999", 1, "2139")]
    assert (zip_code.placeholders, zip_code.misfits) == ([("N/A", 2)], [("2139", 1)])
    assert profiles["city"].values[0] == ("Boston", 30)
    assert profiles["city"].misfits == [("BOSTON", 1)]
    assert profiles["price"].misfits == []

    session.approve(session.own_rule("zip", "2139", "02139"))
    now = session.column_profiles("zip")["zip"]
    assert (now.misfit_cells, now.cells_changed) == (0, 1)
    assert session.column_profiles("zip", original=True) == {"zip": zip_code}


@pytest.mark.parametrize(
    ("assumptions", "real", "disagreeing"),
    [
        ([], (4, 3, 1), ["b"]),
        ([Assumption("real", values=["N/A"])], (5, 4, 2), ["a", "b"]),
        (["exact"], (5, 4, 2), ["a", "b"]),
        ([Assumption("placeholder", values=["Oslo"])], (3, 2, 0), []),
    ],
)
def test_a_placeholder_disagrees_with_nothing(client, assumptions, real, disagreeing):
    cells = zip("aaabb", ["Boston", "Boston", "N/A", "Perth", "Oslo"], strict=True)
    rows = [{"cluster": cluster, "city": city} for cluster, city in cells]
    session = upload(client, rows, assumptions=assumptions)
    city = session.column_profiles()["city"]
    assert (city.filled, city.distinct, city.disagreeing) == (5, 4, 2)
    assert (city.real_filled, city.real_distinct, city.real_disagreeing) == real
    assert ids(session, only="disagreeing") == disagreeing


@pytest.mark.parametrize(
    ("usual", "other", "count", "is_odd"),
    [
        ("170 Elm Street", "42 Elm Street", 8, False),
        ("1700 Elm Street", "42 Elm Street", 1, False),
        ("170 Elm St, Boston 02139", "42 Elm St, Boston 02139", 1, False),
        ("170 Elm St, Boston 02139", "170 Elm St, Boston 2139", 1, True),
        ("32gb", "128gb", 1, False),
        ("29.98", "30.2", 1, False),
        ("85000", "120000", 8, False),
        ("02139", "2139", 8, True),
        ("02139", "021399", 1, True),
        ("503-555-0110", "503-55-0110", 1, True),
    ],
)
def test_the_length_of_a_number_matters_only_in_a_code(client, usual, other, count, is_odd):
    rows = [{"cluster": n, "v": v} for n, v in enumerate([usual] * 32 + [other] * count)]
    assert upload(client, rows).column_profiles()["v"].misfits == [(other, count)] * is_odd
