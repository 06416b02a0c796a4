"""`python -m tests.formats.make_fixture` stores a sample of everything with this release, for later ones to open.

Run it once for each release, and never change a released fixture: it stands for what users have on their disks.
To try it, name a folder to make in place of the release's.
"""

import json
import re
import shutil
import sys
import tempfile
from contextlib import closing, redirect_stdout
from importlib.metadata import version
from pathlib import Path

from airsel.selection.inputs.examples import load_examples
from airsel.services.hosting.embedded import redis_at_hand
from airsel.settings import Settings
from airsel.workers.store.endpoints import Endpoints
from tests.formats import quote_sample
from tests.formats.reading import RELEASES, read
from tests.quotes.site import write_site
from tests.support.receiver import Receiver, Reply
from tests.support.service import Stack, wait_for
from tests.support.smtp import SmtpServer
from tests.workers.batches.quotes import GENERATOR, HEADER, revise, run

# Jobs are kept for a century, so that the calendar cannot empty a fixture. Built files go at once, to keep it small.
SETTINGS = {"retention_days": 36500, "export_minutes": 0.1}
ROWS = "A-1,engine,1200,200,generator,2,North\nA-2,engine,fast,200,generator,1,Łódź\nA-3,transmit,9000,90000,,1,East\n"
NO_FIT = {"duty": "transmit", "power": "90000 hp", "speed": "9000 rpm", "reference": "Too large"}
OWN_COLUMN = "Duty,RPM,Figure 7,Drive\nengine,1200,200 hp,generator\n"
QUEUED = GENERATOR | {"reference": "Left in the queue"}


class NamelessStack(Stack):
    """Hides this machine's name from the API, since Celery writes it into each message that is left in a queue."""

    def airsel(self, *arguments, **settings):
        code = "import socket; socket.gethostname = lambda: 'localhost'; from airsel.services.cli import main; main()"
        return self.run(sys.executable, "-c", code, *arguments, **settings)


def work(stack):
    """Use the service as a site would, and return its key and what each address answers."""
    with SmtpServer() as smtp:
        smtp.rcpt_replies["nobody@example.com"] = ["550 5.1.1 No such user"]
        service = stack.up(**SETTINGS, **smtp.settings)
        client = service.with_key(key := stack.key("sales"))
        examples = load_examples()
        press = examples["press-brake"] | {"email": "buyer@example.com, nobody@example.com"}
        hoist = examples["hoist-stop"] | {"customer": "Przykład Sp. z o.o."}
        selections = [client.submit(request) for request in (press, hoist, NO_FIT)]
        batch = run(client, HEADER + ROWS, reference="Mill", email="buyer@example.com")
        for path in (selections[0], batch):
            wait_for(lambda path=path: (client.ended(path)["email"] or {}).get("finished_at"))
        resent = client.post(
            f"{selections[0]}/email", json={"email": "stores@example.com"}, headers={"Prefer": "wait=30"}
        )
        assert resent.json()["status"] == "sent"
    assert [client.ended(path)["status"] for path in selections] == ["done"] * 3
    revisions, crm = revised(client, batch), other_caller(stack, service)
    paths = [*selections, *(f"{path}/sheet.pdf" for path in selections), batch, f"{batch}/rows"]
    paths += [path + part for path in revisions for part in ("", "/changes", "/rows", "/rows/2", "/rows/3", "/rows/5")]
    answers = {path: read(client, path) for path in [*paths, *(f"{batch}/rows/{row}" for row in (2, 3, 4))]}
    store = stack.store()
    wait_for(lambda: not store.children(store.get("sales", "batch", answers[batch]["id"]), "export"))
    quotes, disabled = quote_sample.begin(stack, service), disabled_webhook(stack, service)
    assert service.process.stop() == 0
    stored = {"selections": selections, "batch": batch, "revisions": revisions, "crm": crm}
    return {"key": key, **stored, "disabled_webhook": disabled, "answers": answers, "quotes": quotes}


def work_on_quotes(stack, quotes, catalog):
    """Start the service again with a site catalog, and add the quotes to their record."""
    with SmtpServer() as smtp:
        service = stack.up(**SETTINGS, **smtp.settings, **quote_sample.SITE, catalog_dir=catalog)
        quote_sample.work(service, quotes)
        assert service.process.stop() == 0


def revised(client, batch):
    """Return two revisions, which borrow a chunk and keep rows of a third that is deleted."""
    gone = revise(client, batch, {"replace": {3: GENERATOR | {"reference": "A-2"}}, "remove": [4]}, customer="Acme")
    kept = [revise(client, gone, {"add": [GENERATOR | {"reference": "A-4"}]})]
    kept.append(revise(client, kept[0], {"replace": {5: GENERATOR | {"reference": "A-4", "quantity": 3}}}))
    assert client.delete(gone).status_code == 204
    return kept


def other_caller(stack, service):
    """Give a second caller a webhook, and a column that is remembered.

    Its event is delivered here, so that no later test posts to a port that is not its own.
    """
    client, redis = service.with_key(key := stack.key("crm")), stack.store().redis
    with Receiver() as receiver:
        printed = stack.command("keys", "webhook", "crm", receiver.url, redis_url=stack.redis_url)
        batch = run(client, OWN_COLUMN, columns=json.dumps({"Figure 7": "power"}))
        wait_for(lambda: redis.hget(f"airsel:job:{batch[-32:]}-webhook", "status") == b"done")
    return {"key": key, "secret": re.search(r"whsec_\S+", printed)[0], "file": OWN_COLUMN}


def disabled_webhook(stack, service):
    """Return a third caller's endpoint, which has had three secrets, and which its receiver has disabled."""
    client, endpoints = service.with_key(stack.key("erp")), Endpoints(stack.store().redis)
    with Receiver() as receiver:
        receiver.replies.append(Reply(410))
        for argument in (receiver.url, "--rotate", "--rotate"):
            stack.command("keys", "webhook", "erp", argument, redis_url=stack.redis_url)
        client.select(NO_FIT)
        wait_for(lambda: endpoints.get("erp").disabled)
    return endpoints.get("erp")._asdict()


def leave_jobs_queued(stack, recorded, catalog):
    """Add jobs while no worker runs. The folder then has both a compacted file and a log of later writes."""
    with redis_at_hand(Settings(data_dir=stack.folder / "data")) as settings:
        stack.redis_url = settings.redis_url
        redis = stack.store().redis
        for name in redis.scan_iter("airsel.binding*"):  # they name this machine's workers
            redis.delete(name)
        for name in redis.scan_iter("airsel:columns:*"):  # or the calendar would take them
            redis.persist(name)
        redis.bgrewriteaof()
        wait_for(lambda: not redis.info("persistence")["aof_rewrite_in_progress"])
        api = stack.api(**SETTINGS, **quote_sample.SITE, catalog_dir=catalog)
        quote_sample.leave_work_queued(api, recorded["quotes"])
        answer = api.with_key(recorded["key"]).post("/v1/selections", json=QUEUED, headers={"Idempotency-Key": "1"})
        assert answer.status_code == 202
    return {"path": answer.headers["Location"], "request": QUEUED, "idempotency_key": "1"}


def main(target):
    if target.exists():
        sys.exit(f"{target} exists, and a released fixture must not change.")
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(None), closing(NamelessStack(Path(folder))) as stack:
        recorded, catalog = work(stack), write_site(stack.folder / "catalog")
        work_on_quotes(stack, recorded["quotes"], catalog)
        recorded["queued"] = leave_jobs_queued(stack, recorded, catalog)
        shutil.copytree(catalog, target / "catalog")
        data = stack.folder / "data"
        shutil.copytree(data, target / "data", ignore=shutil.ignore_patterns("server.log", "socket", "lock"))
        stack.command("backup", target / "airsel.backup", "--data-dir", data)
    (target / "recorded.json").write_text(json.dumps(recorded, indent=1) + "\n")
    print(f"Made {target}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve() if sys.argv[1:] else RELEASES / version("airsel"))
