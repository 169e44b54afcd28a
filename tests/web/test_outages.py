"""No verdict is lost or doubled when the site, the service or the network fails."""

import csv
import signal

from playwright.sync_api import expect

from goldsmith_client import Client
from tests.web.screens import CUSTOMERS, button, go, kinds, seen, told, upload


def test_a_review_goes_on_through_a_restart_and_writes_its_outputs(visit, start_site, tmp_path):
    out = tmp_path / "golden.csv"
    site = start_site("review", CUSTOMERS, "--web", "--reviewer", "ann", "--out", out)
    page = seen(visit(site))
    page.keyboard.press("y")
    told(page, "Approved")
    question, old_secret = page.locator("h1").inner_text(), site.secret

    site.kill()
    expect(page.locator("#connection")).to_contain_text("Every verdict so far is stored")
    page.keyboard.press("n")
    expect(page.locator("#connection")).to_contain_text("Your answer is kept")
    site.start()
    told(page, "Rejected")
    expect(page.locator("#connection")).to_be_empty()
    page.keyboard.press("v")
    expect(page.locator(".verdict")).to_contain_text([question, "Approved"])
    expect(page.locator(".verdict")).to_contain_text(["ann", "ann"])

    assert site.secret != old_secret
    assert site.interrupt() == 0
    assert len(list(csv.DictReader(out.read_text().splitlines()))) == 20


def test_an_answer_outlasts_a_frozen_service_a_stop_and_a_reload(visit, start_site, server):
    with Client(server.address) as client:
        session = upload(client)
        site = start_site("web", "--server", server.address)
        page = go(visit(site), session, "review")
        server.process.send_signal(signal.SIGSTOP)
        page.keyboard.press("y")
        expect(page.locator("#connection")).to_contain_text("No reply yet. Your answer is kept")
        assert site.interrupt() == 0  # with that answer still on its way
        expect(page.locator("#connection")).to_contain_text("is lost. Your answer is kept")
        page.on("dialog", lambda leaving: leaving.accept())
        page.goto("about:blank")
        server.restart()
        site.start()
        told(go(page, session, "history"), "Approved")
        assert kinds(session) == ["approve"]
    assert "Traceback" not in site.log() and "Error" not in site.log()


def test_a_write_whose_reply_was_lost_is_stored_once(page, session):
    def lose_the_reply(route):
        assert route.fetch().ok
        route.abort()

    go(page, session, "records/0").route("**/flag", lose_the_reply, times=1)
    button(page, "Flag as").click()
    page.keyboard.press("Enter")
    expect(page.locator("#connection")).to_contain_text("The connection is lost")
    told(page, "You flagged")
    assert kinds(session) == ["flag"]
