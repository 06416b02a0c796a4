"""Makes batches and reads their files, for the tests."""

import csv
import io
import zipfile

import openpyxl
import pypdf

# The catalog's example: a 200 hp generator drive at 1200 rpm takes a 12CB350.
GENERATOR = {"duty": "engine", "power": "200 hp", "speed": "1200 rpm", "drive": "generator"}
HEADER = "Reference,Duty,RPM,HP,Drive,Qty,Site\n"


def generators(count):
    return [GENERATOR | {"reference": f"G{number}"} for number in range(1, count + 1)]


def post(client, body, name="quote.csv", **form):
    """Send a list as JSON, or text or bytes as a file, and return the batch's address."""
    if isinstance(body, list):
        response = client.post("/v1/batches", json=body, params=form)
    else:
        response = client.post("/v1/batches", files={"file": (name, body)}, data=form)
    assert response.status_code == 202, response.text
    return response.headers["Location"]


def run(client, body, **options):
    path = post(client, body, **options)
    assert client.ended(path)["status"] == "done"
    return path


def revise(client, path, body, name="quote.csv", **query):
    """Send edits as JSON, or text or bytes as a file, and return the new revision's address once it is done."""
    sent = {"json": body} if isinstance(body, dict) else {"files": {"file": (name, body)}}
    response = client.post(f"{path}/revisions", params=query, **sent)
    assert response.status_code == 202, response.text
    assert client.ended(response.headers["Location"])["status"] == "done"
    return response.headers["Location"]


def all_rows(client, path, query=""):
    rows, following = [], f"{path}/rows?{query}"
    while following:
        page = client.get(following).json()
        rows, following = rows + page["items"], page["next"]
    return rows


def download(client, path):
    response = client.get(path)
    assert response.status_code == 200, response.text
    assert int(response.headers["Content-Length"]) == len(response.content)
    return response.content


def csv_rows(data, delimiter=","):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter))


def workbook(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def archive(data):
    opened = zipfile.ZipFile(io.BytesIO(data))
    assert opened.testzip() is None
    return opened


def pdf_text(data):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(data)).pages).split())
