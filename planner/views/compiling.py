"""The note that the solver is being compiled, wherever something waits for that."""

from __future__ import annotations

from dash import html

from planner.views.context import Context
from planner.views.widgets import aria, muted, note, stack


def compiling_note(context: Context, what_follows: str) -> html.Div | None:
    if not context.state.is_compiling:
        return None
    share = context.state.compile_progress
    bar = html.Progress(value=None if share is None else f"{share:.2f}", max=1, **aria(label="Compiling"))
    title = html.Strong(f"Compiling the solver{'' if share is None else f': {share:.0%}'}")
    return note(stack(title, bar, muted(f"This is done once, and can take a minute. {what_follows}")), "compiling")
