"""Derive the CB ratings from the engine capacity table, and write them as catalog tables.

Each cell of the table is hp = (110 − 2 − Cs·n²)/75 · Mr · n/63025/1.8, which is linear in Mr and Mr·Cs,
so least squares gives both for each size.

Usage: python scripts/derive_cb.py [FOLDER]   (default: airsel/catalog/data)
"""

import csv
import statistics
import sys
from pathlib import Path

DATA = Path(__file__).resolve().parent.parent / "airsel" / "catalog" / "data"
EFFECTIVE_PSI = 110 - 2
HP_PER_LB_IN_PSI_RPM = 1 / (75 * 63025 * 1.8)
# From the worked examples of Section X.
PRINTED_RATINGS = {"12CB350": 13300, "16CB500": 35200}
PRINTED_SPIDERS = {"12CB350": 18}
HEADER = "size,torque [lb-in],torque_basis,cs [psi/rpm2],cs_basis,max_speed [rpm],max_speed_basis,spider_diameter [in]"


def engine_table() -> dict[str, dict[int, int]]:
    """Return the horsepower of each size by rpm."""
    _, *lines = (DATA / "engine-capacity.csv").read_text(encoding="utf-8").splitlines()
    header, *rows = csv.reader(lines)
    return {
        title.split()[0]: {int(row[0]): int(row[column]) for row in rows if row[column]}
        for column, title in enumerate(header[1:], start=1)
    }


def fit(cells: dict[int, int]) -> tuple[float, float]:
    """Return Mr [lb·in] and Cs [psi/rpm²], from the straight line that hp/n makes against n²."""
    slope, intercept = statistics.linear_regression(
        [rpm**2 for rpm in cells], [hp / rpm / HP_PER_LB_IN_PSI_RPM for rpm, hp in cells.items()]
    )
    rating = intercept / EFFECTIVE_PSI
    return rating, -slope / rating


def table(elements: int) -> str:
    """Return the CSV table of the single or the dual elements."""
    kind = "single" if elements == 1 else "dual"
    lines = [f"# Section X, engine capacity table: {kind} CB elements, written by scripts/derive_cb.py", HEADER]
    for size, cells in engine_table().items():
        rating, cs = fit(cells)
        torque = elements * PRINTED_RATINGS.get(size, round(rating / 10) * 10)
        basis = "published" if size in PRINTED_RATINGS else "derived"
        spider = PRINTED_SPIDERS.get(size, "") if elements == 1 else ""
        lines.append(f"{size},{torque},{basis},{cs * 1e6:.2f}E-06,derived,{max(cells)},derived,{spider}")
    return "\n".join(lines) + "\n"


def main(folder: Path) -> None:
    """Write both tables."""
    (folder / "CB-technical.csv").write_text(table(1), encoding="utf-8")
    (folder / "CB-dual.csv").write_text(table(2), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else DATA)
