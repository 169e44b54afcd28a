import pytest
from grpc import StatusCode

from goldsmith_client import GoldsmithError, NotFoundError, UnavailableError, _upload, v1
from tests.client.relay import Fault
from tests.end_to_end.samples import column, contacts, names, upload
from tests.servers import free_port

WIDE = "x" * 4000  # The results for 1,500 such values take four batches or more.


def bulky(clusters, size, text="x" * 1000):
    return [{"cluster": str(n % clusters), "v": f"{n % 7}{text}"} for n in range(clusters * size)]


def last_offset(relay):
    (request,) = relay.calls["ApplyAndConsolidate"][-1].requests
    return v1.ApplyAndConsolidateRequest.FromString(request).offset


def test_a_verdict_whose_reply_is_lost_counts_once(relayed, relay):
    session = upload(relayed, names())
    relay.faults["SubmitVerdict"] += [Fault(), Fault(StatusCode.INTERNAL)]
    verdict = session.approve(session.next_group())
    assert len(relay.calls["SubmitVerdict"]) == 3
    assert verdict.cells_changed > 0
    assert list(session.verdicts()) == [verdict]


@pytest.mark.parametrize("form", [list, iter])
@pytest.mark.parametrize("fault", [Fault(), Fault(requests=2)], ids=["reply lost", "cut short"])
def test_a_broken_upload_is_sent_again_and_makes_one_session(relayed, relay, form, fault):
    before = len(list(relayed.sessions()))
    records = bulky(clusters=3000, size=1)
    relay.faults["CreateSession"] += [fault, fault]
    session = upload(relayed, form(records), columns=[])
    assert len(relay.calls["CreateSession"]) == 3
    assert len(list(relayed.sessions())) == before + 1
    assert column(session, "v") == [record["v"] for record in records]


def test_an_iterator_too_long_to_keep_is_never_sent_again_in_part(relayed, relay, monkeypatch):
    monkeypatch.setattr(_upload, "_KEPT_BYTES", 1000)
    relay.faults["CreateSession"].append(Fault(requests=2))
    with pytest.raises(UnavailableError):
        upload(relayed, iter(bulky(clusters=1000, size=1)))
    assert len(relay.calls["CreateSession"]) == 1


@pytest.mark.parametrize(
    ("clusters", "size", "code", "later"),
    [
        (1500, 1, StatusCode.UNAVAILABLE, 2),
        (1500, 1, StatusCode.INTERNAL, 2),
        (1500, 1, StatusCode.CANCELLED, 2),
        (1500, 1, StatusCode.OK, 2),
        (2, 1500, StatusCode.UNAVAILABLE, 7),  # Each cluster spans 5 batches, and is broken into.
    ],
)
def test_broken_results_resume_with_nothing_lost_or_repeated(
    relayed, relay, clusters, size, code, later
):
    session = upload(relayed, bulky(clusters, size, WIDE), columns=[])
    calm = list(session.consolidate())
    assert [len(cluster.records) for cluster in calm] == [size] * clusters
    relay.faults["ApplyAndConsolidate"] += [Fault(code, replies=1), Fault(code, replies=later)]
    assert list(session.consolidate()) == calm
    _, *broken = relay.calls["ApplyAndConsolidate"]
    assert len(broken) == 3
    assert 0 < last_offset(relay) < clusters
    for table in session.golden_table, session.standardized_table:
        whole = table("arrow")
        relay.faults["ApplyAndConsolidate"].append(Fault(code, replies=later))
        assert table("arrow") == whole


def test_resumed_results_keep_their_revision(relayed, relay):
    padding = [{"cluster": f"p{n}", "note": WIDE} for n in range(1500)]
    session = upload(relayed, padding + names(), columns=["name"])
    group = session.next_group()
    calm = list(session.consolidate())
    relay.faults["ApplyAndConsolidate"].append(Fault(replies=1))
    clusters = session.consolidate()
    first = next(clusters)
    session.approve(group)
    assert [first, *clusters] == calm
    assert 0 < last_offset(relay) < len(padding)
    assert list(session.consolidate()) != calm


def test_a_slow_reader_outlasts_the_timeout(connect, relay):
    session = upload(connect(relay.address), bulky(1500, 1, WIDE), columns=[])
    relay.faults["ApplyAndConsolidate"].append(Fault(StatusCode.DEADLINE_EXCEEDED, replies=1))
    assert len(list(session.consolidate())) == 1500
    assert 0 < last_offset(relay) < 1500


def test_following_resumes_without_repeating_a_group(relayed, relay):
    session = upload(relayed, contacts())
    relay.faults["NextGroup"].append(Fault(StatusCode.CANCELLED, replies=1))
    decided = [session.approve(group).group_id for group in session.groups(follow=True)]
    assert len(set(decided)) == len(decided) >= 2
    assert len(relay.calls["NextGroup"]) == 2


def test_a_deletion_whose_reply_is_lost_succeeds(relayed, relay):
    session = upload(relayed, names())
    relay.faults["DeleteSession"].append(Fault())
    session.delete()
    with pytest.raises(NotFoundError):
        session.delete()


def test_a_refusal_is_not_retried(relayed, relay):
    with pytest.raises(NotFoundError) as caught:
        relayed.session("nobody")
    assert (caught.value.code, caught.value.reason) == (StatusCode.NOT_FOUND, "SESSION_NOT_FOUND")
    assert len(relay.calls["GetSession"]) == 1


def test_a_server_that_stays_away_is_named(connect):
    address = f"127.0.0.1:{free_port()}"
    with pytest.raises(UnavailableError, match=address):
        upload(connect(address, retry_for=0.1), iter(names()))


def test_a_closed_client_says_so(either):
    session = upload(either, names())
    either.close()
    with pytest.raises(GoldsmithError, match="closed"):
        session.status()
