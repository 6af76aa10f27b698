import csv
import math
from concurrent.futures import ThreadPoolExecutor

import pytest

import solver
from benchmarks import highs_mcf, speed
from benchmarks.__main__ import main
from benchmarks.cases import folder_cases, paper_cases
from benchmarks.runs import Result
from benchmarks.settings import Settings
from solver import InputError, generate
from solver.problem.conversion import to_problem
from tests.brute_force import optimum, tiny_network


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_the_quick_mode_writes_tables_and_a_chart(tmp_path):
    sections = ["table1", "speed", "growth", "startup"]
    assert main([*sections, "--quick", "--cases", "1", "--time-limit", "60", "--jobs", "2", "-o", str(tmp_path)]) == 0
    assert all(len(rows_of(tmp_path / f"{name}.csv")) == 1 for name in sections)
    (row,) = rows_of(tmp_path / "speed.csv")
    assert {row["auto ended"], row["benders ended"], row["HiGHS ended"]} == {"proved"}
    assert (tmp_path / "speed.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "results.md").read_text(encoding="utf-8").count("\n## ") == len(sections)


@pytest.mark.slow
def test_a_known_cost_below_a_proved_bound_fails_the_run(tmp_path):
    solver.write(generate.region(6), tmp_path / "town.json")
    (tmp_path / "reference.csv").write_text("file,H,L,cost,status\ntown.json,2,1,10,best known\n", encoding="utf-8")
    assert main(["folder", "--folder", str(tmp_path), "-o", str(tmp_path / "out")]) == 1
    (row,) = rows_of(tmp_path / "out" / "folder.csv")
    assert (row["H"], row["λ"], row["Agree"]) == ("2", "1", "NO")
    assert float(row["Above %"]) == pytest.approx(10 * float(row["Cost"]) - 100)


def test_a_fault_in_the_reference_names_its_line(tmp_path):
    (tmp_path / "reference.csv").write_text("file,H,L\ntown.json,three,1\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"reference\.csv: line 2: .*'three'"):
        folder_cases(tmp_path)


def test_the_highs_baseline_equals_brute_force():
    for seed in range(60):
        network = tiny_network(seed)
        model = highs_mcf.build(to_problem(network)[0])
        # HiGHS fixes its number of threads once for each calling thread, and other tests use this one.
        with ThreadPoolExecutor() as fresh:
            is_proved, cost, _ = fresh.submit(highs_mcf.solve, model, math.inf).result()
        assert is_proved
        assert cost == pytest.approx(optimum(network)), f"seed {seed}"


def test_a_baseline_that_times_out_counts_at_its_limit_and_is_marked():
    assert Result(limit=8.0, seconds=9.5).counted_seconds == 8
    rows = [
        {"auto s": 1.0, "auto ended": "proved", "HiGHS s": 2.0, "HiGHS ended": "proved"},
        {"auto s": 1.0, "auto ended": "proved", "HiGHS s": 8.0, "HiGHS ended": "limit"},
        {"auto s": 1.0, "auto ended": "limit", "HiGHS s": 900.0, "HiGHS ended": "limit"},
    ]
    assert speed.speed_up(rows, "HiGHS") == "at least 4.0 times as fast as HiGHS (1 of 2 runs counted at their limit)"


def test_a_few_cases_still_cover_every_requirement_and_both_cost_tables():
    cases = Settings(cases=8).select(paper_cases(seed=0, quick=False))
    assert len(cases) == 8
    assert len({(case.hop_limit, case.disjoint_paths) for case in cases}) == 4
    assert {case.name[:2] for case in cases} == {"mp", "mq"}
