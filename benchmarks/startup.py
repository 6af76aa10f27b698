"""What a person waits for before any solving starts."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.report import Row, Section
from benchmarks.settings import Settings
from planner.resources import SAMPLE_DATA

HELP = "from planner.cli import main; main(['--help'])"
WARM_UP = "import solver; solver.warm_up()"


def measure(settings: Settings) -> Iterator[Row]:
    repeats = 1 if settings.quick else 5
    yield {"Start": "`hopplan --help`", "Seconds": median(_seconds(HELP) for _ in range(repeats))}
    if settings.quick:
        return
    with tempfile.TemporaryDirectory() as cache:
        yield {"Start": "Cold: compile the kernels", "Seconds": _seconds(WARM_UP, NUMBA_CACHE_DIR=cache)}
        warm = median(_seconds(WARM_UP, NUMBA_CACHE_DIR=cache) for _ in range(3))
        yield {"Start": "Warm: load them from the cache", "Seconds": warm}
    for sample in sorted(SAMPLE_DATA.glob("*.json")):
        yield {"Start": f"Cold: `hopplan solve {sample.name}` shows a plan", "Seconds": _seconds_to_first_plan(sample)}


def _seconds_to_first_plan(sample: Path) -> float | None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        command, env = [sys.executable, "-m", "planner", "solve", sample], os.environ | {"NUMBA_CACHE_DIR": cache}
        start = time.perf_counter()
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
            has_plan = any(line.lstrip().startswith(b"cost ") for line in process.stdout or ())
            seconds = time.perf_counter() - start
            process.terminate()
            process.communicate()
    return seconds if has_plan else None


def _seconds(code: str, **environment: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code], env=os.environ | environment, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


SECTION = Section("Starting", "Each figure is a whole new Python process. All other sections are timed warm.", measure)
