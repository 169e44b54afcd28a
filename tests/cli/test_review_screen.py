"""The desk and its views against a real server, with no terminal. Every record is made up."""

import pytest

from goldsmith.cli.screen import frame
from goldsmith.cli.screen.desk import Desk
from goldsmith.cli.screen.question_view import QuestionView
from goldsmith.cli.screen.values import marked, unusual_characters
from goldsmith.kernel import changed_spans
from goldsmith_client import Client

NAMES = [("Lee, Mary", "Mary Lee"), ("Smith, James", "James Smith"), ("Chen, Wei", "Wei Chen")]
SHOUTS = [("Ada Voss", "ADA VOSS"), ("Eli Roth", "ELI ROTH")]


class Steward:
    def __init__(self, client, clusters, **options):
        records = [{"c": n, "name": v} for n, values in enumerate(clusters) for v in values]
        self.session = client.create_session(records, cluster_column="c", **options)
        self.desk = Desk(self.session, "sample")
        self.desk.advance()

    @property
    def view(self):
        return (self.desk.views or [QuestionView(self.desk)])[-1]

    def lines(self, width=80, height=24):
        return frame.draw(self.desk, self.view, width, height, listening=True)

    def press(self, *keys):
        """Returns the screen's text."""
        for key in keys:
            self.lines()
            self.desk.attempt(lambda key=key: self.view.press(key))
            self.desk.attempt(self.desk.refresh)
        return " ".join(" ".join(line.plain for line in self.lines()).split())

    def values(self):
        return [[r.values["name"] for r in c.records] for c in self.session.consolidate()]


@pytest.fixture(autouse=True)
def colour(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)


def test_reversal_is_previewed_and_then_applied(client):
    steward = Steward(client, NAMES)
    assert "Mary Lee → Lee, Mary" in steward.press("r")
    assert "Nothing is left to ask" in steward.press("y")
    assert steward.values()[0] == ["Lee, Mary"] * 2


def test_a_member_beyond_the_examples_is_left_out(client):
    steward = Steward(client, [(f"Lee, Mary{n}", f"Mary{n} Lee") for n in range(300)])
    assert "12 of 300" in steward.press("pagedown")
    assert "300 of 300" in steward.press("end")
    last = steward.desk.question.chosen.example
    assert "1 member left out" in steward.press("x", "y")
    apart = [n for n, values in enumerate(steward.values()) if len(set(values)) > 1]
    assert apart == [last.cluster_index]


def test_a_repeated_pair_is_one_line_and_is_left_out_at_once(client):
    steward = Steward(client, NAMES[:1] * 40 + NAMES[1:])
    screen = steward.press()
    assert "42 members in 3 rewrites" in screen and "▸ 40× Lee, Mary → Mary Lee" in screen
    assert "A yes changes 2 cells" in steward.press("x")
    assert "2 cells changed, 40 members left out" in steward.press("y")


def test_choices_outlast_a_detour_and_a_group_that_is_offered_again(client):
    steward = Steward(client, NAMES + SHOUTS)
    left_out = steward.desk.question.chosen
    steward.press("x", "o", "w", *"Wei", "enter", *"Way", "enter")
    assert "1 left out" in steward.press("escape")
    steward.session.approve(steward.session.own_rule("name", "Eli Roth", "Eli Roth Jr"))
    assert "1 left out" in steward.press("c", "r")
    steward.press("y")
    assert left_out.before in steward.values()[left_out.example.cluster_index]


def test_an_override_that_was_overtaken_is_not_saved(client):
    steward = Steward(client, NAMES[:1])
    steward.press("enter")
    client.session(steward.session.id, reviewer="bo").set_golden_value("0", "name", "M. Lee")
    screen = steward.press("g")
    assert "Not saved" in screen and "Golden M. Lee" in screen


def test_a_long_list_of_clusters_is_read_as_the_cursor_moves(client):
    steward = Steward(client, [(f"Firm {n}",) for n in range(450)])
    assert "▸ 449 Firm 449" in steward.press("/", "enter", "end")
    assert "▸ 0 Firm 0" in steward.press("home")
    assert "0 flagged clusters" in steward.press("f", "f", "down", "enter")


def test_leaving_out_everything_is_no_approval(client):
    steward = Steward(client, NAMES[:1])
    assert "Every member is left out" in steward.press("x", "y")
    assert list(steward.session.verdicts()) == []


@pytest.mark.parametrize("key", "yns")
def test_undo_brings_the_question_straight_back(client, key):
    steward = Steward(client, NAMES + SHOUTS)
    first = steward.desk.question.group.question
    steward.press(key)
    assert steward.desk.question.group.question != first
    assert "Undone" in steward.press("u")
    assert steward.desk.question.group.question == first
    assert "no verdict to undo" in steward.press("u")
    assert steward.values() == [list(values) for values in NAMES + SHOUTS]


def test_undoing_an_earlier_verdict_names_its_dependants(client):
    steward = Steward(client, [*NAMES, *SHOUTS, ("ROY, ANN", "Ann Roy")])
    steward.press("y", "y")
    second = list(steward.session.verdicts())[1]
    screen = steward.press("v", "end", "u")
    assert "1 later approval relied on" in screen
    assert f"#{second.id} Approved: {second.title[:20]}" in screen


def test_a_flagged_cluster_lapses_and_a_golden_value_is_chosen(client):
    steward = Steward(client, NAMES)
    index = steward.desk.question.chosen.example.cluster_index
    assert "set by hand" in steward.press("enter", "g")
    assert "Flagged. two" in steward.press("f", *"to", "left", "w", "enter")
    assert "⚑" in steward.press("escape")
    assert "1 member could not apply" in steward.press("y")
    assert steward.session.cluster(str(index)).golden["name"] == NAMES[index][0]
    assert steward.values()[index] == list(NAMES[index])


def test_house_style_says_why_it_has_nothing_to_offer(client):
    steward = Steward(client, [("M. Lee", "Mary Lee"), ("J. Smith", "James Smith")])
    assert "Approve a question first" in steward.press("h")
    assert "No other value would change" in steward.press("y", "h")


def test_the_budget_is_shown(client):
    steward = Steward(client, NAMES + SHOUTS, question_budget=1)
    assert "1 question in budget" in steward.press()
    assert "budget is spent" in steward.press("y")


def test_a_lost_server_is_a_message_and_choices_outlast_it(server):
    with Client(server.address, retry_for=0) as client:
        steward = Steward(client, NAMES)
        server.kill()
        assert "not answering" in steward.press("x", "y")
        server.start()
        with Client(server.address) as patient:
            list(patient.sessions())
        while "not answering" in (screen := steward.press("enter")):
            pass  # The channel reconnects after a pause of its own.
        assert "1 left out" in screen
        assert "2 cells changed" in steward.press("y")


@pytest.mark.parametrize(
    "keys",
    [
        *("", "?", "w", "v", "g", "a", "e", "o", "c"),
        ("c", "enter"),
        ("enter",),
        ("enter", "e"),
        ("enter", "w"),
    ],
)
def test_every_view_fills_any_window_exactly(client, keys):
    long = "東京 Long\tRoad " * 30
    steward = Steward(client, [(f"{long}{n} St", f"{long}{n} Street") for n in range(30)])
    steward.press(*keys)
    for width, height in ((40, 16), (80, 24), (200, 60)):
        lines = steward.lines(width, height)
        assert len(lines) == height
        assert all(line.cell_len < width and line.plain.isprintable() for line in lines)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Ann Lee", "Ann\xa0Lee"),
        ("Ann Lee", "Ann Lee "),
        ("Ann Lee", "Ann  Lee"),
        ("Ann Lee", "Ann\tLee"),
        ("Ann Lee", "Ann\u200b Lee"),
        ("Ann Lee", "Ann Lee\ufe0f"),
        ("Ann Lee", "Ann Lee\u3164"),
        ("Ann Lee", "\u0410nn Lee"),
        ("Zoe\u0308", "Zo\xeb"),
    ],
)
def test_an_invisible_difference_can_be_seen(one, other):
    spans = changed_spans(one, other)
    shown = {
        marked(one, tuple(spans[0]), twin=other).plain,
        marked(other, tuple(spans[1]), twin=one).plain,
    }
    assert len(shown) == 2
    assert all(set(text) <= set(map(chr, range(32, 127))) | set("·ë") for text in shown)
    assert all(" ".join(text.split()) == text for text in shown)


def test_other_scripts_are_left_readable():
    assert marked("Иван हिन्दी", ((0, 4),), twin="Ivan").plain == "Иван हिन्दी"
    assert unusual_characters("a b", "a\xa0b") == "U+00A0 no-break space"


def test_a_long_value_is_cut_around_its_changes(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    value = f"{'a' * 500}ONE{'b' * 500}TWO{'c' * 500}"
    shown = marked(value, ((500, 503), (1003, 1006)), width=25).plain
    assert shown == "…aaa[ONE]bbb…bbb[TWO]ccc…"


def test_a_value_that_only_gains_text_is_cut_at_that_place():
    value = f"{'a' * 500}{'b' * 500}"
    assert marked(value, twin=f"{'a' * 500}NEW{'b' * 500}", width=10).plain == "…aaaabbbb…"


def test_what_follows_a_typed_result_or_cannot_apply_is_shown_first_and_listed_after(client):
    steward = Steward(client, [("Ada Voss", "ADA VOSS", "ada voss"), SHOUTS[1]])
    question = steward.desk.question
    steward.session.flag(steward.session.cluster("1"), "two people")
    befores = [rewrite.before for rewrite in question.rewrites]
    question.cursor.place = befores.index("ADA VOSS")
    question.type_result("Ada Vos")
    question.cursor.place = befores.index("ELI ROTH")
    question.refresh()

    screen = steward.press()
    assert "↳ ada voss → Ada Vos" in screen
    assert "It cannot apply: its cluster is flagged" in screen
    assert "1 member could not apply ELI ROTH → Eli Roth" in steward.press("y", "v", "enter")
    assert steward.values() == [["Ada Vos"] * 3, list(SHOUTS[1])]


def test_a_question_on_sources_is_answered_and_cannot_be_turned(client):
    steward = Steward(client, NAMES)
    records = [
        {"c": n, "source": source, "staff": staff}
        for n in range(11, 17)
        for source, staff in (("register", f"{n}"), ("directory", f"{n}07"))
    ]
    steward.desk = Desk(
        client.create_session(records, cluster_column="c", source_column="source", columns=[]),
        "sample",
    )
    steward.desk.advance()
    screen = steward.press("r")
    assert 'Take staff from "register"' in screen and "1107 → 11" in screen
    assert "Leave out a golden value" in screen
    assert "5 golden values changed, 1 member left out" in steward.press("x", "y")
