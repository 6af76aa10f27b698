"""Why there is no plan, or why nothing opens, with a button for each change that helps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from dash import html

from planner.views.context import Context
from planner.views.page_text import plain_sentence
from planner.views.widgets import button, muted, note, stack
from solver import Network, Solution
from solver.model.phrases import counted, requirement

if TYPE_CHECKING:
    from solver.diagnose import Diagnosis, Remedy

_MOST_OPEN_REASONS = 3


def why_infeasible(context: Context, network: Network, solution: Solution) -> html.Div:
    asked = requirement(solution.hop_limit, solution.disjoint_paths) + (" and the rules" if network.rules else "")
    title, diagnosis = f"No plan can meet {asked}.", context.state.diagnosis
    if context.compared or diagnosis is None or not diagnosis.reasons:
        return _explanation(network, title, solution.reasons, [], "bad")
    return _explanation(network, title, _causes(diagnosis), diagnosis.remedies, "bad")


def why_nothing_opens(context: Context) -> html.Div | None:
    """A λ that no facility can meet still has a plan, in which the root serves everyone."""
    diagnosis = context.state.diagnosis
    if diagnosis is None or not diagnosis.reasons:
        return None
    title, *causes = _causes(diagnosis)
    return _explanation(context.network, title, causes, diagnosis.remedies, "warn")


def _causes(diagnosis: Diagnosis) -> list[str]:
    """The last reason states the remedies, which the buttons do here."""
    return diagnosis.reasons[:-1] if diagnosis.remedies else diagnosis.reasons


def _explanation(network: Network, title: str, causes: Sequence[str], remedies: list[Remedy], tone: str) -> html.Div:
    shown: list[Any] = [html.P(plain_sentence(cause, network)) for cause in causes]
    if len(shown) > _MOST_OPEN_REASONS:  # The remedies must stay in sight.
        rest = shown[_MOST_OPEN_REASONS - 1 :]
        folded = html.Details([html.Summary(counted(len(rest), "more reason")), stack(*rest)])
        shown = [*shown[: _MOST_OPEN_REASONS - 1], folded]
    buttons = [
        button(remedy.label, [{"do": "apply_remedy", "index": index}, {"do": "solve_if_unsolved"}])
        for index, remedy in enumerate(remedies)
    ]
    advice = muted("Any one of these is enough:" if remedies[1:] else "This is enough:")
    offer = html.Div([advice, *buttons], className="stack remedies") if remedies else None
    return stack(note(stack(html.Strong(title), *shown), tone), offer)
