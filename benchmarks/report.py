"""Writes each section's table as its rows come, as CSV and Markdown, and gathers the sections in results.md."""

from __future__ import annotations

import csv
import io
import os
import platform
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from benchmarks.settings import Settings
from solver.formats.files import write_atomically

Cell = str | int | float | None
Row = Mapping[str, Cell]


@dataclass(frozen=True)
class Section:
    title: str
    note: str
    measure: Callable[[Settings], Iterator[Row]]
    summarise: Callable[[Sequence[Row]], str] | None = None
    draw: Callable[[Sequence[Row]], bytes] | None = None


class Report:
    """Sections that an earlier run left in the folder are kept, so that they can be measured one at a time."""

    def __init__(self, folder: Path, order: Sequence[str], command: str) -> None:
        self.folder, self.order = folder, order
        self.provenance = f"Measured by `{command}` on {hardware()}."

    def write(self, name: str, section: Section, rows: Sequence[Row]) -> None:
        parts = [f"## {section.title}", section.note, markdown(rows)]
        if section.summarise:
            parts.append(section.summarise(rows))
        if section.draw:
            parts.append(f"![{section.title}]({name}.png)")
        self._save(f"{name}.csv", _csv(rows))
        self._save(f"{name}.md", "\n\n".join([*parts, self.provenance]) + "\n")
        pages = (self.folder / f"{name}.md" for name in self.order)
        texts = [page.read_text(encoding="utf-8") for page in pages if page.exists()]
        self._save("results.md", "\n".join(["# Benchmark results\n", *texts]))

    def draw(self, name: str, section: Section, rows: Sequence[Row]) -> None:
        if section.draw and rows:
            write_atomically(self.folder / f"{name}.png", section.draw(rows))

    def _save(self, name: str, text: str) -> None:
        write_atomically(self.folder / name, text.encode())


def markdown(rows: Sequence[Row]) -> str:
    rule = ["---" if isinstance(cell, str) else "---:" for cell in rows[0].values()]
    return "\n".join([line(list(rows[0])), line(rule), *(line(list(row.values())) for row in rows)])


def line(cells: Sequence[Cell]) -> str:
    return f"| {' | '.join(map(_text, cells))} |"


def _text(cell: Cell) -> str:
    if cell is None:
        return "-"
    if isinstance(cell, str):
        return cell.replace("|", "\\|")
    if isinstance(cell, int):
        return f"{cell:,}"
    decimals = 1 if abs(cell) >= 10 else 3 if 0.0005 <= abs(cell) < 0.1 else 2
    return f"{cell:z,.{decimals}f}"


def _csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
        processor = next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    machine = [processor, f"{cores} cores"]
    with suppress(AttributeError, ValueError):
        machine.append(f"{os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 2**30:.0f} GB")
    software = [f"{name} {version(name)}" for name in ("PySCIPOpt", "highspy", "numba")]
    return ", ".join([*machine, platform.system(), f"Python {platform.python_version()}", *software])
