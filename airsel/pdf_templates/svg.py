"""The sheet's drawings as SVG for a web page, from the same code. All their text is escaped."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from airsel.pdf_templates.air_circuit import DEVICE_WIDTH, device
from airsel.pdf_templates.charts import draw_chart
from airsel.pdf_templates.drive_train import NARROWEST_STAGE, stage
from airsel.pdf_templates.layout.blocks import Strip, stack
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.svg_pen import SvgPen
from airsel.pdf_templates.outline import schematic
from airsel.quantities.reading import System
from airsel.selection.result import AirDevice, Candidate, Chart, Stage

_Link = TypeVar("_Link", bound=Stage | AirDevice)

_WIDTH = 230  # in points; it fits a phone's screen without shrinking
_MARGIN = 2


def chart(plotted: Chart, units: System) -> str:
    """Return one of a result's charts."""
    pen = SvgPen()
    height = draw_chart(pen, plotted, units, _MARGIN, _WIDTH - 2 * _MARGIN)
    lines = "; ".join(series["label"] for series in plotted["series"])
    title = f"{plotted['title']}. Up: {plotted['y_title']}. Across: {plotted['x_title']}. It shows: {lines}."
    return pen.finish(title, _WIDTH, height + _MARGIN)


def outline(unit: Candidate, units: System) -> str:
    """Return a unit's schematic, with its key and caption."""
    pen = SvgPen()
    height = stack(pen, schematic(pen, unit, units, _WIDTH - 2 * _MARGIN), _MARGIN, 0)
    title = f"Outline of the {unit['name']}, to scale: a schematic, not for construction"
    return pen.finish(title, _WIDTH, height + _MARGIN)


def drive_train(stages: Sequence[Stage]) -> list[str]:
    """Return an image of each stage. Set side by side they join, and on a narrow screen they can wrap."""
    return _chain(stages, stage, NARROWEST_STAGE)


def air_system(devices: Sequence[AirDevice]) -> list[str]:
    """Return an image of each device of an air system. Set side by side, the images join."""
    return _chain(devices, device, DEVICE_WIDTH)


def _chain(links: Sequence[_Link], draw: Callable[[Pen, Sequence[_Link], int, float], Strip], width: int) -> list[str]:
    pen, images = SvgPen(), []
    for index, each in enumerate(links):
        strip = draw(pen, links, index, width)
        pen.place(strip.drawn, 0, 0)
        images.append(pen.finish(", ".join([each["label"], *each["figures"]]), width, strip.height))
    return images
