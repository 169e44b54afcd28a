import pytest

from goldsmith_client import Client, ConflictError
from tests.end_to_end.samples import approve_all, column, contacts, names, upload


@pytest.mark.parametrize("strategy", ["programs", "auto"])
def test_a_review_joins_each_cluster_exactly_as_previewed(client, strategy):
    session = upload(client, names(), strategy=strategy)
    expected = [record["name"] for record in names()]
    assert column(session, "name") == expected
    sizes = []
    for group in session.groups(examples=20):
        sizes.append(group.size)
        preview = {example.before: example.after for example in group.examples}
        changed = sum(value in preview for value in expected)
        assert session.approve(group).cells_changed == changed
        expected = [preview.get(value, value) for value in expected]
        assert column(session, "name") == expected
    assert sizes == [6]
    for cluster in session.consolidate():
        assert {record.values["name"] for record in cluster.records} == {cluster.golden["name"]}


def test_each_column_has_its_own_groups_and_progress(client):
    session = upload(client, contacts())
    assert session.next_group(column="zip") is None
    session.approve(session.next_group(column="street"))
    assert column(session, "name") == [record["name"] for record in contacts()]
    progress = session.status().progress
    assert {
        name: (p.cells_changed, p.clusters_in_disagreement) for name, p in progress.items()
    } == {
        "name": (0, 6),
        "street": (4, 0),
        "zip": (0, 0),
    }
    assert {verdict.column for verdict in approve_all(session)} == {"name"}
    assert [cluster.golden["zip"] for cluster in session.consolidate()][:2] == ["000", "001"]


def test_rejecting_everything_changes_nothing_and_asks_nothing_twice(client):
    session = upload(client, contacts())
    questions = [(g.column, session.reject(g).question) for g in session.groups()]
    assert len(set(questions)) == len(questions) >= 2
    for name in "name", "street":
        assert column(session, name) == [record[name] for record in contacts()]


def test_two_reviewers_get_different_groups_and_the_first_verdict_wins(client):
    session_id = upload(client, contacts()).id
    one, other = (client.session(session_id, reviewer=name) for name in ("one", "other"))
    group = one.next_group()
    assert other.next_group().id != group.id
    other.approve(group)
    with pytest.raises(ConflictError) as caught:
        one.reject(group)
    assert caught.value.reason == "GROUP_DECIDED"


def test_a_session_survives_kill_9_at_every_step(server):
    with Client(server.address) as client:
        calm = upload(client, contacts())
        approve_all(calm)
        session = upload(client, contacts())
        server.restart()
        group = session.next_group()
        server.restart()
        assert session.next_group() == group
        verdict = session.approve(group)
        server.restart()
        assert list(session.verdicts()) == [verdict]
        assert approve_all(session)
        assert list(session.consolidate()) == list(calm.consolidate())


def test_a_follower_hears_of_a_verdict_on_another_replica(start_server):
    with Client(start_server().address) as here, Client(start_server().address) as there:
        session = upload(here, contacts())
        elsewhere = there.session(session.id)
        columns = {elsewhere.approve(group).column for group in session.groups(follow=True)}
        assert columns == {"name", "street"}
        assert list(session.consolidate()) == list(elsewhere.consolidate())
