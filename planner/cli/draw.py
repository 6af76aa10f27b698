"""`hopplan draw`: a network or a plan as a picture."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

from planner.cli import flags
from planner.cli.console import ExitStatus, say
from planner.cli.import_flags import add_import_flags, load_network
from planner.cli.plan_inputs import add_backdrop_flag, holds, load_backdrop
from planner.drawing.elements import LAYERS
from solver import InputError, Network, Solution, Status
from solver.formats import read_solution, readable_suffixes
from solver.formats.files import write_atomically
from solver.model import validate
from solver.model.phrases import find, listed

_FAIL_HELP = "show this site or root failed; give it twice for a link's ends, and a third time for the link's id"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    parser.usage = "%(prog)s NETWORK [SOLUTION] -o OUT.{png,svg,pdf} [flags]"
    add("files", nargs="+", metavar="NETWORK [SOLUTION]", help="a network in any supported format, then its solution")
    add("-o", "--output", required=True, metavar="OUT.{png,svg,pdf}", help="the picture to write")
    question = parser.add_mutually_exclusive_group().add_argument
    question("--paths", metavar="FACILITY", help="highlight the λ paths of this open facility")
    question("--fail", action="append", metavar="SITE", help=_FAIL_HELP)
    question("--risk", metavar="NAME", help="highlight the links that share this risk")
    question("--fail-risk", metavar="NAME", help="show every link with this risk failed")
    question("--compare", metavar="EARLIER.json", help="show the changes from this other plan of the network")
    add("--title", metavar="TEXT", help="the title (default: the network's name)")
    add("--theme", choices=("light", "dark"), default="light", help="the colours (default: light)")
    add("--hide", type=flags.list_of(str), default=[], metavar="LAYER,...", help=f"leave out: {', '.join(LAYERS)}")
    add_backdrop_flag(parser)
    flags.add_rule_flags(parser)
    add_import_flags(parser)


def run(args: argparse.Namespace) -> int:
    from planner.drawing.picture import FORMATS, render
    from planner.drawing.scene import build_scene
    from planner.drawing.theme import THEMES
    from solver.analysis import fail

    network_files, solution_file = _split(args.files)
    inputs = [*args.files, *filter(None, [args.compare, args.backdrop])]
    flags.check_output(args.output, [f".{format}" for format in FORMATS], inputs)
    network = flags.with_requirements(load_network(network_files, args), args)
    solution, earlier = (read_solution(path) if path else None for path in (solution_file, args.compare))
    if solution is None and (args.paths or args.fail or args.fail_risk or args.compare):
        raise InputError("--paths, --fail, --fail-risk and --compare need a plan: give a SOLUTION after the NETWORK")
    for path, plan in ((solution_file, solution), (args.compare, earlier)):
        if path and plan and plan.has_plan and not holds(network, plan, network_files[0], path):
            return ExitStatus.FAILED
    risks = {risk for link in network.links for risk in link.risks}
    if args.risk is not None and args.risk not in risks:
        raise InputError(f"no link has the risk {args.risk!r}{validate.suggestion(args.risk, risks)}", "--risk")
    is_failing = args.fail or args.fail_risk
    scene = build_scene(
        network,
        solution,
        theme=THEMES[args.theme],
        backdrop=load_backdrop(args),
        paths_of=_open_facility(network, solution, args.paths) if solution and args.paths else None,
        failure=fail(network, solution, *args.fail or (), risk=args.fail_risk) if solution and is_failing else None,
        risk=args.risk,
        hidden=args.hide,
        before=(network, earlier) if earlier else None,
        marked=_culprits(network, solution) if solution else (),
        title=args.title,
    )
    write_atomically(args.output, render(scene, Path(args.output).suffix))
    say(f"Wrote {args.output}.")
    return ExitStatus.SUCCESS


def _split(files: list[str]) -> tuple[list[str], str | None]:
    """A network may come in several files, as nodes.csv and links.csv do."""
    suffix = Path(files[-1]).suffix.lower()
    is_all_network = len(files) == 1 or (suffix != ".json" and suffix in readable_suffixes())
    return (files, None) if is_all_network else (files[:-1], files[-1])


def _open_facility(network: Network, solution: Solution, name: str) -> str:
    """The facility's id. It may be given by the label that the picture shows."""
    labelled = [facility.id for facility in network.facilities if facility.label == name]
    name = labelled[0] if len(labelled) == 1 and name not in network.by_id else name
    try:
        if find(network.facilities, name, "facility").id not in solution.open:
            others = f"the plan opens {listed(network, solution.open, most=8) or 'none'}"
            raise InputError(f"{name!r} is closed, so it has no paths; {others}")
    except InputError as error:
        raise error.within(place="--paths") from None
    return name


def _culprits(network: Network, solution: Solution) -> list[str]:
    if solution.status is not Status.INFEASIBLE:
        return []
    from solver.diagnose import diagnose

    return diagnose(replace(network, hop_limit=solution.hop_limit, disjoint_paths=solution.disjoint_paths)).marked
