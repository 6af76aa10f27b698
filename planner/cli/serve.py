"""`hopplan serve`: the planner in the browser."""

from __future__ import annotations

import argparse
import signal
import threading
import webbrowser

from planner.cli import flags
from planner.cli.console import ExitStatus, announce_compile, say
from planner.cli.import_flags import add_import_flags, load_network


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="a network to open, in any supported format")
    parser.add_argument("--port", type=_port, metavar="N", help="default: 8050, or a free one if that is taken")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--data-dir", metavar="DIR", help="where networks and runs are kept (default: your user data)")
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="listen here instead of on loopback; visitors then need the token in the printed address",
    )
    flags.add_requirement_flags(parser)
    add_import_flags(parser)


def _port(text: str) -> int:
    if (port := flags.whole_number(0)(text)) > 65535:
        raise argparse.ArgumentTypeError(f"must be at most 65535, not {text!r}")
    return port


def run(args: argparse.Namespace) -> int:
    from planner import server
    from planner.workspace import Workspace

    network = flags.with_requirements(load_network(args.files, args), args) if args.files else None
    with server.listen(args.host, args.port) as listener, Workspace(args.data_dir, network) as workspace:
        workspace.warm_up(announce_compile)  # The solver's process starts while this one imports Dash.
        from planner.app import create_app

        app = create_app(workspace)
        token = server.token_for(args.host)
        address = server.address_of(listener, token)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        state = workspace.state()
        for message in filter(None, [*(notice.text for notice in state.notices), state.save_error]):
            say(message)
        print(f"Hopplan is at {address}", flush=True)
        say(f"Your work is kept in {workspace.data_dir}. Ctrl-C stops the planner.")
        if not args.no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.serve(app.server, listener, token)
    return ExitStatus.SUCCESS
