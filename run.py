"""Sets Hopplan up in .venv, once, and runs it.

python run.py                starts the planner
python run.py ARGS...        runs `hopplan ARGS...`
python run.py test           runs the tests on all cores; further arguments go to pytest
python run.py test --quick   leaves out the browser tests and the slow ones
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036 - this is the message for those who have an older one
    sys.exit(f"Hopplan needs Python 3.11 or later, and this is {sys.version.split()[0]}.")

import hashlib
import os
import shutil
import signal
import subprocess
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
VENV = PROJECT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")

BROWSERS = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
]
ASK_PLAYWRIGHT = """
from playwright.sync_api import sync_playwright
with sync_playwright() as playwright:
    print(playwright.chromium.executable_path)
"""
NO_CHROMIUM = """The browser tests need Chromium, and it could not be installed. Do one of these, and run this again:
  Debian:   sudo apt-get install chromium
  macOS:    brew install --cask google-chrome
  anywhere: .venv/bin/python -m playwright install --with-deps chromium
  or set HOPPLAN_CHROMIUM to the path of a Chromium or Chrome that you have."""


def main(words):
    if words[:1] == ["test"]:
        install("test")
        if "--quick" not in words:
            os.environ["HOPPLAN_CHROMIUM"] = find_chromium() or install_chromium() or sys.exit(NO_CHROMIUM)
        os.chdir(PROJECT)
        say("Loading the solver. The first time, it is compiled.")
        succeeds(PYTHON, "-c", "import solver; solver.warm_up()")
        hand_over(PYTHON, "-m", "pytest", *in_parallel(words), *words[1:])
    install()
    hand_over(PYTHON, "-P", "-m", "planner", *words)


def in_parallel(words):
    """pytest-xdist's arguments, unless the caller gives their own."""
    is_chosen = any(word.startswith(("-n", "--numprocesses", "--pdb")) for word in words)
    return [] if is_chosen else ["--numprocesses=auto", "--maxprocesses=8", "--dist=loadfile"]


def install(extra=""):
    """Does nothing if this checkout's present dependencies are installed already."""
    wanted = hashlib.sha256(os.fsencode(PROJECT) + (PROJECT / "pyproject.toml").read_bytes()).hexdigest()
    receipts = [VENV / f"installed-{name}" for name in {"run", extra or "run"}]
    if PYTHON.exists() and all(receipt.exists() and receipt.read_text() == wanted for receipt in receipts):
        return
    if not (PYTHON.exists() and succeeds(PYTHON, "-m", "pip", "--version", stdout=subprocess.DEVNULL)):
        say(f"Making a virtual environment in {VENV}")
        if not succeeds(sys.executable, "-m", "venv", "--clear", VENV):
            sys.exit("That failed. Is the folder writable? On Debian or Ubuntu: sudo apt-get install python3-venv")
    say("Installing Hopplan and its dependencies. This happens once, and takes a minute or two.")
    target = f".[{extra}]" if extra else "."
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if not succeeds(*pip, "--editable", target, cwd=PROJECT):
        sys.exit("The installation failed, for the reason above. It needs the internet; run this again to retry.")
    for receipt in receipts:
        receipt.write_text(wanted)


def find_chromium():
    chosen = os.environ.get("HOPPLAN_CHROMIUM")
    if chosen:
        return shutil.which(chosen) or sys.exit(f"HOPPLAN_CHROMIUM is not a program: {chosen}")
    for path in filter(None, map(shutil.which, BROWSERS)):
        # Ubuntu has a stand-in of this name that only tells you to install a snap.
        if os.name == "nt" or succeeds(path, "--version", capture_output=True):
            return path
    answer = subprocess.run([PYTHON, "-c", ASK_PLAYWRIGHT], capture_output=True, check=False)
    return shutil.which(os.fsdecode(answer.stdout).strip())


def install_chromium():
    say("Installing Chromium for the browser tests.")
    if shutil.which("apt-get") and os.geteuid() == 0:
        quietly = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        succeeds("apt-get", "update", "-qq", env=quietly)
        succeeds("apt-get", "install", "-qq", "--yes", "--no-install-recommends", "chromium", env=quietly)
    if not find_chromium():
        succeeds(PYTHON, "-m", "playwright", "install", "chromium")
    return find_chromium()


def succeeds(*command, **options):
    options = options if "capture_output" in options else {"stdout": sys.stderr, **options}  # stdout is hopplan's.
    try:
        return subprocess.run(command, check=False, **options).returncode == 0
    except OSError:
        return False


def hand_over(*command):
    """Become the command, so that its signals and its exit status are this process's own."""
    if os.name == "nt":  # Windows cannot replace a process.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


def say(message):
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit("Interrupted.")
