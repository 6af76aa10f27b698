"""Runs the `python` and `sh` blocks of a Markdown text, in order, in a folder with the samples."""

import re
import shlex
import shutil
from pathlib import Path

from planner.cli import main

PROJECT = Path(__file__).resolve().parents[1]
FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
LAUNCHER = re.compile(r"\s*(hopplan|python3? run\.py)\b")


def commands(script):
    """The arguments of each hopplan command that ends by itself. Installing, testing and serving are tested apart."""
    for line in script.replace("\\\n", " ").splitlines():
        if launcher := LAUNCHER.match(line):
            words = shlex.split(line[launcher.end() :], comments=True)
            if words and words[0] not in ("serve", "test") and not Path(words[0]).suffix:
                yield words


def run_examples(text, folder, monkeypatch):
    shutil.copytree(PROJECT / "sample_data", folder / "sample_data")
    monkeypatch.chdir(folder)
    names = {"__name__": "__main__"}
    for indent, language, block in FENCE.findall(text):
        code = re.sub(f"(?m)^{indent}", "", block)
        if language == "python":
            exec(compile(code, "example", "exec"), names)
        elif language in ("sh", "bash"):
            for words in commands(code):
                assert main(words) == 0, f"hopplan {shlex.join(words)}"
