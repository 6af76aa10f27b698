"""What the page shows. Everything here is immutable, so it can be read without a lock and cached by identity."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, NamedTuple

from planner.workspace.changes import Backdrop
from planner.workspace.same_problem import is_same_problem
from solver import ENGINES, InputError, Network, Solution, Status
from solver.analysis import SweepCell, WhatIf
from solver.analysis.sweep_axes import AXES, Value, with_values
from solver.model import validate

if TYPE_CHECKING:
    from solver.diagnose import Diagnosis


@dataclass(frozen=True)
class Settings:
    """How runs are made. They hold for every network."""

    engine: str = "auto"
    time_limit: float | None = 30.0
    auto_solve: bool = False

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise InputError(f"the engine must be one of {', '.join(ENGINES)}")
        if self.time_limit is not None and not validate.amount(self.time_limit, "the time limit"):
            raise InputError("the time limit must be more than 0 seconds")
        validate.flag(self.auto_solve, "auto-solve")


class Point(NamedTuple):
    """One moment of a run, for the chart."""

    seconds: float
    cost: float | None
    lower_bound: float


@dataclass(frozen=True, eq=False)
class Result:
    """A solution with the very network that it was solved for. It may be infeasible, or hold no plan."""

    network: Network
    solution: Solution
    points: tuple[Point, ...] = ()
    run_id: str | None = None  # None while the run is going on


class Origin(StrEnum):
    """What started a run."""

    MANUAL = "manual"
    AUTO = "auto"
    SWEEP = "sweep"
    OPENED = "opened"  # It came with its network, as a sample's plan does.


@dataclass(frozen=True)
class Run:
    """A kept run's line in the list. `Workspace.result(run.id)` has the rest."""

    id: str
    number: int  # among the runs of its network
    name: str  # empty until the user gives one
    origin: Origin
    finished_at: float  # seconds since 1970
    network_id: str
    network_name: str
    hop_limit: int | None
    disjoint_paths: int
    engine: str
    time_limit: float | None
    status: Status
    total: float | None
    lower_bound: float
    seconds: float
    note: str = ""
    changes: tuple[str, ...] = ()  # to the network, in words
    changes_since: int | None = None  # the number of the run that they are counted from
    problem_key: str | None = None
    currency: str | None = None

    @property
    def title(self) -> str:
        return self.name or f"Run {self.number}"


@dataclass(frozen=True)
class Solving:
    """The run that is going on. Its best plan is `State.result`, and its latest bound the last point."""

    origin: Origin
    started_at: float  # on the `time.monotonic` clock
    points: tuple[Point, ...] = ()


@dataclass(frozen=True, eq=False)
class Sweep:
    """A network solved for each combination of values of one or two settings."""

    network: Network
    hop_limits: tuple[int | None, ...]  # only the network's own, unless it varies
    disjoint_paths: tuple[int, ...]
    cells: Mapping[tuple[Value, ...], Solution] = field(default_factory=dict)  # by the axes' values, as they finish
    is_running: bool = True
    error: str | None = None
    axes: Mapping[str, tuple[Value, ...]] = field(default_factory=dict)  # by default H and λ

    def __post_init__(self) -> None:
        if not self.axes:
            object.__setattr__(self, "axes", {"hop_limit": self.hop_limits, "disjoint_paths": self.disjoint_paths})

    @classmethod
    def over(cls, network: Network, axes: Mapping[str, Any], **more: Any) -> Sweep:
        hop_limits, paths = (axes.get(name, (network.setting(name),)) for name in ("hop_limit", "disjoint_paths"))
        return cls(network, hop_limits, paths, axes=axes, **more)

    @property
    def num_cells(self) -> int:
        return math.prod(map(len, self.axes.values()))

    def settings(self, cell: tuple[Value, ...]) -> dict[str, Value]:
        return dict(zip(self.axes, cell, strict=True))

    def results(self) -> list[SweepCell]:
        """The solved cells, as `solver.analysis.sweep_csv` takes them."""
        settings = {cell: self.settings(cell) for cell in self.cells}
        return [SweepCell(own, with_values(self.network, own), self.cells[cell]) for cell, own in settings.items()]

    def is_for(self, network: Network) -> bool:
        """Whether the network differs from the swept one in nothing that matters but the settings that vary."""
        on_nodes = {name: values[0] for name, values in self.axes.items() if AXES[name].kind}
        return is_same_problem(with_values(self.network, on_nodes), with_values(network, on_nodes), self.axes)


@dataclass(frozen=True, eq=False)
class Question:
    """What if this facility were open? It is being worked on while there is neither answer nor error."""

    facility: str
    answer: WhatIf | None = None
    error: str | None = None

    @property
    def is_running(self) -> bool:
        return self.answer is None and self.error is None


class Notice(NamedTuple):
    """Something that the user should know."""

    id: int
    text: str


class NoticeAction(NamedTuple):
    label: str
    command: dict[str, Any]


@dataclass(frozen=True, eq=False)
class State:
    """All that a page shows."""

    revision: int  # changes whenever anything below does, across restarts too
    network_id: str
    network: Network
    backdrop: Backdrop
    networks: tuple[tuple[str, str], ...]  # (id, name), by name
    can_undo: bool
    can_redo: bool
    settings: Settings
    result: Result | None  # the latest of this network, however it has been edited since
    is_result_current: bool  # False: out of date, so do not draw it as this network's plan
    solving: Solving | None
    solve_error: str | None  # why the last run failed, or why auto-solve cannot start
    is_compiling: bool  # the first compile after an install
    runs: tuple[Run, ...]  # of every network, newest first
    sweep: Sweep | None
    what_if: Question | None  # about the current result; an edit clears it
    diagnosis: Diagnosis | None  # soon after an infeasible result, or one in which nothing can open; an edit clears it
    cannot_open: Mapping[str, str]  # by closed facility, why it cannot open; likewise after a plan
    save_error: str | None  # None: everything is stored
    notices: tuple[Notice, ...]  # each stays until it is dismissed or its cause is gone
    notice_actions: Mapping[int, NoticeAction] = field(default_factory=dict)  # a button for some, by their ids
    compile_progress: float | None = None  # from 0 to 1 while `is_compiling`

    @property
    def stamp(self) -> str:
        """What a command's "seen" should be."""
        return f"{self.network_id}@{self.revision}"


class Outcome(NamedTuple):
    """What became of one command."""

    number: int
    created: tuple[str, ...] = ()  # ids of new or renamed nodes
    refusal: str | None = None


class Receipt(NamedTuple):
    """The answer to a page's commands."""

    acknowledged: int  # Commands up to this number are stored: stop resending them.
    applied: int  # Commands up to this number show in the state. It is ahead only while saving fails.
    outcomes: tuple[Outcome, ...]  # of the commands just sent, resent ones included
