"""Whether the files' links are built already, and whether they are the only candidates."""

from __future__ import annotations

from solver.formats.importing.draft import Draft
from solver.formats.importing.options import ImportOptions
from solver.model.choices import LinkState


def settle_states(draft: Draft, options: ImportOptions, deciding_files: set[str]) -> None:
    """Whether the links exist already, and whether other pairs may be linked too. Some files decide that themselves."""
    is_decided = [options.links is None and link.origin.file in deciding_files for link in draft.links]
    has_unstated = any("state" not in link.fields for link in draft.links)
    for link in draft.links:
        if link.fields.setdefault("state", options.links or "candidate") not in tuple(LinkState):
            del link.fields["state"]
    states = [link.fields.get("state") for link in draft.links]
    if options.candidate_links is not None:
        draft.settings["candidate_links"] = options.candidate_links
    elif states and not any(is_decided):
        are_placed = all(node.point for node in draft.linked)
        draft.settings["candidate_links"] = "all" if are_placed and None not in states else "listed"
    if not all(is_decided):
        counts = [f"{states.count(state):,} {state or 'candidate'}" for state in (None, *LinkState) if state in states]
        others = "no other pair of sites" if draft.has_listed_links else "any other pair of sites"
        hint = " If they are built already, pass --links existing." if has_unstated and options.links is None else ""
        draft.notes.append(f"Links: {', '.join(counts)}; {others} can be linked (--candidate-links).{hint}")
