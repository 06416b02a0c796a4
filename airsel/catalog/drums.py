"""Builds the arrangements of drum clutches and brakes. Each row of arrangements.csv is the recipe for one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from airsel.catalog import remarks
from airsel.catalog.air_feed import air_feed
from airsel.catalog.dimensions import bore_range, dimensions, hub_bores, outline
from airsel.catalog.families import devices
from airsel.catalog.records import Arrangement, Device, Figure, Half, Outline, Part
from airsel.catalog.sizes import Size
from airsel.catalog.tables import CatalogRow, table
from airsel.quantities import measures as m

# The catalog gives the diameter of only one spider, which is 6 in larger than its drum.
_LEAST_SPIDER_MARGIN_M = 6 * m.INCH


@dataclass(frozen=True, slots=True)
class _Component:
    kind: CatalogRow  # the part's row in components.csv
    row: CatalogRow | None  # None if the catalog does not list the part

    @property
    def role(self) -> str:
        return self.kind.text("role")

    def figure(self, column: str) -> float | None:
        return self.row.get(column) if self.row else None


@dataclass(frozen=True, slots=True)
class _Assembly:
    size: Size
    recipe: CatalogRow
    form: CatalogRow | None
    drum_side: list[_Component]
    element_side: list[_Component]
    own_hub: bool  # the element or its dual ring is bored for the shaft


def drum_arrangements(size: Size, single: Size) -> tuple[Arrangement, ...]:
    """Return a size's arrangements, the preferred first.

    `single` is the single-element size of the same model, which may be `size` itself.
    """
    found: list[Arrangement] = []
    served: set[Device] = set()
    for recipe in _recipes(size.family.name, size.family.construction, size.elements):
        serves = devices(recipe) & size.family.devices - (served if "fallback" in recipe else set())
        if serves and (assembly := _assemble(size, recipe)):
            found.append(_arrangement(assembly, single, serves))
            served |= serves
    return tuple(found)


@cache
def _recipes(family: str, construction: str, elements: int) -> list[CatalogRow]:
    return [
        row
        for row in table("arrangements").rows
        if {family, construction}.intersection(row.words("applies_to")) and row.text("elements") in ("", str(elements))
    ]


def _assemble(size: Size, recipe: CatalogRow) -> _Assembly | None:
    """Return the rows that a recipe calls for, or None if one of its tables lacks this size."""
    form = table(recipe.text("form")).by_size.get(size.model) if "form" in recipe else None
    drum_side, element_side = (_components(size, recipe.words(side)) for side in ("drum_side", "element_side"))
    own_hub = any(part.role == "element_hub" for part in element_side) and any(
        "bore_max" in row for row in (*size.dimensions, *_rows(element_side))
    )
    if own_hub:
        element_side = [part for part in element_side if part.role != "element_hub"]
    if ("form" in recipe and not form) or any("table" in c.kind and not c.row for c in (*drum_side, *element_side)):
        return None
    return _Assembly(size, recipe, form, drum_side, element_side, own_hub)


def _components(size: Size, names: list[str]) -> list[_Component]:
    kinds = [_kinds()[name] for name in names]
    return [_Component(k, table(k.text("table")).by_size.get(size.model) if "table" in k else None) for k in kinds]


@cache
def _kinds() -> dict[str, CatalogRow]:
    return {row.text("component"): row for row in table("components").rows}


def _rows(components: Iterable[_Component]) -> list[CatalogRow]:
    return [component.row for component in components if component.row]


def _arrangement(assembly: _Assembly, single: Size, serves: frozenset[Device]) -> Arrangement:
    size, recipe, form = assembly.size, assembly.recipe, assembly.form
    component_rows = _rows((*assembly.drum_side, *assembly.element_side))
    rows = [*size.dimensions, *([form] if form else []), *component_rows]
    bores = bore_range(_bore_row(assembly))
    shape = outline(size, rows, bores)
    spider = _spider_diameter(assembly, shape)
    parts = (*_parts(assembly, single), *_air_feed(assembly, serves))
    # A dual element's figures include its adapter ring.
    added = [part for part in assembly.element_side if part.role != "dual_ring"]
    mass = _total("mass", [*assembly.drum_side, *added], size)
    drum = assembly.drum_side[0]
    water_cooled = "water_cooled" in recipe
    return Arrangement(
        name=recipe.text("name"),
        description=recipe.text("description"),
        source=form.source if form else _joined_sources(component_rows) or size.family.source,
        devices=serves,
        water_cooled=water_cooled,
        part_number=(form.text("part_number") or None) if form else None,
        outside_diameter_m=_outside_diameter(size, shape, spider),
        length_m=_length(shape),
        mass_kg=form["mass"] if form else mass.value if mass.known else None,
        bore_range_m=bores,
        drum_inertia_kg_m2=_total("inertia", assembly.drum_side),
        element_inertia_kg_m2=_total("inertia", added, size),
        drum_mass_kg=drum.figure("mass"),
        drum_diameter_m=_drum_diameter(size, drum),
        spider_diameter_m=spider,
        max_peripheral_speed_m_s=recipe["max_peripheral_speed"],
        heat_factor=recipe.get("kt_dual" if size.elements == 2 else "kt_single"),
        rotorseal=(form.text("rotorseal") or None) if form else None,
        balance=remarks.balance(size, parts),
        parts=parts,
        dimensions=dimensions(size, (*size.dimensions, size.technical, *rows[len(size.dimensions) :])),
        outline=shape,
        notes=remarks.notes(size, recipe.text("name")),
        errata=remarks.errata(size, rows, element_turns="clutch" in serves or water_cooled),
        plain_drum="plain" in drum.kind,
        misfit=_misfit(assembly.drum_side),
        reach_m=form.get(recipe.text("reach")) if form else None,
        hub_bores_m=hub_bores(_bore_row(assembly)),
        bearing_mounted="bearing_hub" in recipe.words("drum_side"),
    )


def _misfit(drum_side: list[_Component]) -> str:
    """Return why the drum does not fit its hub, or "". Its bolt holes must lie wholly within the hub's flange."""
    drum, hub = drum_side[0], drum_side[-1]
    circle, hole, flange = drum.figure("H9") or drum.figure("H3"), drum.figure("L_dia"), hub.figure("H11")
    if circle and hole and flange and flange < circle + hole:
        return "the flange of the drum hub is too small for the drum's bolt circle"
    return ""


def _joined_sources(rows: list[CatalogRow]) -> str:
    """Return the sources of some rows, naming their section once."""
    sources = [row.source for row in rows]
    return ", ".join(sources[:1] + [source.partition(", ")[2] for source in sources[1:]])


def _bore_row(assembly: _Assembly) -> CatalogRow | None:
    size, name = assembly.size, assembly.recipe.text("bores")
    if name == "element":
        return next(iter(size.dimensions), None)
    # EB and ER elements of a size share their hubs, whose bores are printed under the ER name alone.
    rows = table(name).by_size if name else {}
    return rows.get(size.model) or rows.get(size.model.replace("EB", "ER"))


def _total(column: str, components: Sequence[_Component], element: Size | None = None) -> Figure:
    """Return the sum of a column over some parts. If a part lacks the figure, the sum is marked as a lower bound."""
    figures = [part.figure(column) for part in components] + ([element.technical.get(column)] if element else [])
    return Figure(sum(figure or 0.0 for figure in figures), None not in figures)


def _drum_diameter(size: Size, drum: _Component) -> Figure:
    if size.family.construction == "constricting":
        return Figure(size.diameter_m)
    printed = drum.figure("H")
    return Figure(printed) if printed else Figure(size.diameter_m, known=False)


def _spider_diameter(assembly: _Assembly, shape: Outline) -> Figure | None:
    if not any(part.role == "spider" for part in assembly.element_side):
        return None
    if printed := assembly.size.technical.get(f"{assembly.recipe.text('name')}_diameter"):
        return Figure(printed)
    least = max(assembly.size.diameter_m + _LEAST_SPIDER_MARGIN_M, shape.lengths_m.get("element_diameter", 0))
    return Figure(least, known=False)


def _outside_diameter(size: Size, shape: Outline, spider: Figure | None) -> Figure:
    if spider:
        return Figure(spider.value, known=False)
    key = "element_diameter" if size.family.construction == "constricting" else "outside_diameter"
    return Figure(shape.lengths_m.get(key, size.diameter_m), key in shape.lengths_m)


def _length(shape: Outline) -> Figure:
    lengths = shape.lengths_m
    if "length" in lengths:
        return Figure(lengths["length"])
    return Figure(max(lengths.get(key, 0) for key in ("lining_width", "element_width", "drum_width")), known=False)


def _parts(assembly: _Assembly, single: Size) -> Iterator[Part]:
    size = assembly.size
    bored = assembly.own_hub and size.elements == 1
    if size.elements > 1 and "part_number" not in size.technical:
        each, name, quantity = single, "Element", size.elements
    else:
        each, name, quantity = size, "Element, dual" if size.elements == 2 else "Element", 1
    mass = each.technical.get("mass")
    yield Part(name, each.number("part_number"), quantity, mass, each.technical.source, bored=bored, is_element=True)
    yield from (_part(component, assembly, "element") for component in assembly.element_side)
    yield from (_part(component, assembly, "drum") for component in assembly.drum_side)


def _air_feed(assembly: _Assembly, serves: frozenset[Device]) -> tuple[Part, ...]:
    form, recipe = assembly.form, assembly.recipe
    source, seal_size = (form.source, form.text("rotorseal")) if form else ("Section Y", "")
    return air_feed(serves, "water_cooled" in recipe, source, seal_size, on_the_form="rotorseal" in recipe)


def _part(component: _Component, assembly: _Assembly, half: Half) -> Part:
    kind, row = component.kind, component.row
    name, holes = kind.text("name"), kind.text("holes")
    bored = component.role in ("hub", "element_hub", "spider") or (component.role == "dual_ring" and assembly.own_hub)
    if row is None:
        source = assembly.form.source if assembly.form else assembly.size.family.source
        return Part(name, None, 1, None, source, bored, half=half)
    if holes:
        words = {"thru": "through", "tapped": "tapped"}
        other = "tapped" if holes == "thru" else "thru"
        name += f", {words[holes]} holes"
        if other_number := row.text(f"{other}_part_number"):
            name += f" ({words[other]}: {other_number})"
    number = row.text(f"{holes}_part_number" if holes else "part_number")
    return Part(name, number, 1, row["mass"], row.source, bored, half=half)
