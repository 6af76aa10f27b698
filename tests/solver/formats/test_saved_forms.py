"""Files as people save them give the same network as the clean file."""

import pytest

from solver import Kind, Node
from tests.solver.formats.support import network_of, notes_of, refusal

CLEAN = """id,name,lat,lon,population
007,Köln,50.9375,6.96,1084831
012,Bad Ems,50.335,7.71,9812
020,São Paulo,-23.55,-46.633,12325
"""
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
LINES = CLEAN.splitlines()


def grouped(text, mark, quote=""):
    for number in (1084831, 9812, 12325):
        text = text.replace(str(number), quote + f"{number:,}".replace(",", mark) + quote)
    return text


FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252", "mac_roman")},
    "semicolons and decimal commas": GERMAN,
    "declared separator": "sep=;\n" + GERMAN,
    "points for thousands": grouped(GERMAN, "."),
    "commas for thousands": grouped(CLEAN, ",", '"'),
    "spaces for thousands": grouped(GERMAN, "\u202f"),
    "apostrophes for thousands": grouped(CLEAN, "'"),
    "tabs": CLEAN.replace(",", "\t"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "stray spaces": CLEAN.replace(",", " ,\xa0"),
    "spaces round quotes": CLEAN.replace("Köln", ' "Köln" '),
    "empty rows": "\n\n" + CLEAN.replace("\n", "\n,,,,\n\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "a title": "Towns by name, lat and lon\nSource:,Census,2020\n\n" + CLEAN,
    "an index column": "\n".join(f"{number - 1 if number else ''},{line}" for number, line in enumerate(LINES)),
    "other headings": CLEAN.replace(LINES[0], "ID,City,Latitude (°N),LNG,Pop_2020"),
    "a row of units": CLEAN.replace(LINES[0], LINES[0] + "\n,,deg,deg,people"),
    "a total and a credit": CLEAN + "Total,,,,1106968\nSource: the census\n",
    "a repeated header": CLEAN.replace(LINES[2], f"{LINES[0]}\n{LINES[2]}"),
    "ids forced to text": CLEAN.replace("007", '="007"'),
    "hemispheres": CLEAN.replace("-23.55", "23°33'S").replace("-46.633", "46.633 W").replace("6.96", "6.96°E"),
    "a typeset minus": CLEAN.replace("-", "−"),
}


def test_the_clean_file_is_read_as_it_stands():
    network = network_of(CLEAN)

    assert network.coordinates == "geographic"
    assert network.nodes == (
        Node("007", Kind.CLIENT, 6.96, 50.9375, "Köln", demand=1084831),
        Node("012", Kind.CLIENT, 7.71, 50.335, "Bad Ems", demand=9812),
        Node("020", Kind.CLIENT, -46.633, -23.55, "São Paulo", demand=12325),
    )


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_network(form):
    assert network_of(FORMS[form]) == network_of(CLEAN)


def test_pasted_cells_need_no_file_name():
    assert network_of(CLEAN.replace(",", "\t"), name="Pasted cells").nodes == network_of(CLEAN).nodes


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Tromsø Málaga Genève Þórshöfn Œuilly"),
        ("cp1250", "Łódź Kraków Gdańsk"),
        ("cp1250", "Plzeň Budějovice Přerov"),
        ("cp1250", "Győr Pécs Hódmezővásárhely"),
        ("cp1252", "Guimarães Camões Évora"),
        ("cp1252", "Jõgeva Võru Türi"),
        ("cp1254", "İstanbul Muğla Eskişehir"),
        ("cp1251", "Москва Казань Владимир"),
    ],
)
def test_a_code_page_is_recognised_and_the_guess_is_told(encoding, names):
    data = ("name,x,y\n" + "".join(f"{name},1,2\n" for name in names.split())).encode(encoding)

    assert list(network_of(data).by_id) == names.split()
    assert f"Read the text as {encoding}" in notes_of(data)


def test_a_named_encoding_overrules_the_guess():
    assert list(network_of("name,x,y\nGyőr,1,2\n".encode("cp1250"), encoding="cp1250").by_id) == ["Győr"]
    assert "no text encoding 'klingon'" in refusal(CLEAN, encoding="klingon")


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [
        ('name,x,y,demand\na,1,2,"1,234"\n', 1234, 1.234),
        ("name;x;y;demand\na;1;2;1,234\n", 1234, 1.234),
        ("name\tx\ty\tdemand\na\t1\t2\t1.234\n", 1.234, 1234),
        ("name;lat;lon;population\na;1.5;2.5;1.234\n", 1.234, 1234),
        ("name;x;y;demand\na;1.5;2,5;1,234\n", 1234, 1.234),
    ],
)
def test_a_number_with_two_readings_is_refused_until_a_flag_settles_it(text, with_point, with_comma):
    assert "data.csv: line 2, column" in refusal(text)
    assert f"--decimal point if it is {with_point}, or --decimal comma if it is {with_comma}" in refusal(text)
    assert network_of(text, decimal="point").nodes[0].demand == with_point
    assert network_of(text, decimal="comma").nodes[0].demand == with_comma


@pytest.mark.parametrize(
    ("text", "demand"),
    [
        ("name,x,y,demand\na,1,2,1.234\n", 1.234),
        ("name;x;y;demand\na;1;2;1,234\nb;1;2;0,5\n", 1.234),
        ("name;x;y;demand\na;1;2;1,234\nb;1;2;1,234,567\n", 1234),
        ("name;lat;lon;demand\na;52,520;13,405;1.234\n", 1234),
        ('name,x,y,demand\na,1,2,"12,34,567"\n', 1234567),
        ("name;x;y;demand\na;1;2;1 234,5 €\n", 1234.5),
    ],
)
def test_the_rest_of_the_table_settles_a_number(text, demand):
    assert network_of(text).nodes[0].demand == demand


def test_swapped_coordinates_are_refused_with_the_flag_that_swaps_them():
    text = "name,lat,lon\nDenver,-104.99,39.74\n"

    assert "line 2" in refusal(text)
    assert "--swap-coordinates" in refusal(text)
    assert network_of(text, swap_coordinates=True).nodes == (Node("Denver", Kind.CLIENT, -104.99, 39.74),)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (" \n\n", "the file is empty"),
        (bytes(range(256)), "binary file"),
        (b"\xd0\xcf\x11\xe0 old", "save it as XLSX"),
        ("Dear reader,\nthis is a letter.\nWell, well, well.\n", "not a table"),
        (LINES[0], "no nodes and no links"),
        (CLEAN[: CLEAN.index("-46")], "line 4: it stops after 4 of 5 cells; the file may be cut off"),
        (CLEAN.replace("Bad Ems", '"Bad Ems'), "line 3: a quote is opened and not closed"),
        (CLEAN.replace("Köln", '"Köln').replace("Bad Ems", '"Bad" Ems'), "line 2: a quote is opened"),
        (CLEAN.replace("9812", "9,812"), "line 3: it has 6 cells, and the header has 5"),
        ("name,x,y,demand,note\na,1,2,3,\nb,1,2,9,812,\n", "line 3: it has 6 cells"),
        (CLEAN.replace("9812", "NaN"), "line 3, column 'population': demand must be a number, not 'NaN'"),
        (CLEAN.replace("9812", "1e999"), "line 3, column 'population': demand must be a finite number"),
        (CLEAN.replace("9812", "-5"), "line 3, column 'population': demand must not be negative"),
        (CLEAN.replace("7.71", ""), "line 3, column 'lon': this coordinate is blank"),
        (CLEAN.replace("012", "007"), "line 3: the id '007' is repeated from line 2"),
        (CLEAN.encode() + "ö,ü".encode()[:-1], "line 5: this is not utf-8 text"),
    ],
)
def test_a_damaged_table_is_refused_with_its_place_and_cause(content, message):
    assert refusal(content).startswith("data.csv: ")
    assert message in refusal(content)
