"""What the Plotly charts share. Figures are plain dicts, which Plotly's own classes would take long to validate."""

from __future__ import annotations

from html import escape
from typing import Any

from dash import dcc

from planner.drawing.theme import Theme
from solver import Network


def graph(component_id: str) -> dcc.Graph:
    blank = {"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}, **_SEE_THROUGH}}
    return dcc.Graph(
        id=component_id, figure=blank, responsive=True, config={"displayModeBar": False}, className="chart"
    )


_SEE_THROUGH = {"paper_bgcolor": "rgba(0,0,0,0)", "plot_bgcolor": "rgba(0,0,0,0)"}


def figure(theme: Theme, traces: list[dict], xaxis: dict, yaxis: dict, **layout: Any) -> dict[str, Any]:
    """Users' text must go through `as_text` first: Plotly would read it as markup."""
    axis = {"gridcolor": theme.faint + "55", "zeroline": False, "automargin": True, "fixedrange": True}
    return {
        "data": traces,
        "layout": {
            **_SEE_THROUGH,
            "font": {"family": "var(--font)", "size": 12, "color": theme.muted},
            "margin": {"l": 16, "r": 16, "t": 12, "b": 12},
            "hoverlabel": {"bgcolor": theme.background, "bordercolor": theme.faint, "font": {"color": theme.ink}},
            "xaxis": axis | xaxis,
            "yaxis": axis | yaxis,
            **layout,
        },
    }


def placeholder(theme: Theme, text: str) -> dict[str, Any]:
    words = {"text": text, "showarrow": False, "xref": "paper", "yref": "paper", "font": {"size": 13}}
    return figure(theme, [], {"visible": False}, {"visible": False}, annotations=[words])


def as_text(text: str) -> str:
    return escape(text, quote=False).replace("$", "&#36;").replace("%{", "% {")


def cost_title(network: Network) -> str:
    return f"Cost ({as_text(network.currency)})" if network.currency else "Cost"
