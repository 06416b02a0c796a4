"""Reads a stored answer in the form in which it is recorded."""

import hashlib
import json
from pathlib import Path

from tests.workers.batches.quotes import download

RELEASES = Path(__file__).parent / "releases"


def read(client, path):
    """Return a sheet's digest, or a document with a digest in place of its result."""
    data = download(client, path)
    if path.endswith(".pdf"):
        return hashlib.sha256(data).hexdigest()
    document = json.loads(data)
    if result := document.get("result"):
        document["result"] = hashlib.sha256(json.dumps(result, sort_keys=True).encode()).hexdigest()
    return document
