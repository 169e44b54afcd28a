"""Rewrites, a steward's own rules, release, progress and history, through a real server."""

import pytest

from goldsmith_client import ConflictError, InvalidInputError, NotFoundError
from tests.end_to_end.samples import column, names, upload
from tests.faults.reviewers import made_up_records

COPIES = {"Elm": 3, "Oak": 2, "Ash": 1}


def streets():
    trees = [tree for tree, copies in COPIES.items() for _ in range(copies)]
    return [
        {"cluster": number, "street": f"{tree} {word}"}
        for number, tree in enumerate(trees)
        for word in ("Blvd", "Boulevard")
    ]


def replayed(client, records, session, name):
    return column(upload(client, records, rules=session.export_rules()), name)


def test_rewrites_are_distinct_with_the_most_frequent_first(client):
    session = upload(client, streets())
    group = session.next_group()
    assert [(r.before, r.after, r.members) for r in group.rewrites] == [
        (f"{tree} Blvd", f"{tree} Boulevard", copies) for tree, copies in COPIES.items()
    ]
    (oak,) = session.rewrites(group, offset=1, limit=1)
    assert oak._replace(example=None) == group.rewrites[1]
    assert (oak.example.cluster_id in "34", oak.example.after_spans != ()) == (True, True)
    assert group.rewrite_count == 3 and session.rewrites(group, offset=3) == []


def test_an_unusual_rewrite_is_marked_and_can_come_early(client):
    values = [f"{number} Main St" for number in range(30) for _ in "ab"] + ["St Paul"]
    session = upload(client, [{"cluster": n, "street": v} for n, v in enumerate(values)])
    group = session.own_rule("street", "St", "Street", word=True)
    assert [(r.before, r.unusual) for r in group.rewrites if r.unusual] == [
        ("St Paul", "changes the first word")
    ]
    assert group.rewrites[-1].before == "St Paul"
    assert session.rewrites(group, unusual_early=True)[1].before == "St Paul"


def test_rewrites_are_left_out_turned_and_typed_in_one_verdict(client):
    session = upload(client, streets())
    group = session.next_group()
    elm, oak, ash = group.rewrites
    choices = {"exclude": [ash], "corrections": {elm: None, oak: 'The "Oak"\tWay'}}
    assert session.preview(group, **choices).cells_changed == 7
    verdict = session.approve(group, **choices)

    expected = ["Elm Blvd"] * 6 + ['The "Oak"\tWay'] * 4 + ["Ash Blvd", "Ash Boulevard"]
    assert column(session, "street") == expected
    assert (verdict.cells_changed, verdict.members_corrected) == (7, 5)
    assert (verdict.members_applied, verdict.members_excluded, verdict.members_lapsed) == (5, 1, 0)
    assert [(r.before, r.members) for r in session.rewrites(group, applied=True)] == [
        ("Elm Boulevard", 3),
        ("Oak Blvd", 2),
        ("Oak Boulevard", 2),
    ]
    assert session.next_group() is None and session.progress().questions_answered == 1
    assert replayed(client, streets(), session, "street") == expected
    assert "Oak" not in session.export_rules(values=False)

    session.undo(verdict)
    assert column(session, "street") == [record["street"] for record in streets()]


def test_a_correction_goes_by_the_direction_of_a_reversed_approval(client):
    session = upload(client, streets())
    group = session.next_group()
    elm, oak, _ = group.rewrites
    session.approve(group, reverse=True, corrections={elm: None, oak: "Oak Blvd"})
    expected = ["Elm Boulevard"] * 6 + ["Oak Blvd"] * 4 + ["Ash Blvd"] * 2
    assert column(session, "street") == replayed(client, streets(), session, "street") == expected


def test_choices_that_make_no_sense_are_refused(client):
    session = upload(client, streets())
    group = session.next_group()
    elm = group.rewrites[0]
    for choices, cause in [
        ({"corrections": {elm: " "}}, "is blank"),
        ({"corrections": {99: "x"}}, "no rewrite 99"),
        ({"corrections": {elm: "x"}, "exclude": [elm]}, "both left out and corrected"),
    ]:
        with pytest.raises(InvalidInputError, match=cause):
            session.approve(group, **choices)
    assert list(session.verdicts()) == []


def test_an_own_rule_is_previewed_and_then_is_a_verdict_like_any_other(client):
    session = upload(client, streets())
    session.approve(session.next_group())
    group = session.own_rule("street", "Boulevard", "Blvd", word=True)
    assert (group.scope, group.effect.cells_changed) == ("column", 12)
    assert set(column(session, "street")) == {f"{tree} Boulevard" for tree in COPIES}

    verdict = session.approve(group, exclude=group.rewrites[2:])
    session.approve(session.own_rule("street", "Elm Blvd", "Elm Road"))
    expected = ["Elm Road"] * 6 + ["Oak Blvd"] * 4
    assert column(session, "street")[:10] == expected
    assert replayed(client, streets(), session, "street")[:10] == expected
    assert [later.description for later in session.dependents(verdict)] == [
        'Replace the value "Elm Blvd" with "Elm Road"'
    ]
    session.undo(verdict)
    assert column(session, "street")[0] == "Elm Boulevard"


def test_an_own_rule_that_cannot_work_says_so(client):
    session = upload(client, streets())
    assert session.own_rule("street", "Elm", "Yew") is None
    with pytest.raises(InvalidInputError, match="cannot make a value blank"):
        session.own_rule("street", "Elm Blvd", "")
    with pytest.raises(InvalidInputError, match="does not standardize a column 'road'"):
        session.own_rule("road", "a", "b")
    assert session.status().revision == 0


def test_a_released_group_goes_to_another_reviewer_and_leaves_no_verdict(client):
    ann = upload(
        client, streets() + [r | {"street": r["name"]} for r in names()], columns=["street"]
    )
    ann.reviewer, bo = "ann", client.session(ann.id, reviewer="bo")
    group = ann.next_group()
    bo.release(group)  # not Bo's to release
    assert bo.next_group().id != group.id
    ann.release(group)
    bo.release()
    assert bo.next_group().id == group.id
    assert list(ann.verdicts()) == []
    with pytest.raises(NotFoundError):
        ann.release(999)

    verdict = bo.approve(group)
    with pytest.raises(ConflictError, match="of 'bo'"):
        ann.approve(group)
    assert bo.next_group().question != group.question
    bo.undo(verdict, release=True)
    assert bo.next_group().question == group.question


def test_progress_and_history_tell_each_reviewer_what_to_undo(client):
    ann = upload(client, streets(), question_budget=5)
    ann.reviewer, bo = "ann", client.session(ann.id, reviewer="bo")
    assert (ann.progress().values_left, ann.progress().share) == (None, 0)
    approval = ann.approve(ann.next_group())
    flag, override = ann.flag("0"), bo.set_golden_value("1", "street", "x")
    ann.next_group()
    progress = ann.progress()
    assert (progress.questions_left, progress.cells_changed, progress.share) == (4, 6, 1)
    assert (progress.last_verdict, progress.last_approval) == (flag, approval)
    assert (bo.progress().last_verdict, bo.progress().last_approval) == (override, None)

    ann.undo(flag)
    assert ann.progress().last_verdict == approval
    page = ann.history(offset=1, limit=1)
    assert (page.total, [verdict.id for verdict in page.verdicts]) == (3, [flag.id])
    assert [v.id for v in ann.history(after_revision=override.id).verdicts] == [flag.id]


def test_an_override_of_a_value_that_was_overtaken_is_refused(client):
    ann = upload(client, streets())
    bo = client.session(ann.id, reviewer="bo")
    seen = ann.cluster("0").revision
    bo.set_golden_value("1", "street", "elsewhere")
    ann.set_golden_value("0", "street", "mine", seen_revision=seen)

    seen = ann.cluster("0").revision
    theirs = bo.set_golden_value("0", "street", "theirs")
    with pytest.raises(ConflictError, match="'bo' set this") as refusal:
        ann.set_golden_value("0", "street", "late", seen_revision=seen)
    assert refusal.value.reason == "OVERTAKEN"
    seen = ann.cluster("0").revision
    bo.undo(theirs)
    with pytest.raises(ConflictError, match="'bo' undid"):
        ann.set_golden_value("0", "street", "late", seen_revision=seen)
    assert ann.cluster("0").golden["street"] == "mine"


def test_a_signed_book_hands_on_reviewers_and_times(client):
    records = [record | {"id": n} for n, record in enumerate(streets())]
    session = upload(client, records, id_column="id")
    session.reviewer = 'Zoë "Z"'
    given = [session.flag("5"), session.approve(session.next_group())]
    given.append(session.set_golden_value("0", "street", "x"))
    for _ in range(2):
        session = upload(client, records, id_column="id", rules=session.export_rules(signed=True))
        assert [(v.kind, v.reviewer, v.created, v.from_rule) for v in session.verdicts()] == [
            (v.kind, v.reviewer, v.created, True) for v in given
        ]
    assert "Zoë" not in session.export_rules()
    assert session.verdict(1).kind == "flag"
    with pytest.raises(NotFoundError):
        session.verdict(2)
    with pytest.raises(InvalidInputError, match="line 2: a time"):
        upload(client, records, rules='goldsmith rules 1\nsigned "ann" today\nend')


@pytest.mark.parametrize("survivorship", ["truth_discovery", "most_frequent", "all_distinct"])
def test_the_golden_changes_that_are_promised_are_those_that_happen(client, survivorship):
    session = upload(client, made_up_records("effects"), default_survivorship=survivorship)
    session.set_golden_value("0", "name", "set by hand")

    def golden():
        clusters = session.consolidate(records=False)
        return {(c.id, name): value for c in clusters for name, value in c.golden.items()}

    def shown(value):
        return " | ".join(value) if isinstance(value, list) else value

    total = 0
    for number in range(8):
        group, before = session.next_group(), golden()
        choices = {"corrections": {group.rewrites[0]: "typed"}} if number % 3 == 1 else {}
        effect = session.preview(group, **choices) if choices else group.effect
        verdict = session.approve(group, **choices)
        changes = {
            (*key, shown(before[key]), shown(value))
            for key, value in golden().items()
            if value != before[key]
        }
        assert (effect.cells_changed, effect.golden_changes) == (
            verdict.cells_changed,
            len(changes),
        )
        examples = {(c.cluster_id, c.column, c.before, c.after) for c in effect.golden_examples}
        assert examples <= changes and bool(examples) == bool(changes)
        total += effect.golden_changes
        if number == 4:
            session.undo(verdict)
    assert total > 0


def test_a_held_group_s_effect_follows_what_happens_meanwhile(client):
    session = upload(client, streets())
    assert session.next_group().effect.cells_changed == 6
    flag = session.flag("0")
    assert session.next_group().effect.cells_changed == 5
    session.undo(flag)
    assert session.next_group().effect.cells_changed == 6


def test_thousands_of_members_of_one_cluster_are_left_out(client):
    session = upload(client, [{"cluster": 1, "v": f"{n} Elm St"} for n in range(6000)])
    group = session.own_rule("v", "St", "Street", word=True)
    verdict = session.approve(group, exclude=group.rewrites[1000:])
    assert (verdict.cells_changed, verdict.members_excluded) == (1000, 5000)
