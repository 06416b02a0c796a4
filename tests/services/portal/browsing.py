"""What the portal's tests do again and again."""

import re
from html import unescape

import requests

PRESS = {
    "duty": "press",
    "speed": 300,
    "inertia": 750,
    "angle": 15,
    "crank_speed": 30,
    "service_factor": 1,
    "cycles_per_minute": 15,
}


def page_of(service, request):
    """Put a request through the API, and return the address of its page."""
    return f"/selections/{service.select(request)['id']}"


def stored(service, page):
    """Return the API's document of the selection that a tab shows."""
    return service.ended("/v1/selections/" + re.search("/selections/([0-9a-f]+)", page.url)[1])


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def fill(page, texts):
    """Type into some fields, by their labels."""
    for label, text in texts.items():
        page.get_by_role("textbox", name=label, exact=True).fill(text)


def verdict(page):
    return page.get_by_role("region", name="Verdict")


def lines(page):
    return page.locator("#lines .lines > li")


def unfold(page, title):
    page.locator("summary", has_text=title).first.click()


def upload(page, text, name="quote.csv"):
    page.get_by_label("Spreadsheet").set_input_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})
    press(page, "Size every row")


def text_of(response):
    """Return a page's words, without its markup."""
    assert response.headers["Content-Type"].startswith("text/html"), response.text
    return " ".join(unescape(re.sub("<[^>]*>", " ", response.text)).split())


def hidden_fields(html):
    """Return the fields that a page's forms must post back."""
    return dict(re.findall(r'name="(csrf_token|form_key)" value="(\w+)"', html))


class Visitor:
    """A browser without the browser: it keeps cookies, and posts forms with the hidden fields of one page."""

    def __init__(self, client, path="/new/stop"):
        self.url, self.session = client.url, requests.Session()
        self.session.trust_env = False
        self.session.headers["Accept"] = "text/html"
        self.hidden = hidden_fields(self.get(path).text)

    def get(self, path, **options):
        return self.session.get(self.url + path, timeout=60, **options)

    def post(self, path, fields, **options):
        return self.session.post(self.url + path, self.hidden | fields, timeout=60, allow_redirects=False, **options)
