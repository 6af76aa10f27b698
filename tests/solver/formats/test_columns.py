import pytest

from solver import InputError
from solver.formats import ImportOptions, preview_tables
from tests.solver.formats.support import imported, network_of, notes_of, pairs, refusal


def kinds(network):
    return [node.kind for node in network.nodes]


def test_the_preview_shows_what_each_column_was_taken_for():
    [table] = imported("Town,State,LAT,Lng,Population\nAda,Ohio,40.77,-83.82,5300\n").tables

    assert table.columns == {"name": "Town", "longitude": "Lng", "latitude": "LAT", "demand": "Population"}
    assert (table.rows, table.num_rows) == ([["Ada", "Ohio", "40.77", "-83.82", "5300"]], 1)


def test_unknown_headings_are_refused_yet_previewed_and_can_be_named():
    text = "Miejsce,Szer,Dlug\nOpole,50.67,17.92\n"

    assert "'Miejsce', 'Szer', 'Dlug'; name them" in refusal(text)
    assert preview_tables([("a.csv", text.encode())])[0].header == ["Miejsce", "Szer", "Dlug"]
    [node] = network_of(text, columns={"latitude": "szer", "longitude": "3"}).nodes
    assert (node.id, node.x, node.y) == ("Opole", 17.92, 50.67)


def test_a_table_without_a_header_loses_no_row():
    assert list(network_of("a\t1\t2\nb\t3\t4\n", columns={"x": "2", "y": "3"}).by_id) == ["a", "b"]


def test_a_wrong_column_or_field_gets_the_nearest_name():
    assert "did you mean 'homes'?" in refusal("name,x,y,homes\na,1,2,3\n", columns={"demand": "hommes"})
    with pytest.raises(InputError, match="did you mean 'latitude'"):
        ImportOptions(columns={"lattitude": "a"})


def test_a_column_can_be_ignored():
    assert network_of("name,x,y,population\na,1,2,30\n", columns={"demand": None}).nodes[0].demand == 1


def test_two_different_columns_of_one_name_need_a_choice():
    text = "name,x,y,demand,demand\na,1,2,3,4\n"

    assert "--column demand=5" in refusal(text)
    assert network_of(text, columns={"demand": "5"}).nodes[0].demand == 4


def test_a_type_column_of_other_words_is_passed_over_until_they_get_meanings():
    text = "name,type,x,y\na,city,1,2\nb,town,3,4\n"

    assert kinds(network_of(text)) == ["client", "client"]
    assert "'type' holds 'city', 'town'" in notes_of(text)
    assert kinds(network_of(text, treat={"City": "facility", "town": "client"})) == ["facility", "client"]


def test_a_misspelt_kind_is_refused():
    said = refusal("name,type,x,y\na,Facility,1,2\nb,clint,3,4\n")

    assert "line 3, column 'type'" in said
    assert "--treat 'clint=client'" in said


@pytest.mark.parametrize(
    ("heading", "cell"), [("coordinates", '"52.5, 13.4"'), ("lon/lat", "13.4 52.5"), ("WKT", "POINT (13.4 52.5)")]
)
def test_both_coordinates_may_share_a_column(heading, cell):
    [node] = network_of(f"name,{heading}\nBerlin,{cell}\n").nodes

    assert (node.x, node.y) == (13.4, 52.5)


def test_degrees_west_are_negative():
    assert network_of("name,lat,Longitude (°W)\nAda,40.77,83.82\n").nodes[0].x == -83.82


def test_degrees_are_preferred_to_projected_metres():
    text = "name,x,y,lat,lon\na,391000,5820000,52.5,13.4\n"

    assert network_of(text).nodes[0].x == 13.4
    assert network_of(text, columns={"x": "x", "y": "y"}).coordinates == "grid"


def test_x_and_y_that_could_be_degrees_stay_on_a_grid_with_a_hint():
    text = "name,x,y\na,13.405,52.52\n"

    assert network_of(text).coordinates == "grid"
    assert "--coordinates geographic" in notes_of(text)
    assert network_of(text, coordinates="geographic").coordinates == "geographic"
    assert "--coordinates" not in notes_of("name,easting,northing\na,391000.5,5820000\n")


def test_repeated_and_missing_names_lose_no_node():
    text = "name,x,y\nAda,1,2\nAda,3,4\nAda (1),5,6\n,7,8\n"

    assert [(node.id, node.name) for node in network_of(text).nodes] == [
        ("Ada (2)", "Ada"),
        ("Ada (3)", "Ada"),
        ("Ada (1)", "Ada (1)"),
        ("node (1)", "node (1)"),
    ]
    assert "2 nodes share a name" in notes_of(text)


def test_blank_demand_is_counted():
    assert "2 blanks in 'pop': demand 1 for 'a', 'b'" in notes_of("name,x,y,pop\na,1,2,\nb,1,2,n/a\nc,1,2,5\n")


def test_links_may_follow_the_nodes_in_one_table():
    network = network_of("name,x,y\na,1,2\nb,3,4\n\nfrom,to,cost\na,b,7\n")

    assert (len(network.nodes), pairs(network)["a-b"].cost) == (2, 7)
