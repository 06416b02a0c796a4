"""A column is read by its evidence, and nothing that was not understood is hidden."""
# ruff: noqa: E501

import io
from email.message import EmailMessage

import openpyxl
import pytest
import xlsxwriter
from openpyxl.comments import Comment

from airsel.catalog import default_catalog
from airsel.enquiries import SpreadsheetError, read_spreadsheet, template_xlsx
from airsel.enquiries.answers import answer
from airsel.enquiries.prose import figures_in
from airsel.enquiries.records import load_row
from tests.enquiries.files import as_csv, as_ods, as_xlsx, exported, grid, outcomes, questions, sized
from tests.workers.batches.quotes import csv_rows

HP, LB_IN = 745.699872, 0.112984829  # W, N·m
STOP = "Duty | RPM | J (kgm2) | Time (s) | Air (bar)"


def batch_of(text, **options):
    return read_spreadsheet(as_xlsx(grid(text)), **options)


@pytest.mark.parametrize(
    ("text", "field", "value", "is_asked"),
    [
        ("Duty | Power | RPM\ntransmit | 75 kW | 980\ntransmit | 160 | 980", "power", 160e3, False),
        ("Duty | Power | RPM\ntransmit | 75 kW | 9\ntransmit | 9 hp | 9\ntransmit | 6 | 9", "power", 6e3, True),
        ("duty | power | speed\ntransmit | 75 kW | 980\ntransmit | 160 | 980", "power", 160 * HP, True),
        ("duty | power | speed\ntransmit | 160 | 980", "power", 160 * HP, False),
        ("Duty | Power | Speed\ntransmit | 160 | 980", "power", 160 * HP, True),
        ("Duty | kW | RPM | Shaft (mm) | Air\ntransmit | 75 | 980 | 80 | 6", "pressure", 6e5, False),
        ("Duty | kW | RPM | Shaft (mm) | Air\ntransmit | 75 | 980 | 80 | 0.6", "pressure", 6e5, False),
        ("Duty | Power | RPM | Shaft (mm)\ntransmit | 75 | 980 | 80", "power", 75e3, True),
        ("Duty | Torque | Air (psi)\nhold | 5000 | 80", "torque", 5000 * LB_IN, True),
        ("Duty | HP | RPM | Air\ntransmit | 75 | 980 | 4 bar\ntransmit | 75 | 980 | 80", "pressure", 551_581, False),
    ],
)  # fmt: skip
def test_a_bare_number_takes_its_unit_from_evidence(text, field, value, is_asked):
    batch = batch_of(text)
    assert (getattr(outcomes(batch)[-1], field), bool(questions(batch)[-1])) == (pytest.approx(value), is_asked)


@pytest.mark.parametrize(
    "header",
    ["Torque x1000 (Nm)", "Torque (Nm × 1,000)", "Torque ('000 Nm)", "Torque (10³ Nm)", "Torque (1000 Nm)",
     "Torque, thousands of Nm", "Mt x 10^3 [Nm]", "Момент, тыс. Н·м"],
)  # fmt: skip
@pytest.mark.parametrize("choice", [None, "torque", "torque (N·m)"])
def test_a_scale_in_a_header_is_kept_and_asked_about_also_after_mapping(header, choice):
    batch = batch_of(f"Duty | {header}\nhold | 8.5", columns={"B": choice} if choice else None)
    assert (outcomes(batch)[0].torque, len(batch.table["questions"])) == (8500, 1)


@pytest.mark.parametrize(
    ("choice", "torque"), [("torque (kNm)", 8500), ("torque (Nm) x1000", 8500), ("torque (Nm) x1", 8.5)]
)
def test_a_choice_that_speaks_of_the_scale_settles_it(choice, torque):
    batch = batch_of("Duty | Torque x1000 (Nm)\nhold | 8.5", columns={"B": choice})
    assert (outcomes(batch)[0].torque, questions(batch)) == (torque, [[]])


def test_words_in_a_header_that_are_not_understood_stay_a_question_after_mapping():
    assert questions(batch_of("Duty | Mt (Nm) (for the pair)\nhold | 850", columns={"B": "torque"})) != [[]]
    batch = batch_of("Duty | N двиг., кВт | RPM\ntransmit | 160 | 985", columns={"B": "power"})
    assert (outcomes(batch)[0].power, questions(batch)) == (160e3, [[]])


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [("Rig air (psi)", 100, "pressure", 689_476), ("Utility", "5 bar", "pressure", 5e5),
     ("Hava basıncı [bar]", 5, "pressure", 5e5), ("Okolí (°C)", 40, "ambient_temperature", 313.15)],
)  # fmt: skip
def test_a_column_is_known_by_its_unit_and_asked_about_once(header, cell, field, value):
    batch = batch_of(f"Duty | Moc (kW) | Governed RPM | {header}" + f"\ntransmit | 75 | 980 | {cell}" * 3)
    assert [(each.power, getattr(each, field)) for each in outcomes(batch)] == [(75e3, pytest.approx(value))] * 3
    assert [each["column"] for each in batch.table["questions"]] == ["B", "C", "D"]
    table, rows = answer(batch.table, batch.rows(), {q["column"]: q["answer"] for q in batch.table["questions"]}, "")
    assert [row["doubts"] for row in rows] == [[]] * 3
    assert [load_row(table, row, default_catalog()) for row in rows] == outcomes(batch)


def test_nothing_is_asked_about_an_account_code_or_a_delivery_week():
    batch = batch_of(
        f"{STOP} | GL account | Cost centre | Wanted | Delivery\nstop | 900 | 8 | 2 | 6 | 470110 | 4711 | KW\xa014 | KW 9 or sooner"
    )
    assert [(digest["status"], digest["unread"]) for digest in sized(batch)] == [("selected", [])]


def test_a_row_with_text_that_is_not_understood_gets_no_green_air_applied_brake():
    batch = batch_of(
        f"{STOP} | Spring applied | Remarks\nstop | 900 | 8 | 2 | 6\nstop | 900 | 8 | 2 | 6 | | Grabs when air is off\n"
        "stop | 900 | 8 | 2 | 6 | no | Paint it blue\nstop | 900 | 8 | 2 | 6 | no | SAHR"
    )
    plain, unread, answered, contradicted = digests = sized(batch)
    assert [each["status"] for each in digests] == ["selected", "provisional", "selected", "provisional"]
    assert (unread["questions"][0]["field"], unread["unread"]) == ("fail_safe", ['Remarks: "Grabs when air is off"'])
    assert (plain["unread"], answered["unit"], "SAHR" in contradicted["to_confirm"][0]) == ([], plain["unit"], True)
    assert "Grabs when air is off" in csv_rows(exported(batch, "results.csv"))[1]["Result: warnings"]


def test_comments_and_text_boxes_are_shown():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(grid(f"{STOP}\nstop | 900 | 8 | 2 | 6\nstop | 900 | 8 | 2 | 6")):
            sheet.write_row(number, 0, row)
        sheet.write_comment("C3", "Should be 18")
        sheet.insert_textbox("H2", "Wet and dusty")
    first, second = sized(read_spreadsheet(file.getvalue()))
    assert first["unread"] == ['Text in text box 1: "Wet and dusty"']
    assert 'Cell C3 has a comment, "Should be 18"' in second["to_confirm"][0]


def test_a_comment_on_a_header_bears_on_every_row():
    data = as_xlsx(
        grid(f"{STOP}\nstop | 900 | 8 | 2 | 6"), lambda s: setattr(s["E1"], "comment", Comment("3 bar at night", ""))
    )
    assert "3 bar at night" in questions(read_spreadsheet(data))[0][0]


def test_a_comment_in_an_open_document_is_shown():
    cell = (
        '<table:table-cell office:value-type="float" office:value="6"><office:annotation><text:p>Often 3 bar</text:p>'
        "</office:annotation><text:p>6</text:p></table:table-cell>"
    )
    batch = read_spreadsheet(as_ods([*grid(STOP), ["stop", 900, 8, 2, cell]]))
    assert (outcomes(batch)[0].pressure, "Often 3 bar" in questions(batch)[0][0]) == (6e5, True)


@pytest.mark.parametrize(
    ("header", "cell", "is_withdrawn"),
    [("Remarks", "CANCELLED", True), ("Status", "Item deleted (rev B)", True), ("Info", "Entfällt", True),
     ("Remarks", "Not required", True), ("Qty", 0, True), ("Notes", "Withdrawn by client", True),
     ("Remarks", "Guard by others", False), ("Motor supply", "By others", False),
     ("Remarks", "Replaces cancelled order", False), ("Fail-safe", "Not required", False)],
)  # fmt: skip
def test_a_withdrawn_line_is_left_out_and_listed(header, cell, is_withdrawn):
    batch = batch_of(f"Duty | Nm | {header}\nhold | 100\nhold | 200 | {cell}")
    is_listed = any(note.startswith("Left out as withdrawn: row 3") for note in batch.table["notes"])
    assert (batch.total, is_listed) == (2 - is_withdrawn, is_withdrawn)


@pytest.mark.parametrize("mark", ['"', "〃", "-do-", "ditto", "same as above", "''"])
def test_a_ditto_mark_is_the_cell_above(mark):
    rows = [*grid(f"{STOP}\nstop | 900 | 8 | 2 | 6"), *[[mark, mark, 4, mark, mark]] * 2]
    first, *others = outcomes(read_spreadsheet(as_csv(rows)))
    assert [(each.duty, each.speed, each.inertia, each.pressure) for each in others] == [
        ("stop", first.speed, 4, 6e5)
    ] * 2


def test_a_web_page_is_read_with_its_merged_and_struck_cells():
    page = (
        "<html><style>td {color: red}</style><p>Enquiry 7</p><table><tr><th>Duty<th>J (kg m<sup>2</sup>)<th>RPM<th>Time"
        "<tr><td rowspan=2>stop<td>8<td>900<td>2<tr><td>4&nbsp;<td>900<td>2"
        "<tr><td><s>stop</s><td><s>1</s><td><s>900</s><td><s>2</s></table>"
    )
    assert [(each.duty, each.inertia) for each in outcomes(read_spreadsheet(page.encode()))] == [
        ("stop", 8),
        ("stop", 4),
    ]


def mail(text, **attachments):
    message = EmailMessage()
    message["From"], message["Subject"] = "buyer@example.com", "Enquiry"
    message.set_content(text)
    for kind, data in attachments.items():
        message.add_attachment(data, "application", "octet-stream", filename=f"rfq.{kind}")
    return message.as_bytes()


def test_a_mail_is_read_from_its_attachment_and_its_text_is_asked_about():
    table = as_xlsx(grid(f"{STOP}\nstop | 900 | 8 | 2 | 6"))
    assert [d["status"] for d in sized(read_spreadsheet(mail("Hello,\n\nsee the list.", xlsx=table)))] == ["selected"]
    batch = read_spreadsheet(mail("Hello,\n\nwe have only 4 bar now.", xlsx=table, pdf=b"%PDF-"))
    assert "only 4 bar" in questions(batch)[0][0]
    assert "make it 3" in questions(read_spreadsheet(mail("For the first, make it 3.", xlsx=table)))[0][0]
    assert 'Attached, and not read: "rfq.pdf".' in batch.table["notes"]


MAIL = """Dear all,

please quote clutches and brakes as follows:

1. Two crushers: 2 off disconnect clutch, motor 132 kW, 985 rpm, 3" shaft
2. Spring applied holding brake
   Torque: 5,500 lb-ft

Plant air is 6 bar.

Regards, Purchasing, tel. 555 0100"""


@pytest.mark.parametrize("data", [MAIL.encode(), mail(MAIL)])
def test_figures_from_the_text_of_a_mail_are_read_and_never_selected(data):
    batch = read_spreadsheet(data)
    clutch, brake = outcomes(batch)
    assert (clutch.duty, clutch.quantity, clutch.power, clutch.pressure) == ("transmit", 2, 132e3, 6e5)
    assert (brake.duty, brake.fail_safe, brake.pressure) == ("hold", True, 6e5)
    assert (clutch.shaft_diameter, brake.torque) == pytest.approx((0.0762, 5500 * 12 * LB_IN))
    assert [("taken from its text" in " ".join(d["to_confirm"]), d["status"]) for d in sized(batch)] == [
        (True, "provisional")
    ] * 2


def test_the_words_beside_a_figure_say_which_field_it_is():
    text = "Hoist brake, SWL 10 t at 8 m/min, drum dia 400 mm, 4 falls, ratio 45, motor 15 kW 960 rpm"
    assert figures_in(text) == {
        "load_weight": "10 t", "hoist_speed": "8 m/min", "drum_diameter": "400 mm", "falls": "4", "ratio": "45",
        "power": "15 kW", "speed": "960 rpm",
    }  # fmt: skip


@pytest.mark.parametrize("data", [b"%PDF-1.7", b"{\\rtf1", b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le")])
def test_a_document_is_to_be_pasted(data):
    with pytest.raises(SpreadsheetError, match="paste"):
        read_spreadsheet(data)


@pytest.mark.parametrize("earlier_title", [None, "How to fill in a bulk quote"])
def test_an_empty_template_is_not_read_from_its_guide(earlier_title):
    book = openpyxl.load_workbook(io.BytesIO(template_xlsx()))
    if earlier_title:
        book["Guide"]["A1"] = earlier_title
    book.worksheets[0].delete_rows(2, 100)
    book.save(file := io.BytesIO())
    with pytest.raises(SpreadsheetError, match="There are no requests"):
        read_spreadsheet(file.getvalue())


def test_only_on_request_is_a_metric_enquiry_answered_in_si():
    metric, us = f"{STOP}\nstop | 900 | 8 | 2 | 6", "Duty | HP | RPM\ntransmit | 50 | 900"
    found = [batch_of(metric), batch_of(metric, answer_in_kind=True), batch_of(us, answer_in_kind=True)]
    assert [outcomes(batch)[0].units for batch in found] == ["us", "si", "us"]


@pytest.mark.parametrize(
    "text",
    [
        "设备名称 | 额定起重量(t) | 卷筒直径(mm) | 滑轮组倍率 | 减速比 | 制动轴转速(r/min) | 数量\n起重机主起升 | 10 | 400 | 4 | 40 | 960 | 2",
        "Sıra | Makine | Kaldırma kapasitesi (t) | Tambur çapı (mm) | Donam | Redüktör oranı | Devir (d/dk) | Adet\n1 | Vinç | 10 | 400 | 4 | 40 | 960 | 2",
        "Hijslast | 10 | t\nDiameter trommel | 400 | mm\nInscheer | 4\nOverbrenging | 40\nToerental | 960 | omw/min\nAantal | 2",
    ],
)  # fmt: skip
def test_pieces_of_words_tell_the_fields_of_one_unit_apart(text):
    [hoist] = outcomes(batch_of(text))
    assert (hoist.duty, hoist.load_weight, hoist.drum_diameter, hoist.falls, hoist.ratio, hoist.quantity) == (
        ("hoist", 10_000, 0.4, 4, 40, 2)
    )
    assert hoist.speed == pytest.approx(100.53, abs=0.01)


@pytest.mark.parametrize(
    ("remark", "field", "value"),
    [("Engaged only at standstill", "engage_at_rest", True), ("Only 4 bar here", "pressure", 4e5)],
)
def test_a_value_in_a_remark_is_taken_and_asked_about(remark, field, value):
    batch = batch_of(f"Duty | HP | RPM | Remarks\ntransmit | 50 | 900 | {remark}")
    assert (getattr(outcomes(batch)[0], field), len(questions(batch)[0])) == (value, 1)


def test_a_condition_in_a_footer_is_taken_but_never_over_a_cell():
    batch = batch_of(
        f"{STOP}\nstop | 900 | 8 | 2\nstop | 900 | 8 | 2 | 6\n\nAll brakes shall be spring applied. Air is 4 bar."
    )
    assert [(each.fail_safe, each.pressure) for each in outcomes(batch)] == [(True, 4e5), (True, 6e5)]
    assert "was not read" in " ".join(questions(batch)[1])


def test_each_of_many_section_headings_holds_for_its_own_rows():
    sections = "".join(f"\nBay {n} {'fail-safe' if n % 2 else 'travel'}\nstop | 900 | 8 | 2 | 6" for n in range(300))
    assert [each.fail_safe for each in outcomes(batch_of(STOP + sections))] == [None, True] * 150


def test_full_width_digits_are_numbers():
    assert outcomes(read_spreadsheet("Duty,Nm\nhold,\uff11\uff12\uff0e\uff15".encode()))[0].torque == 12.5


def test_a_device_in_another_column_tells_the_clutch_of_a_press_from_its_brake():
    text = "Make | Need | Tonnage (US tons) | Rated distance (in) | Stroke (in) | SPM | RPM\nOBI press | Clutch | 110 | 0.25 | 6 | 45 | 300"
    assert outcomes(batch_of(text))[0].duty == "press_clutch"
    assert "does not suit duty hold" in questions(batch_of("Duty | Nm | Need\nhold | 500 | Clutch"))[0][0]


def test_a_second_figure_does_not_divide_the_first():
    [[fault]] = outcomes(batch_of("Duty | Power | RPM\ntransmit | 132 kW/740 | 740"))
    assert fault["field"] == "power"


def test_a_tension_per_width_can_be_chosen_and_a_damaged_page_is_refused():
    text = (
        "Duty | T | Web width (in) | Line speed (fpm) | Roll dia (in) | Core dia (in)\nUnwind | 2 | 60 | 800 | 50 | 6"
    )
    assert outcomes(batch_of(text, columns={"T": "tension (PLI)"}))[0].tension == pytest.approx(120 * 4.448222)
    with pytest.raises(SpreadsheetError, match="damaged"):
        read_spreadsheet(b"<html><![x]><table>")


def test_a_cell_with_two_figures_gives_both():
    batch = batch_of("Duty | Driver | Time (s) | J (kgm2)\nstart | 200 kW / 955 rpm | 5 | 40")
    assert (outcomes(batch)[0].power, round(outcomes(batch)[0].speed), len(questions(batch)[0])) == (200e3, 100, 1)


@pytest.mark.parametrize(
    "text",
    [
        f"{STOP} | Order notes\nstop | 900 | 8 | 2 | 6 | Grabs without air",
        f"{STOP} | Tag\nstop | 900 | 8 | 2 | 6 | B1 SAHR",
        f"{STOP}\nstop | 900 | 8 | 2 | 6\n\nEvery brake grabs once the compressor trips",
        "Duty | Slip power (kW) | RPM | Torque (Nm) | Air (bar) | Remarks\ntension | 0.5 | 50 | 300 | 6 | Grabs without air",
    ],
)
def test_no_place_hides_a_text_that_may_ask_for_springs(text):
    [digest] = sized(batch_of(text))
    assert "fail_safe" in [question["field"] for question in digest["questions"]]
