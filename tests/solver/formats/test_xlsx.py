import datetime
import io
import re
import zipfile

from openpyxl import load_workbook

from solver.formats.spreadsheet_text import xlsx_cell
from tests.solver.formats.support import network_of, notes_of, pairs, refusal, workbook

TOWNS = [["id", "name", "lat", "lon"], [1, "Köln", 50.9375, 6.96], [2, "Bonn", 50.7, 7.1]]


def with_part(data, name, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(output, "w") as new:
        for path in old.namelist():
            new.writestr(path, change(old.read(path).decode()) if path.endswith(name) else old.read(path))
    return output.getvalue()


def test_sheets_of_nodes_and_links_are_read_and_others_are_counted():
    data = workbook(
        About=[["Made in March"]],
        Towns=[["Towns of the Rhine"], [], *([None, *row] for row in TOWNS)],
        Cable=[["From", "To", "Cost"], [1, 2.0, 1.234]],
    )

    assert network_of(data).nodes[0].label == "Köln"
    assert (network_of(data).nodes[0].y, pairs(network_of(data))["1-2"].cost) == (50.9375, 1.234)
    assert "Left out 1 sheet with no known columns: 'About'" in notes_of(data)


def test_a_hidden_sheet_is_read_only_by_name():
    data = workbook(lambda book: setattr(book["Old"], "sheet_state", "hidden"), New=TOWNS, Old=TOWNS[:2])

    assert "1 hidden sheet" in notes_of(data)
    assert len(network_of(data, sheets=("old",)).nodes) == 1
    assert "there is no sheet 'Nw'; did you mean 'New'?" in refusal(data, sheets=("Nw",))


def test_an_id_shown_with_leading_zeros_keeps_them():
    data = workbook(lambda book: setattr(book["Towns"]["A2"], "number_format", "00000"), Towns=TOWNS)

    assert list(network_of(data).by_id) == ["00001", "2"]


def test_a_date_or_an_uncalculated_formula_never_passes_for_a_number():
    def demand(value):
        return workbook(Towns=[["name", "x", "y", "demand"], ["a", 1, 2, value]])

    assert "sheet 'Towns', row 2, column 'demand'" in refusal(demand(datetime.date(2024, 5, 1)))
    assert "never calculated" in refusal(demand("=2*3"))
    saved = with_part(demand("=2*3"), "sheet1.xml", lambda xml: xml.replace("<v />", "<v>6</v>"))
    assert network_of(saved).nodes[0].demand == 6


def test_shared_text_is_read_as_it_is_shown_without_styles_or_phonetics():
    runs = "<r><t>Kö</t></r><r><rPr><b/></rPr><t>ln</t></r><rPh><t>ケルン</t></rPh>"
    relation = '<Relationship Id="text" Type="relationships/sharedStrings" Target="sharedStrings.xml"/>'
    shared_cell = '<c r="B2" t="s"><v>1</v></c>'
    data = with_part(workbook(Towns=TOWNS), "sheet1.xml", lambda xml: re.sub('<c r="B2".*?</c>', shared_cell, xml))
    output = io.BytesIO(with_part(data, "workbook.xml.rels", lambda xml: xml.replace("</Rel", relation + "</Rel")))
    with zipfile.ZipFile(output, "a") as archive:
        archive.writestr("xl/sharedStrings.xml", f"<sst><si><t>Mainz</t></si><si>{runs}</si></sst>")

    assert network_of(output.getvalue()).nodes[0].label == "Köln"


def test_text_in_a_written_cell_stays_text():
    names = ["=SUM(A1)", "#N/A", "bell\x07", "_x0041_"]

    def fill(book):
        for name in names:
            book["Towns"].append([xlsx_cell(book["Towns"], value) for value in (name, 1, 2)])

    data = workbook(fill, Towns=[["name", "x", "y"]])

    assert {cell.data_type for cell in load_workbook(io.BytesIO(data))["Towns"]["A"]} == {"s"}
    assert list(network_of(data).by_id) == names


def test_a_cut_off_workbook_or_another_archive_is_refused():
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("towns.doc", "")

    assert "damaged or cut off" in refusal(workbook(Towns=TOWNS)[:2000], name="towns.xlsx")
    assert "holds no file in a format that Hopplan reads, only 'towns.doc'" in refusal(
        other.getvalue(), name="towns.zip"
    )
