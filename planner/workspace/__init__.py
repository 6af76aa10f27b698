"""The planner's state: networks, edits, history, runs and their storage. Plain Python, with no page in it.

`Workspace.state()` returns a `State`, which holds all that a page shows. It is cheap, so pages poll it, and redraw
when its `revision` differs. `Workspace.result(run_id)` loads a kept run, as for a comparison.

Every change is a command. From Python, ``workspace.do("place", kind="root", x=1, y=2)`` raises if it is refused.
A page picks a random id as it loads, numbers its commands from 1, and resends them until they are acknowledged::

    workspace.submit(page_id, [{"number": 1, "seen": state.stamp, "do": "place", "kind": "root", "x": 1, "y": 2}])

The `Receipt` has each command's created ids or refusal. A command is applied once, however often it is resent, and
across restarts. "seen" is the stamp of the state on screen when the user acted: with it, an edit reaches the network
that the user was looking at, and is refused if it would overwrite an unseen change from another tab.

Edits, each one undo step. Positions are the network's own (longitude and latitude on a map); ? marks an option::

    place            kind, x, y, fields?          refuses an occupied cell
    move             positions: {id: [x, y]}      a place's demand and the ends of routes follow
    update           ids, fields                  any field of a node, "id" and "kind" too
    delete           ids?, links?                 a link is taken off the list
    copy             ids, dx?, dy?
    paste            nodes, links?, dx?, dy?      what `clipboard(network, ids)` returns
    scatter          count, box?: [x0, y0, x1, y1], step?, demand?, seed?
    set_link         source, target, fields?, id?   lists the link; any field of a link, None for the default
    update_links     links, fields                the same for several
    add_parallel_link  source, target, id?, fields?
    set_streets      streets                      `Street`s or their dicts; [] removes them
    update_streets   streets, fields              by their positions in `Network.streets`
    set_network      fields                       the name, H, λ, a price or a network-wide rule
    apply_changes    settings?, nodes?: {id: fields}, links?: [[link, fields]]
    merge_network    network                      adds its nodes, links and streets
    replace_network  network                      a `Network` or its dict
    set_backdrop     outline                      anything JSON-able, or None; it comes back as `State.backdrop`
    undo, redo

A link is named as [source, target] or [source, target, id]. A new root takes the place of a network's only root,
unless place, update, copy or paste is given ``keep_roots=True``.

Networks. All tabs show the same one::

    new_network name?        switch_network id        rename_network name, id?
    duplicate_network id?    delete_network id        open_sample name
    open_network network, solution?                   adds it, or switches to an unedited copy
    open_archive content, name?                       the bytes of `Workspace.archive()`: a network with its runs

Runs and studies, which go on in the background::

    set_settings     fields                       engine, time_limit, auto_solve
    solve, stop
    rename_run id, name      set_run_note id, note
    restore_run id           delete_run id        a step to undo
    start_sweep      hop_limits?, disjoint_paths?, values?: {setting: [value]}, time_limit?
    stop_sweep
    show_cell        hop_limit?, disjoint_paths?, values?: {setting: value}     sets them, and shows the cell's plan
    what_if_open     facility
    clear_what_if                                 stops it too
    dismiss_notice   id
"""

from planner.workspace.edits import clipboard
from planner.workspace.visible_state import (
    Notice,
    Origin,
    Outcome,
    Point,
    Question,
    Receipt,
    Result,
    Run,
    Settings,
    Solving,
    State,
    Sweep,
)
from planner.workspace.workspace import Workspace

__all__ = [
    "Notice",
    "Origin",
    "Outcome",
    "Point",
    "Question",
    "Receipt",
    "Result",
    "Run",
    "Settings",
    "Solving",
    "State",
    "Sweep",
    "Workspace",
    "clipboard",
]
