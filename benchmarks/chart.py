"""The chart of the speed section: each case's time to a proof, by method."""

from __future__ import annotations

import io
from collections.abc import Sequence
from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, NullLocator

from benchmarks.report import Row

INK, FAINT, RULE = "#1f2933", "#616e7c", "#e4e7eb"

# Column, label and colour. The colours are Okabe and Ito's, which colour-blind readers can tell apart.
SERIES = (
    ("auto", "Hopplan's auto", "#0072b2"),
    ("benders", "The paper's branch-and-cut (benders)", "#e69f00"),
    ("HiGHS", "Compact MCF in HiGHS", "#7b8794"),
)


def draw(rows: Sequence[Row]) -> bytes:
    figure = Figure(figsize=(9.6, 4.8), dpi=160, facecolor="white")
    axes = figure.add_axes((0.075, 0.15, 0.905, 0.61))
    places = _label_cases(axes, rows)
    for (name, _, colour), shift in zip(SERIES, (0.0, -0.17, 0.17), strict=True):
        for place, row in zip(places, rows, strict=True):
            if row[f"{name} ended"] in ("proved", "limit"):
                style = _style(colour, is_proved=row[f"{name} ended"] == "proved")
                axes.add_line(Line2D([place + shift], [float(row[f"{name} s"] or 0)], zorder=3, **style))
    _label_seconds(axes, [float(row[f"{name} s"] or 0) for row in rows for name, *_ in SERIES])

    figure.text(0.02, 0.93, "Time to a proved optimum", size=15, weight="bold", color=INK)
    subtitle = f"{len(rows)} cases of the paper's recipe, not its own instances. Log scale; lower is faster."
    figure.text(0.02, 0.875, subtitle, size=9.5, color=FAINT)
    keys = [Line2D([], [], label=label, **_style(colour, is_proved=True)) for _, label, colour in SERIES]
    keys.append(Line2D([], [], label="Stopped at its limit, unproved", **_style(FAINT, is_proved=False)))
    figure.legend(
        handles=keys, loc=(0.012, 0.785), ncols=4, frameon=False, fontsize=9, labelcolor=INK, handletextpad=0.1
    )
    picture = io.BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()


def _style(colour: str, is_proved: bool) -> dict:
    marker, face = ("o", colour) if is_proved else ("^", "white")
    return {"linestyle": "", "marker": marker, "markersize": 7, "color": colour, "markerfacecolor": face, "mew": 1.4}


def _label_cases(axes: Axes, rows: Sequence[Row]) -> list[float]:
    """Group the cases by network, and return where each one stands."""
    places: list[float] = []
    for number, (network, group) in enumerate(groupby(rows, key=lambda row: row["Network"])):
        first = len(places) + 0.8 * number
        own = [first + k for k in range(len(list(group)))]
        axes.axvspan(own[0] - 0.65, own[-1] + 0.65, color="#f5f7fa", linewidth=0, zorder=0)
        middle, below = (own[0] + own[-1]) / 2, axes.get_xaxis_transform()
        axes.text(middle, -0.17, str(network), transform=below, ha="center", color=INK, parse_math=False)
        places += own
    axes.set_xticks(places, [f"{row['H']}\n{row['λ']}" for row in rows])
    axes.set_xlim(places[0] - 0.65, places[-1] + 0.65)
    axes.annotate("H\nλ", (0, 0), (-8, -3.5), "axes fraction", "offset points", ha="right", va="top", size=9, c=FAINT)
    return places


def _label_seconds(axes: Axes, seconds: list[float]) -> None:
    axes.set_yscale("log")
    axes.set_ylim(min(0.1, *seconds) / 1.6, max(1.0, *seconds) * 1.8)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g} s"))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.grid(axis="y", color=RULE)
    axes.tick_params(length=0, labelsize=9, colors=FAINT)
    axes.spines[:].set_visible(False)
