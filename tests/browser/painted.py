"""What is painted on the canvas: the scene's lines, and the pixels of a screenshot."""

import numpy as np

from tests.planner.drawing.pixels import decoded


def lines(planner, role=None):
    """The scene's lines of one role, or all, each with its style's fields. A client's line is an "assignment"."""
    found = planner.scene(
        """[
            ...scene.lines.values(),
            ...scene.clients.filter(({ server }) => server in scene.access_styles).map(({ id, server }) => (
                { role: "assignment", source: id, target: server, style: scene.access_styles[server] }
            )),
        ].map((line) => ({ ...line, ...scene.line_styles[line.style] }))"""
    )
    return [line for line in found if role in (None, line["role"])]


def evaluate(planner, module, expression):
    """Evaluates JavaScript in which `it` is one of the canvas's modules."""
    return planner.page.evaluate(f'import("/assets/js/canvas/{module}.js").then((it) => {expression})')


def rest(planner):
    """Waits until the map has arrived, and every layer is painted afresh."""
    planner.settle()
    planner.page.wait_for_function(
        """!document.getElementById("surface").ariaBusy
        && [...document.querySelectorAll("#surface > canvas")].every((canvas) => !canvas.style.transform)"""
    )


def screenshot(planner):
    """The page's pixels, without what floats over the canvas."""
    rest(planner)
    return decoded(planner.page.screenshot(style="#stage > :not(#surface), #feedback { visibility: hidden }"))


def to_pixels(planner):
    """A function from arrays of points of the plane to the page's pixels, until the view next moves."""
    origin, unit = np.array(planner.pixel((0, 0))), np.array(planner.pixel((1, 1)))
    return lambda points: origin + points * (unit - origin)


def show(planner, **changes):
    """Changes the page's view, such as its selection or its theme."""
    planner.page.evaluate("(changes) => hopplan.run({ do: 'show', changes })", changes)
    planner.settle()
