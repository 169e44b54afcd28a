"""Overrides and flags in the log, and on their way from one session to the next."""

import pytest

from goldsmith_client import Client, ConflictError, InvalidInputError, NotFoundError
from tests.end_to_end.clusters import current, start
from tests.end_to_end.samples import upload

SWAPS = [["Lee, Mary", "Mary Lee"], ["Smith, James", "James Smith"]]


def overridden(session):
    return {v.cluster_id: v.value for v in session.verdicts() if v.kind == "override"}


def test_both_are_audited_and_can_be_undone_after_a_restart(server):
    with Client(server.address, reviewer="ann") as client:
        session = start(client, SWAPS)
        override, flag = session.set_golden_value("c1", "value", None), session.flag("c0", "twins")
        server.restart()

        assert list(session.verdicts()) == [override, flag]
        assert (override.reviewer, override.record_id, override.value) == ("ann", "2", None)
        assert (flag.cluster_id, flag.note) == ("c0", "twins")
        assert [session.undo(v).verdict.undone_by for v in (override, flag)] == ["ann", "ann"]
        with pytest.raises(ConflictError, match="already undone"):
            session.undo(flag)


def test_a_flag_stops_later_changes_until_it_is_undone(client):
    session = start(client, SWAPS)
    group = session.next_group()
    flag = session.flag("c0")

    assert session.approve(group).members_lapsed == 1
    assert current(session)[0] == SWAPS[0]
    assert session.next_group() is None
    session.undo(flag)
    assert [member.cluster_id for member in session.next_group().examples] == ["c0"]


def test_what_is_not_there_is_refused(client):
    session = start(client, SWAPS)

    with pytest.raises(NotFoundError, match="no cluster"):
        session.flag("c9")
    with pytest.raises(InvalidInputError, match="no column 'cluster'"):
        session.set_golden_value("c0", "cluster", "x")
    assert session.status().revision == 0


def test_with_no_ids_an_override_follows_its_values_and_not_its_position(client):
    first = start(client, [["Ann"], ["Bo"], ["Cy"]])
    first.set_golden_value("c0", "value", "Anne")
    rules = first.export_rules()

    assert overridden(start(client, [["Cy"], ["Bo", "Ann"]], rules=rules)) == {"c1": "Anne"}
    for clusters in ([["Bo"], ["Cy"]], [["Ann"], ["Ann"]]):
        unsure = start(client, clusters, rules=rules)
        assert overridden(unsure) == {}
        assert unsure.export_rules() == rules


def test_a_record_with_a_double_in_another_cluster_anchors_nothing(client):
    first = start(client, [["Ann"], ["Ann"], ["Ann", "A. Lee"]])
    first.set_golden_value("c0", "value", "Anne")
    first.set_golden_value("c2", "value", "Ann Lee")

    second = start(client, [["Ann"], ["A. Lee"]], rules=first.export_rules())

    assert overridden(second) == {"c1": "Ann Lee"}
    assert 'override nowhere with "Anne"' in second.export_rules()


def test_an_id_is_never_taken_for_a_position_or_for_another_source(client):
    def session(source, rules=None, **ids):
        records = [{"cluster": "c", "id": "0", "source": source, "value": "Ann"}]
        return upload(client, records, source_column="source", rules=rules, **ids)

    first = session("crm", id_column="id")
    first.set_golden_value("c", "value", "Anne")
    rules = first.export_rules()

    assert overridden(session("crm", rules, id_column="id")) == {"c": "Anne"}
    assert overridden(session("shop", rules, id_column="id")) == {}
    assert overridden(session("crm", rules)) == {}


def test_a_corrected_or_undone_override_is_not_handed_on(client):
    first = start(client, SWAPS)
    for record, value in zip(next(iter(first.consolidate())).records, ["typo", "M"], strict=True):
        first.set_golden_value(record, "value", value)
    first.flag("c1")
    second = start(client, SWAPS, rules=first.export_rules())
    assert [(v.kind, v.value) for v in second.verdicts()] == [("flag", None), ("override", "M")]

    for verdict in second.verdicts():
        second.undo(verdict)

    assert second.export_rules() == "goldsmith rules 1\n\nend\n"
