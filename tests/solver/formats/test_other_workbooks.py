"""XLS and ODS, and what all workbooks share: merged cells and headers of two rows."""

import io
import zipfile
from pathlib import Path

import pytest

from solver import Link
from tests.solver.formats.gis_support import zipped
from tests.solver.formats.support import network_of, notes_of, refusal, workbook

XLS = (Path(__file__).parent / "workbooks" / "valley.xls").read_bytes()


def ods(*rows):
    """A cell is text, a number, or a pair of its attributes and its text."""

    def cell(value):
        if value is None:
            return "<table:covered-table-cell/>"
        typed = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        attributes, text = value if isinstance(value, tuple) else (typed, value)
        return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    blank = '<table:table-cell table:number-columns-repeated="1024"/>'
    body += f'<table:table-row table:number-rows-repeated="1048000">{blank}</table:table-row>'
    table = f'<table:table table:name="Sites">{body}</table:table>'
    table = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    return zipped(
        [
            ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
            ("META-INF/manifest.xml", "<manifest:manifest/>"),
            ("content.xml", f"<office:document-content>{table}</office:document-content>"),
        ]
    )


def test_an_xls_gives_its_nodes_and_links_and_not_its_traffic():
    network = network_of(XLS)

    assert [(node.id, node.kind) for node in network.nodes] == [
        ("Köln", "root"),
        ("Bonn", "facility"),
        ("Düren", "facility"),
        ("7", "client"),
    ]
    assert (network.links, network.by_id["7"].demand) == ((Link("Köln", "Bonn", length=31),), 12.5)
    assert "other things than links (--sheet): 'Service'" in notes_of(XLS)
    assert "the date 2024-05-01" in refusal(XLS, sheets=("Dates",))


@pytest.mark.parametrize("length", [1500, 4000, len(XLS) - 100])
def test_a_cut_off_xls_is_refused(length):
    assert "Office file" in (said := refusal(XLS[:length])) or "cut off" in said


def test_an_ods_keeps_merged_cells_and_leading_zeros():
    merged = ('office:value-type="string" table:number-rows-spanned="2"', "facility")
    padded = ('office:value-type="float" office:value="7"', "007")

    network = network_of(ods(["kind", "id", "x", "y"], [merged, padded, 1.5, 2], [None, 8, 3, 4]))

    assert [(node.id, node.kind, node.x) for node in network.nodes] == [("007", "facility", 1.5), ("8", "facility", 3)]


def test_an_ods_that_repeats_a_cell_without_end_is_refused():
    endless = ('office:value-type="string" table:number-columns-repeated="99999999"', "a")

    assert "10,000,000 cells" in refusal(ods(["x", "y"], [endless]))


def test_a_merged_cell_holds_for_all_its_rows():
    rows = [
        ["All our sites"],
        ["kind", "name", "x", "y"],
        ["facility", "a", 1, 2],
        [None, "b", 3, 4],
        ["core", "c", 5, 6],
    ]

    def merge(book):
        book["Sites"].merge_cells("A1:D1")
        book["Sites"].merge_cells("A3:A4")

    assert [node.kind for node in network_of(workbook(merge, Sites=rows)).nodes] == ["facility", "facility", "core"]


@pytest.mark.parametrize("merged", [(), ("A1:A2", "B1:C1", "D1:D2")])
def test_a_header_may_have_two_rows(merged):
    rows = [["Town", "Location", None, "Homes"], [None, "Lat", "Lon", None], ["Ulm", 48.4, 9.99, 120]]

    [node] = network_of(workbook(lambda book: [book["S"].merge_cells(each) for each in merged], S=rows)).nodes

    assert (node.id, node.x, node.y, node.demand) == ("Ulm", 9.99, 48.4, 120)
    assert network_of("Town,Location,,Homes\n,Lat,Lon,\nUlm,48.4,9.99,120\n").nodes == (node,)


def test_the_parts_of_an_xlsx_may_differ_in_letter_case():
    data = workbook(Towns=[["name", "x", "y"], ["a", 1, 2]])
    with zipfile.ZipFile(io.BytesIO(data)) as old:
        shouted = zipped([(name.upper(), old.read(name)) for name in old.namelist()])

    assert network_of(shouted) == network_of(data)


def test_an_error_in_an_xls_is_no_blank():
    data = (Path(__file__).parent / "workbooks" / "errors.xls").read_bytes()

    assert "row 3, column 'opening cost': opening cost must be a number, not '#DIV/0!'" in refusal(data)


def test_links_may_stand_beside_the_nodes():
    rows = [["name", "x", "y", None, "from", "to", "cost"], ["a", 0, 0, None, "a", "b", 5], ["b", 1, 0]]

    network = network_of(workbook(Plan=rows))

    assert (network.links, [node.opening_cost for node in network.nodes]) == ((Link("a", "b", 5),), [0, 0])


@pytest.mark.parametrize("second", [(["name", "x", "y"], ["b", 3, 4]), (["y", "x", "name", "demand"], [4, 3, "b", 1])])
def test_tables_under_one_another_have_their_own_columns_and_titles(second):
    network = network_of(workbook(Plan=[["Cabinets"], ["name", "x", "y"], ["a", 1, 2], [], ["Clients"], *second]))

    found = [(node.id, node.kind, node.x, node.y) for node in network.nodes]
    assert found == [("a", "facility", 1, 2), ("b", "client", 3, 4)]
