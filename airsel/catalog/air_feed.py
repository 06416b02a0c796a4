"""The rotorseal and hose that bring air to a turning element. The catalog says to order them separately."""

from dataclasses import replace

from airsel.catalog.records import Device, Part

ROTORSEAL = "Rotorseal"
HOSE = "Air hose"


def air_feed(
    devices: frozenset[Device], water_cooled: bool, source: str, seal_size: str = "", *, on_the_form: bool = True
) -> tuple[Part, ...]:
    """Return the parts-list lines for an arrangement's rotorseal and hose; none if its element does not turn.

    A hose is cut to suit the site, so an assembly still gets a total price when the hose has no price. The same holds
    for a rotorseal that is not `on_the_form` (the catalog's data sheet), since the customer's machine may have its own.
    """
    if "clutch" not in devices and not water_cooled:
        return ()
    either = "brake" in devices and not water_cooled
    seal = replace(rotorseal(seal_size, source), clutch_only=either, needs_price=on_the_form)
    return seal, replace(seal, name=HOSE, needs_price=False)


def rotorseal(seal_size: str, source: str) -> Part:
    """Return the parts-list line of a rotorseal, which the catalog names by size alone."""
    return Part(f"{ROTORSEAL} {seal_size}".strip(), None, 1, None, source, feeds_air=True)
