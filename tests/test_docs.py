"""The README and the docs are run: each page's `python` and `sh` blocks in order, in a folder with the samples."""

import argparse
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path
from urllib.parse import unquote

import pytest

from planner.cli import COMMANDS, main

PROJECT = Path(__file__).resolve().parents[1]
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
LAUNCHER = re.compile(r"\s*(hopplan|python3? run\.py)\b")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    for indent, language, code in FENCE.findall(page.read_text(encoding="utf-8")):
        yield language, re.sub(f"(?m)^{indent}", "", code)


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def commands(script):
    """The arguments of each hopplan command that ends by itself. Installing, testing and serving are tested apart."""
    for line in script.replace("\\\n", " ").splitlines():
        if launcher := LAUNCHER.match(line):
            words = shlex.split(line[launcher.end() :], comments=True)
            if words and words[0] not in ("serve", "test") and not Path(words[0]).suffix:
                yield words


@each_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(PROJECT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, code in blocks(page):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language in ("sh", "bash"):
            for words in commands(code):
                assert main(words) == 0, f"hopplan {shlex.join(words)}"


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
