"""The page: one module per panel, each with its layout and its callbacks. Callbacks only translate.

A control holds a command, which is a JSON-able dict such as ``{"do": "solve"}``. The page numbers its commands and
resends them until they are acknowledged; ordinary Dash callbacks would drop all but the last of a burst of clicks.
Most commands are the workspace's own. A module registers three kinds of callback, each of which takes a `Context`:

    @translates            turns the command of its name into a workspace command, or handles it and returns None
    @shows(id, prop)       gives a component's property; it goes to the page only when it has changed
    @sends_rows(name)      gives a large collection by key; only the changed rows go to the page

A new panel of the drawer is one module in `drawer`.
"""

import importlib
import pkgutil

for _module in pkgutil.iter_modules(__path__):  # Loading a module registers its callbacks.
    importlib.import_module(f"{__name__}.{_module.name}")
