"""The README and the docs are run: each page's `python` and `sh` blocks in order, in a folder with the samples."""

import argparse
import re
from importlib import import_module
from pathlib import Path
from urllib.parse import unquote

import pytest

from planner.cli import COMMANDS
from tests.examples import FENCE, run_examples

PROJECT = Path(__file__).resolve().parents[1]
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


@pytest.mark.slow
@each_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    run_examples(page.read_text(encoding="utf-8"), tmp_path, monkeypatch)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_relative_links_lead_somewhere(page):
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    broken = []
    for link in re.findall(r'(?:\]\(|src=")(?!\w+:)([^)"\s]+)', text):
        name, _, anchor = unquote(link).partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_readme_leads_to_every_page():
    readme = prose(PAGES[0])
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_is_in_the_docs(name):
    parser = argparse.ArgumentParser()
    import_module(f"planner.cli.{name}").configure(parser)
    flag = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
    documented = {found for page in PAGES for found in flag.findall(page.read_text(encoding="utf-8"))}
    assert set(flag.findall(parser.format_help())) <= documented
