"""A customer's answers to the questions of an offer. They are proposals, until the salesperson accepts them."""

from collections.abc import Mapping
from contextlib import suppress

from airsel.catalog import default_catalog
from airsel.quotes.machines import with_value
from airsel.quotes.offer import Offer, OfferQuestion, numbered
from airsel.quotes.quote import NoSuchLine, NotNow, Quote, now
from airsel.quotes.records import Actor, CustomerQuestion, Proposal
from airsel.quotes.schemas import plain_text
from airsel.selection.validation.loading import RequestError, load_request
from airsel.services.actions.quoting import drafts
from airsel.services.actions.quoting.editing import UNGUARDED, Guard, Member, edit
from airsel.workers.store.job_store import JobStore
from airsel.workers.store.quote_store import StoredQuote

YES = "Yes"  # the answer by which a customer confirms how a cell was read
REMARK = "remark"
LONGEST_ANSWER = 1000

_CUSTOMER = Actor("The customer")
_ANYTHING_ELSE: CustomerQuestion = {
    "text": "Is there anything else that we should know?",
    "field": None,
    "column": None,
}
_MOST_REMARKS = 20  # remarks that may wait at once; any other answer replaces the previous answer to its question


def propose(store: JobStore, team: str, quote_id: str, offer: Offer, answers: Mapping[str, str]) -> None:
    """Store a customer's answers as proposals. `answers` is keyed by the question's index in the offer, or `REMARK`.

    Raises RequestError, with the same keys, for a figure that cannot be read.
    """
    questions = {str(place): question for place, question in enumerate(offer["questions"])}
    questions[REMARK] = {"items": [], "reference": "", "task": "", "units": "us", "question": _ANYTHING_ELSE}
    given = {name: text for name in questions if (text := plain_text(answers.get(name, "")))}
    if not given:
        raise RequestError({REMARK: ["Answer at least one question, or write to us here."]})

    def work(quote: StoredQuote) -> None:
        if faults := {name: [f] for name, text in given.items() if (f := _fault(quote, questions[name], text))}:
            raise RequestError(faults)
        waiting = quote.proposals()
        for name, text in given.items():
            lines, question = questions[name]["items"], questions[name]["question"]
            same = [each for each in waiting if (each["lines"], each["question"]) == (lines, question)]
            if any(each["answer"] == text for each in same):
                continue
            if name == REMARK and len(same) >= _MOST_REMARKS:
                raise RequestError({REMARK: ["We have yet to read your earlier messages. Please write by email."]})
            number = quote.head["last_proposal"] = quote.head["last_proposal"] + 1
            waiting = [each for each in waiting if name == REMARK or each not in same]
            waiting.append(
                Proposal(
                    number=number, revision=offer["revision"], lines=lines, question=question, answer=text, at=now()
                )
            )
        if waiting != quote.proposals():
            quote.set_proposals(waiting)
            quote.tell(f"Sent answers to the questions of revision {offer['revision']}.")

    edit(Member(store, team, _CUSTOMER), quote_id, UNGUARDED, work, needs_room=True)


def _fault(quote: Quote, asked: OfferQuestion, answer: str) -> str | None:
    if len(answer) > LONGEST_ANSWER:
        return f"Longer than the limit of {LONGEST_ANSWER:,} characters."
    if field := asked["question"]["field"]:
        try:
            with suppress(NoSuchLine):
                load_request(with_value(quote.line(asked["items"][0])["request"], field, answer), default_catalog())
        except RequestError as error:
            return " ".join(error.errors.get(field, ())) or None
    return None


def is_acceptable(proposal: Proposal) -> bool:
    """Return whether an answer can be applied to its lines as it is. The salesperson must act on any other by hand."""
    question = proposal["question"]
    return bool(question["field"] or (question["column"] and proposal["answer"] == YES))


def accept(member: Member, quote_id: str, numbers: list[int], guard: Guard = UNGUARDED) -> StoredQuote:
    """Put some of the customer's answers into their lines, which are then sized again."""

    def work(quote: StoredQuote) -> None:
        for number in numbers:
            proposal = _taken(quote, number)
            field, column = proposal["question"]["field"], proposal["question"]["column"]
            if not is_acceptable(proposal):
                raise NotNow("This answer is not a figure. Edit the line as it requires, and dismiss the answer.")
            if not (lines := [line["number"] for line in quote.lines(proposal["lines"])]):
                raise NotNow(f"{numbered('Line', proposal['lines'])} is no longer on the quote. Dismiss the answer.")
            quote.tell(f"Accepted the customer's answer {_quoted(proposal)}")
            for line in lines:
                if field:
                    drafts.set_machine(quote, line, with_value(quote.line(line)["request"], field, proposal["answer"]))
                elif column:
                    drafts.set_line(quote, line, {}, confirmed=[column])

    return edit(member, quote_id, guard, work)[0]


def dismiss(member: Member, quote_id: str, number: int, guard: Guard = UNGUARDED) -> StoredQuote:
    """Dismiss one of the customer's answers without applying it. The quote's history still records the answer."""

    def work(quote: StoredQuote) -> None:
        quote.tell(f"Dismissed the customer's answer {_quoted(_taken(quote, number))}")

    return edit(member, quote_id, guard, work)[0]


def _taken(quote: Quote, number: int) -> Proposal:
    waiting = quote.proposals()
    if not (found := next((each for each in waiting if each["number"] == number), None)):
        raise NoSuchLine("This answer is no longer waiting. It was accepted or dismissed, or the customer changed it.")
    quote.set_proposals([each for each in waiting if each is not found])
    quote.count_edit(shows_on_offer=False)
    return found


def _quoted(proposal: Proposal) -> str:
    about = f" about {numbered('line', proposal['lines'])}" if proposal["lines"] else ""
    return f"“{proposal['answer']}”{about}, to: {proposal['question']['text']}"
