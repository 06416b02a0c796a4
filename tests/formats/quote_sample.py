"""The quotes and offers of a fixture. They belong to a team of their own.

A test finds each quote by its name in `paths`, and a line by its reference.
"""

from airsel.selection.inputs.examples import load_examples
from airsel.workers.store.keyring import KeyRing
from tests.formats.reading import answer_questions, ask, read
from tests.quotes.site import BRAKE
from tests.support.service import wait_for
from tests.workers.batches.quotes import GENERATOR, HEADER, run

TEAM = "north"
SITE = {
    "site_name": "Example Drives",
    "site_address": r"12 Mill Road\nLeeds",
    "site_terms": "Net 30 days.",
    "public_url": "https://quotes.example.com",
}
DETAILS = {
    "reference": "Press line",
    "customer": {"name": "Erie Stamping", "address": "1 Lake Road", "contact": "Jo Park", "email": "jo@example.com"},
    "salesperson": {"phone": "0113 496 0000"},
    "discount": "5",
    "valid_until": "2999-12-31",  # the customer's link lasts as long
    "note": "Prices are ex works.",
    "terms": "Net 60 days.",
    "envelopes": True,
}
HOIST = load_examples()["crane-hoist"] | {"inertia": None}  # the customer is asked for it
LINES = {
    "Brake": {"request": BRAKE, "quantity": 2, "discount": "12.5"},
    "Hoist": {"request": HOIST, "unit_price": "7300", "delivery": "6 weeks"},
    "Generator": {"request": GENERATOR, "declined": True},
    "Spare unit": {"model": "220DBB", "optional": True, "unit_price": "10500", "delivery": "ex stock"},
    "Lining": {"model": "16E475", "extra": "friction block and rivet kit"},  # it has no price
    "Gear": {"part_number": "416059", "discount": "0"},
    "Kits": {"part_number": "VK-12", "quantity": 2},
    "Removed": {"part_number": "416751-07", "quantity": 10},
    "Freight": {"description": "Freight to Łódź", "unit_price": "450"},
    "Packing": {"description": "Export packing", "percent": "7.5"},
}
# No column gives the duty, so the reader asks about it. B has a fault, and no unit fits C.
ENQUIRY = "Tag,Power (hp),Speed (rpm),Remarks\nA,50,900,Painted blue\nB,50,fast,\nC,90000,9000,\n"
FORM_TOKEN = "0" * 32


def begin(stack, service):
    """Make the team's keys, and a quote while the site has no price list. Return the record that the rest adds to."""
    ring = KeyRing(stack.store().redis)
    keys = {"sales": ring.add(TEAM, "Ann Lee", "sales", "ann@example.com")[1]}
    keys["engineer"] = ring.add(TEAM, "Eva Novak", "engineer")[1]
    repriced = start(service.with_key(keys["sales"]), lines=[{"part_number": "416059"}])
    return {"team": TEAM, "keys": keys, "paths": {"repriced": repriced}}


def work(service, recorded):
    """Quote as a team would, now that the site has prices, and record what each address answers."""
    ann, eva = (service.with_key(recorded["keys"][role]) for role in ("sales", "engineer"))
    paths = recorded["paths"]
    assert ask(ann, "POST", f"{paths['repriced']}/review")["resized"]
    recorded |= negotiate(ann, eva, paths)
    paths["enquiry"] = enquiry(ann)
    recorded["batch"] = batch = mailed_batch(ann)
    paths["won"], paths["lost"] = won_and_lost(ann, batch)
    addresses = [f"{batch}/quote.pdf", *(address for path in paths.values() for address in addresses_of(ann, path))]
    recorded["answers"] = {address: read(ann, address) for address in addresses}
    paths["queued"] = start(ann, lines=[{"request": BRAKE}])


def start(client, **fields):
    return f"/v1/quotes/{ask(client, 'POST', '/v1/quotes', fields)['id']}"


def negotiate(ann, eva, paths):
    """Take a quote with each kind of line through two offers. Return what a test needs to go on with it."""
    lines = [fields | {"reference": reference} for reference, fields in LINES.items()]
    first = {"path": "/v1/quotes", "body": DETAILS | {"lines": lines}, "key": "start"}
    quote = ask(ann, "POST", first["path"], first["body"], Idempotency_Key=first["key"])
    paths["negotiated"] = path = f"/v1/quotes/{quote['id']}"
    by_reference = {each["reference"]: each for each in quote["lines"]}
    line = {reference: f"{path}/lines/{each['number']}" for reference, each in by_reference.items()}

    answer_questions(ann, ask(ann, "POST", f"{path}/offers")["questions_url"], {"remark": "Can you deliver by May?"})
    ask(ann, "DELETE", f"{path}/proposals/1")
    ask(ann, "DELETE", line["Removed"])
    ask(ann, "PATCH", line["Spare unit"], {"model": "225DBB"})  # its price and delivery are now flagged
    open_point = next(each["text"] for each in by_reference["Generator"]["to_specify"] if not each["field"])
    ask(ann, "PATCH", line["Generator"], {"specified": {open_point: "dual flange"}})
    ask(ann, "PATCH", path, {"comment": "Call on Monday"})
    ask(ann, "POST", f"{path}/rebate", {"total": "30000"})
    ask(eva, "POST", f"{path}/approval")

    second = {"path": f"{path}/offers", "body": None, "key": "issue"}
    link = ask(ann, "POST", second["path"], Idempotency_Key=second["key"])["questions_url"]
    assert ask(ann, "POST", f"{path}/offers/2/email", {"message": "Dear Jo"})["status"] == "sent"
    answer_questions(ann, link, {"0": "0.6", "remark": "The crane stands outdoors."})
    return {"repeats": [first, second], "removed": by_reference["Removed"]}


def enquiry(ann):
    """Return a quote that comes from a file and its revision, with a question open, and that waits for an engineer."""

    def upload(text, **query):
        form = {"data": {"csrf_token": FORM_TOKEN}, "cookies": {"airsel_csrf": FORM_TOKEN}, "allow_redirects": False}
        response = ann.post("/quotes/upload", params=query, files={"file": ("enquiry.csv", text)}, **form)
        assert response.status_code == 303, response.text
        return ask(ann, "GET", f"/v1{response.headers['Location']}")

    path = f"/v1/quotes/{upload(ENQUIRY.replace('A,50', 'A,40'))['id']}"
    assert upload(ENQUIRY, revises=path[-32:])["questions"]
    ask(ann, "PATCH", path, {"approval_asked": True})
    return path


def mailed_batch(ann):
    """Return a batch whose quote.pdf is kept, because it was mailed."""
    batch = run(ann, HEADER + "G-1,engine,1200,200,generator,2,North\n", reference="Gensets", customer="Alpha Power")
    sent = ask(ann, "POST", f"{batch}/email", {"email": "buyer@example.com", "attach": ["quote.pdf"]})
    assert sent["status"] == "sent"
    return batch


def won_and_lost(ann, batch):
    """Return a quote in euros and SI units that is made from a batch, and its copy for another customer."""
    won = start(ann, batch=batch[-32:], currency="EUR", exchange_rate="0.92", units="si", lines=[LINES["Kits"]])
    ask(ann, "POST", f"{won}/offers")
    ask(ann, "PATCH", won, {"status": "won", "outcome": "PO 4471"})
    lost = start(ann, copy=won[-32:], customer="Beta Marine", salesperson="Eva Novak")
    ask(ann, "PATCH", lost, {"status": "lost", "outcome": "Too dear"})
    return won, lost


def addresses_of(client, path):
    """Yield the addresses of a quote, its lines, its offers and their files."""
    quote = ask(client, "GET", path)
    yield from (path, *(f"{path}/lines/{line['number']}" for line in quote["lines"]))
    for offer in (f"{path}/offers/{each['revision']}" for each in quote["offers"]):
        wait_for(lambda offer=offer: ask(client, "GET", offer)["status"] == "done")
        yield from (offer, f"{offer}.pdf", f"{offer}/sheets.zip")
        yield from (f"{offer}/sheets/{number}.pdf" for number in ask(client, "GET", offer)["sheets"])


def leave_work_queued(service, recorded):
    """With no worker running, leave an offer and a preview to print and a line to size. Delete the newest quote."""
    ann, path = service.with_key(recorded["keys"]["sales"]), recorded["paths"]["queued"]
    assert ask(ann, "POST", f"{path}/offers", Prefer="wait=0")["status"] == "queued"
    edit = {"request": BRAKE | {"model": "225DBB"}}
    assert ask(ann, "PATCH", f"{path}/lines/1", edit, Prefer="wait=0")["status"] == "sizing"
    assert ann.get(f"{path.removeprefix('/v1')}/files/draft.pdf").status_code == 202
    gone = start(ann)
    recorded["last_number"] = ask(ann, "GET", gone)["number"]
    ask(ann, "DELETE", gone)
