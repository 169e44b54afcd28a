"""A hub's screens: finding an entity, deciding on it, and changing the model."""

import secrets

import pytest
from playwright.sync_api import expect

from goldsmith_client import Client
from tests.web.looks import faults
from tests.web.screens import button, records, seen, sign_in, told, upload


def make_hub(client):
    rows = [record | {"id": f"r{n}"} for n, record in enumerate(records())]
    model = upload(client, rows, id_column="id").export_model()
    hub = client.create_hub(f"people_{secrets.token_hex(4)}", model=model)
    hub.sync(rows)
    return hub


@pytest.fixture
def hub(client):
    return make_hub(client)


def test_an_entity_is_found_overridden_split_and_merged_and_its_history_says_so(page, hub):
    alder, birch = hub.find("r0").master_id, hub.find("r2").master_id
    page.reload()
    page.get_by_role("link", name=hub.name).click()
    found = faults(page)
    page.get_by_role("searchbox").fill("lindqvist")
    page.keyboard.press("Enter")
    expect(page.locator("tbody th")).to_have_text([alder])
    page.get_by_role("link", name=alder).click()
    reason = hub.get(alder, lineage=True).lineage["name"].reason
    expect(page.locator(".reasons")).to_contain_text(reason.partition(". ")[0])

    button(seen(page), "Edit the golden name").click()
    page.get_by_role("textbox").fill("Lindqvist AB")
    hub.set_golden_value(alder, "name", "Lind")
    page.keyboard.press("Enter")
    expect(told(page, "was not set").locator(":popover-open")).to_contain_text("It is now Lind")
    page.keyboard.press("Enter")
    told(page, "You set the golden name")
    assert hub.get(alder).golden["name"] == "Lindqvist AB"
    expect(page.locator(".change").first).to_contain_text("Lind → Lindqvist AB")
    found += faults(page)
    button(page, "Undo the golden name").click()
    told(page, "Undone")
    assert hub.get(alder).golden["name"] == "Lindqvist"

    page.get_by_label("r1").check()
    button(page, "Split them off").click()
    told(page, "Split off: 1 record")
    parted = hub.find("r1").master_id
    assert parted != hub.find("r0").master_id
    expect(page.locator(".heading code")).to_have_text(parted)

    page.get_by_role("link", name="Merge with another").click()
    page.get_by_role("searchbox").fill("birch")
    page.keyboard.press("Enter")
    page.get_by_role("link", name=birch).click()
    expect(page.locator("tbody")).to_contain_text("Okafor")
    found += faults(page)
    button(page, "Merge").click()
    expect(told(page, "Merged").locator(".record")).to_have_count(3)
    (retired,) = {parted, birch} - {hub.find("r1").master_id}
    page.goto(f"/hubs/{hub.name}/entities/{retired}")
    expect(page.locator(".callout")).to_contain_text("was merged into this entity")
    assert found == []


def test_a_review_of_the_hub_is_compared_used_and_taken_back(page, hub, client):
    def address():
        return hub.find("r0").golden["address"]

    page.goto(f"/hubs/{hub.name}/model")
    button(page, "Start a review").click()
    page.wait_for_url("**/sessions/*")
    review = client.session(page.url.rpartition("/")[2])
    review.approve(review.own_rule("address", "Alder", "Elm", word=True))
    page.get_by_role("link", name="Results").click()
    button(page, "See what it would change").click()
    expect(page.locator(".change")).to_contain_text("1 Elm St")
    found = faults(page)
    assert "Alder" in address()
    review.approve(review.own_rule("address", "Elm", "Oak", word=True))  # not what was compared
    button(page, "Use this model").click()
    told(page, "1 golden record changed")
    assert "Elm" in address()
    found += faults(page)

    page.get_by_role("link", name="Compare version 1").click()
    button(seen(page), "Use this model").click()
    told(page, "now uses this model")
    assert "Alder" in address()

    for content, shown in (b"no model", "model"), (bytes(review.export_model()), "1 Oak St"):
        page.goto(f"/hubs/{hub.name}/model")
        file = {"name": "new.model", "mimeType": "", "buffer": content}
        page.get_by_label("Choose a model file").set_input_files(file)
        expect(page.locator("#refusal, .change")).to_contain_text(shown)
    assert found == []


def test_the_role_read_sees_a_hub_and_no_control(visit, start_site, start_server, tmp_path):
    (tokens := tmp_path / "tokens").write_text(f"acme {'r' * 32} role=read\nacme {'a' * 32}\n")
    server = start_server("--tokens-file", tokens)
    with Client(server.address, token="a" * 32) as client:
        hub = make_hub(client)
        master_id = hub.find("r0").master_id
    page = visit(start_site("web", "--server", server.address), "/")
    sign_in(page, "r" * 32)
    page.get_by_role("link", name=hub.name).click()
    page.get_by_role("link", name=master_id).click()
    expect(page.locator(".golden")).to_contain_text("Lindqvist")
    expect(page.locator("main").get_by_role("button")).to_have_count(0)


def test_an_override_that_came_with_the_model_can_be_undone(page, client, hub):
    session = client.create_session(hub.records(), model=hub.download_model())
    session.set_golden_value(alder := hub.find("r0").master_id, "name", "Lind")
    hub.use_model(session.export_model())
    page.goto(f"/hubs/{hub.name}/entities/{alder}")
    expect(page.locator("form.reason")).to_contain_text("Set in the model's review")
    button(seen(page), "Undo the golden name").click()
    told(page, "Undone")
    assert hub.get(alder).golden["name"] == "Lindqvist"
