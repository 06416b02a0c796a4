"""The calls that both making a fixture and testing it need."""

import hashlib
import json
from pathlib import Path
from urllib.parse import urlsplit

from tests.services.portal.browsing import hidden_fields

RELEASES = Path(__file__).parent / "releases"


def read(client, path):
    """Return a file's digest, or a document with a digest in place of its result."""
    response = client.get(path)
    assert response.status_code == 200, response.text
    data = response.content
    if path.endswith((".pdf", ".zip")):
        return hashlib.sha256(data).hexdigest()
    document = json.loads(data)
    if result := document.get("result"):
        document["result"] = hashlib.sha256(json.dumps(result, sort_keys=True).encode()).hexdigest()
    return document


def ask(client, method, path, body=None, **headers):
    """Call the API, wait for the workers, and return the answer's JSON. `If_Match` is the header If-Match."""
    headers = {"Prefer": "wait=30"} | {name.replace("_", "-"): value for name, value in headers.items()}
    response = client.request(method, path, json=body, headers=headers)
    assert response.ok, response.text
    return response.json() if response.content else None


def answer_questions(client, link, answers):
    """Open an offer's link on the client's service with no key, send the customer's answers, and return the page."""
    customer, address = client.twin(), urlsplit(link)._replace(scheme="", netloc="").geturl()
    del customer.headers["Authorization"]
    page = customer.get(address)
    assert page.status_code == 200, page.text
    hidden = hidden_fields(page.text)
    # A site with an https address marks the cookie as secure, so it has to be sent by hand.
    sent = customer.post(address, data=hidden | answers, cookies=page.cookies.get_dict(), allow_redirects=False)
    assert sent.status_code == 303, sent.text
    return page.text
