"""The size of an envelope, what it says, and its refusals."""

import re

import pytest

import airsel
from airsel.cad import Envelope, NoEnvelope, envelope_step, of_result, step_file
from tests.cad.tables import listed, printed_sizes
from tests.selection.cases import run

STRING = r"'([^']*)'"


def installed(model, **fields):
    return of_result(run(duty="replace", model=model, **fields))


def texts(data):
    """Return the strings of a STEP file, decoded as ISO 10303-21 says."""

    def decoded(run):
        return bytes.fromhex(run[2]).decode("utf-16-be" if run[1] == "2" else "utf-32-be")

    return [re.sub(r"\\X([24])\\(\w+)\\X0\\", decoded, text) for text in re.findall(STRING, data.decode("ascii"))]


@pytest.mark.parametrize("units", ["us", "si"])
def test_it_has_the_printed_size_and_refuses_every_other_arrangement(units):
    found = listed(units)
    sizes = {key: (each.diameter_mm, each.length_mm) for key, each in found.items() if isinstance(each, Envelope)}
    assert sizes == {key: pytest.approx(size, abs=1e-4) for key, size in printed_sizes().items()}
    assert len({name for name, _ in sizes}) == 93


@pytest.mark.parametrize(
    ("model", "missing"),
    [
        ("138FHB", "outside diameter"),
        ("309DBB", "overall length"),
        ("12CB350", "outside diameter or its overall length"),
    ],
)
def test_a_refusal_names_the_missing_figure(model, missing):
    with pytest.raises(NoEnvelope, match=f"of the {model}: the catalog does not give its {missing} in"):
        installed(model)


def test_it_refuses_a_result_with_no_unit():
    with pytest.raises(NoEnvelope, match="No unit is selected"):
        envelope_step(run("press-brake", model="215DBB"))


def test_it_holds_the_register_of_a_25dc_even_if_the_result_states_the_casting():
    result = run(duty="replace", model="225DC")
    result["selection"]["outside_diameter"] = {"value": 30.58, "unit": "in"}
    assert of_result(result).diameter_mm == pytest.approx(30.63 * 25.4)


def test_it_takes_dimension_p_as_a_radius_and_says_so():
    envelope = installed("19E475", arrangement="E610")
    assert envelope.diameter_mm == pytest.approx(2 * 16 * 25.4)
    assert "twice dimension P" in envelope.notes[0] and "714.5 mm" in envelope.notes[0]  # H is 28.13 in


def test_a_sites_figures_give_an_envelope_and_settle_dimension_p(tmp_path):
    (tmp_path / "arrangements.csv").write_text(
        "model,arrangement,outside_diameter [mm],length [mm],spider_diameter [mm]\n"
        "19E475,E610,730,,\n12CB350,spider,450,200,470\n"
    )
    found = listed(catalog=airsel.load_catalog(tmp_path))
    assert (found["19E475", "E610"].diameter_mm, found["12CB350", "spider"].diameter_mm) == (730, 470)


@pytest.mark.parametrize(
    ("model", "shaft", "bore"),
    [
        ("220DBB", "3.75 in", 95.25),  # its gear takes 3.75 to 6 in
        ("220DBB", "152.4 mm", 152.4),
        ("220DBB", "3.74 in", None),
        ("220DBB", "6.01 in", None),
        ("220DBB", None, None),
        ("115DBB", "3 in", None),  # its largest bore is not printed
    ],
)
def test_it_is_bored_only_for_a_shaft_that_the_unit_takes(model, shaft, bore):
    envelope = installed(model, shaft_diameter=shaft)
    assert envelope.bore_mm == bore
    assert step_file(envelope).count(b"CYLINDRICAL_SURFACE") == (2 if bore else 1)
    assert ("It has no bore" in " ".join(envelope.notes)) == (bore is None)


@pytest.mark.parametrize(
    ("name", "words", "said"),
    [
        ("rewind-clutch", "rotorseal", True),
        ("press-clutch", "rotorseal", True),
        ("press-brake", "rotorseal", False),
        ("unwind-tension", "rotorseal and its hose", True),
        ("unwind-tension", "water pipes", True),
        ("press-brake", "end of the gear", True),
        ("press-brake", "NOT FOR CONSTRUCTION", True),
    ],
)
def test_the_file_says_what_it_leaves_out(name, words, said):
    assert any(words in text for text in texts(envelope_step(run(name)))) == said


def test_typed_text_stays_text():
    plain = run("press-brake")
    typed = "Łódź 起重机 🏗 O'Neil'); \\X2\\ ENDSEC;"
    data = envelope_step(plain | {"reference": typed, "customer": "A\r\n#1=B\x00\ud800"})
    assert {f"Reference: {typed}", "Customer: A  #1=B  "} <= set(texts(data))
    unchanged = envelope_step(plain | {"reference": "A", "customer": "B"})
    assert re.sub(STRING, "", data.decode()) == re.sub(STRING, "", unchanged.decode())


def test_a_file_name_keeps_letters_and_holds_no_path():
    assert Envelope('../21.5Ż "起"\r\n', "a\\b", 1, 1, None, ()).file_name == "21.5Ż-起-a-b-envelope.step"
