"""Envelopes over the API."""

import re

import pytest

from tests.selection.cases import example
from tests.support.service import problem

UNITS = "/v1/catalog/units"


def radii(response):
    assert (response.status_code, response.headers["Content-Type"]) == (200, "model/step")
    return [float(radius) for radius in re.findall(r"CYLINDRICAL_SURFACE\('',#\d+,([\d.]+)\)", response.text)]


def test_a_selection_has_its_units_envelope_with_the_bore(service):
    job = service.select(example("press-brake", shaft_diameter="5 in", customer="Łódź"))
    response = service.get(f"/v1/selections/{job['id']}/envelope.step")
    assert radii(response) == pytest.approx([23.82 * 25.4 / 2, 63.5])
    assert response.headers["Content-Disposition"] == "attachment; filename=220DBB-flange-envelope.step"
    assert service.get(f"/selections/{job['id']}/envelope.step").content == response.content


def test_a_selection_without_one_says_why(service):
    job = service.select(example("marine-reverse"))
    response = service.get(f"/v1/selections/{job['id']}/envelope.step")
    problem(response, 409)
    assert "does not give its overall length" in response.json()["detail"]


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("16E475/envelope.step", "16E475-E604"),
        ("16e475/envelope.step?arrangement=e608", "16E475-E608"),
        ("16E475/envelope.step?arrangement=E609", "dual-16E475-E609"),
        ("16E475/envelope.step?elements=2", "dual-16E475-E605"),
        ("dual 21.5E475/envelope.step?arrangement=", "dual-21.5E475-E605"),
    ],
)
def test_the_catalog_finds_the_assembly_that_is_meant(service, address, name):
    assert service.get(f"{UNITS}/{address}").headers["Content-Disposition"].endswith(f"={name}-envelope.step")


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("17E475/envelope.step", 404, "no such model"),
        ("dual 220DBB/envelope.step", 404, "no such model"),
        ("220DBB/envelope.step?elements=2", 422, "Must be one of: 1."),
        ("220DBB/envelope.step?arrangement=E604", 422, "Must be one of: flange."),
        ("16E475/envelope.step?arrangement=E604&elements=2", 422, "E605, E607, E609."),
        ("138FHB/envelope.step", 409, "its outside diameter"),
        ("triple 26CM475/envelope.step", 409, "triple 26CM475: the catalog does not give its overall length"),
    ],
)
def test_the_catalog_refuses_with_the_reason(service, address, status, words):
    response = service.get(f"{UNITS}/{address}")
    problem(response, status)
    assert words in response.text
