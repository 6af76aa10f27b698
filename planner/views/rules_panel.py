"""The Rules panel: the rules that hold for the whole network, and where to find those of nodes and links."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any

from dash import html

from planner.views.actions import SHOW_ALL_FIELDS
from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.field_inputs import field_input
from planner.views.widgets import (
    Commands,
    aria,
    button,
    clipped,
    focus,
    icon_button,
    muted,
    note,
    region,
    row,
    select,
    show,
)
from solver import Link, Network, Node
from solver.model.fields import Field, declared
from solver.model.network import SETTINGS
from solver.model.phrases import counted
from solver.model.rules import Rule

_STREET_RULES = (Rule.DIVERSE_STREETS, Rule.TRENCHES)
_MOST_RISKS = 100
_LINK_TABLE = [{"do": "remember", "name": "all_columns", "value": "yes"}, show(tab="tables", table="links")]


def is_rule(field: Field) -> bool:
    """Whether the field takes a network beyond the paper's problem, which the first version of the file holds."""
    return field.version > 1 and field.affects_plan


def rule_fields(network: Network) -> list[Field]:
    """The rules that can be set on this network. Those of streets come first, and only where there are streets."""
    fields = [
        each for each in SETTINGS.values() if is_rule(each) and (network.streets or each.rule not in _STREET_RULES)
    ]
    return sorted(fields, key=lambda each: each.rule not in _STREET_RULES)


def rules_button(context: Context) -> html.Button:
    network, is_open = context.network, context.view.shows_rules
    changed = {each.rule or each.name for each in rule_fields(network) if network.setting(each.name) != each.default}
    count = len(changed | network.rules)
    return button(
        ["Rules", html.Span(count, className="count") if count else None],
        show(shows_rules=not is_open),
        title=f"{counted(count, 'rule')} in force" if count else "Capacities, risks, reach, coverage and more",
        **aria(label="Rules", expanded=is_open, controls="rules"),
    )


def layout() -> Any:
    return region("rules", role="region", label="Rules")


@shows("rules")
def _rules(context: Context) -> list:
    if not context.view.shows_rules:
        return []
    network = context.network
    heading = row(html.H2("Rules", className="grow"), icon_button("close", "Close the rules", show(shows_rules=False)))
    return [
        heading,
        *(_rule(network, field) for field in rule_fields(network)),
        *context.page.memo("own rules", network, lambda: _own_rules(network)),
        *_risks(context),
    ]


def _rule(network: Network, field: Field) -> html.Div:
    control = field_input(network, field, network.setting(field.name), {"do": "edit_network"}, hint="")
    lacks_a_root = field.rule is Rule.DUAL_HOMING and network.dual_homing and len(network.roots) < 2
    warning = note("It needs a second root: place one with the Root tool.", "warn") if lacks_a_root else None
    curve = row(button("See what coverage costs", {"do": "sweep_coverage"}, "quiet"))
    extra = curve if field.rule is Rule.COVERAGE and network.clients else warning
    return html.Div([control, muted(field.help), extra], className="rule", key=field.name)


def _own_rules(network: Network) -> list:
    def item(field: Field, records: Iterable[Node | Link], noun: str, command: Commands) -> html.Li:
        count = sum(getattr(record, field.name) != field.default for record in records)
        content = [clipped(field.label, "grow"), muted(counted(count, noun) if count else "Not set")]
        return html.Li(button(content, command, "", title=field.help))

    def for_all_nodes(field: Field) -> Commands:
        return [{"do": "select_all", "kind": field.kinds[-1]}, SHOW_ALL_FIELDS, focus(field.label)]

    items = [
        item(field, network.nodes, "node", for_all_nodes(field)) for field in declared(Node).values() if field.rule
    ]
    items += [item(field, network.links, "link", _LINK_TABLE) for field in declared(Link).values() if field.rule]
    return [
        html.H3("On nodes and links"),
        muted("Click one to set it for all, or select some on the canvas. The Root tool adds further roots."),
        html.Ul(items, className="picks", **aria(label="Rules of nodes and links")),
    ]


def _risks(context: Context) -> list:
    counts = Counter(risk for link in context.network.links for risk in link.risks)

    def item(risk: str) -> html.Li:
        content = [clipped(risk, "grow"), muted(counted(counts[risk], "link"))]
        is_picked = risk == context.risk
        command = select() if is_picked else [select(risk=risk), {"do": "reveal"}]
        return html.Li(button(content, command, "", **aria(pressed=is_picked)), key=risk)

    items = [item(risk) for risk in sorted(counts)[:_MOST_RISKS]]
    more = muted(f"Search finds the other {len(counts) - _MOST_RISKS:,}.") if len(counts) > _MOST_RISKS else None
    return [html.H3("Risks"), html.Ul(items, className="picks", **aria(label="All risks")), more] if items else []
