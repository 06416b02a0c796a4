"""Holds what the service has, after the faults, against what was sent. Each function yields the breaches it finds.

The right result and sheet are those that the library makes from the same request in this process, undisturbed.
"""

from collections import Counter
from datetime import datetime

from prometheus_client.parser import text_string_to_metric_families

import airsel
from airsel.workers.batches.exports import DOWNLOADS
from tests.chaos.work import is_faulty
from tests.workers.batches.quotes import all_rows, archive, csv_rows, download, pdf_text, workbook


def metric(service, name):
    """Return a counter's values that are not zero, by their labels in alphabetical order of name."""
    return Counter(
        {
            tuple(value for _, value in sorted(sample.labels.items())): int(sample.value)
            for family in text_string_to_metric_families(service.get("/metrics").text)
            for sample in family.samples
            if sample.name == name and sample.value
        }
    )


def interrupted(service):
    """Return how often a lease lapsed, by kind of job."""
    retried = metric(service, "airsel_jobs_retried_total")
    return {kind: count for (cause, kind), count in retried.items() if cause == "lost"}


def records(redis):
    """Return the kind, status and time of ending of every job in the store, with parts, files and mail."""
    rows = (redis.hmget(key, "kind", "status", "finished") for key in set(redis.scan_iter("airsel:job:*", count=1000)))
    return [(kind.decode(), status.decode(), float(finished or 0) / 1e6) for kind, status, finished in rows]


def completions(service, orders, jobs):
    """There is one job for each order, and each job has ended once, as `done`."""
    stored = Counter(kind for kind, _, _ in jobs)
    wanted = Counter(order.kind for order in orders)
    wanted.update(mail=sum(bool(order.email) for order in orders), export=wanted["batch"] * len(DOWNLOADS))
    wanted.update(webhook=len(orders) - wanted["quote"], offer=wanted["quote"])
    for kind, count in wanted.items():
        if stored[kind] != count:
            yield f"{count} {kind} jobs were asked for, and the store has {stored[kind]}"
    for (kind, status), count in Counter((kind, status) for kind, status, _ in jobs if status != "done").items():
        yield f"{count} {kind} jobs are {status}"
    ended = metric(service, "airsel_jobs_ended_total")
    ended.pop(("lines", "done"), None)  # these jobs are dropped within a minute, and a quote itself never ends
    if ended != {(kind, "done"): count for kind, count in stored.items() if kind not in ("lines", "quote")}:
        yield f"the jobs are {dict(stored)}, but the endings counted are {dict(ended)}"


def contents(service, smtp, webhooks, orders):
    """Each order's results, files, mail and webhooks are whole and right."""
    service.headers["Prefer"] = "wait=0"  # what is not there by now is late
    for order in orders:
        try:
            assert order.path, "it never got a 202"
            job = service.get(order.path).json()
            if order.kind == "quote":
                _quote(service, smtp, order, job)
                continue
            assert job["status"] == "done", f"its status is {job['status']}"
            files = (_batch if order.kind == "batch" else _selection)(service, order, job)
            if order.email:
                _mail(smtp.to(order.email), job["email"], files)
            _webhook(webhooks.get(order.path), order, job)
            if order.revision and order.revision.path:
                _revision(service, order.revision, job)
        except Exception as error:  # a file that does not open is a breach like any other
            yield f"{order.kind} {order.reference}: {error!r}"


def _sheet(result, job):
    return airsel.render_sheet(result, issued=datetime.fromisoformat(job["created_at"]).astimezone().date())


def _selection(service, order, job):
    result, sheet = airsel.select(order.body), download(service, f"{order.path}/sheet.pdf")
    assert (job["request"], job["result"]) == (order.body, result), "wrong result"
    assert sheet == _sheet(result, job), "wrong sheet"
    return [sheet]


def _batch(service, order, job):
    results = [None if is_faulty(request) else airsel.select(request) for request in order.rows.values()]
    wanted = [(row, each["verdict"] if each else "invalid") for row, each in zip(order.rows, results, strict=True)]
    counts = {"total": len(results), "done": len(results) - results.count(None), "invalid": results.count(None)}
    assert {name: job[name] for name in counts} == counts, "wrong counts"
    assert [(row["row"], row["status"]) for row in all_rows(service, order.path)] == wanted, "wrong rows"

    files = {name: download(service, f"{order.path}/{name}") for name in DOWNLOADS}
    header, *cells = workbook(files["results.xlsx"])["Results"].values
    for lines in (csv_rows(files["results.csv"]), [dict(zip(header, each, strict=True)) for each in cells]):
        assert [(int(line["Result: row"]), line["Result: verdict"]) for line in lines] == wanted, "wrong table"
    sheets = archive(files["sheets.zip"])
    assert list(map(sheets.read, sheets.namelist())) == [_sheet(each, job) for each in results if each], "wrong sheets"
    assert order.reference in pdf_text(files["summary.pdf"]), "wrong summary"
    assert f"Revision {job['revision']}" in pdf_text(files["quote.pdf"]), "wrong quote"
    return [files["summary.pdf"], files["results.xlsx"]]


def _quote(service, smtp, order, quote):
    assert [line["number"] for line in quote["lines"]] == [*order.rows, 7], "a line is lost or doubled"
    assert (quote["total"], len(quote["offers"])) == ("1351.50", 1), "wrong total, or not one offer"
    for number, request in order.rows.items():
        result = service.get(f"{order.path}/lines/{number}").json()["result"]
        assert result == airsel.select(request), f"wrong result of line {number}"
    offer = service.get(f"{order.path}/offers/1").json()
    assert offer["sheets"] == [line["number"] for line in quote["lines"] if line["unit"]], "wrong sheets"
    files = [
        download(service, f"{order.path}/offers/1{rest}.pdf")
        for rest in ("", *(f"/sheets/{n}" for n in offer["sheets"]))
    ]
    assert all(quote["number"] in pdf_text(each) for each in files), "wrong offer"
    _mail(smtp.to(order.email), offer["email"], files)


def _revision(service, order, earlier):
    job, changes = service.get(order.path).json(), service.get(f"{order.path}/changes").json()["items"]
    assert (job["revision"], job["previous"]) == (2, earlier["id"]), "its revision does not follow it"
    wanted = [(1, "changed"), (2, "removed"), (max(order.rows), "added")]
    assert sorted((each["row"], each["change"]) for each in changes) == wanted, "its revision has the wrong changes"


def _webhook(copies, order, job):
    assert copies, "its webhook never came"
    assert all(copy == copies[0] for copy in copies), "a copy of its webhook has another id or body"
    _, event = copies[0]
    assert (event["type"], event["timestamp"]) == (f"{order.kind}.done", job["finished_at"]), "wrong webhook"


def _mail(copies, delivery, files):
    assert copies, "its mail never came"
    assert delivery["status"] == "sent", f"its mail is {delivery['status']}"
    for copy in copies:
        assert copy.message["Message-ID"] == delivery["message_id"], "a copy has another Message-ID"
        assert list(copy.attachments.values()) == files, "wrong attachments"
