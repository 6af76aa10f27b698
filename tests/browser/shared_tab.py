"""One tab for many tests, as loading the page takes longer than most tests do."""

import uuid

from tests.browser.driver import Planner

_START_AFRESH = (
    {"do": "set_settings", "fields": {"engine": "auto", "time_limit": 30, "auto_solve": False}},
    {"do": "new_network"},
)
_VIEW = 'import("/assets/js/view.js").then(({ view }) => view)'
_RESET = """(view) => {
    document.activeElement.blur();
    document.querySelector("#toast:popover-open button")?.click();
    if (document.documentElement.dataset.theme !== view.theme) hopplan.run({ do: "toggle_theme" });
    hopplan.run({ do: "show", changes: view });
    localStorage.clear();
}"""
# Text is left out, as each new network has another name.
_APPEARANCE = """[innerWidth, innerHeight, `${fetch}`,
    ...[...document.querySelectorAll("html, body, #planner, #planner *")]
    .filter((element) => element.checkVisibility())
    .map((element) => [element.tagName, element.id, element.classList, element.style.cssText].join(" "))]"""


class SharedTab:
    def __init__(self, context, server):
        self._context, self._server = context, server
        self._tab = self._first_view = self._first_appearance = None

    def take(self):
        """The tab, on a new empty network. It is replaced unless it then looks just as it did when it was new."""
        self._start_afresh()
        if self._tab and not self._tab.page.is_closed():
            if self._reset() == self._first_appearance:
                return self._tab
            self._tab.page.close()
        self._tab = Planner(self._context, self._server.url)
        self._first_view = self._tab.page.evaluate(_VIEW) | {"theme": "light"}
        self._first_appearance = self._reset()
        return self._tab

    def _start_afresh(self):
        commands = [{"number": at, "seen": None, "command": command} for at, command in enumerate(_START_AFRESH, 1)]
        request = {"page": uuid.uuid4().hex, "serial": None, "view": {}, "commands": commands}
        assert self._context.request.post(f"{self._server.url}api/exchange", data=request).json()["message"] is None

    def _reset(self):
        """Returns how the page then looks."""
        page = self._tab.page
        page.bring_to_front()
        page.mouse.move(0, 0)
        page.keyboard.press("Escape")
        page.evaluate(_RESET, self._first_view)
        self._tab.settle()
        return page.evaluate(_APPEARANCE)
