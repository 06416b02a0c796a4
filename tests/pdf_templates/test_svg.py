"""The drawings as SVG."""

import re
from typing import get_args
from xml.etree import ElementTree

import pytest

from airsel.pdf_templates import svg
from airsel.pdf_templates.layout.svg_pen import SvgPen
from airsel.selection.result import StageKind
from tests.pdf_templates.reading import example

MARKUP = """</text><b onclick="x">&amp;'\x00"""


def elements(image, tag="*"):
    return list(ElementTree.fromstring(image).iterfind(f".//{{*}}{tag}"))


def texts(image):
    return [element.text for element in elements(image, "text")]


def points(path):
    numbers = [float(number) for number in re.findall(r"-?[\d.]+", path.get("d"))]
    return list(zip(numbers[::2], numbers[1::2], strict=True))


@pytest.fixture(scope="module")
def brake():
    return example("press-brake")


def test_every_image_has_a_title_fits_a_phone_and_needs_no_style_or_id(brake):
    stages = [{"kind": kind, "label": kind, "figures": ["30:1"]} for kind in get_args(StageKind)]
    images = [svg.outline(brake["selection"], "us"), *svg.drive_train(stages)]
    for image in [*images, *(svg.chart(chart, "us") for chart in brake["charts"])]:
        root = ElementTree.fromstring(image)
        assert root.get("role") == "img"
        assert root[0].tag.endswith("title")
        assert int(root.get("width")) <= 390 - 2 * 16
        assert {each.tag.partition("}")[2] for each in elements(image)} <= {
            "title",
            "rect",
            "g",
            "path",
            "circle",
            "text",
        }
        assert not {"style", "id"} & {name for each in root.iter() for name in each.attrib}


def test_markup_stays_text():
    [image] = svg.drive_train([{"kind": "load", "label": "<i>", "figures": [MARKUP]}])
    assert "".join(texts(image)).replace(" ", "") == "<i>" + MARKUP.replace("\x00", "�").replace(" ", "")
    assert elements(image, "title")[0].text == "<i>, " + MARKUP.replace("\x00", "�")


def test_a_point_lies_where_the_axes_say():
    series = [{"label": "Duty", "style": "point", "points": [[300, 20]]}]
    image = svg.chart({"title": "T", "x_title": "x", "y_title": "y", "scale": "linear", "series": series}, "us")
    point = elements(image, "circle")[0]
    ticks = {each.text: each for each in elements(image, "text")}
    assert float(point.get("cx")) == pytest.approx(
        float(ticks["300"].get("x")) + float(ticks["300"].get("textLength")) / 2, abs=0.2
    )
    assert float(point.get("cy")) == pytest.approx(float(ticks["20"].get("y")) - 2, abs=0.2)


def test_the_outline_is_to_scale(brake):
    image = svg.outline(brake["selection"], "us")
    [envelope] = [path for path in elements(image, "path") if path.get("stroke-dasharray") == "3.5 2"]
    (left, top), _, (right, bottom), *_ = points(envelope)
    # The 220DBB is 23.82 in across and 13.04 in long.
    assert (bottom - top) / (right - left) == pytest.approx(23.82 / 13.04, rel=0.002)
    assert "Schematic, not for construction" in texts(image)


def test_hatching_stays_inside_a_shape_with_a_notch():
    pen = SvgPen()
    pen.hatch([(0, 0), (9, 0), (9, 3), (3, 3), (3, 9), (0, 9)], step=8)
    [path] = elements(pen.finish("", 9, 9), "path")
    assert points(path)[-4:] == [(0, 8), (3, 5), (5, 3), (8, 0)]
