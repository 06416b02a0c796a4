"""OpenCascade reads every envelope, as a CAD system would."""

import math
import os
from importlib import import_module
from types import SimpleNamespace

import pytest

from airsel.cad import Envelope, envelope_step, step_file
from tests.cad.tables import listed, printed_sizes
from tests.selection.cases import run

pytestmark = pytest.mark.slow

MODULES = "Bnd BRepBndLib BRepCheck BRepGProp GProp IFSelect STEPControl TopAbs"
AWKWARD = ["O'Neil', ('x'));", "C:\\X2\\0041\\X0\\", "Łódź 起重机 🏗", "/* ENDSEC; #1=", "END-ISO-10303-21;"]


@pytest.fixture(scope="module")
def occ():
    try:
        modules = [import_module(f"OCP.{name}") for name in MODULES.split()]
    except ImportError as error:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"OpenCascade cannot be imported: {error}")
    return SimpleNamespace(**{name: value for module in modules for name, value in vars(module).items()})


@pytest.fixture
def read(occ, tmp_path):
    """Reads a file, and returns its reader if there was not so much as a warning."""

    def reader_of(data):
        path = tmp_path / "envelope.step"
        path.write_bytes(data)
        reader = occ.STEPControl_Reader()
        assert reader.ReadFile(str(path)) == occ.IFSelect_RetDone
        assert reader.WS().ModelCheckList().IsEmpty(False)
        assert reader.TransferRoots() == 1
        # The reader mends a face that is turned the wrong way, and only warns of it.
        assert reader.WS().TransferReader().TransientProcess().CheckList(False).IsEmpty(False)
        return reader

    return reader_of


def check(occ, shape, diameter, length, bore=0.0):
    assert shape.ShapeType() == occ.TopAbs_SOLID
    assert occ.BRepCheck_Analyzer(shape).IsValid()
    box, volume, area = occ.Bnd_Box(), occ.GProp_GProps(), occ.GProp_GProps()
    occ.BRepBndLib.AddOptimal_s(shape, box, False, False)
    occ.BRepGProp.VolumeProperties_s(shape, volume)
    occ.BRepGProp.SurfaceProperties_s(shape, area)
    radius, end = diameter / 2, math.pi / 4 * (diameter**2 - bore**2)
    corners = [*box.CornerMin().Coord(), *box.CornerMax().Coord()]
    assert corners == pytest.approx([-radius, -radius, 0, radius, radius, length], abs=1e-4)
    assert volume.Mass() == pytest.approx(end * length, rel=1e-6)
    assert area.Mass() == pytest.approx(2 * end + math.pi * (diameter + bore) * length, rel=1e-6)


def test_every_envelope_of_the_catalog_is_a_valid_solid_of_the_printed_size(occ, read):
    envelopes, sizes = {key: each for key, each in listed().items() if isinstance(each, Envelope)}, printed_sizes()
    assert envelopes.keys() == sizes.keys()
    for key, envelope in envelopes.items():
        check(occ, read(step_file(envelope)).OneShape(), *sizes[key])


def test_every_envelope_is_valid_with_a_bore(occ, read):
    bored = 0
    for (name, arrangement), size in printed_sizes().items():
        installed = {"duty": "replace", "model": name, "arrangement": arrangement}
        bores = run(**installed)["selection"]["installation"]
        if "bore_max" in bores:
            inches = bores["bore_max"]["value"]
            result = run(**installed, shaft_diameter=f"{inches} in")
            check(occ, read(envelope_step(result)).OneShape(), *size, inches * 25.4)
            bored += 1
    assert bored > 130


@pytest.mark.parametrize("text", AWKWARD)
def test_text_comes_back_as_it_was_written(occ, read, text):
    reader = read(step_file(Envelope(text, "flange", 300, 200, 50, (text,), (text * 40,))))
    check(occ, reader.OneShape(), 300, 200, 50)
    model = reader.StepModel()
    entities = (model.Value(number) for number in range(1, model.NbEntities() + 1))
    (product,) = (each for each in entities if type(each).__name__ == "StepBasic_Product")
    assert product.Name().ToCString() == f"{text} flange envelope - NOT FOR CONSTRUCTION"
