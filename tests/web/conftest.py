import pytest
from playwright.sync_api import expect, sync_playwright

from tests.programs import obtain
from tests.web.screens import upload
from tests.web.sites import Http, Site


@pytest.fixture(scope="package")
def browser():
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic"]
        yield playwright.chromium.launch(executable_path=obtain("chromium"), args=flags)


@pytest.fixture(scope="package")
def site(tmp_path_factory, shared_server):
    """In front of the server that the `client` fixture reaches."""
    site = Site(tmp_path_factory.mktemp("site"), "web", "--server", shared_server.address).start()
    yield site
    site.kill()
    assert "Traceback" not in site.log() and "Exception" not in site.log(), site.log()


@pytest.fixture
def start_site(tmp_path):
    started = []

    def start(*command, **options):
        started.append(Site(tmp_path, *command, **options).start())
        return started[-1]

    yield start
    for site in started:
        site.kill()


@pytest.fixture
def visit(browser):
    """visit(site) is a new person who opens its address. No script may fail, or be blocked."""
    contexts, faults = [], []

    def enter(site, address=None):
        size = {"width": 1024, "height": 768}
        contexts.append(browser.new_context(base_url=site.origin, viewport=size))
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        page.goto(address or site.address)
        return page

    yield enter
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def page(visit, site):
    return visit(site)


@pytest.fixture
def session(client):
    return upload(client)


@pytest.fixture
def http(site):
    return Http(site).enter()
