"""A headless Chromium: the one named by CHROMIUM, or else the one on PATH."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.service import need_program

# These keep the browser from calling its maker.
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = int(os.environ.get("PATIENCE_MS", 45_000))


# Not for the session: Playwright keeps an event loop running in this thread, which other tests would trip over.
@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("CHROMIUM") or shutil.which("chromium-browser") or need_program("chromium")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=FLAGS) as chromium:
        yield chromium


@pytest.fixture
def visit(browser):
    """Opens a tab on a service. A script error, a breach of the content policy or an outside request fails the test."""
    contexts, complaints = [], []

    def note(message):
        # Chromium also logs the status of a page, such as a form's 422. `note_status` judges those.
        if message.type in ("error", "warning") and not message.text.startswith("Failed to load"):
            complaints.append(message.text)

    def note_status(response):
        if response.status >= (500 if response.request.is_navigation_request() else 400):
            complaints.append(f"{response.status} {response.url}")

    def open_tab(client, path="/", **options):
        contexts.append(context := browser.new_context(base_url=client.url, **options))
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", note)
        context.on("response", note_status)
        context.on("weberror", lambda failure: complaints.append(failure.error))
        context.on("request", lambda request: request.url.startswith(client.url) or complaints.append(request.url))
        page = context.new_page()
        page.goto(path)
        return page

    yield open_tab
    for context in contexts:
        context.close()
    assert complaints == []
