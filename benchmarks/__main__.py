"""The command line of the benchmark."""

from __future__ import annotations

import argparse
import shlex
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from benchmarks import page, quality, reading, release, rings, rules, simplex, speed, startup, steiner, tables, towns
from benchmarks.cases import folder_cases
from benchmarks.report import Report, Row, Section, line
from benchmarks.settings import Settings
from planner.cli import flags
from planner.cli.console import ExitStatus, prepare_streams, say
from solver import HopplanError

# Table 1 comes before `speed`, which reuses its runs.
SECTIONS = {
    "table1": tables.TABLE_1,
    "table2": tables.TABLE_2,
    "speed": speed.SECTION,
    "regions": quality.REGIONS,
    "folder": quality.FOLDER,
    "growth": quality.GROWTH,
    "rings": rings.SECTION,
    "simplex": simplex.SECTION,
    "steiner": steiner.TREES,
    "large": steiner.LARGE,
    "rules": rules.SECTION,
    "towns": towns.TOWNS,
    "city": towns.CITY,
    "release": release.SECTION,
    "startup": startup.SECTION,
    "reading": Section(reading.TITLE, reading.NOTE, lambda settings: reading.measure(settings.quick)),
    "page": Section(page.TITLE, page.NOTE, lambda settings: page.measure(settings.quick, settings.against)),
}


def main(argv: Sequence[str]) -> int:
    prepare_streams()
    parser = _parser()
    args = parser.parse_args(argv)
    if unknown := [name for name in args.sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]!r}; choose from {', '.join(SECTIONS)}")
    if not args.folder and (args.compare or "folder" in args.sections):
        parser.error("--compare and the section 'folder' need --folder")
    if "release" in args.sections and not args.against:
        parser.error("the section 'release' needs --against")
    settings = Settings(**{f.name: getattr(args, f.name) for f in fields(Settings) if f.name in args})
    # The report is for publishing, so it names folders without saying where they lie on this machine.
    shown = [Path(word).resolve().name if Path(word) in (args.folder, args.output) else word for word in argv]
    report = Report(args.output, list(SECTIONS), shlex.join(["python", "-m", "benchmarks", *shown]))
    try:
        if args.folder:
            folder_cases(args.folder)  # A fault in it should show now, and not many minutes in.
        args.output.mkdir(parents=True, exist_ok=True)
        chosen = [name for name in SECTIONS if name in args.sections or not args.sections]
        rows = [row for name in chosen for row in _run(name, settings, report)]
    except (HopplanError, OSError) as error:
        say(f"benchmarks: {error}")
        return ExitStatus.BAD_INPUT
    except KeyboardInterrupt:
        say(f"benchmarks: interrupted; the rows so far are in {args.output}")
        return ExitStatus.NO_PLAN
    say(f"The results are in {args.output / 'results.md'}" if rows else "No case matched, so nothing was measured.")
    if any(row.get("Agree") == "NO" or "crashed" in row.values() for row in rows):
        say("benchmarks: a run crashed, or a bound contradicts a plan; see the tables")
        return ExitStatus.FAILED
    return ExitStatus.SUCCESS


def _run(name: str, settings: Settings, report: Report) -> list[Row]:
    section = SECTIONS[name]
    rows: list[Row] = []
    try:
        for row in section.measure(settings):
            if not rows:
                print(f"\n{section.title}\n{line(list(row))}")
            print(line(list(row.values())), flush=True)
            rows.append(row)
            report.write(name, section, rows)
    finally:
        report.draw(name, section, rows)
    if rows and section.summarise:
        print(section.summarise(rows))
    return rows


def _limit_for(text: str) -> tuple[str, float]:
    pattern, _, seconds = text.rpartition("=")
    return pattern or "*", _positive(seconds)


def _positive(text: str) -> float:
    if flags.amount(text) == 0:
        raise argparse.ArgumentTypeError("must be more than 0")
    return flags.amount(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Measure Hopplan beside its baselines.")
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)} (default: all)")
    add("-o", "--output", type=Path, default=Path("build/benchmarks"), metavar="DIR", help="default: %(default)s")
    add("--quick", action="store_true", help="tiny networks, to see that it all runs")
    add("--seed", type=flags.whole_number(0), default=0, metavar="N", help="which draw of the generated networks")

    add = parser.add_argument_group("cases").add_argument
    add(
        "--folder",
        type=Path,
        metavar="DIR",
        help="further networks, with an optional reference.csv: file,H,L,cost,status",
    )
    add("--compare", metavar="PATTERN", help="run 'speed' on the folder's networks of this name, such as 'm[pq]*'")
    add("--against", metavar="COMMIT", help="the commit that the section 'release' compares this checkout with")
    add("--match", action="append", default=[], metavar="PATTERN", help="only networks of this name; may be repeated")
    add("--cases", type=flags.count, metavar="N", help="at most this many cases a section, spread evenly")

    add = parser.add_argument_group("time").add_argument
    add(
        "--time-limit",
        type=_limit_for,
        action="append",
        default=[],
        metavar="[PATTERN=]S",
        help="auto's limit, for all networks or those of this name; may be repeated, and the last match counts",
    )
    add("--baseline-limit", type=_positive, default=60.0, metavar="S", help="for benders and HiGHS (default: 60)")
    add("--highs-multiple", type=_positive, metavar="K", help="in 'speed', stop HiGHS sooner, at K times auto's time")
    add("--benders-multiple", type=_positive, metavar="K", help="the same for benders")
    add("--threads", type=flags.count, default=2, metavar="N", help="the cores that auto may use (default: 2)")
    add("--jobs", type=flags.count, default=1, metavar="N", help="baselines at a time; each uses one core (default: 1)")
    return parser


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
