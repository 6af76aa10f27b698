"""H and λ in the top bar, each with a plain name and a card that explains it."""

from __future__ import annotations

from typing import Any

from dash import html

from planner.views.context import Context
from planner.views.typed_numbers import typed
from planner.views.widgets import stepper, widget
from solver import Network
from solver.model.network import SETTINGS
from solver.model.phrases import counted


def hop_limit_card(network: Network) -> list:
    hops = network.hop_limit
    if hops is None:
        meaning = "Left empty, as it is now, a path from the root to a facility may have any number of links."
    else:
        meaning = (
            f"A path from the root to a facility has at most {counted(hops, 'link')}. Leave it empty for no limit."
        )
    advice = "Fewer hops mean less delay and fewer parts that can fail, and usually a dearer plan."
    return [html.Strong("Hop limit H"), widget("HopsPicture", count=hops), html.P(f"{meaning} {advice}")]


def paths_card(network: Network) -> list:
    count = network.disjoint_paths
    shared = "site" if network.disjoint == "sites" else "link"
    if count == 1:
        meaning = "Each open facility has one path to the root, which one cut can break. With 2, it has a spare."
    else:
        meaning = (
            f"Each open facility has {count} paths to the root that share no {shared}, "
            f"so it stays connected when any {'one link is' if count == 2 else f'{count - 1} links are'} cut."
        )
    return [html.Strong("Disjoint paths λ"), widget("PathsPicture", count=count), html.P(meaning)]


def steppers(context: Context) -> list:
    network = context.network

    def one(field: str, **props: Any) -> Any:
        command = {"do": "edit_network", "field": field}
        return stepper(SETTINGS[field].label, typed(network.setting(field)), command, **props)

    return [
        one("hop_limit", name="Max hops", letter="H", card=hop_limit_card(network), most=_first_hop_limit(context)),
        one("disjoint_paths", name="Paths", letter="λ", card=paths_card(network)),
    ]


def _first_hop_limit(context: Context) -> int:
    """Where − goes from no limit: to the plan's longest path, or else to the longest that there could be."""
    paths = context.plan.paths.values() if context.plan and context.network.hop_limit is None else ()
    return max((len(path) - 1 for each in paths for path in each), default=max(1, len(context.network.sites) - 1))
