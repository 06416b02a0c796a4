"""`airsel select` and `airsel catalog`."""

import json

import pytest
from click.testing import CliRunner
from pypdf import PdfReader

from airsel.services.cli import main
from tests.selection.cases import example

PRESS = json.dumps(example("press-brake", customer="Łódź Stamping"), ensure_ascii=False)


def airsel(*words, stdin=None, **environment):
    return CliRunner().invoke(main, [str(word) for word in words], input=stdin, env=environment)


def test_select_prints_the_answer_and_writes_the_sheet(tmp_path):
    done = airsel("select", "-", "--pdf", tmp_path / "sheet.pdf", stdin=PRESS, AIRSEL_SITE_NAME="Example Drives")
    assert (done.exit_code, done.stdout.split()[:2]) == (0, ["Selected:", "220DBB"])
    page = PdfReader(tmp_path / "sheet.pdf").pages[0].extract_text()
    assert all(text in page for text in ("220DBB", "Łódź Stamping", "Example Drives"))


def test_select_writes_the_envelope_and_keeps_its_json_clean(tmp_path):
    done = airsel("select", "-", "--json", "--step", tmp_path / "unit.step", stdin=PRESS)
    assert (done.exit_code, json.loads(done.stdout)["selection"]["model"]) == (0, "220DBB")
    assert "220DBB flange envelope - NOT FOR CONSTRUCTION" in (tmp_path / "unit.step").read_text()


def test_select_names_the_figure_that_an_envelope_lacks(tmp_path):
    done = airsel("select", "-", "--step", tmp_path / "unit.step", stdin=json.dumps(example("marine-reverse")))
    assert (done.exit_code, "26CM475" in done.stdout, list(tmp_path.iterdir())) == (2, True, [])
    assert "does not give its overall length" in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_select_reads_a_file_as_editors_save_it(encoding):
    done = airsel("select", "-", "--json", stdin=PRESS.encode(encoding))
    assert json.loads(done.stdout)["customer"] == "Łódź Stamping"


def test_no_fit_is_a_result_and_not_an_error():
    done = airsel("select", "-", stdin=json.dumps(example("press-brake", model="215DBB")))
    assert done.exit_code == 0
    assert "No fit" in done.stdout and "What would work" in done.stdout


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"{", "line 1"),
        (b"[]", "request: Must be an object"),
        (b'{"duty": "hold", "torque": 1, "torque": 2}', "'torque' appears twice"),
        (b'{"duty": "hold", "torque": "3 kW", "colour": 1}', "colour: Unknown field"),
        (PRESS.encode("cp1250"), "Save it as UTF-8"),
        (b" " * 70_000, "64 kB"),
    ],
    ids=["broken", "list", "repeated key", "fields", "code page", "large"],
)
def test_select_refuses_bad_input_with_status_2(data, message):
    done = airsel("select", "-", "--json", stdin=data)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_select_says_why_it_cannot_write_the_sheet(tmp_path):
    done = airsel("select", "-", "--pdf", tmp_path / "missing" / "sheet.pdf", stdin=PRESS)
    assert (done.exit_code, "Cannot write" in done.stderr) == (2, True)


def test_catalog_lists_figures_and_nulls():
    units = {(unit["model"], unit["elements"]): unit for unit in json.loads(airsel("catalog", "--json").stdout)}
    assert units["309DBB", 1]["friction_area"] == {"value": 288, "unit": "in²"}
    assert units["16E475", 2]["torque_rating"] == {"value": 43000, "unit": "lb·in"}
    assert [units["16CB500", 1][name] for name in ("part_number", "friction_area", "inertia")] == [None] * 3


def test_catalog_shows_one_model_or_family():
    assert "142214" in airsel("catalog", "16e475").stdout
    assert {unit["family"] for unit in json.loads(airsel("catalog", "ve", "--json").stdout)} == {"VE"}
    done = airsel("catalog", "16E457")
    assert (done.exit_code, "16E475" in done.stderr) == (2, True)


def test_catalog_check_names_file_row_and_column(tmp_path):
    assert "no faults" in airsel("catalog", "check", tmp_path).stdout
    (tmp_path / "sizes.csv").write_text("model,torque [lb-in]\n16E475,-5\n")
    done = airsel("catalog", "check", AIRSEL_CATALOG_DIR=str(tmp_path))
    assert (done.exit_code, "sizes.csv, row 2, column torque" in done.stderr) == (2, True)


def test_select_prints_the_questions_first_and_the_presss_other_unit():
    request = example("press-clutch", cycles_per_minute=None, inertia=1500)
    lines = airsel("select", "-", stdin=json.dumps(request)).stdout.splitlines()
    assert (lines[0].split()[0], lines[2]) == ("Provisional:", "Questions")
    assert "[cycles_per_minute]" in " ".join(lines[3:6])
    assert lines[lines.index("The press's other unit") + 1].split()[1] == "press"


def test_select_lists_the_spares_of_a_unit_to_be_replaced():
    done = airsel("select", "-", stdin='{"duty": "replace", "part_number": "515532"}')
    assert all(text in done.stdout for text in ("138FHB", "No duty was checked", "Spares", "Mounting Flange"))


def test_catalog_finds_a_part_by_its_number():
    assert airsel("catalog", "416059").stdout.splitlines()[1].split() == ["416059", "Gear", "220DBB", "flange"]
    found = json.loads(airsel("catalog", "402266", "--json").stdout)
    assert [match["name"] for match in found] == ["16E475", "dual 16E475", "19VE475"]
