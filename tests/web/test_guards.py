"""The secret, the Host and Origin, forgery, the headers and the limits."""

import json
import re
import ssl
import time

import pytest

from goldsmith.cli import main
from goldsmith.web import assets
from goldsmith.web.app import SCREENS
from tests.certificates import self_signed
from tests.web.screens import kinds
from tests.web.sites import Http

OPEN_TO_ALL = {"/sign-in"}


def addresses(method, session):
    for route in (route for screen in SCREENS for route in screen.ROUTES):
        if method in route.methods and route.path not in OPEN_TO_ALL:
            yield re.sub(r"\{\w+\}", "1", route.path.replace("{session}", session.id))


def test_every_address_needs_the_secret(site, session):
    stranger = Http(site)
    for method in "GET", "POST":
        for address in addresses(method, session):
            response = stranger.ask(method, f"{address}?secret=wrong%C3%A9")
            assert (address, response.status) == (address, 401)
            assert session.id not in response.text
    assert stranger.ask("GET", "/", cookie=f"goldsmith-{site.port}=forged").status == 401


def test_a_server_without_tokens_lets_nobody_in_by_one(site):
    stranger = Http(site)
    assert stranger.ask("POST", "/sign-in", {"token": "anything"}).status == 403
    assert not stranger.cookie


@pytest.mark.parametrize(
    ("path", "then"),
    [
        ("/sessions/s/records?query=a&", "/sessions/s/records?query=a"),
        ("//x.invalid/?", "/x.invalid/"),
    ],
)
def test_the_secret_is_traded_for_a_cookie_and_leads_only_here(site, path, then):
    response = Http(site).ask("GET", f"{path}secret={site.secret}")
    assert (response.status, response.getheader("location")) == (303, then)
    cookie = response.getheader("set-cookie")
    assert "HttpOnly" in cookie and "SameSite=lax" in cookie and site.secret not in cookie


def test_another_host_name_is_refused(http, site):
    assert http.ask("GET", "/", host=f"localhost:{site.port}").status == 200
    for host in "rebound.invalid", "127.0.0.1.rebound.invalid", "192.0.2.1", "[", "":
        assert http.ask("GET", f"/?secret={site.secret}", host=host).status == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "http://elsewhere.invalid"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "null"},
        {"origin": None},
        {"goldsmith_guard": None},
        {"goldsmith_guard": "guessed"},
    ],
    ids=str,
)
def test_every_write_refuses_a_forgery(http, session, headers):
    for address in addresses("POST", session):
        assert (address, http.ask("POST", address, {}, **headers).status) == (address, 403)
    assert kinds(session) == []
    assert http.ask("POST", f"/sessions/{session.id}/records/1/flag", {}).status == 200


def test_every_response_has_the_policy(http, session):
    for address in "/", "/nowhere", f"{assets.PATH}/main.js", f"/sessions/{session.id}/records":
        response = http.ask("GET", address)
        policy = response.getheader("content-security-policy")
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
        assert response.getheader("x-content-type-options") == "nosniff"


@pytest.mark.parametrize("junk", ["", "x", "-1", "9" * 30, "%00", "%ED%A0%80", "%D9%A3"])
def test_junk_in_any_field_is_refused_and_breaks_nothing(http, session, junk):
    names = (
        "from group revision verdict column only order picked left_out output format of decision"
    )
    fields = "&".join(f"{name}={junk}" for name in names.split())
    for address in addresses("GET", session):
        assert http.ask("GET", f"{address}?{fields}").status < 500, address
    for address in addresses("POST", session):
        if address.startswith("/sessions/") and not address.endswith("/delete"):
            assert http.ask("POST", address, fields).status < 500, address


def test_uploads_obey_the_limits_and_are_their_senders_alone(start_site):
    limits = {"GOLDSMITH_MAX_UPLOAD_BYTES": "1KiB", "GOLDSMITH_MAX_RECORDS": "3"}
    site = start_site("web", environment=limits)
    http = Http(site).enter()
    refused = http.ask("POST", "/uploads?name=a.csv", b"x" * 1025)
    assert refused.status == 413 and "GOLDSMITH_MAX_UPLOAD_BYTES" in refused.text
    assert http.ask("POST", "/uploads?name=a.csv", iter([b"x"])).status == 411
    assert http.ask("POST", "/name", b"x" * (5 << 20)).status == 413
    assert not list(site.scratch.glob("*/*"))

    content = b"cluster_id,name\n" + b"1,Ann\n" * 100
    upload = json.loads(http.ask("POST", "/uploads?name=../../a.csv", content).text)["then"]
    assert [path.name for path in site.scratch.rglob("*.csv")] == ["records.csv"]
    assert "wait to be started" in http.ask("POST", "/uploads?name=b.csv", content).text
    assert Http(site).enter().ask("GET", upload).status == 404
    http.ask("POST", upload, {})
    while "data-again" in (page := http.ask("GET", upload).text):
        time.sleep(0.05)
    assert "GOLDSMITH_MAX_RECORDS" in page


def test_https_under_a_public_name(start_site, tmp_path, shared_server):
    certificate, key = self_signed(tmp_path, "localhost")
    flags = "--https-cert", certificate, "--https-key", key, "--server", shared_server.address
    site = start_site("web", *flags, "--public-url", "https://Review.example:443/")
    assert site.address.startswith("https://review.example/?secret=")
    http = Http(site, ssl.create_default_context(cafile=certificate))
    entry = http.ask("GET", f"/?secret={site.secret}", host="review.example")
    assert "Secure" in entry.getheader("set-cookie")
    http.read_guard()
    for origin, status in ("https://review.example", 200), ("http://review.example", 403):
        assert http.ask("POST", "/name", {"name": "ann"}, origin=origin).status == status


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--https-cert", "short"], "go together"),
        (["--https-cert", "short", "--https-key", "short"], "no certificate and its key"),
        (["--cookie-key-file", "short"], "32 random characters"),
        (["--token-file", "short"], "their own token"),
        (["--listen", "0.0.0.0:0"], "--allow-plaintext"),
        (["--public-url", "http://review.example"], "--allow-plaintext"),
    ],
)
def test_bad_flags_get_their_cause(flags, cause, tmp_path, monkeypatch, capsys, shared_server):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    (tmp_path / "short").write_text("short")
    assert main(["web", "--listen", "127.0.0.1:0", "--server", shared_server.address, *flags]) == 1
    assert cause in capsys.readouterr().err


def test_plain_http_for_others_is_served_only_when_asked_for(start_site, shared_server):
    flags = "--public-url", "http://review.example", "--server", shared_server.address
    site = start_site("web", *flags, "--allow-plaintext")
    assert Http(site).enter().ask("GET", "/").status == 200


def test_the_browser_is_opened_with_a_secret_that_works_once(start_site, tmp_path):
    opened, browser = tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" >{opened}.part && mv {opened}.part {opened}\n')
    browser.chmod(0o755)
    site = start_site("web", "--reviewer", "ann", environment={"BROWSER": str(browser)})
    while not opened.exists():
        time.sleep(0.05)
    path = opened.read_text().strip().removeprefix(site.origin)
    assert site.secret not in path
    owner = Http(site)
    assert [owner.ask("GET", path).status, Http(site).ask("GET", path).status] == [303, 401]
    assert 'data-name="ann"' in owner.ask("GET", "/").text
    assert 'data-name="guest-' in Http(site).enter().ask("GET", "/").text
