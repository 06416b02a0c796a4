"""What is wrong with a site catalog."""

from collections.abc import Iterable
from typing import NamedTuple


class Fault(NamedTuple):
    """One fault. `row` is numbered as in a spreadsheet. It and `column` are None if the fault is not in just one."""

    file: str
    row: int | None
    column: str | None
    message: str

    def __str__(self) -> str:
        """Return the fault on one line.

        >>> print(Fault("sizes.csv", 3, "torque", "must be above 0"))
        sizes.csv, row 3, column torque: must be above 0
        """
        place = (self.file, self.row and f"row {self.row}", self.column and f"column {self.column}")
        return f"{', '.join(part for part in place if part)}: {self.message}"


class CatalogError(ValueError):
    """The site catalog cannot be used. `faults` holds every reason, by file and row."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(sorted(dict.fromkeys(faults), key=lambda fault: (fault.file, fault.row or 0)))
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
