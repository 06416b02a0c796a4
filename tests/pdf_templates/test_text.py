"""Users' text, fonts, the letterhead, and the file itself."""

import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pdfplumber
import pypdf
import pytest
from PIL import Image

import airsel
from airsel.pdf_templates import LogoError
from airsel.pdf_templates.layout.fonts import WIDEST_ASCII, em_width, printable
from tests.pdf_templates.reading import Text, example, pages, sheet, tidy_pages, whole

NAMES = [
    "Łódź Żółć",
    "İğüşı Çelik",
    "Cơ khí Việt Đức",
    "Ελλάς Μηχανές",
    "Завод Їжак",
    "中国重工",
    "株式会社のカナ",
    "한국 중공업",
]


def fonts_of(pdf):
    return [font.get_object() for font in pypdf.PdfReader(io.BytesIO(pdf)).pages[0]["/Resources"]["/Font"].values()]


def test_it_prints_every_script_in_an_embedded_font():
    pdf = sheet(example("pump-coupling", customer=" ".join(NAMES), notes=" ".join(NAMES)))
    first = tidy_pages(pdf)[0]
    assert [first.count(name) for name in NAMES] == [2] * len(NAMES)
    assert all("/FontFile2" in font["/FontDescriptor"] for font in fonts_of(pdf))


def test_no_ascii_character_is_wider_than_the_wrapping_takes_it_to_be():
    assert max(em_width(chr(code), bold) for code in range(32, 127) for bold in (False, True)) <= WIDEST_ASCII


def test_hangul_is_as_wide_as_its_glyphs():
    with pdfplumber.open(io.BytesIO(sheet(example("pump-coupling", customer="한국")))) as document:
        widths = [char["width"] / char["size"] for char in document.pages[0].chars if char["text"] in "한국"]
    assert widths == pytest.approx([1, 1], abs=0.1)


def test_it_prints_more_characters_than_one_font_subset_holds():
    notes = "".join(map(chr, [*range(0x4E00, 0x5000), *range(0x410, 0x450), *range(0x100, 0x17F)]))
    assert notes in whole(sheet(example("pump-coupling", notes=notes)))


def test_a_plain_sheet_embeds_no_fallback_font():
    assert all("FiraGO" in font["/BaseFont"] for font in fonts_of(sheet(example("hoist-stop"))))


def test_every_character_in_the_catalog_and_the_engine_has_a_glyph():
    package = Path(airsel.__file__).parent
    paths = [*package.glob("catalog/data/*.csv"), *package.glob("selection/**/*.py")]
    used = set("²³⁴·×−≤≥Δθηρτα°").union(*(path.read_text(encoding="utf-8") for path in paths))
    assert [character for character in used if printable(character) != character] == []


def test_a_character_that_cannot_print_leaves_a_mark():
    result = {**example("pump-coupling"), "customer": "a😀b\x00c\ud800dאe"}
    assert "a�b�c�d�e" in pages(sheet(result))[0]


def test_it_composes_accents():
    assert printable("Vie\u0323\u0302t") == "Việt"


def test_markup_prints_as_text():
    markup = r"<b>x</b> <img src='logo.png'/> &amp; )Tj (\051 \ %s {0}"
    pdf = sheet(example("pump-coupling", customer=markup, reference=markup), site_name=markup)
    assert pages(pdf)[0].count(markup) == 4  # letterhead, reference, customer and footer
    assert pypdf.PdfReader(io.BytesIO(pdf)).metadata.author == markup


def test_extreme_input_loses_nothing_and_page_one_still_answers():
    load = {"kind": "rotating", "inertia": "0.1 kg·m²", "speed": "490 rpm"}
    loads = [{**load, "name": f"Roll {number}"} for number in range(90)]
    texts = {"reference": "Ж" * 2000, "customer": "重" * 2000, "notes": "ю\n" * 300 + "ю" * 1400}
    result = example("fan-start", loads=loads, **texts)
    first, *later = tidy_pages(sheet(result, site_name="Long name " * 200))
    assert result["summary"] in first
    assert all(part["part_number"] in first for part in result["selection"]["parts"] if part["part_number"])
    rest = Text("".join([first, *later]))
    assert rest.count("重") == 2000 + 90  # once in full, and its start at the head
    assert rest.count("ю") == 1700
    assert rest.count("Ж") >= 2000
    assert all(f"{load['name']} (" in rest for load in loads)
    calculating = [page for page in later if "Section Y, formula 17" in page]
    assert len(calculating) > 1
    assert all("Step Formula Numbers Result Source" in page for page in calculating)


@pytest.mark.parametrize(
    ("units", "paper", "size"),
    [("us", None, (612, 792)), ("si", None, (595, 842)), ("us", "a4", (595, 842)), ("si", "letter", (612, 792))],
)
def test_the_paper_follows_the_units_unless_it_is_set(units, paper, size):
    box = pypdf.PdfReader(io.BytesIO(sheet(example("pump-coupling", units=units), paper=paper))).pages[0].mediabox
    assert (round(box.width), round(box.height)) == size


@pytest.mark.parametrize(("name", "mode", "size"), [("wide.png", "RGBA", (3000, 100)), ("tall.jpg", "CMYK", (50, 400))])
def test_the_logo_keeps_its_shape_inside_the_margins(tmp_path, name, mode, size):
    Image.new(mode, size).save(tmp_path / name)
    pdf = sheet(example("press-brake", families=["CB"]), logo=tmp_path / name, site_name="Example Drives")
    assert "Example Drives" in tidy_pages(pdf)[0]
    with pdfplumber.open(io.BytesIO(pdf)) as document:
        [image] = document.pages[0].images
    assert image["width"] / image["height"] == pytest.approx(size[0] / size[1], rel=0.03)


@pytest.mark.parametrize("content", [None, b"", b"<svg/>", b"\x89PNG\r\n\x1a\n\0\0"])
def test_an_unreadable_logo_gives_one_clear_error(tmp_path, content):
    logo = tmp_path / "logo.png"
    if content is not None:
        logo.write_bytes(content)
    with pytest.raises(LogoError, match=r"Cannot read the logo .*logo\.png: \w"):
        sheet(example("pump-coupling"), logo=logo)


def test_threads_get_the_same_bytes():
    results = [example("pump-coupling", customer=name) for name in NAMES] * 2
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(sheet, results))
    assert together == [sheet(result) for result in results]


def test_another_process_gets_the_same_bytes():
    code = (
        "import sys; from tests.pdf_templates.reading import example, sheet;"
        "sys.stdout.buffer.write(sheet(example('hoist-stop', customer='\\u0141\\u4e2d')))"
    )
    root = Path(__file__).parents[2]
    other = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, cwd=root).stdout
    assert other == sheet(example("hoist-stop", customer="Ł中"))
