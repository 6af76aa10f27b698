"""What the page tells the user without being asked. A notice stays until it is dismissed, or its cause is gone."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from planner.workspace.visible_state import Notice, NoticeAction


class _Posted(NamedTuple):
    notice: Notice
    is_still_true: Callable[[], bool] | None
    action: NoticeAction | None


class Notices:
    def __init__(self, first_id: int) -> None:
        self._ids = count(first_id)
        self._posted: list[_Posted] = []

    @property
    def shown(self) -> tuple[Notice, ...]:
        return tuple(posted.notice for posted in self._posted)

    @property
    def actions(self) -> dict[int, NoticeAction]:
        return {posted.notice.id: posted.action for posted in self._posted if posted.action}

    def add(
        self, text: str, is_still_true: Callable[[], bool] | None = None, action: NoticeAction | None = None
    ) -> None:
        self._posted = [posted for posted in self._posted if posted.notice.text != text]
        self._posted.append(_Posted(Notice(next(self._ids), text), is_still_true, action))

    def dismiss(self, notice_id: object) -> None:
        self._posted = [posted for posted in self._posted if posted.notice.id != notice_id]

    def drop_outdated(self) -> None:
        self._posted = [posted for posted in self._posted if posted.is_still_true is None or posted.is_still_true()]
