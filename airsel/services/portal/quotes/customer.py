"""The page on which a customer answers the questions of one offer. A signed link opens it, and nothing else does."""

from dataclasses import replace
from typing import NamedTuple

from flask import Blueprint, Response, abort, request

from airsel.quotes.offer import OfferQuestion
from airsel.selection.validation.loading import RequestError
from airsel.services import access
from airsel.services.actions.quoting import answers
from airsel.services.context import current_caller, current_store
from airsel.services.portal import posts
from airsel.services.portal.draft import FormDraft, spec_of, with_unit
from airsel.services.portal.form import Control, control, in_plain_words
from airsel.services.portal.pages import page
from airsel.workers.quotes import offers
from airsel.workers.store.quote_store import QuoteStore

blueprint = Blueprint("customer", __name__)

_YES_OR_NO = [("", "Choose…"), ("yes", "Yes"), ("no", "No")]


class Prompt(NamedTuple):
    """A question, with the name of its form field. Without a `control`, the answer is a confirmation or free text."""

    name: str
    asked: OfferQuestion
    control: Control | None


@blueprint.route("/questions/<job_id>", methods=["GET", "POST"])
@access.public
def questions(job_id: str) -> Response:
    """Show the questions, or take the answers as proposals."""
    access.admit_by_link()
    store = current_store()
    job = store.get(current_caller(), offers.KIND, job_id) or abort(404)
    offer, errors = offers.StoredOffer(store, job).offer, {}
    prompts = [Prompt(str(place), each, _control(each)) for place, each in enumerate(offer["questions"])]
    if request.method == "POST":
        given = {prompt.name: _answer(prompt) for prompt in prompts} | {answers.REMARK: posts.typed(answers.REMARK)}
        try:
            answers.propose(store, job.owner, job.parent or "", offer, given)
            return posts.see("customer.questions", job_id=job_id, link=request.args["link"], sent=1)
        except RequestError as error:
            errors = {name: in_plain_words(" ".join(messages)) for name, messages in error.errors.items()}
    # The quote may have changed hands since the offer.
    offer["salesperson"] = QuoteStore(store).get(job.owner, job.parent or "").head["salesperson"]
    return page("quotes/customer.html", 422 if errors else 200, offer=offer, prompts=prompts, errors=errors)


def _control(asked: OfferQuestion) -> Control | None:
    if not (field := asked["question"]["field"]) or not (spec := spec_of(field)):
        return None
    found = control(FormDraft("", asked["units"]), field)
    if spec.kind == "boolean":
        return replace(found, options=_YES_OR_NO)
    return found if spec.kind == "choice" else replace(found, options=[])


def _answer(prompt: Prompt) -> str:
    """Return the posted answer to a question as one text.

    A bare number gets the unit that was shown beside its field. A choice is joined with any remark, so that a yes with
    a reservation does not count as a plain yes.
    """
    text = posts.typed(prompt.name).strip()
    if prompt.control:
        return with_unit(text, prompt.control.spec, prompt.control.unit) if text and prompt.control.unit else text
    return ": ".join(filter(None, (posts.typed(f"{prompt.name}-choice"), text)))
