"""goldsmith.Model and goldsmith.local(), as a notebook uses them."""

import json
import pickle
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import goldsmith
from benchmarks.models import review_plainly
from goldsmith.engine.unknown import Unknown
from tests.end_to_end.clusters import book, records_of, start
from tests.end_to_end.samples import approve_all, upload
from tests.engine import samples

SWAPS = [["Lee, Mary", "Mary Lee"], ["Smith, James", "James Smith"], ["Chen, Wei", "Wei Chen"]]


@pytest.fixture(scope="module")
def reviewed():
    rows = samples.records(random.Random(0))
    with goldsmith.local() as client:
        session = samples.start(client, rows, id_column="id")
        review_plainly(session, random.Random(0), 10)
        session.set_golden_value("c1", "name", "Dr No")
        return rows, goldsmith.Model.from_bytes(session.export_model())


def model_of(session, **options):
    return goldsmith.Model.from_bytes(session.export_model(**options))


def applied(model, clusters):
    values = iter(model.apply(records_of(clusters)).standardized["value"].to_pylist())
    return [[next(values) for _ in cluster] for cluster in clusters]


def test_every_kind_of_table_gives_the_same(reviewed):
    rows, model = reviewed
    wanted = model.apply(rows)
    typed = [row | {"id": int(row["id"]), "year": int(row["year"])} for row in rows]
    table = pa.Table.from_pylist(typed)
    encoded = table.set_column(3, "name", table["name"].dictionary_encode())
    chunked = pa.concat_tables([table.slice(0, 5), table.slice(5)])
    sliced = pa.Table.from_pylist(rows[:3] + rows).slice(3)

    for records in (
        *(iter(typed), pd.DataFrame(typed), pd.DataFrame(typed, dtype=object)),
        *(pl.DataFrame(typed), pl.DataFrame(typed).lazy()),
        *(table.to_reader(), encoded, chunked, sliced),
    ):
        result = model.apply(records)
        assert result.golden.equals(wanted.golden)
        assert result.standardized.equals(wanted.standardized)
    assert wanted.cells_changed
    assert model.apply([]).golden.schema == wanted.golden.schema


def test_a_model_survives_a_file_and_a_pickle_and_threads_share_it(reviewed, tmp_path):
    rows, model = reviewed
    model.save(tmp_path / "model")
    again = pickle.loads(pickle.dumps(goldsmith.Model.load(tmp_path / "model")))

    with ThreadPoolExecutor(4) as pool:
        tables = list(pool.map(lambda _: again.apply(rows).golden, range(8)))

    assert bytes(again) == model.to_bytes()
    assert [path.name for path in tmp_path.iterdir()] == ["model"]
    assert all(table.equals(model.apply(rows).golden) for table in tables)


@pytest.mark.parametrize(
    ("records", "words"),
    [
        ([{"cluster": 1, "id": 1, "nmae": "x"}], "lack the model's columns 'source', 'name'"),
        ({"cluster": [1]}, "not dict"),
        ([["c1", "x"]], "record 0 is a list"),
        ([{"cluster": "\ud800"}], "column 'cluster' is not valid Unicode"),
        (pa.table([["a"], ["b"]], names=["name", "name"]), "the column 'name' twice"),
    ],
)
def test_unfit_records_are_refused_by_their_cause(reviewed, records, words):
    with pytest.raises(goldsmith.ModelError, match=words) as refusal:
        reviewed[1].apply(records)

    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


def test_a_run_says_what_the_model_did_not_know(reviewed):
    rows, model = reviewed
    news = [
        rows[0] | {"cluster": None, "id": "x", "source": "app", "tier": "gold"},
        rows[0] | {"cluster": "", "id": "y"},
        rows[0] | {"cluster": "k", "id": "z", "name": "Zbigniew Wójcik"},
        rows[0] | {"cluster": "k", "id": "w", "name": "Wójcik, Zbigniew"},
    ]

    result = model.apply(news)

    assert str(model.apply(rows).unknown) == ""
    assert result.golden.select(["cluster", "tier"]).to_pydict() == {
        "cluster": [None, None, "k"],
        "tier": ["gold", None, None],
    }
    assert (result.unknown.words, result.unknown.unseen_words) == (4, 4)
    for words in "1 new source ('app')", "1 new column ('tier')", "100% of", "1 override whose":
        assert words in str(result.unknown)


def test_lineage_names_the_sessions_verdicts(client):
    session = start(client, SWAPS)
    (approval,) = approve_all(session)
    override = session.set_golden_value("c1", "value", "Jim")

    rows = model_of(session).apply(records_of(SWAPS)[:4]).lineage.to_pylist()

    assert [
        (r["kind"], r["value"], r["original"], json.loads(r["verdicts"] or "[]")) for r in rows
    ] == [
        ("golden", "Mary Lee", None, []),
        ("change", "Mary Lee", "Lee, Mary", [approval.id]),
        ("golden", "Jim", None, [override.id]),
        ("change", "James Smith", "Smith, James", [approval.id]),
    ]
    assert (rows[2]["rule"], rows[2]["losers"]) == ("override", '{"James Smith": 2}')


def test_an_exception_holds_for_the_very_records_whatever_their_cluster_id(client):
    clusters = [["Lee, Mary", "Mary Lee"], ["Lee, Mary", "Mary Lee", "Mary Lee"], *SWAPS[1:]]
    session = start(client, clusters)
    group = session.next_group()
    session.approve(group, exclude=[m for m in group.examples if m.cluster_id == "c0"])

    model = model_of(session)

    assert model.exceptions == 1
    assert applied(model, [clusters[1][::-1], clusters[0]]) == [["Mary Lee"] * 3, clusters[0]]
    assert applied(model, [[*clusters[1], "Mary Lee"]]) == [[*clusters[1], "Mary Lee"]]


def test_exact_doubles_that_fared_differently_are_counted_and_left_alone(client):
    session = start(client, [SWAPS[0], *SWAPS])
    session.flag("c0")
    approve_all(session)

    data = session.export_model()

    assert data.doubles == 2
    assert applied(goldsmith.Model.from_bytes(data), SWAPS[:2]) == [SWAPS[0], ["James Smith"] * 2]


def test_a_flag_keeps_what_came_before_it_and_lapses_with_a_split(client):
    mixed = ["Lee, Mary", "Mary Lee", "MARY LEE", "Mark Lee"]
    session = start(client, [mixed, ["QUINN", "Quinn"]], rules=book("approve edit rotate"))
    session.flag("c0")
    session.approve(session.next_group())
    model = model_of(session)

    flagged, grown, split = applied(model, [mixed, [*mixed, "M Lee"], mixed[:3]])

    assert model.exceptions == 0
    assert flagged == grown[:4] == ["Mary Lee", *mixed[1:]]
    assert split == ["Mary Lee"] * 3


def test_marks_whose_records_were_absent_from_the_session_wait_for_them(client):
    records = [row | {"id": str(n)} for n, row in enumerate(records_of(SWAPS))]
    first = upload(client, records, id_column="id")
    first.flag("c0")
    first.set_golden_value("c1", "value", "Jim")
    approve_all(first)

    result = model_of(client.create_session(records[4:], model=first.export_model())).apply(records)

    assert result.standardized.equals(first.standardized_table("arrow"))
    assert result.golden["value"][1].as_py() == "Jim"


def test_a_model_has_nothing_of_an_erased_record(client):
    records = [row | {"id": str(n)} for n, row in enumerate(records_of(SWAPS))]
    session = upload(client, records, id_column="id")
    group = session.next_group()
    session.approve(group, exclude=[m for m in group.examples if m.cluster_id == "c0"])
    session.flag("c0", "Mary twice")
    session.set_golden_value("c0", "value", "Dr Mary Lee")
    session.erase(["0", "1", "3"])

    data = session.export_model()

    assert b"mary" not in data.lower()
    result = goldsmith.Model.from_bytes(data).apply([records[2], *records[4:]])
    assert result.golden.equals(session.golden_table("arrow"))


def test_without_values_nothing_of_a_record_is_left(client):
    session = start(client, [*SWAPS, ["Peg", "Margaret"]])
    session.set_golden_value("c0", "value", "Dr Lee")
    session.flag("c2", "twins")
    for group in session.groups():
        session.approve(group, exclude=[m for m in group.examples if m.cluster_id == "c1"])
    whole, bare = session.export_model(), session.export_model(values=False)

    for word in b"dr lee", b"james", b"margaret":
        assert word in whole.lower()
        assert word not in bare.lower()
    assert b"twins" not in whole + bare
    assert bare.left_out == {"rules": 1, "exclusions": 1, "overrides": 1, "flags": 1}
    assert applied(goldsmith.Model.from_bytes(bare), SWAPS[1:2]) == [["James Smith"] * 2]


def test_a_session_takes_from_a_model_what_it_is_not_given_and_asks_only_what_is_new(client):
    first = start(client, SWAPS, survivorship={"value": "all_distinct"}, blank_markers=["n/a"])
    approve_all(first)
    records = records_of([["Orr, Kim", "Kim Orr"], ["QUINN", "Quinn"], ["n/a"]])

    second = client.create_session(records, model=first.export_model())
    third = client.create_session(records, model=first.export_model(), blank_markers=["?"])

    assert [verdict.question for verdict in approve_all(second)] == ["edit case"]
    assert [c.golden["value"] for c in second.consolidate()] == [["Kim Orr"], ["Quinn"], []]
    assert third.cluster("c2").golden == {"value": []}


def test_applying_needs_neither_grpc_nor_pandas(reviewed, tmp_path):
    rows, model = reviewed
    model.save(tmp_path / "model")
    program = f"""import sys, goldsmith
result = goldsmith.Model.load({str(tmp_path / "model")!r}).apply({rows!r})
print(len(result.golden), {{"grpc", "pandas"}} & sys.modules.keys())"""

    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "40 set()\n"


def test_a_model_without_values_keeps_words_as_digests_and_answers_alike(client):
    rows = samples.records(random.Random(5), 120)
    labels = {"goldsmith.file": "/srv/secret/people.csv", "owner": "Okafor's team"}
    session = samples.start(client, rows, labels=labels)
    for _, group in zip(range(12), session.groups(), strict=False):
        session.approve(group)
    whole, bare = session.export_model(), session.export_model(values=False)

    for word in *samples.LAST[2:], *samples.STREETS[2:], "Tariq":
        assert word.lower().encode() in whole.lower()
        assert word.lower().encode() not in bare.lower()
    assert b"secret" not in whole + bare
    wanted, got = (goldsmith.Model.from_bytes(d).apply(rows).golden for d in (whole, bare))
    same = sum(a == b for a, b in zip(wanted.to_pylist(), got.to_pylist(), strict=True))
    assert same >= 0.95 * len(wanted)


@pytest.mark.parametrize(
    ("unseen", "words", "usual", "is_news"),
    [
        (4000, 10_000, 0.37, False),
        (6400, 10_000, 0.46, False),  # as the other half of a list of authors has
        (400, 10_000, 0.01, False),
        (3, 14, 0.05, False),
        (3000, 10_000, 0.05, True),
        (80, 100, 0.46, True),
    ],
)
def test_only_a_clear_rise_in_unseen_words_is_news(unseen, words, usual, is_news):
    said = str(Unknown(words=words, unseen_words=unseen, usual_share=usual))
    assert ("unseen" in said) == is_news
