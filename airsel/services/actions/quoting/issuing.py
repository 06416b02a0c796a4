"""Approving a quote, issuing it as an offer, and fetching and sending what was issued."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from typing import Any, TypeVar

from airsel.quotes.lines import is_waiting
from airsel.quotes.offer import Offer, changes_since, make_offer
from airsel.quotes.quote import AIRSEL, NoSuchLine, NotNow
from airsel.quotes.review import Review, review
from airsel.selection.validation.loading import RequestError
from airsel.services.actions import batches, mail
from airsel.services.actions.quoting.editing import UNGUARDED, Guard, Member, edit, idempotency, wait_for_sizing
from airsel.workers.quotes import draft_file_job, offers
from airsel.workers.quotes.offers import StoredOffer
from airsel.workers.store.jobs import Job, NewJob
from airsel.workers.store.links import signed_link
from airsel.workers.store.quote_store import SIZING, NoSuchQuote, StoredQuote

T = TypeVar("T")

WAIT_S = 20  # for the workers, before an approval or an offer

_FILE_KEPT_S = 120
_LOOPBACK = re.compile(r"https?://(localhost|127\.[0-9.]+|\[::1\])(:[0-9]+)?")


class _UnseenChanges(Exception):
    """Sizing the lines again has changed some, and nobody has been shown how."""


def bring_up_to_date(member: Member, quote_id: str, wait_s: float = WAIT_S) -> None:
    """Size again each line that was sized with another catalog or release, and wait up to `wait_s` for the workers."""

    def refresh(quote: StoredQuote) -> None:
        quote.refresh()
        for line in quote.lines():
            if is_waiting(line) and line["sizing_job"] and not is_at_work(line["sizing_job"]):
                quote.size_again(line["number"])

    def is_at_work(job_id: str) -> bool:
        if job_id not in jobs:
            jobs[job_id] = member.store.get(member.team, SIZING, job_id)
        return bool((job := jobs[job_id]) and not job.ended)

    jobs: dict[str, Job | None] = {}
    with batches.patience(wait_s) as seconds:
        member.quotes.change(member.team, quote_id, AIRSEL, refresh)
        wait_for_sizing(member, quote_id, seconds)


def next_offer(member: Member, quote: StoredQuote, site: str) -> tuple[Offer, Review]:
    """Return the offer that a quote would make now, and the review that its issuer must read. Raises NotNow.

    `site` is the service's address, for the link to the customer's questions.
    """
    quote.require_sized()
    settings, lines, today = member.store.settings, quote.lines(), date.today()
    offer = make_offer(quote.head, lines, offers.seller(settings), quote.number, today)
    if quote.head["revision"]:
        offer["changes"] = changes_since(find_offer(member, quote.id, quote.head["revision"]).offer, offer)
    found = review(quote.head, lines, settings.approval, today)
    if not (settings.site_name and settings.site_address):
        found["cautions"].append("The offer lacks your name or address. Set AIRSEL_SITE_NAME and AIRSEL_SITE_ADDRESS.")
    if offer["questions"] and _LOOPBACK.fullmatch(site):
        found["cautions"].append("The link to the questions opens on this computer alone. Set AIRSEL_PUBLIC_URL.")
    return offer, found


def approve(member: Member, quote_id: str, guard: Guard = UNGUARDED) -> StoredQuote:
    """Record the member's approval of the lines as they stand. Raises NotAllowed unless the member is an engineer."""
    member.quotes.get(member.team, quote_id, member.actor).require_engineer()
    return _once_changes_are_seen(member, quote_id, guard, StoredQuote.approve)[0]


def issue(member: Member, quote_id: str, site: str, guard: Guard = UNGUARDED) -> tuple[StoredQuote, int, Review]:
    """Freeze a quote as its next offer, which the workers then print. Return the quote, the revision and the review."""

    def work(quote: StoredQuote) -> tuple[int, Review]:
        offer, found = next_offer(member, quote, site)
        if found["obstacles"]:
            raise NotNow(" ".join(found["obstacles"]))
        if offer["questions"]:
            offer["questions_url"] = _questions_url(member, quote, offer, site)

        def result_of(number: int) -> bytes:
            # A missing result means that the line was edited just now, so this attempt will be discarded and retried.
            return member.quotes.result(quote, quote.line(number)) or b"null"

        quote.jobs.append(offers.new_offer(quote.id, offer, result_of))
        entry = {name: offer.get(name) for name in ("revision", "total", "currency", "valid_until")}
        quote.mark_offered()
        entry |= {"issued_at": quote.events[-1]["at"], "issued_by": quote.actor.name}
        quote.parts["offers"] = [*(quote.part("offers") or ()), entry]
        return offer["revision"], found

    quote, (revision, found) = _once_changes_are_seen(member, quote_id, guard, work, needs_room=True)
    return quote, revision, found


def _once_changes_are_seen(
    member: Member, quote_id: str, guard: Guard, work: Callable[[StoredQuote], T], *, needs_room: bool = False
) -> tuple[StoredQuote, T]:
    """Bring a quote up to date and apply `work`, unless that update changed lines that the caller has not seen.

    A caller who names the quote's version is taken to have seen the changes. Any other caller gets a NotNow that lists
    them, and may then try again.
    """
    bring_up_to_date(member, quote_id)

    def unless_unseen(quote: StoredQuote) -> T:
        quote.require_sized()
        if quote.head["has_unseen_changes"] and guard.version is None:
            raise _UnseenChanges
        mark_seen(quote)
        return work(quote)

    def mark_seen(quote: StoredQuote) -> None:
        quote.head["has_unseen_changes"] = False

    with suppress(_UnseenChanges):
        return edit(member, quote_id, guard, unless_unseen, needs_room=needs_room)
    # The refusal is stored without the guard, so that the caller can try again with the same idempotency key.
    quote = edit(member, quote_id, UNGUARDED, mark_seen)[0]
    resized = review(quote.head, quote.lines(), "never", date.today())["resized"]
    message = f"The catalog or Airsel has changed since these lines were sized. {' '.join(resized[:10])}"
    raise NotNow(f"{message} Look the changes over, then send this again.", resized=resized)


def _questions_url(member: Member, quote: StoredQuote, offer: Offer, site: str) -> str:
    """Return the signed link to the customer's questions.

    It lasts as long as the offer, and a day more for a customer in another time zone.
    """
    job_id = offers.offer_id(quote.id, offer["revision"])
    last_day = datetime.fromisoformat(offer["valid_until"] or offer["issued"]).replace(tzinfo=UTC)
    until = last_day.timestamp() + timedelta(days=2).total_seconds()
    return signed_link(member.store, job_id, site, f"/questions/{job_id}", until).url


def find_offer(member: Member, quote_id: str, revision: int) -> StoredOffer:
    """Return an offer, whether or not it is printed yet. Raises NoSuchLine if the quote has no such revision."""
    if job := member.store.get(member.team, offers.KIND, offers.offer_id(quote_id, revision)):
        return StoredOffer(member.store, job)
    member.quotes.get(member.team, quote_id)
    raise NoSuchLine(f"The quote has no offer of revision {revision}.")


def printed_offer(member: Member, quote_id: str, revision: int, wait_s: float) -> StoredOffer | None:
    """Return an offer once its PDFs are printed, or None if they are not after `wait_s`. Raises NotNow on failure."""
    stored = find_offer(member, quote_id, revision)
    stored.job = _ended(member, stored.job, wait_s)
    if stored.job.status == "failed":
        raise NotNow(f"This offer could not be printed. {stored.job.error} Issue the quote again.")
    return stored if stored.job.ended else None


def send(
    member: Member, quote_id: str, revision: int, email: object, message: object, idempotency_key: str | None = None
) -> Job:
    """Mail an offer with its sheets, by default to the customer. Replies go to the quote's current salesperson.

    Returns the mail job. Raises as `mail.resend` does.
    """
    if not (stored := printed_offer(member, quote_id, revision, WAIT_S)):
        raise NotNow("The offer is still being printed. Try again shortly.", later=True)
    quote = member.quotes.get(member.team, quote_id)
    if not (recipients := mail.read_addresses(email or recipients_of(quote, stored))):
        raise RequestError({"email": ["Required: the customer has no email address."]})
    reply_to = quote.head["salesperson"]["email"] or member.actor.email
    sent = mail.resend(member.store, stored.job, recipients, idempotency_key, message=message, reply_to=reply_to)
    if sent is None:
        raise NoSuchQuote

    def tell(quote: StoredQuote) -> None:
        quote.tell(f"Mailed revision {revision} to {', '.join(recipients)}.")

    edit(member, quote_id, Guard(once=idempotency(sent.id)), tell)
    return sent


def recipients_of(quote: StoredQuote, stored: StoredOffer) -> str:
    """Return the address of an offer's customer, which may have been added or corrected since it was issued."""
    then, now = stored.offer["customer"], quote.head["customer"]
    return (now if now["name"] == then["name"] else then)["email"]


def draft_file(member: Member, quote_id: str, name: str, wait_s: float) -> bytes | None:
    """Have the workers build a file from the quote as it stands, and return it; None if not done after `wait_s`.

    Raises NotNow if the file could not be built.
    """
    quote = member.quotes.get(member.team, quote_id)
    order = NewJob(draft_file_job.KIND, name.encode(), id=f"{quote.id}-{quote.stamp}-{name}", keep_s=_FILE_KEPT_S)
    if not (job := member.store.attach(member.quotes.record(quote), order)):
        raise NoSuchQuote
    if (job := _ended(member, job, wait_s)).status == "failed":
        member.store.delete(job)
        raise NotNow(f"The file could not be built. {job.error}")
    return member.store.output(job, draft_file_job.FILE)


def _ended(member: Member, job: Job, wait_s: float) -> Job:
    with batches.patience(wait_s) as seconds:
        now = job if job.ended or not seconds else member.store.wait(job, seconds)
    if now is None:
        raise NoSuchQuote
    return now


def offers_of(quote: StoredQuote) -> list[dict[str, Any]]:
    """Return the revision, total and date of each of a quote's offers, oldest first."""
    return list(quote.part("offers") or ()) if quote.head["revision"] else []
