import json
from dataclasses import replace

import pytest

import solver
from planner import samples
from planner.cli import main
from planner.resources import SAMPLE_DATA

VALLEY, PLAN = str(SAMPLE_DATA / "valley.json"), str(SAMPLE_DATA / "plans" / "valley.json")


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("words", "text"),
    [
        ([], "H 4, λ 2<"),
        ([PLAN, "--paths", "north", "--title", "Offer"], "Paths of north"),
        ([PLAN, "--fail", "hub", "--fail", "riverside"], "If the link hub – riverside fails"),
        ([PLAN, "--compare", PLAN, "--theme", "dark"], "are the same"),
    ],
)
@pytest.mark.slow
def test_draw_shows_what_is_asked(words, text, tmp_path):
    assert main(["draw", VALLEY, *words, "-o", "out.svg"]) == 0
    assert text in (tmp_path / "out.svg").read_text(encoding="utf-8")


def test_draw_shows_a_risk_without_a_plan_and_leaves_out_hidden_layers(tmp_path):
    operator = str(SAMPLE_DATA / "operator.json")
    assert main(["draw", operator, "--risk", "old bridge", "--hide", "names,clients", "-o", "out.svg"]) == 0
    svg = (tmp_path / "out.svg").read_text(encoding="utf-8")
    assert "The risk old bridge is on 3 links" in svg
    assert ">market<" not in svg


def test_draw_takes_several_tables_and_a_backdrop(tmp_path):
    (tmp_path / "nodes.csv").write_text("name,lat,lon\nAlpha,50,7\nBeta,51,8\n")
    (tmp_path / "links.csv").write_text("source,target\nAlpha,Beta\n")
    (tmp_path / "land.geojson").write_text('{"type": "Polygon", "coordinates": [[[7,50],[8,50],[8,51],[7,50]]]}')
    assert main(["draw", "nodes.csv", "links.csv", "--backdrop", "land.geojson", "-o", "out.svg"]) == 0
    picture = (tmp_path / "out.svg").read_text(encoding="utf-8")
    assert all(text in picture for text in ("Alpha", "Candidate", "fill: #f4f3ee"))


def test_an_infeasible_run_is_drawn_with_its_reasons_and_not_reported(tmp_path, capsys):
    islands = str(SAMPLE_DATA / "islands.json")
    solver.write(solver.solve(samples.load("islands"), hop_limit=2), "none.json")
    assert main(["draw", islands, "none.json", "-o", "out.svg"]) == 0
    picture = (tmp_path / "out.svg").read_text(encoding="utf-8")
    assert all(text in picture for text in ("Far Isle is at least 3 hops", "Named in the explanation"))
    assert main(["report", islands, "none.json", "-o", "out.html"]) == 1
    assert "Far Isle is at least 3 hops" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "output"), [("draw", "out.png"), ("report", "out.html"), ("report", "out.geojson")]
)
def test_a_plan_that_fails_the_check_leaves_no_file(command, output, tmp_path, capsys):
    plan = samples.first_start()[1]
    solver.write(replace(plan, links=plan.links[1:]), "bad.json")
    assert main([command, VALLEY, "bad.json", "-o", output]) == 1
    assert "bad.json: the check failed" in capsys.readouterr().err
    assert not (tmp_path / output).exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["draw", VALLEY, PLAN, "--paths", "quarry", "-o", "out.png"], "'quarry' is closed"),
        (["draw", VALLEY, PLAN, "--paths", "nort", "-o", "out.png"], "did you mean 'north'"),
        (["draw", VALLEY, "--paths", "north", "-o", "out.png"], "need a plan"),
        (["draw", VALLEY, VALLEY, "-o", "out.png"], "not a solution file"),
        (["draw", VALLEY, "-o", "out.jpg"], ".png or .svg or .pdf"),
        (["report", VALLEY, PLAN, "-o", "nowhere/out.html"], "does not exist"),
    ],
)
def test_bad_input_is_refused_with_its_cause(words, cause, capsys):
    assert main(words) == 2
    assert cause in capsys.readouterr().err


def test_report_writes_each_format(tmp_path):
    for name in ("out.html", "out.XLSX", "out.geojson"):
        assert main(["report", VALLEY, PLAN, "-o", name]) == 0
    assert (tmp_path / "out.html").read_bytes().lstrip().startswith(b"<!doctype html>")
    assert (tmp_path / "out.XLSX").read_bytes().startswith(b"PK")
    assert json.loads((tmp_path / "out.geojson").read_bytes())["type"] == "FeatureCollection"
