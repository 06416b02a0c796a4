"""The air system's schematic: a symbol for each device from the supply to the unit, with its settings beneath."""

from collections.abc import Sequence

from airsel.pdf_templates.layout.blocks import Strip
from airsel.pdf_templates.layout.pen import Pen
from airsel.pdf_templates.layout.text import BLACK, RULE, SMALL, TINT, wrap
from airsel.pdf_templates.shapes import Box, Shape, Wheel, draw_symbol
from airsel.selection.result import AirDevice, AirKind

DEVICE_WIDTH = 72
_AXIS = 15  # from the top of a device down to its pipe
_TEXT_TOP = 27.5

_REGULATOR: list[Shape] = [
    Box(-6, -6, 12, 12), [(-4, 0), (4, 0)], [(1.5, -2), (4, 0), (1.5, 2)],
    [(0, 6), (-3, 7), (3, 8.5), (-3, 10), (0, 11)],
]  # fmt: skip
_VALVE: list[Shape] = [
    Box(-12, -6, 12, 12), Box(0, -6, 12, 12), [(-10, 0), (-2, 0)], [(-4.5, -2), (-2, 0), (-4.5, 2)],
    [(10, -2), (6, 6)], [(3.5, 11), (6, 6), (8.5, 11), (3.5, 11)],
]  # fmt: skip
_SYMBOLS: dict[AirKind, list[Shape]] = {
    "filter": [[(-8, 0), (0, -8), (8, 0), (0, 8), (-8, 0)], [(0, -6), (0, -1)], [(0, 1), (0, 6)]],
    "regulator": _REGULATOR,
    "bypassed_regulator": [
        [(-14, 0), (-14, -11), (14, -11), (14, 0)], *_REGULATOR,
        [(-4, -13.5), (4, -8.5), (4, -13.5), (-4, -8.5), (-4, -13.5)],
    ],
    "check_valve": [[(2, -5), (-4, 0), (2, 5)], Wheel(1.5, 0, 3)],
    # With its relief valve, gauge and pressure switch on top, and its drain below.
    "receiver": [
        [(-9, 0), (-9, -10)], Box(-11, -14, 4, 5), [(0, 0), (0, -10)], Wheel(0, -11.5, 2.8), [(0, -11.5), (1.5, -13)],
        [(9, 0), (9, -10)], Box(6.5, -14, 5, 5, RULE), [(0, 0), (0, 9)], [(-2, 8), (2, 8), (0, 11), (-2, 8)],
        [(-13, -6), (13, -6), (16, -4), (17, 0), (16, 4), (13, 6), (-13, 6), (-16, 4), (-17, 0), (-16, -4), (-13, -6)],
    ],
    "valve": _VALVE,
    "modulating_valve": [*_VALVE, [(-6, -6), (-2, -12)], Wheel(-2, -12, 1.5, BLACK)],
    "flow_control": [
        [(-7, -5), (-3, -2.5), (3, -2.5), (7, -5)], [(-7, 5), (-3, 2.5), (3, 2.5), (7, 5)],
        [(-5, 9), (5, -9)], [(1.5, -7.5), (5, -9), (5.5, -5)],
    ],
    "quick_release": [
        Box(-9, -6, 18, 12), [(-2, -4), (-7, 0), (-2, 4)], Wheel(-2, 0, 2.5), [(4, 0), (4, 6)],
        [(1.5, 11), (4, 6), (6.5, 11), (1.5, 11)],
    ],
    "rotorseal": [
        Wheel(0, 0, 6), Wheel(0, 0, 2, BLACK),
        [(-6, -7), (-2, -9.5), (3, -9.5), (7, -7)], [(5.5, -10.5), (7, -7), (3.5, -6.8)],
    ],
    "clutch": [Box(-5, -10, 10, 20, BLACK), Box(-1.5, -10, 3, 20)],
    "brake": [Box(-6, -10.5, 12, 21, BLACK), Wheel(0, 0, 8.5), Wheel(0, 0, 6.5, RULE), Wheel(0, 0, 1.5, BLACK)],
}  # fmt: skip


def circuit(pen: Pen, devices: Sequence[AirDevice], width: float) -> Strip:
    """Return the devices in one row."""
    each = min(width / len(devices), 1.25 * DEVICE_WIDTH)
    drawn = [device(pen, devices, index, each) for index in range(len(devices))]
    for index, strip in enumerate(drawn):
        pen.place(strip.drawn, index * each, 2)
    return Strip(max(strip.height for strip in drawn) + 2, pen.take())


def device(pen: Pen, devices: Sequence[AirDevice], index: int, width: float) -> Strip:
    """Return one of the devices, with the pipe to its neighbours. The unit, which is the last, is framed."""
    this, room, strong = devices[index], width - 4, SMALL.strong.centred
    label, figures = wrap(this["label"], strong, room), wrap("\n".join(this["figures"]), SMALL, room)
    height = _TEXT_TOP + (len(label) + len(figures)) * SMALL.leading + 2
    is_last = index == len(devices) - 1
    if is_last:
        pen.box(3, 0.5, width - 6, height - 1, TINT, 1)
    pen.rule(0, _AXIS, width / 2 if is_last else width, 0.9)
    if index == 0:
        pen.polygon([(0, _AXIS - 3.5), (6, _AXIS), (0, _AXIS + 3.5)], BLACK)
    draw_symbol(pen, _SYMBOLS[this["kind"]], (width / 2, _AXIS))
    pen.lines(2, pen.lines(2, _TEXT_TOP, room, label, strong), room, figures, SMALL.centred)
    return Strip(height, pen.take())
