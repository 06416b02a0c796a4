"""What `airsel batch --preview` prints."""

from collections.abc import Iterator

from airsel.enquiries.preview import ColumnPreview, Preview, RowPreview
from airsel.services.cli.terminal import bullets, sections


def preview_lines(preview: Preview) -> list[str]:
    """Return the columns, the first rows and the notes."""
    cells = [
        (c["letter"], c["header"][:40] or "(no header)", _meaning(c), ", ".join(c["values"]))
        for c in preview["columns"]
    ]
    widths = [max(len(line[at]) for line in cells) for at in range(3)] + [0]
    columns = ["  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in cells]
    rows = [line for row in preview["rows"] for line in _row(row)]
    return [
        f"Rows: {preview['total']:,}. Nothing was sized.",
        *sections(
            ("Columns", columns),
            ("First rows", [] if preview["problem"] else rows),
            ("Notes", bullets(preview["notes"])),
            ("It cannot be sized yet", bullets(filter(None, [preview["problem"]]))),
        ),
    ]


def _meaning(column: ColumnPreview) -> str:
    if column["use"] == "read" and column["suggestion"]:
        return f"{column['field']}?"
    if column["use"] == "read":
        unit = f" in {column['unit']}" if column["unit"] else ""
        assumed = " (assumed)" if column["unit_assumed"] else ""
        return f"{column['field']}{unit}{assumed}"
    if column["use"] == "unread":
        return f"NOT READ: {column['suggestion']}?" if column["suggestion"] else "NOT READ"
    return f"unit of {column['field']}" if column["use"] == "units" else column["use"]


def _row(row: RowPreview) -> Iterator[str]:
    yield f"  Row {row['row']}: {_shown(row['request'])}"
    yield from (f"    {message}" for messages in row["errors"].values() for message in messages)
    yield from (f"    Question: {question}" for question in row["questions"] if not row["errors"])


def _shown(value: object) -> str:
    if isinstance(value, list):
        return " ".join(f"({_shown(each)})" for each in value)
    if not isinstance(value, dict):
        return str(value)
    if value.keys() == {"value", "unit"}:
        return f"{value['value']} {value['unit']}"
    return ", ".join(f"{name} {_shown(each)}" for name, each in value.items())
