import pytest

from goldsmith.kernel import KernelError, Member, Members
from goldsmith.kernel.rewrites import Rewrites
from goldsmith.review import rewrites


def listed(pairs):
    return Rewrites(Members.of(Member(place, *pair) for place, pair in enumerate(pairs)))


def test_the_most_frequent_come_first_and_the_others_keep_their_order():
    pairs = [("ab", "c"), ("é\n", ""), ("a", "bc"), ("é\n", "")]
    assert list(listed(pairs)) == [("é\n", "", [1, 3]), ("ab", "c", [0]), ("a", "bc", [2])]
    assert list(listed([])) == []


def test_members_that_lie_outside_their_texts_are_refused():
    with pytest.raises(KernelError):
        Rewrites(Members(Members.of([Member(0, "St", "Street")]).packed[:-1]))


@pytest.mark.parametrize(
    ("before", "after", "reason"),
    [
        ("Apt ١٢ Elm St", "Apt ٢١ Elm Street", "changes a number"),
        ("Elm", "Oak", "replaces the whole value"),
        ("9 Elm Ét", "9 Elm Àtreet", "changes a first letter"),
        ("St\nPaul", "Street\N{NO-BREAK SPACE}Paul", "changes the first word"),
        ("9 N Elm St", "9 North Elm Street", "changes several words"),
        ("9 Elm Street", "9 Elm St", "shortens the value"),
        ("9 Elm Av", "9 Elm Avenue", "changes other words than most"),
        ("9 ÉLM «St.»", "9 élm street", None),
        ("9 Elm_St", "9 ElmSt", None),
    ],
)
def test_a_rewrite_stands_out_by_what_the_others_seldom_do(before, after, reason):
    usual = [(f"{number} Oak St", f"{number} Oak Street") for number in range(20)]
    assert rewrites.unusual(listed([*usual, (before, after)])) == ({20: reason} if reason else {})


def test_the_marked_follow_the_most_frequent():
    assert rewrites.unusual_early(5, [3, 0, 2]) == [0, 3, 2, 1, 4]
    assert rewrites.unusual_early(0, []) == []
