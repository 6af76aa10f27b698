"""The one dialog that is open, if any."""

from __future__ import annotations

from typing import Any

from planner.views import importing, networks, shortcuts
from planner.views.callbacks import shows
from planner.views.context import Context
from planner.views.widgets import region

_DIALOGS = {"help": shortcuts.help_dialog, "rename": networks.rename_dialog, "delete": networks.delete_dialog}


def layout() -> Any:
    return region("dialog")


@shows("dialog")
def _dialog(context: Context) -> list:
    if context.view.dialog == "search":  # It opens by itself, so that no key is lost.
        return []
    chosen = _DIALOGS.get(context.view.dialog or "", importing.import_dialog)
    return [chosen(context)]
