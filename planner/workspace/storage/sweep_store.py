"""Each network's latest sweep. Every cell is a file of its own, written as it is solved."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from planner.workspace.storage.folder import File, new_id
from planner.workspace.storage.save_queue import Fields, SaveQueue
from planner.workspace.visible_state import Sweep
from solver import Solution
from solver.analysis.sweep_axes import Value, checked_axes
from solver.formats import network_json, solution_json


class SweepStore:
    def __init__(self, queue: SaveQueue) -> None:
        self._queue = queue
        self._sweep_ids: dict[str, str] = {}  # by network id. Cells are named after it, so two sweeps never mix.
        self._cell_files: dict[str, set[File]] = {}  # by network id: those written since the start
        self._unsaved: dict[str, Sweep] = {}

    def start(self, network_id: str, sweep: Sweep) -> None:
        self.delete(network_id)
        sweep_id = self._sweep_ids[network_id] = new_id()
        self._unsaved[network_id] = sweep
        self._queue.put(
            File("sweep", network_id),
            lambda: {"id": sweep_id, "axes": list(sweep.axes.items()), "network": network_json.to_dict(sweep.network)},
        )

    def put_cell(self, network_id: str, sweep: Sweep, cell: tuple[Value, ...]) -> None:
        file = self._cell_file(network_id, list(product(*sweep.axes.values())).index(cell))
        self._cell_files.setdefault(network_id, set()).add(file)
        self._unsaved[network_id] = sweep
        self._queue.put(file, lambda: {"solution": solution_json.to_dict(sweep.cells[cell])})

    def forget_saved(self) -> None:
        """Call once everything is stored."""
        self._unsaved.clear()

    def delete(self, network_id: str) -> None:
        stored = (File("cell", network_id, part) for part in self._queue.folder.parts("cell", network_id))
        self._queue.discard(*stored, *self._cell_files.pop(network_id, ()), File("sweep", network_id))
        self._unsaved.pop(network_id, None)

    def load(self, network_id: str) -> Sweep | None:
        def decode(fields: Fields) -> Sweep:
            network = network_json.from_dict(fields["network"])
            self._sweep_ids[network_id] = "".join(filter(str.isalnum, fields["id"]))
            return Sweep.over(network, checked_axes(network, dict(fields["axes"])))

        if network_id in self._unsaved:
            return replace(self._unsaved[network_id], is_running=False)
        sweep = self._queue.folder.read(File("sweep", network_id), decode)
        if sweep is None:
            return None
        cells = {
            cell: solution
            for number, cell in enumerate(product(*sweep.axes.values()))
            if (solution := self._queue.folder.read(self._cell_file(network_id, number), _decode_cell))
        }
        return replace(sweep, cells=cells, is_running=False)

    def _cell_file(self, network_id: str, number: int) -> File:
        return File("cell", network_id, f"{self._sweep_ids[network_id]}{number}")


def _decode_cell(fields: Fields) -> Solution:
    return solution_json.from_dict(fields["solution"])
