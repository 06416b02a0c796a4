"""The manual keeps up with the product."""

import doctest
import re
from pathlib import Path

import pytest

import airsel
from airsel.selection.duties import DUTIES
from airsel.selection.inputs.fields import COMMON_FIELDS
from scripts.field_tables import PAGE, with_tables

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def anchors(page):
    return {
        re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in re.findall(r"(?m)^#+ (.+)", text(page))
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_its_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_its_python_examples_give_what_they_show():
    blocks = [block for page in PAGES for block in re.findall(r"(?s)```python\n(>>>.*?)```", text(page))]
    runner = doctest.DocTestRunner()
    for block in blocks:
        runner.run(doctest.DocTestParser().get_doctest(block, {"airsel": airsel}, "docs", None, 0))
    assert (runner.failures, runner.tries > 0) == (0, True)


def test_its_tables_of_fields_are_those_of_the_code():
    assert with_tables(text(PAGE)) == text(PAGE), "Run scripts/field_tables.py"


@pytest.mark.parametrize("duty", DUTIES.values(), ids=DUTIES)
def test_its_table_of_duties_names_only_fields_that_the_duty_takes(duty):
    (row,) = re.findall(rf"(?m)^\| \[`{duty.name}`\].*", text(PAGE))
    named = set(re.findall(r"`(\w+)`", row.replace("less `pull_out`", ""))) - set(DUTIES)
    assert named <= {*duty.fields, *COMMON_FIELDS}
    assert set(duty.required) <= named or "as `start`" in row


def test_it_makes_one_promise_of_what_stays_compatible():
    promises = {
        re.search(r"(?s)## What stays compatible\n\n(.*?nothing uses it\.)", text(ROOT / "docs" / page))[1]
        for page in ("development.md", "python.md")
    }
    assert len(promises) == 1


def test_it_stays_short():
    assert sum(len(text(page).split()) for page in PAGES) <= 25_000
