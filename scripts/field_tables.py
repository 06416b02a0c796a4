"""Writes the tables of fields in docs/request.md from the code. A test fails while they are out of date."""

import re
from collections.abc import Mapping
from pathlib import Path

from airsel.quantities.display import DISPLAYS
from airsel.selection.inputs.fields import COMMON_FIELDS, FIELDS, LOAD_FIELDS, Field

PAGE = Path(__file__).parent.parent / "docs" / "request.md"
_PLAIN = {"boolean": "yes, no", "text": "text", "names": "list", "addresses": "list", "loads": "list"}


def _values(spec: Field) -> str:
    if spec.choices:
        return ", ".join(f"`{choice}`" for choice in spec.choices)
    if spec.limits:
        return "–".join(f"{limit:,}" for limit in spec.limits)
    return _PLAIN.get(spec.kind) or ", ".join(dict.fromkeys(each.unit[spec.kind] for each in DISPLAYS.values()))


def _table(specs: Mapping[str, Field]) -> str:
    rows = "".join(f"| `{name}` | {_values(spec)} | {spec.help} |\n" for name, spec in specs.items())
    return f"| field | values | meaning |\n|---|---|---|\n{rows}"


def with_tables(page: str) -> str:
    """Return the page with its three tables as the code has them."""
    common = {name: FIELDS[name] for name in COMMON_FIELDS}
    others = {name: spec for name, spec in FIELDS.items() if name not in common}
    of_loads = {name: spec for name, spec in LOAD_FIELDS.items() if name != "kind"}
    tables = map(_table, (common, others, of_loads))
    return re.sub(r"(?m)^\| field \| values \| meaning \|\n(?:\|.*\n)*", lambda _: next(tables), page)


if __name__ == "__main__":
    PAGE.write_text(with_tables(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
