import pytest

import solver
from planner.cli import main

TOWNS = "Ort;Breite;Länge;Haushalte\nAda;50,0;8,0;9.000\nBel;51,0;8,0;20.000\nCor;51,0;9,0;400\n"


@pytest.fixture(autouse=True)
def _towns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "towns.csv").write_bytes(TOWNS.encode("cp1252"))
    (tmp_path / "cable.csv").write_bytes(b"from,to\nAda,Bel\n")


@pytest.mark.parametrize("output", ["out.json", "out.csv", "out.geojson", "out.graphml"])
def test_files_are_merged_with_the_roles_that_flags_give(output, capsys):
    flags = "--root Ada --facilities 1 --opening-cost 30 --links existing --column demand=Haushalte -H none -L 1"

    assert main(["convert", "towns.csv", "cable.csv", "-o", output, *flags.split()]) == 0

    said, network = capsys.readouterr(), solver.read(output)
    assert said.out == f"{output}: 5 nodes (root 'Ada', 1 facility, 3 clients), 1 link, geographic coordinates\n"
    assert "note: 1 candidate facility" in said.err
    assert (network.by_id["Bel"].opening_cost, network.by_id["Bel (demand)"].demand) == (30, 20000)
    assert (network.links[0].state, network.hop_limit, network.disjoint_paths) == ("existing", None, 1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("absent.csv -o out.json", "absent.csv: there is no such file"),
        ("towns.csv -o out.shp", "must end in"),
        ("towns.csv -o towns.csv", "would replace an input"),
        ("towns.csv -o out.json --column demand", "two words joined by '='"),
        ("towns.csv -o out.json --treat town=village", "must be one of root"),
    ],
)
def test_bad_input_gives_status_2_and_writes_nothing(words, message, capsys, tmp_path):
    assert main(["convert", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cable.csv", "towns.csv"]
