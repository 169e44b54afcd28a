"""Overview, the golden records, one cluster, and the queue."""

from playwright.sync_api import expect

from tests.web.screens import button, go, kinds, seen, told, upload


def listed(page):
    return page.locator("tbody th")


def test_overview_leads_to_a_value_and_to_a_column(page, session):
    profile = go(page, session).locator(".profile", has_text="Lindqvist")
    expect(profile.locator("dd")).to_contain_text(["100%", "10", "4"])
    profile.get_by_role("link", name="Owner Maple").click()
    expect(listed(page)).to_have_text(["c4"])
    page.go_back()
    profile.get_by_role("link", name="Review this column").click()
    expect(page.locator("#question")).to_contain_text("OKAFOR")


def test_search_sort_and_filter_are_in_the_address(page, session):
    session.flag("c4")
    go(page, session, "records").keyboard.press("/")
    page.keyboard.type("owner\n")
    expect(listed(page)).to_have_text(["c4 flagged", "c5"])
    for _ in "up", "down":
        seen(page).get_by_role("link", name="address").click()
    expect(listed(page)).to_have_text(["c5", "c4 flagged"])
    seen(page).get_by_label("Filter").select_option("flagged")
    expect(listed(page)).to_have_text(["c4 flagged"])
    page.reload()
    expect(listed(page)).to_have_text(["c4 flagged"])
    page.go_back()
    expect(listed(page)).to_have_text(["c5", "c4 flagged"])


def test_the_search_key_leads_into_the_field_from_any_screen(page, session):
    go(page, session, "history").keyboard.press("/")
    expect(page.get_by_role("searchbox")).to_be_focused()


def test_long_lists_come_by_the_page(page, client):
    rows = [{"cluster": min(n, 60), "source": "s", "name": f"n{n // 2}"} for n in range(190)]
    session = upload(client, rows)
    expect(listed(go(page, session, "records"))).to_have_count(50)
    page.get_by_role("link", name="Next").click()
    expect(listed(page)).to_have_count(11)
    seen(page).get_by_role("cell", name="130").click()
    expect(page.locator(".record")).to_have_count(50)  # of 100 records, in pairs that are alike
    page.get_by_role("link", name="List each record").click()
    expect(page.locator(".record")).to_have_count(100)
    page.get_by_role("link", name="Next").click()
    expect(page.locator(".record")).to_have_count(30)


def test_a_value_is_picked_typed_and_taken_back_and_the_cluster_flagged(page, session):
    def golden():
        return session.cluster("c0").golden

    assert golden() == {"address": "1 Alder Street", "name": "Lindqvist"}
    button(go(page, session, "records/0"), "Use LINDQVIST").click()
    told(page, "You set the golden name")
    button(page, "Type the golden address").click()
    page.get_by_role("textbox").fill("1 Alder Row")
    page.keyboard.press("Enter")
    told(page, "You set the golden address")
    assert golden() == {"address": "1 Alder Row", "name": "LINDQVIST"}
    button(page, "Undo the golden name").click()
    told(page, "Undone")
    for key in "ArrowDown", "ArrowDown", "ArrowDown", "g":
        page.keyboard.press(key)
    told(page, "You set")
    assert golden() == {"address": "1 Alder St", "name": "Lindqvist"}
    page.keyboard.press("e")
    button(page, "No value").click()
    expect(page.locator(".golden")).to_contain_text("no value")
    assert golden()["address"] is None

    seen(page).keyboard.press("f")
    page.keyboard.type("two people\n")
    told(page, "You flagged")
    assert list(session.cluster("c0").flags.values()) == ["two people"]
    button(page, "Remove the flag").click()
    told(page, "Undone")
    assert not session.cluster("c0").flags


def test_an_override_that_was_overtaken_is_refused_and_shown(page, session):
    go(page, session, "records/0")
    session.set_golden_value("c0", "name", "Lind")
    button(page, "Use LINDQVIST").click()
    told(page, "Your value was not set")
    expect(page.locator(".golden b").last).to_have_text("Lind")
    assert kinds(session) == ["override"]


def test_a_value_has_its_reason_and_a_guess_is_told(page, client):
    rows = [
        {"cluster": n, "source": source, "zip": "#N/A" if source == "b" else f"1000{n}"}
        for n in range(9)
        for source in "ab"
    ]
    session = upload(client, rows)
    gist, *_ = session.cluster("0").lineage["zip"].reason.split(". ")
    assert gist and gist in go(page, session, "records/0").locator(".reason").inner_text()
    expect(go(page, session, "records/findings").locator("tbody")).to_contain_text("#N/A")


def test_a_confirmed_value_leaves_the_queue(page, client):
    names = ("Ann Lee", "Bo Chen", "Cy Diaz", "Cy Diaz")
    rows = [{"cluster": n // 2, "source": n % 2, "name": name} for n, name in enumerate(names)]
    session = upload(client, rows)
    expect(listed(go(page, session, "records/queue"))).to_have_text(["0"])
    chosen = session.cluster("0").golden["name"]
    button(page, "Confirm").click()
    told(page, "You set")
    expect(listed(page)).to_have_count(0)
    assert [verdict.value for verdict in session.verdicts()] == [chosen]
