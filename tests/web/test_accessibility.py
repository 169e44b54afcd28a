"""axe finds no fault on any screen, light or dark, and each fits 1024 pixels."""

from pathlib import Path

from tests.web.screens import CUSTOMERS, button, go, seen

AXE = Path(__file__).parents[2] / ".tools" / "axe" / "axe.js"  # `make browser` fetches it


def faults(page):
    seen(page).evaluate(AXE.read_text("utf-8"))
    found = []
    for scheme, rules in ("light", {}), ("dark", {"runOnly": ["color-contrast"]}):
        page.emulate_media(color_scheme=scheme)
        options = rules | {"resultTypes": ["violations"], "iframes": False, "preload": False}
        for fault in page.evaluate("async o => (await axe.run(o)).violations", options):
            found.append((page.url, scheme, fault["id"], fault["nodes"][0]["html"]))
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append((page.url, "is too wide"))
    return found


def test_the_way_in(visit, site):
    page = visit(site, "/")
    found = faults(page)
    page.goto(site.address)
    found += faults(page)
    page.get_by_label("Choose a file").set_input_files(CUSTOMERS)
    page.wait_for_url("**/uploads/*")
    page.get_by_text("Read the file another way").click()
    assert found + faults(page) == []


def test_the_screens_of_a_session(page, session):
    approval = session.approve(session.next_group(column="name"))
    session.undo(session.set_golden_value("c1", "name", "Okafor Jr"))
    session.set_golden_value("c0", "name", "Lind")
    session.flag("c0", "two people")
    found = []
    for view in (
        *("", "review?column=name", "records", "records/queue", "records/0", "records/999"),
        *("history", "history/rules", f"history/{approval.id}", "results"),
    ):
        found += faults(go(page, session, view))
    go(page, session, "review")
    for key in "xjtje":
        page.keyboard.press(key)
    found += faults(page)
    button(page, "Add my own rule").click()
    assert found + faults(page) == []
