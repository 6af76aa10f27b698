"""What Python remembers about each open page. None of it is the user's work, so a restart may forget it."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

Value = TypeVar("Value")

_MOST_PAGES = 12
_SILENT_SECONDS = 180  # Browsers let a hidden tab speak once a minute.


@dataclass(frozen=True)
class View:
    """What the page is looking at; assets/js/view.js keeps it."""

    theme: str = "light"
    tool: str = "select"
    selection: list[str] = field(default_factory=list)
    link: list[str] | None = None
    tab: str | None = None
    table: str = "nodes"
    dialog: str | None = None
    compared: list[str] = field(default_factory=list)  # run ids
    is_swapped: bool = False  # The newer of them is the "before".
    inputs: dict[str, str] = field(default_factory=dict)  # the text of fields that no command has used yet


@dataclass(eq=False)
class Page:
    id: str
    lock: threading.Lock = field(default_factory=threading.Lock)
    heard_at: float = 0.0
    applied: int = 0  # the number of the last command handled
    stored: int = 0  # and of the last whose effect is on disk
    serial: str | None = None  # names the last reply, so that a lost one is noticed
    drawn_for: object = None  # what that reply was made from
    sent: dict[tuple[str, str | None], Any] = field(default_factory=dict)
    selected: dict[str, Any] = field(default_factory=lambda: {"at": 0})  # by a command, and at which
    renamed: dict[str, str] = field(default_factory=dict)  # for commands that were under way during a renaming
    kept: dict[str, Any] = field(default_factory=dict)  # panels' own notes, such as a waiting import
    _memos: dict[str, tuple[object, Any]] = field(default_factory=dict)

    def memo(self, name: str, key: object, make: Callable[[], Value]) -> Value:
        """The last value of this name, if its key is still the same."""
        if name not in self._memos or self._memos[name][0] != key:
            self._memos[name] = key, make()
        return self._memos[name][1]


class Pages:
    def __init__(self) -> None:
        self._pages: dict[str, Page] = {}
        self._lock = threading.Lock()

    def __getitem__(self, page_id: str) -> Page:
        with self._lock:
            page = self._pages.pop(page_id, None) or Page(page_id)
            page.heard_at = time.monotonic()
            recent = list(self._pages.values())[1 - _MOST_PAGES :]
            self._pages = {other.id: other for other in recent if other.heard_at > page.heard_at - _SILENT_SECONDS}
            self._pages[page_id] = page
            return page
