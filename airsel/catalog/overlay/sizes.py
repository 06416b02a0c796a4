"""Lay a site's sizes and springs over the bundled rows, before units are built from them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from airsel.catalog.families import rules
from airsel.catalog.overlay.reading import Site, SiteRow, suggestion
from airsel.catalog.products import same_spring, spring_pressure
from airsel.catalog.records import STACKS, Family
from airsel.catalog.sizes import Size, SizeKey, named_size
from airsel.catalog.tables import CatalogRow

_KEY_COLUMNS = {"model", "elements"}
_EVERY_FAMILY = {"part_number", "torque", "max_speed", "friction_area", "inertia", "air_volume"}
_ADD_UP = ("torque", "friction_area", "air_volume")
_SAME_IN_A_STACK = ("max_speed", "cs", "parasitic_pressure", "idle_speed")
# Printed areas are rounded, and a lining may be a little wider than the size's name says.
_AREA_ALLOWANCE = 1.05


def merge_sizes(site: Site, bundled: Mapping[SizeKey, Size]) -> dict[SizeKey, Size]:
    """Return the bundled sizes with the site's figures, followed by the site's new sizes."""
    sizes = dict(bundled)
    rows = {row.key: row for row in site.distinct(site.rows("sizes"), "model", lambda row: row.key)}
    # Singles first, since a dual is made of them.
    for key, row in sorted(rows.items(), key=lambda item: item[0][1]):
        size = sizes.get(key) or _new_size(site, row, sizes, rows)
        if size is None:
            continue
        problems = list(_problems(site, row, size, new=key not in bundled))
        for column, message in problems:
            site.fault(row, column, message)
        if problems:
            continue
        sizes[key] = _with_figures(size, row)
        for count in (2, 3) if size.elements == 1 else ():
            if stack := sizes.get((size.model, count)):
                sizes[stack.key] = _with_figures(stack, _stacked(row, count))
    _merge_springs(site, sizes)
    return sizes


def find_size(site: Site, row: SiteRow, sizes: Mapping[SizeKey, object], key: SizeKey | None = None) -> bool:
    """Return whether a row names a known size. If not, report it, unless the size has a faulty row in sizes.csv."""
    model, elements = key or row.key
    if (model, elements) in sizes:
        return True
    if not any(other.key == (model, elements) for other in site.files.get("sizes", ())):
        if (model, 1) in sizes:
            site.fault(row, "elements", f"there is no {STACKS[elements]} {model}; add it in sizes.csv")
        else:
            site.fault(row, "model", f"there is no size {model}{suggestion(model, (name for name, _ in sizes))}")
    return False


def _new_size(site: Site, row: SiteRow, sizes: Mapping[SizeKey, Size], rows: Mapping[SizeKey, SiteRow]) -> Size | None:
    model, elements = row.key
    size = named_size(model, elements, CatalogRow("", "", {}))
    if size is None:
        hint = suggestion(model, (name for name, _ in sizes))
        site.fault(row, "model", f"{model} is not named like a size (16CB500, 215DBB){hint}")
    elif elements == 1:
        return size
    elif size.discs:
        site.fault(row, "elements", "only drum elements have duals; a disc type counts its discs in its name")
    elif str(elements) not in ("2", *rules(size.family).words("stacks")):
        site.fault(row, "elements", f"{size.family.name} elements are not offered as a {STACKS[elements]}")
    elif find_size(site, row, sizes, (model, 1)):
        return _with_figures(size, _stacked(rows[model, 1], elements)) if (model, 1) in rows else size
    return None


def _stacked(single: CatalogRow, count: int) -> CatalogRow:
    """Return the figures of a dual or triple, worked out from a site's row for the single element.

    Otherwise a rating that the site lowers for the single would keep its old value in the dual.
    """
    figures = {c: single[c] * (count if c in _ADD_UP else 1) for c in (*_ADD_UP, *_SAME_IN_A_STACK) if c in single}
    return CatalogRow("", single.source, figures)


def _with_figures(size: Size, row: CatalogRow) -> Size:
    given = {column: cell for column, cell in row.cells.items() if column not in _KEY_COLUMNS}
    if not given:
        return size
    old = size.technical
    technical = CatalogRow(
        old.table, f"{row.source}, over {old.source}" if old.source else row.source, {**old.cells, **given}
    )
    return replace(size, technical=technical, site_columns=size.site_columns.union(given))


def _has_springs(family: Family) -> bool:
    return "release_springs" in rules(family)


def _columns(family: Family) -> set[str]:
    """Return the columns that mean something for a family."""
    if family.construction != "disc":
        springs = _has_springs(family)
        idles = family.construction == "expanding" and not springs
        optional = {"cs": not family.at_rest_only, "parasitic_pressure": not springs, "idle_speed": idles}
        return _EVERY_FAMILY | {"mass"} | {column for column, applies in optional.items() if applies}
    disc = _EVERY_FAMILY | {"gear_part_number", "disc_mass", "housing_mass", "housing_inertia"}
    if family.spring_applied:
        return disc | {"worn_multiplier", "release_pressure"}
    return disc | {"parasitic_pressure", "housing_max_speed"}


def _problems(site: Site, row: SiteRow, size: Size, *, new: bool) -> Iterator[tuple[str, str]]:
    family = size.family
    allowed = _columns(family) | _KEY_COLUMNS
    yield from ((column, f"does not apply to {family.name} units") for column in row.cells if column not in allowed)
    if (row.get("friction_area") or 0) > size.swept_area_m2 * _AREA_ALLOWANCE:
        yield "friction_area", "is more than the drum surface that the size's name allows; check its unit"
    for column in ("release_pressure", "parasitic_pressure"):
        # A limit written in bar is rounded: 8.3 bar stands for 120 psi.
        if column in row and family.max_pressure_pa and row[column] > family.max_pressure_pa * 1.005:
            yield column, f"is above the highest pressure of {family.name} units; check its unit"
    if new:
        yield from _missing(site, row, size)


def _missing(site: Site, row: SiteRow, size: Size) -> Iterator[tuple[str, str]]:
    """Yield a column and a message for each required figure that a new size lacks."""
    needed = ["torque", "cs", "idle_speed", "housing_max_speed"]
    if size.parasitic_row() is None:
        needed.append("parasitic_pressure")
    for column in needed:
        if column in _columns(size.family) and column not in row and column not in size.technical:
            name = f"the {STACKS[size.elements]} {size.model}" if size.elements > 1 else size.model
            yield column, f"is needed, since {name} is a new size"
    sprung = size.springs or any(spring.text("model") == size.model for spring in site.files.get("springs", ()))
    if _has_springs(size.family) and not sprung:
        yield "model", f"a new {size.family.name} size needs at least one row in springs.csv"


def _merge_springs(site: Site, sizes: dict[SizeKey, Size]) -> None:
    for row in site.rows("springs"):
        if not find_size(site, row, sizes):
            continue
        size = sizes[row.key]
        replaced = next((spring for spring in size.springs if same_spring(spring, row)), None)
        if not _has_springs(size.family):
            site.fault(row, "model", f"{size.family.name} units have no release springs")
        elif isinstance(replaced, SiteRow):
            site.fault(row, "spring_force", f"repeats row {replaced.number}")
        elif spring_pressure(row) is None:
            site.fault(row, "parasitic_pressure", "is needed, since the catalog has no spring of this force")
        else:
            springs = (*(spring for spring in size.springs if spring is not replaced), row)
            for key in {(size.model, 1), (size.model, 2)} & sizes.keys():
                sizes[key] = replace(sizes[key], springs=springs)
