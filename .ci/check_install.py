"""Installs Hopplan into a new environment outside the checkout, and uses it there as a newcomer would."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
import urllib.request
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
SOURCES = {
    "wheel": "from a built wheel",
    "git": "from a git+file URL, which takes what is committed",
    "oldest": "with every dependency at its lower bound; then runs the tests too",
}
# The tests do not use these, and they would ask for newer libraries than Hopplan does.
NOT_FOR_TESTS = ("hopplan", "import-linter", "mkdocs", "mypy", "ruff")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", choices=SOURCES, help="; ".join(f"{name}: {how}" for name, how in SOURCES.items()))
    args, for_pytest = parser.parse_known_args()
    source = args.source
    for name in ("PYTHONPATH", "HOPPLAN_DATA_DIR"):
        os.environ.pop(name, None)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        scripts = install(source, folder)
        check_shipped_files(scripts, folder)
        check_commands(scripts, folder)
        check_page(scripts, folder)
        if source == "oldest":
            run(scripts / "python", "-m", "pytest", "-q", *for_pytest, cwd=PROJECT)
    print(f"The install works: {source}, Python {sys.version.split()[0]}.")


def run(*command, cwd):
    subprocess.run(command, cwd=cwd, check=True)


def install(source, folder):
    run(sys.executable, "-m", "venv", "venv", cwd=folder)
    scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pip = [scripts / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"]
    if source == "git":
        wanted = [f"git+{PROJECT.as_uri()}"]
    else:
        run(*pip, "wheel", "--no-deps", PROJECT, cwd=folder)
        wanted = [*folder.glob("hopplan-*.whl"), *(oldest_versions() if source == "oldest" else [])]
    run(*pip, "install", "--no-compile", *wanted, cwd=folder)
    return scripts


def oldest_versions():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    requirements = [*project["dependencies"], *extras["cluster"], *extras["test"]]
    return [
        requirement.replace(">=", "==") for requirement in requirements if not requirement.startswith(NOT_FOR_TESTS)
    ]


def check_shipped_files(scripts, folder):
    ask = "from planner import resources; print(resources.ASSETS.parent)"
    package = Path(subprocess.check_output([scripts / "python", "-c", ask], cwd=folder, text=True).strip())
    assert package.is_relative_to(folder.resolve()), f"{package} is not the installed copy"
    for name in ("assets", "sample_data"):
        assert files_in(package / name) == files_in(PROJECT / name), f"{name} is not shipped whole"
    (folder / "network.json").write_bytes((package / "sample_data" / "valley.json").read_bytes())


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


def check_commands(scripts, folder):
    hopplan = scripts / "hopplan"
    run(hopplan, "solve", "network.json", "-o", "plan.json", cwd=folder)
    assert json.loads((folder / "plan.json").read_bytes())["status"] == "optimal"
    run(hopplan, "check", "network.json", "plan.json", cwd=folder)
    run(hopplan, "draw", "network.json", "plan.json", "-o", "plan.png", cwd=folder)
    assert (folder / "plan.png").read_bytes().startswith(b"\x89PNG")
    run(hopplan, "report", "network.json", "plan.json", "-o", "plan.html", cwd=folder)


def check_page(scripts, folder):
    command = [scripts / "hopplan", "--port", "0", "--no-browser", "--data-dir", "data"]
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            page = fetch(address, timeout=60).read().decode()
            linked = re.findall(r'(?:src|href)="/([^"]+)"', page)
            assert any(path.startswith("assets/") for path in linked), "the page links to no assets"
            for path in [*linked, "_dash-layout"]:
                assert fetch(address + path, timeout=60).read(), f"{path} is empty"
            for path in files_in(PROJECT / "assets"):
                served = fetch(f"{address}assets/{path.as_posix()}", timeout=60).read()
                assert served == (PROJECT / "assets" / path).read_bytes(), f"{path} is not served"
            assert list((folder / "data" / "runs").glob("*.json")), "the first start shows no solved sample"
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
