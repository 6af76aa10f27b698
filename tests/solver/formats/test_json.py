import json
import subprocess
import sys
from pathlib import Path

import pytest

import solver
from solver import InputError, Solution, Status
from solver.formats import encode, import_paths, network_json, read_solution, solution_json
from solver.model.fields import declared, fields_in_use
from solver.model.solution import Cost
from tests.reference import reference_file
from tests.solver.formats.support import network_of, refusal

VERSION_1 = Path(__file__).parent / "version_1"
VERSION_2 = Path(__file__).parent / "version_2"
NETWORK = (VERSION_1 / "network.json").read_text(encoding="utf-8")
SOLUTION = json.loads((VERSION_1 / "solution.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("suffix", ["json", "csv", "geojson", "graphml"])
def test_version_1_files_open_and_still_mean_the_same(suffix):
    network = solver.read(VERSION_1 / f"network.{suffix}")

    assert network == solver.read(VERSION_1 / "network.json")
    assert (network.name, network.by_id["quay"].name, network.pricing.max_access_distance) == (
        "Harbour",
        "Old Quay",
        30,
    )
    assert solver.check(network, solver.read(VERSION_1 / "solution.json")).total == 33.75


@pytest.mark.parametrize("suffix", ["json", "csv", "geojson", "graphml"])
def test_version_2_files_open_whole_and_still_mean_the_same(suffix):
    network = solver.read(VERSION_2 / f"network.{suffix}")

    assert import_paths(VERSION_2 / f"network.{suffix}").notes == []
    assert network_json.to_dict(network) == json.loads((VERSION_2 / "network.json").read_bytes())
    # Links of 3.5, 4 and 7 km at 2 a km and 5 each; 7 km of trench at 3; and the farm's penalty.
    expected = Cost(total=96.5, opening=7.5, access=4, core=44, penalty=20, trench=21)
    assert solver.check(network, solver.read(VERSION_2 / "solution.json")) == expected


def test_the_version_2_network_uses_every_field_of_that_version():
    network = solver.read(VERSION_2 / "network.json")

    for records in ([network], [network.pricing], network.nodes, network.links, network.streets):
        later = [field for field in declared(type(records[0])).values() if field.version == 2]
        assert fields_in_use(records, later) == later


@pytest.mark.parametrize("name", ["network.json", "solution.json"])
@pytest.mark.parametrize("folder", [VERSION_1, VERSION_2], ids=["1", "2"])
def test_a_file_is_written_as_it_was_read(folder, name):
    written = encode(solver.read(folder / name), ".json")

    assert json.loads(written) == json.loads((folder / name).read_bytes())


def test_a_solution_without_a_plan_keeps_its_reasons(tmp_path):
    solution = Solution(Status.INFEASIBLE, "auto", None, 3, reasons=["λ is 3"])
    solver.write(solution, tmp_path / "plan.json")

    assert solver.read(tmp_path / "plan.json") == solution


def test_written_files_pass_an_independent_checker(tmp_path):
    paths = [tmp_path / "network.json", tmp_path / "solution.json"]
    for path in paths:
        solver.write(solver.read(VERSION_1 / path.name), path)

    verdict = subprocess.run([sys.executable, reference_file("tools/check_solution.py"), *paths], capture_output=True)

    assert verdict.stdout.strip() == b"valid, cost 33.750"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"opening_cost"', '"openingcost"', "node 'quay': unknown field 'openingcost'; did you mean 'opening_cost'?"),
        ('"hop_limit"', '"hoplimit"', "unknown field 'hoplimit'; did you mean 'hop_limit'?"),
        ('"round_distances"', '"round"', "pricing: unknown field 'round'"),
        ('"cost": 3', '"cots": 3', "link number 2: unknown field 'cots'; did you mean 'cost'?"),
        ('"demand": 4', '"demand": NaN', "node 'yard': demand must be a finite number, not nan"),
        ('"demand": 4', '"demand": 1e999', "node 'yard': demand must be a finite number, not inf"),
        ('"demand": 4', '"demand": -4', "node 'yard': demand must not be negative"),
        ('"demand": 4', '"demand": 4, "demand": 5', "the object with id 'yard': the field 'demand' is given twice"),
        ('"demand": 4', '"demand": ' + "9" * 5000, "thousands of digits"),
        ('"id": "dune"', '"id": "mast"', "node 'mast': two nodes have this id"),
        ('"id": "dune"', '"id": 4', "node number 4: a node's id must be text"),
        ('"kind": "core", ', "", "node 'mast': the field 'kind' is missing"),
        ('"target": "quay"', '"target": "quai"', "there is no node 'quai'; did you mean 'quay'?"),
        ('"disjoint_paths": 2', '"disjoint_paths": 0', "disjoint_paths must be a whole number of at least 1"),
        ('"version": 1', '"version": 3, "zones": []', "this is hopplan-network version 3"),
        ('"name": "Harbour",', '"name": "Harbour"', "line 5, column 2: not valid JSON"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_is_named_with_its_file_and_place(old, new, message):
    said = refusal(NETWORK.replace(old, new), name="harbour.json")

    assert said.startswith("harbour.json: ")
    assert message in said


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "hopplan-solution version 3"),
        ({"level": {}}, "did you mean 'levels'"),
        ({"links": [["a"]]}, "links, item 1 must name two sites"),
        ({"cost": {"total": 1}}, "cost: the field 'opening' is missing"),
        ({"paths": {"quay": ["exchange"]}}, "paths of 'quay', item 1 must be a list"),
        ({"lower_bound": float("nan")}, "lower_bound must be a finite number"),
    ],
)
def test_a_malformed_solution_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        solution_json.from_dict(SOLUTION | change)


def test_networks_and_solutions_are_not_mistaken_for_each_other():
    assert "this is a solution file, where a network is needed" in refusal(json.dumps(SOLUTION), name="plan.json")
    with pytest.raises(InputError, match=r"network\.json: this is not a solution file"):
        read_solution(VERSION_1 / "network.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_json_opens_in_the_encodings_that_windows_saves(encoding):
    assert network_of(NETWORK.replace("Harbour", "Hävn").encode(encoding), name="n.json").name == "Hävn"


def test_reading_json_or_csv_loads_no_heavy_library():
    script = "import solver, sys; [solver.read(path) for path in sys.argv[1:]]; print(*sys.modules)"
    files = [VERSION_1 / "network.json", VERSION_1 / "network.csv"]

    loaded = subprocess.run([sys.executable, "-c", script, *files], capture_output=True, text=True, check=True).stdout

    assert "solver.formats" in loaded.split()
    assert not {"networkx", "openpyxl", "scipy", "charset_normalizer"} & set(loaded.split())
