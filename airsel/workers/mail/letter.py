"""A letter, and its form as a MIME message with a text and an HTML body. Its text cannot inject headers or markup."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from email.header import Header
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, formataddr
from html import escape
from typing import Literal, NamedTuple

Tone = Literal["good", "caution", "bad"]

# 7-bit encoding passes through any server. Headers that are set raw are not parsed again.
_POLICY = SMTP.clone(cte_type="7bit", refold_source="none")
# Control characters, and those that turn the direction of the text that follows them.
_UNSEEN = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_COLOURS = {"good": ("#1b6e3c", "#e9f5ee"), "caution": ("#8a5300", "#fff4dc"), "bad": ("#a32020", "#fdecec")}
_MUTED = "color:#555"


class Attachment(NamedTuple):
    """A file to attach."""

    name: str
    media_type: str
    data: bytes


class LetterLink(NamedTuple):
    """A file to download, or a page to open."""

    name: str
    url: str
    verb: str = "Download"


@dataclass(frozen=True)
class Letter:
    """What a message says."""

    subject: str
    tone: Tone
    headline: str
    lead: str
    lists: Sequence[tuple[str, Sequence[str]]]  # (title, items) for each list; a list with no items is left out
    facts: Sequence[tuple[str, str]]
    closing: Sequence[str]
    footer: str
    links: Sequence[LetterLink] = ()
    attachments: Sequence[Attachment] = ()
    message: str | None = None  # the sender's own words, printed at the top
    reply_to: Sequence[str] | None = None  # None sets no Reply-To header; an empty list sets it to the sender


def one_line(text: str, limit: int = 200) -> str:
    r"""Return a caller's text as one line of at most `limit` characters, so that it cannot inject a header.

    >>> one_line("Q-7\r\nBcc: x"), one_line("Acme Presses", 5)
    ('Q-7 Bcc: x', 'Acme…')
    """
    line = " ".join(_UNSEEN.sub(" ", text).split())
    return line if len(line) <= limit else line[: limit - 1].rstrip() + "…"


def as_lines(text: str) -> str:
    r"""Return a caller's text with its line breaks kept, and other control characters replaced by spaces.

    >>> as_lines(" Dear Ann,\r\n\r\n\r\nas\x00agreed. \n")
    'Dear Ann,\n\nas agreed.'
    """
    lines = (_UNSEEN.sub(" ", line).rstrip() for line in text.splitlines())
    return re.sub("\n{3,}", "\n\n", "\n".join(lines)).strip()


def as_message(letter: Letter, *, sender: Address, to: Sequence[str], message_id: str, date: datetime) -> bytes:
    """Return the message as it goes over the wire."""
    message = EmailMessage(_POLICY)
    # Headers are set raw. The usual setter would decode any "=?…?=" in the text, even into a line break.
    subject = one_line(letter.subject, 250)
    charset = "us-ascii" if subject.isascii() and "=?" not in subject else "utf-8"
    headers = {
        "From": formataddr((one_line(sender.display_name), sender.addr_spec)),
        "To": ",\n ".join(to),
        "Subject": Header(subject, charset, header_name="Subject").encode(),
        "Date": format_datetime(date),
        "Message-ID": message_id,
        "Auto-Submitted": "auto-generated",  # holds off out-of-office replies
    }
    if letter.reply_to is not None:
        headers["Reply-To"] = ",\n ".join(letter.reply_to or [sender.addr_spec])
    for name, value in headers.items():
        message.set_raw(name, value)
    message.set_content("\n\n".join(_text(letter)) + "\n", cte="quoted-printable")
    message.add_alternative("\n".join(_html(letter)), subtype="html", cte="quoted-printable")
    for name, media_type, data in letter.attachments:
        message.add_attachment(data, *media_type.split(";")[0].split("/"), filename=name)
    return message.as_bytes()


def _text(letter: Letter) -> Iterator[str]:
    if letter.message:
        yield from (letter.message, "_" * 40)
    yield letter.headline
    yield letter.lead
    for title, items in letter.lists:
        if items:
            yield "\n".join([f"{title}:", *(f"- {item}" for item in items)])
    if letter.facts:
        yield "\n".join(f"{label}: {value}" for label, value in letter.facts)
    yield from letter.closing
    yield from (f"{name if verb == 'Download' else f'{verb} {name}'}:\n{url}" for name, url, verb in letter.links)
    yield f"-- \n{letter.footer}"


def _html(letter: Letter) -> Iterator[str]:
    """Yield the HTML body. It uses inline styles only, since mail programs drop style sheets and remote content."""
    ink, tint = _COLOURS[letter.tone]
    yield '<!doctype html><html lang="en"><head><meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width,initial-scale=1">'
    yield f"<title>{escape(letter.subject)}</title></head>"
    yield '<body style="margin:0;background:#fff"><div style="max-width:600px;padding:16px;color:#1a1a1a;'
    yield 'font:15px/1.45 Arial,Helvetica,sans-serif;overflow-wrap:anywhere">'
    if letter.message:
        yield f'<p style="margin:0 0 20px">{"<br>".join(map(escape, letter.message.splitlines()))}</p>'
    yield f'<div style="padding:12px 16px;border-left:5px solid {ink};background:{tint}">'
    yield f'<h1 style="margin:0 0 4px;font-size:20px;color:{ink}">{escape(letter.headline)}</h1>'
    yield f'<p style="margin:0">{escape(letter.lead)}</p></div>'
    for title, items in letter.lists:
        if items:
            yield f'<h2 style="margin:18px 0 4px;font-size:15px">{escape(title)}</h2>'
            yield '<ul style="margin:0;padding-left:22px">'
            yield from (f'<li style="margin-bottom:4px">{escape(item)}</li>' for item in items)
            yield "</ul>"
    yield '<table style="margin:18px 0;border-collapse:collapse;font-size:15px">'
    for label, value in letter.facts:
        yield '<tr><th scope="row" style="padding:3px 20px 3px 0;text-align:left;vertical-align:top;'
        yield f'white-space:nowrap;font-weight:normal;{_MUTED}">{escape(label)}</th>'
        yield f'<td style="padding:3px 0;vertical-align:top">{escape(value)}</td></tr>'
    yield "</table>"
    yield from (f"<p>{escape(paragraph)}</p>" for paragraph in letter.closing)
    yield from (f'<p><a href="{escape(url)}">{verb} {escape(name)}</a></p>' for name, url, verb in letter.links)
    yield f'<p style="padding-top:10px;border-top:1px solid #ddd;font-size:13px;{_MUTED}">{escape(letter.footer)}</p>'
    yield "</div></body></html>"
