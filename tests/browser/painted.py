"""What is painted on the canvas: the scene's lines, and the pixels of a screenshot."""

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
    for _ in range(2):
        planner.settle()
        planner.page.wait_for_function(
            """!document.getElementById("surface").ariaBusy
            && [...document.querySelectorAll("#surface > canvas")].every((canvas) => !canvas.style.transform)"""
        )


def screenshot(planner):
    """The page's pixels, without what floats over the canvas."""
    rest(planner)
    return decoded(planner.page.screenshot(style="#stage > :not(#surface), #feedback { visibility: hidden }"))
