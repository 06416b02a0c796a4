"""What an offer says of the order, and the options, spare kits and envelopes that go with a unit."""

import io
import zipfile

from tests.quotes.site import BRAKE
from tests.workers.batches.quotes import GENERATOR, pdf_text

RIM = "The element's rim: single or dual flange"  # Section B gives the 12CB that choice


def words(pdf):
    return " ".join(pdf_text(pdf).split())


def test_an_offer_and_its_sheet_ask_only_for_what_is_still_open(office):
    path = office.ann.quote({"request": GENERATOR | {"shaft_diameter": "3 in"}})
    office.eva.post(f"{path}/approval")
    assert "specified" in office.ann.patch(f"{path}/lines/1", {"specified": {"Colour": "red"}}, status=422)["errors"]
    line = office.ann.patch(f"{path}/lines/1", {"specified": {RIM: "dual flange"}})
    assert {each["field"] for each in line["to_specify"]} == {"second_shaft_diameter", "keyway", None}
    assert office.ann.get(path)["approval"] is None
    office.ann.post(f"{path}/offers")
    for name in ("1.pdf", "1/sheets/1.pdf"):
        text = words(office.ann.get(f"{path}/offers/{name}"))
        assert ("size of the keyway" in text, "rim: dual flange" in text, "single or dual" in text) == (
            True,
            True,
            False,
        )


def test_options_and_spare_kits_are_lines_with_no_invented_number(office):
    path = office.ann.quote({"model": "16E475", "extra": "friction block and rivet kit", "unit_price": "210"})
    (line,) = office.ann.get(path)["lines"]
    assert (line["unit"], line["part_number"], line["amount"]) == ("Friction block and rivet kit", None, "210.00")
    refusal = office.ann.post(f"{path}/lines", {"model": "220DBB", "extra": "Slotted rim"}, status=422)
    assert "Split friction discs" in refusal["errors"]["extra"][0]


def test_envelopes_go_with_an_offer_only_if_asked_for_and_known(office):
    path = office.ann.quote({"request": BRAKE}, {"request": GENERATOR})

    def files(revision):
        cautions = office.ann.post(f"{path}/offers")["cautions"]
        names = zipfile.ZipFile(io.BytesIO(office.ann.get(f"{path}/offers/{revision}/sheets.zip"))).namelist()
        return [name for name in names if name.endswith(".step")], [each[:7] for each in cautions if "CAD" in each]

    assert files(1) == ([], [])
    office.ann.patch(path, {"envelopes": True})
    assert files(2) == (["Q-0001-rev2-envelope-1.step"], ["Line 2:"])
