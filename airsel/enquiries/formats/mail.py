"""Opens a saved mail (.eml)."""

import email
import email.policy
import re
from typing import NamedTuple, cast

from airsel.enquiries.limits import SpreadsheetError

_HEADER = re.compile(rb"(?im)^(from|to|subject|date|mime-version|content-type|message-id|received): ")
_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv")


class Mail(NamedTuple):
    """What a mail holds."""

    text: str
    page: str  # the HTML body, or "" if the mail has none
    tables: dict[str, bytes]  # the spreadsheets that are attached, by name
    others: list[str]  # the names of its other attachments


def is_mail(data: bytes) -> bool:
    """Return whether a file begins with the headers of a mail. A mail that was pasted has no Content-Type."""
    head = re.split(rb"\r?\n\r?\n", data[:100_000], maxsplit=1)[0]
    names = {name.lower() for name in _HEADER.findall(head)}
    return bool(re.match(rb"[\w-]+: ", head)) and len(names) > 1 and bool(names & {b"mime-version", b"content-type"})


def read_mail(data: bytes) -> Mail:
    """Return a mail's text and attachments, with those of any mail that it forwards."""
    texts, tables, others = {"text/plain": "", "text/html": ""}, dict[str, bytes](), list[str]()
    try:
        for part in email.message_from_bytes(data, policy=email.policy.default).walk():
            name, kind = (part.get_filename() or "")[-100:], part.get_content_type()
            if part.is_multipart() or (kind.startswith("image/") and not part.is_attachment()):
                continue
            if name.lower().endswith(_TABLES):
                name = f"{name} ({len(tables) + 1})" if name in tables else name
                tables[name] = cast(bytes, part.get_payload(decode=True))
            elif kind in texts and not name:
                texts[kind] += f"{part.get_content()}\n\n"
            else:
                others.append(name or kind)
    except (LookupError, ValueError, AttributeError, RecursionError) as error:
        raise SpreadsheetError("The mail is damaged. Upload its attachment, or paste its text.") from error
    return Mail(texts["text/plain"], texts["text/html"], tables, others)
