"""Links for colleagues, signing out, and who holds which question."""

from playwright.sync_api import expect

from goldsmith_client import Client
from tests.web.screens import button, go, kinds, link_for_a_colleague, rename, seen, told, upload
from tests.web.sites import Http


def test_a_link_gives_the_review_role_on_one_session_until_it_is_withdrawn(
    visit, start_site, shared_server, client
):
    session, other = upload(client), upload(client)
    site = start_site("web", "--server", shared_server.address, "--reviewer", "ann")
    ann = go(visit(site), session, "review")
    link = link_for_a_colleague(ann)
    ben = seen(visit(site, link))
    site.kill()
    site.start()

    newcomer = Http(site).enter(link.removeprefix(site.origin))
    listed = newcomer.ask("GET", "/").text
    assert 'data-name="guest-' in listed and session.id in listed and other.id not in listed
    here = f"/sessions/{session.id}"
    for method, address in (
        ("GET", f"/sessions/{other.id}/records"),
        ("GET", "/sessions/none/records"),
        ("GET", f"{here}/download?output=rules"),
        ("GET", f"{here}/download?output=model"),
        ("POST", f"{here}/delete"),
        ("POST", f"{here}/withdraw-link"),
        ("POST", "/uploads/sample"),
        ("GET", "/hubs/any"),
    ):
        assert (address, newcomer.ask(method, address).status) == (address, 403)
    assert newcomer.ask("GET", f"{here}/download?output=golden").status == 200

    go(ben, session, "results")
    assert "secret=" not in ben.content() and site.secret not in ben.content()
    expect(button(ben, "Delete").or_(button(ben, "rule book"))).to_have_count(0)
    rename(go(ben, session, "review"), "Ann")
    told(ben, "Whoever started this site has that name").keyboard.press("Escape")
    ben.keyboard.press("y")
    told(ben, "Approved")

    button(go(ann, session), "Answering as").click()
    assert link_for_a_colleague(ann).endswith(link.partition("?")[2])
    button(ann, "Withdraw the link").click()
    told(ann, "withdrawn")
    ben.keyboard.press("n")
    told(ben, "signed out")
    ben.goto(link)
    expect(ben.locator("main [role=alert]")).to_contain_text("That secret is not right")
    assert kinds(session) == ["approve"]
    assert Http(site).enter(link_for_a_colleague(ann)[len(site.origin) :]).guard


def test_a_link_does_not_open_a_later_session_of_the_same_name(page, site, client):
    session = upload(client, session_id="twice")
    guest = Http(site).enter(link_for_a_colleague(go(page, session)).removeprefix(site.origin))
    session.delete()
    upload(client, session_id="twice")
    assert guest.ask("GET", "/sessions/twice/records").status == 403


def test_a_cookie_is_worthless_after_signing_out(http):
    cookie = http.cookie
    assert http.ask("POST", "/sign-out").status == 200
    assert http.ask("GET", "/", cookie=cookie).status == 401


def test_a_verdict_never_gets_a_name_that_its_window_did_not_show(page, session):
    second = page.context.new_page()
    second.goto(link_for_a_colleague(go(page, session, "review")))
    rename(second, "Ben")
    told(second, "answer as Ben")
    page.bring_to_front()
    seen(page).keyboard.press("y")
    told(page, "another window of this browser has changed your name")
    assert kinds(session) == []
    expect(button(page, "Answering as")).to_contain_text("Ben")


def test_a_question_is_freed_when_its_holder_has_left(visit, start_site, server):
    with Client(server.address) as client:
        session = upload(client)
    site = start_site("web", "--server", server.address)
    ann = go(visit(site), session)
    guest = go(visit(site, link_for_a_colleague(ann)), session, "review")
    best = guest.locator("h1").inner_text()
    assert go(ann, session, "review").locator("h1").inner_text() != best
    guest.close()
    site.kill()
    site.let_a_minute_pass()
    site.start()
    ann.keyboard.press("s")
    expect(told(ann, "Skipped").locator("h1")).to_have_text(best, use_inner_text=True)
