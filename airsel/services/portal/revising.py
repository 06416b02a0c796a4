"""Makes a quote's next revision, or tells whoever was too late what happened meanwhile."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import orjson
from flask import Response, abort, g, request

from airsel.selection.validation.loading import RequestError
from airsel.services.actions import batches, revisions, selections
from airsel.services.context import current_store
from airsel.services.portal import posts
from airsel.services.portal.draft import Draft
from airsel.services.portal.pages import page
from airsel.workers.store.jobs import Job

_REVISIONS_TOLD = 5


def revise(
    job: Job, edits: Mapping[str, Any], options: Mapping[str, str] | None = None, *, number: int | None = None
) -> Response:
    """Make the revision and go to its page. `number` is the row that the edits are about, if any."""
    once = posts.once(request.path.encode(), orjson.dumps(request.form.to_dict(flat=False)))
    try:
        g.job_id = revisions.revise(current_store(), job, edits, options or {}, once).id
    except revisions.Superseded as error:
        return _too_late(job, current_store().latest(job) or abort(409, str(error)), number)
    except RequestError as error:
        abort(422, " ".join(message for messages in error.errors.values() for message in messages))
    except batches.NotReady as error:
        abort(503, str(error), retry_after=5)
    return posts.see("batches.show", job_id=g.job_id)


def _too_late(job: Job, latest: Job, number: int | None) -> Response:
    """Return the page that says so. It holds the posted form, to be sent again to the latest revision."""
    store = current_store()
    since = [each for each in revisions.revisions(store, latest) if each.revision > job.revision][-_REVISIONS_TOLD:]
    mine, theirs = (_row(each, number) for each in (job, latest))
    return page(
        "conflict.html",
        409,
        job=job,
        latest=latest,
        since=[(each, revisions.changes(store, each) if each.ended else None) for each in since],
        number=number,
        contested=mine != theirs,
        still_there=_machine(mine) == _machine(theirs),  # a file that came meanwhile may have moved the rows
        action=request.script_root + request.path.replace(job.id, latest.id),
    )


def _machine(raw: Any) -> tuple[str, str] | None:
    draft = Draft.from_request(raw)
    return (draft.duty, draft.get("reference")) if raw else None


def _row(job: Job, number: int | None) -> Any:
    with suppress(selections.NoSuchJob):
        if number is not None:
            return revisions.line_request(current_store(), job, number)
    return {}
