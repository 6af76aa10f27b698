"""Lints and type-checks the page's scripts, and refuses import cycles."""

import graphlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
TOOLS = PROJECT / ".ci" / "scripts"
IMPORT = re.compile(r"""^(?:import|export)\b[^;"']*["'](\.[^"']+)["'];""", re.MULTILINE)


def main():
    sources = {path: path.read_text(encoding="utf-8") for path in sorted((PROJECT / "assets").rglob("*.*js"))}
    faults = [f"{path}: start it with // @ts-check" for path in sources if not sources[path].startswith("// @ts-check")]
    faults += import_cycle(sources)
    print(*faults, sep="\n", end="\n" if faults else "")
    if not shutil.which("npm"):
        sys.exit("Checking the scripts needs Node.js 18 or later, with npm.")
    install = [shutil.which("npm"), "install", "--silent", "--no-package-lock", "--no-audit", "--no-fund"]
    subprocess.run(install, cwd=TOOLS, check=True)
    statuses = [run("eslint", "--config", TOOLS / "eslint.config.mjs", *sources), run("tsc", "--project", TOOLS)]
    sys.exit(1 if faults or any(statuses) else 0)


def import_cycle(sources):
    imports = {
        path: [(path.parent / name).resolve() for name in IMPORT.findall(text)] for path, text in sources.items()
    }
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        return ["an import cycle: " + " <- ".join(str(path.relative_to(PROJECT)) for path in error.args[1])]
    return []


def run(tool, *words):
    return subprocess.run([shutil.which(tool, path=TOOLS / "node_modules" / ".bin"), *words], cwd=PROJECT).returncode


if __name__ == "__main__":
    main()
