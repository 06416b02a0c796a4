"""Handles the cells that give no field. Each is shown to the user, and asked about if it could change the selection."""

import re
from math import isclose

from airsel.enquiries.cells import RawCell, Styled, is_figure, is_filled
from airsel.enquiries.duty_words import devices_named, is_fail_safe, is_plain, values_in
from airsel.enquiries.headers import IGNORE, is_any_unit
from airsel.enquiries.layout.beside import COMMENTS, SECTION
from airsel.enquiries.names import WORDS, word_key, words_of
from airsel.enquiries.records import Cell, cell_text
from airsel.enquiries.remarks import MAIL, Remark, loose_numbers, read_remark
from airsel.enquiries.rows.columns import ColumnReader
from airsel.enquiries.rows.draft import RowDraft, excerpt
from airsel.quantities import spellings
from airsel.quantities.numbers import quote
from airsel.quantities.spellings import spelling_key
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import FIELDS
from airsel.selection.validation.schema import keyword

_MONEY = re.compile(r"[€£¥₹]|\$(?!-)|\b(USD|EUR|GBP|CAD|AUD|CHF|MXN|INR)\b")
_DATE = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d\d){1,2}|\d\d?[- ][A-Za-z]{3,9}\.?[- ,]+(\d\d){1,2})([ T][\d:]+)?"
    r"|(?i:(kw|cw|wk?|week|semaine|semana|sem)\.?\s?\d\d?([-/ ]\d{2,4})?)"
)
_ANSWERS = WORDS["yes"] | WORDS["no"] | WORDS["severity"]


def ask_about_cell(draft: RowDraft, reader: ColumnReader, raw: RawCell, cell: Cell) -> None:
    """Show or ask about a cell in a column that gives no field, unless it is harmless, like a date or a price."""
    role, text, spec = reader.heading.role, cell_text(cell), reader.heading.spec
    if role in ("ignored", "unit") or not is_filled(raw) or _is_date_or_price(raw, text):
        return
    if role == "question":
        draft.ask(reader, text[:500], "sized as it was read")
    elif could_be_input(reader, raw, text) and not values_in(text):
        which = f"Is it the {spec.name}?" if spec else "Does it bear on the unit?"
        why = "is not known" if reader.column["header"] else "has no header"
        draft.ask(reader, f"{quote(text)} was not read, as its column {why}. {which}", answer=IGNORE)
        draft.show(reader, text)
    elif isinstance(raw, str):
        ask_about_text(draft, reader, text)


def could_be_input(reader: ColumnReader, raw: RawCell, text: str) -> bool:
    """Return whether a cell in an unknown column looks like an input: a figure, a unit, or an answer such as "yes"."""
    spec = reader.heading.spec
    if reader.heading.role != "unknown" or _is_date_or_price(raw, text):
        return False
    if word_key(reader.column["header"]) in WORDS["unit_header"] and is_plain(text):  # "No." or "each"
        return False
    is_short_figure = is_figure(raw) and len(text.split(maxsplit=4)) < 5
    if not reader.column["header"] or is_short_figure or word_key(text) in _ANSWERS:
        return True
    if spec and (spec.kind == "boolean" or reader.heading.field == "duty" or keyword(text[:100]) in spec.choices):
        return True
    return len(text) > 1 and is_any_unit(text)


def _is_date_or_price(raw: RawCell, text: str) -> bool:
    if isinstance(raw, Styled) and (raw.style.code in (5, 6, 7, 8, 42, 44) or _MONEY.search(str(raw.style.code))):
        return True
    if not isinstance(raw, str):
        return not (isinstance(raw, bool) or is_figure(raw))
    return bool(_DATE.fullmatch(text[:100]) or (len(text) < 30 and _MONEY.search(text)))


def ask_about_text(draft: RowDraft, reader: ColumnReader, text: str) -> None:
    """Handle a cell of free text.

    A clear request for a fail-safe brake is applied. Text that is not understood is shown beside the row. If the text
    gives a figure or a requirement that the row's fields lack, the user is asked about it.
    """
    role, header = reader.heading.role, reader.column["header"]
    is_of_the_row = role != "text" or header in (SECTION, COMMENTS)
    if is_fail_safe(text) and (header == SECTION or (is_plain(text) and role != "text")):
        draft.set_fail_safe()
    if not reader.is_ours and (role != "own" or _is_a_remark(header, text)):
        if is_of_the_row:
            _take_values(draft, reader, text)
        if not is_plain(text):
            draft.show(reader, text)
    remark = read_remark(text)
    if remark and role == "own":  # among dates, the "KW" of "KW 14, or sooner" is a week
        remark = remark._replace(fields=remark.fields & {"fail_safe"})
    field = _bears_on(draft, remark) if remark else None
    # A mail that comes with a table may correct it.
    is_mail = role == "text" and header.endswith(MAIL)
    if field is not None or (is_mail and len(loose_numbers(text)) > len(remark.figures if remark else ())):
        message = f'"{excerpt(text, 120)}" was not read. Does it bear on the unit?'
        draft.ask(reader, message, field=field or None, answer="" if is_of_the_row else IGNORE)


def _is_a_remark(header: str, text: str) -> bool:
    """Return whether a cell of the customer's own column says more than a name or a code, as under "Order notes"."""
    return len(text.split(maxsplit=4)) > 4 or not WORDS["remark_header"].isdisjoint(words_of(header))


def _take_values(draft: RowDraft, reader: ColumnReader, text: str) -> None:
    """Fill in any missing field that a text implies, such as the motion for "downhill", and ask if that is right."""
    duty = DUTIES.get(draft.implied.get("duty", ""))
    if duty and {"clutch", "brake"} - devices_named(text) == {duty.device} and is_plain(text) and not reader.key:
        draft.ask(reader, f"{quote(text)} does not suit duty {duty.name}. Is the duty right?", duty.name, field="duty")
    for field, value in values_in(text) if duty else ():
        has_place = duty and (duty.device == "brake" if field == "fail_safe" else field in duty.fields)
        if has_place and field not in draft.given and field not in draft.implied:
            draft.implied[field] = value == "yes" or value
            message = f'"{excerpt(text, 120)}" was read as "{FIELDS[field].label}: {value}". Is that right?'
            draft.ask(reader, message, "it is", field=field)


def _bears_on(draft: RowDraft, remark: Remark) -> str | None:
    """Return the field that a remark may change, "" if there is no telling which, or None if it changes none."""
    duty = DUTIES.get(draft.implied.get("duty", ""))
    settled = {*draft.given, *draft.implied}
    if duty and duty.device == "clutch":
        settled.add("fail_safe")
    if "fail_safe" in draft.given and draft.given["fail_safe"].value is False and duty and duty.device == "brake":
        settled.remove("fail_safe")
    if open_fields := remark.fields - settled:
        return min(open_fields)
    given = [
        *draft.given.values(),
        *(each for each in draft.rivals if each.reader.heading.role != "default"),
        *draft.idle,
    ]
    for kind, size in remark.figures:
        sizes = (each.reader.size_of(each.value, draft.system) for each in given if each.reader.kind == kind)
        if not any(each and isclose(each, size, rel_tol=0.02) for each in sizes):
            return ""
    if remark.systems or remark.units:
        for bare, unit in draft.bare():
            named = {spelling_key(name) for kind, name in remark.units if kind == bare.reader.kind}
            is_metric = draft.system == "us" and any(spellings.is_metric(name) for _, name in remark.units)
            if named - {spelling_key(unit)} or (
                bare.reader.heading.varies and (remark.systems - {draft.system} or is_metric)
            ):
                return "units"
    return "" if remark.is_grave else None


def ask_about_bare_numbers(draft: RowDraft) -> None:
    """Ask once for the whole file about bare numbers that were assumed to be in US units.

    Under one of Airsel's own field names a bare number is defined to be in US units, so it is asked about only if the
    row also has metric cells.
    """
    if "units" in draft.given or not (bare := [pair for pair in draft.bare() if pair[0].reader.heading.varies]):
        return
    symbols = (given.reader.unit_of(given.value) for given in draft.given.values() if given.reader.heading.varies)
    is_metric = any(map(spellings.is_metric, filter(None, symbols)))
    if asked := [(given, unit) for given, unit in bare if is_metric or not given.reader.is_ours]:
        message = "Its numbers have no unit. Are the file's bare numbers in US units, or in SI?"
        units = ", ".join(dict.fromkeys(unit for _, unit in asked))
        draft.ask(asked[0][0].reader, message, f"US units ({units})", field="units", answer="us")
