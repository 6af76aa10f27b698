"""What Python remembers about each open page. None of it is the user's work, so a restart may forget it."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

Value = TypeVar("Value")

NOTHING_SELECTED: dict[str, Any] = {"selection": [], "link": None, "street": None, "risk": None}

_MOST_PAGES = 12
_SILENT_SECONDS = 180  # Browsers let a hidden tab speak once a minute.


@dataclass(frozen=True)
class PageView:
    """What the page is looking at; assets/js/view.js keeps it."""

    theme: str = "light"
    tool: str = "select"
    selection: list[str] = field(default_factory=list)
    link: list[str] | None = None  # source and target, and the id if it has one
    street: list[int] | None = None  # its position in the network's list, and the piece that was clicked
    risk: str | None = None
    hidden: list[str] = field(default_factory=list)  # layers
    locked: list[str] = field(default_factory=list)
    tiles: str | None = None  # an XYZ address, or a provider's name
    tile_credit: str = ""
    menu: dict[str, Any] | None = None  # where the right-click menu is open
    window: list[float] | None = None  # the part of the plane that was in view at the last export of it
    shows_rules: bool = False
    tab: str | None = None
    table: str = "nodes"
    dialog: str | None = None
    compared: list[str] = field(default_factory=list)  # run ids
    is_swapped: bool = False  # The newer of them is the "before".
    inputs: dict[str, str] = field(default_factory=dict)  # the text of fields that no command has used yet

    @classmethod
    def of(cls, sent: Mapping[str, Any]) -> PageView:
        """The view that a page sent. Parts that only its scripts use, or another version's, are left out."""
        return cls(**{name: value for name, value in sent.items() if name in cls.__dataclass_fields__})


@dataclass(eq=False)
class OpenPage:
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


class OpenPages:
    def __init__(self) -> None:
        self._pages: dict[str, OpenPage] = {}
        self._lock = threading.Lock()

    def __getitem__(self, page_id: str) -> OpenPage:
        with self._lock:
            page = self._pages.pop(page_id, None) or OpenPage(page_id)
            page.heard_at = time.monotonic()
            recent = list(self._pages.values())[1 - _MOST_PAGES :]
            self._pages = {other.id: other for other in recent if other.heard_at > page.heard_at - _SILENT_SECONDS}
            self._pages[page_id] = page
            return page
