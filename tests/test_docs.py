"""The manual keeps up with the product."""

import doctest
import re
from pathlib import Path

import pytest

import airsel
from airsel.selection.inputs.fields import FIELDS, LOAD_FIELDS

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


def test_it_describes_every_field():
    page = text(ROOT / "docs" / "request.md")
    missing = [
        name for name, spec in [*FIELDS.items(), *LOAD_FIELDS.items()] if name != "kind" and spec.help not in page
    ]
    assert missing == []
