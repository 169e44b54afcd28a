"""Draws docs/browser.png: a review of the project's made-up customers, in a real Chromium.

make browser && .venv/bin/python -m docs.tools.draw_browser
"""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.programs import obtain
from tests.web.screens import CUSTOMERS, seen, told
from tests.web.sites import Site

PICTURE = Path(__file__).parents[1] / "browser.png"
ANSWERED_FIRST = 1

with tempfile.TemporaryDirectory() as directory, sync_playwright() as playwright:
    site = Site(Path(directory), "review", CUSTOMERS, "--web", "--reviewer", "steward").start()
    try:
        browser = playwright.chromium.launch(executable_path=obtain("chromium"))
        page = browser.new_page(viewport={"width": 1200, "height": 640}, device_scale_factor=1.5)
        page.goto(site.address)
        for _ in range(ANSWERED_FIRST):
            seen(page).keyboard.press("y")
            told(page, "Approved")
        page.reload()
        seen(page).screenshot(path=PICTURE)
    finally:
        site.kill()
